// Limits that are broken or cannot be met, and why a run is not optimal, in the page's language.

const LIMITS = {
  min_outflow: t("Minimum outflow", "Defluência mínima"),
  max_outflow: t("Maximum outflow", "Defluência máxima"),
  withdrawal: t("Withdrawal", "Desvio de água"),
  min_final_volume: t("Minimum final volume", "Volume final mínimo"),
  operating_min_volume: t("Minimum operating volume", "Volume mínimo operativo"),
  operating_min_turbined: t("Minimum operating turbined flow", "Turbinamento mínimo operativo"),
  operating_max_turbined: t("Maximum operating turbined flow", "Turbinamento máximo operativo"),
  min_generation: t("Minimum generation", "Geração mínima"),
  max_generation: t("Maximum generation", "Geração máxima"),
  surplus: t("Surplus generation", "Excesso de geração"),
  constraint_min: t("Constraint's minimum", "Mínimo da restrição"),
  constraint_max: t("Constraint's maximum", "Máximo da restrição"),
  min_volume: t("Minimum volume", "Volume mínimo"),
  min_turbined: t("Minimum turbined flow", "Turbinamento mínimo"),
  max_spill: t("Maximum spill", "Vertimento máximo"),
  supply: t("Power to export", "Energia a exportar"),
};

const STATUSES = {
  optimal: { text: t("Optimal", "Ótimo"), tone: "good" },
  feasible: { text: t("Feasible, not optimal", "Viável, não ótimo"), tone: "warn" },
  infeasible: { text: t("Infeasible", "Inviável"), tone: "bad" },
  not_converged: { text: t("Not converged", "Não convergiu"), tone: "bad" },
};

/** The solver's advice in Portuguese, by its cause. */
const ADVICE = {
  infeasible: "Relaxe os limites listados, ou atribua-lhes uma penalidade; uma só mudança pode resolver vários.",
  iteration_limit: "O limite de iterações foi atingido. Aumente `--max-iterations`, ou afrouxe `--tolerance`.",
  time_limit: "O limite de tempo foi atingido. Aumente `--time-limit`, ou reduza `--months`.",
  interrupted: "O cálculo foi interrompido.",
  diverged: "Os preços cresceram sem limite, como quando os limites rígidos não deixam folga. Atribua-lhes preço em `[penalties]`; reduzir `--months` ajuda a achar o ponto.",
  overflow: "Um custo ou balanço ficou grande demais para um número. Procure um valor na unidade errada, ou um polinômio de cota ou de área que dispare na faixa de uma usina.",
  singular: "Não foi possível fatorar o sistema de Newton. Procure penalidades, custos ou usinas com ordens de grandeza muito distantes.",
  no_step: "Nenhum passo a partir do último ponto deu custos e balanços finitos. Procure limites quase iguais entre si, e polinômios mal comportados perto de um limite.",
  unverified: "O método convergiu, mas a operação não passou na verificação de balanços e limites. Procure usinas ou cargas com ordens de grandeza muito distantes.",
};

/** `text` with what is between backticks set as code. @type {(text: string) => any[]} */
const withCode = (text) => text.split("`").map((part, i) => (i % 2 ? el("code", {}, part) : part));

/** Advice of a cause that has no translation stays in English. @type {(cause: ?string, english: ?string) => any} */
function adviceFor(cause, english) {
  const translated = t(null, ADVICE[cause]);
  return translated ? withCode(translated) : english && el("span", { lang: "en" }, withCode(english));
}

/** Of a constraint whose terms are all in `UNITS[key]`, or not. @type {(key?: string) => string} */
const unitOfSum = (key) => UNITS[key] ?? t("units of the sum", "unidades da soma");

/** By how much `limit` is missed. @type {(limit: string, amount: number, sumUnit?: string) => string} */
function amountOf(limit, amount, sumUnit) {
  const unit = limit.startsWith("constraint") ? unitOfSum(sumUnit) : DATA.units[limit];
  return `${amount < 1e-3 ? scientific(amount) : number(amount)} ${unit === "MW" ? UNITS.power : unit}`;
}

/** Rising months, as "2021-01", in a few words. @type {(months: string[]) => string} */
function monthsInBrief(months) {
  const span = monthIndex(months.at(-1)) - monthIndex(months[0]) + 1;
  if (span === months.length) return monthSpan(months[0], span);
  return `${months.length} ${t("months,", "meses,")} ${monthSpan(months[0], span)}`;
}

/** @type {(row: {block?: string}) => string} */
const inBlock = ({ block }) => (block == null ? "" : `, ${WORDS.block.toLowerCase()} ${block}`);

/** The solver words its remedies in English. @type {(conflict: Object) => any[]} */
function remedyFor({ limit, remedy }) {
  const restated = (field) => `ou declare-o como \`${field}\` e atribua-lhe preço em \`[penalties]\`.`;
  const constraint = "Preencha `penalty` desta restrição em constraints.csv, ou relaxe o limite.";
  return withCode(t(remedy, {
    constraint_min: constraint,
    constraint_max: constraint,
    supply: "Reduza o intercâmbio mínimo das linhas que saem deste subsistema.",
    min_volume: `Reduza \`min_volume\`, ${restated("operating_min_volume")}`,
    min_turbined: `Reduza \`min_turbined\`, ${restated("operating_min_turbined")}`,
    max_spill: `Aumente \`max_spill\`, ${restated("max_outflow")}`,
    max_generation: "Aumente `max_generation`, ou reduza a vazão que a usina deve turbinar.",
  }[limit] ?? `Defina \`${limit}\` em \`[penalties]\` para admitir a violação, ou relaxe o limite.`));
}

/** Why a run is not optimal. @type {(run: {status: string, cause: ?string, advice: ?string, conflicts: Object[]}, hasSchedule: boolean, lead?: any) => HTMLElement} */
function trouble({ status, cause, advice, conflicts }, hasSchedule, lead) {
  const title = {
    feasible: t("Every constraint holds, but the optimum was not reached", "Todas as restrições são atendidas, mas o ótimo não foi alcançado"),
    infeasible: t("There is no schedule: the hard limits cannot all be met", "Não há operação viável: os limites rígidos não podem ser todos atendidos"),
  }[status] ?? t("There is no schedule: the solver did not converge", "Não há resultado: o método não convergiu");
  return notice("trouble", hasSchedule ? "warn" : "bad", title,
    lead && el("p", {}, lead),
    advice && el("p", {}, adviceFor(cause, advice)),
    conflicts.length > 0 && table(
      [t("Where", "Onde"), t("Limit", "Limite"), t("When", "Quando"), t("Missed by up to", "Violação máxima"), t("Remedy", "O que fazer")],
      conflicts.map((row) => [row.name, LIMITS[row.limit] ?? row.limit, monthsInBrief(row.shortfalls.map(([month]) => month)) + inBlock(row),
        amountOf(row.limit, largest(row.shortfalls.map(([, amount]) => amount))), remedyFor(row)]),
      [0, 1, 2, 4]));
}
