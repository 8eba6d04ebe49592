// What matters first: cost, deficit, broken limits, and why there is no schedule if there is none.

const MONTHS = DATA.months;

/** A table's rows, each series with one value a month. @type {(name: string) => Object[]} */
const rowsOf = (name) => (DATA.schedule?.[name] ?? []).map(({ series, ...row }) =>
  ({ ...row, ...Object.fromEntries(Object.entries(series).map(([key, values]) => [key, expand(values, MONTHS)])) }));
const [HYDRO, THERMAL, LINES, SUBSYSTEMS, CONSTRAINTS] = ["hydro", "thermal", "lines", "subsystems", "constraints"].map(rowsOf);

/** @type {(value: (month: number) => ?number) => number[]} */
const byMonth = (value) => Array.from({ length: MONTHS }, (_, month) => value(month));
/** @type {(rows: Object[], key: string) => number[]} */
const total = (rows, key) => byMonth((month) => sum(rows.map((row) => row[key][month])));
/** @type {(values: number[]) => number} */
const mean = (values) => sum(values) / values.length;
/** A chart over the months planned. @type {(title: string, unit: string, series: (Series | false)[], more?: Object) => HTMLElement} */
const monthly = (title, unit, series, more) => chart({ title, unit, series, start: DATA.start, count: MONTHS, ...more });

const WORDS = {
  demand: t("Demand", "Carga"), hydro: t("Hydro", "Hidráulica"), thermal: t("Thermal", "Térmica"),
  deficit: t("Deficit", "Déficit"), subsystem: t("Subsystem", "Subsistema"), generation: t("Generation", "Geração"),
  marginalCost: t("Marginal cost", "Custo marginal de operação (CMO)"), storedEnergy: t("Stored energy", "Energia armazenada (EAR)"),
  inflow: t("Inflow", "Vazão afluente"), turbined: t("Turbined", "Vazão turbinada"), spill: t("Spill", "Vertimento"),
  minimum: t("Minimum", "Mínimo"), maximum: t("Maximum", "Máximo"), none: t("None", "Nenhum"),
};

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

/** @type {(constraint?: Object) => string} */
const unitOfSum = (constraint) => UNITS[constraint?.unit] ?? t("units of the sum", "unidades da soma");

/** @type {(name: string, limit: string, amount: number) => string} */
function amountOf(name, limit, amount) {
  const unit = limit.startsWith("constraint") ? unitOfSum(CONSTRAINTS.find((row) => row.name === name)) : DATA.units[limit];
  return `${amount < 1e-3 ? scientific(amount) : number(amount)} ${unit === "MW" ? UNITS.power : unit}`;
}

/** Rising months, as "2021-01", in a few words. @type {(months: string[]) => string} */
function monthsInBrief(months) {
  const span = monthIndex(months.at(-1)) - monthIndex(months[0]) + 1;
  if (span === months.length) return monthSpan(months[0], span);
  return `${months.length} ${t("months,", "meses,")} ${monthSpan(months[0], span)}`;
}

/** Each broken limit with its months, the costliest first. @type {() => {name: string, limit: string, months: string[], worst: number, cost: number}[]} */
function brokenLimits() {
  const groups = new Map();
  for (const [month, name, limit, amount, cost] of DATA.schedule.violations) {
    const key = `${limit} ${name}`;
    if (!groups.has(key)) groups.set(key, { name, limit, months: [], worst: 0, cost: 0 });
    const group = groups.get(key);
    group.months.push(month);
    group.worst = Math.max(group.worst, amount);
    group.cost += cost;
  }
  return [...groups.values()].sort((a, b) => b.cost - a.cost);
}

/** @type {(broken: Object[]) => HTMLElement} */
function headlines(broken) {
  const { costs } = DATA;
  const pair = (label, value) => el("div", { class: "pair" }, el("span", {}, label), el("span", {}, value));
  const deficit = total(SUBSYSTEMS, "deficit");
  const short = deficit.filter((value) => value > 0).length;
  const demand = sum(SUBSYSTEMS.flatMap((row) => row.demand.map((value) => Math.max(value, 0))));
  const loaded = SUBSYSTEMS.filter((row) => row.demand.some((value) => value > 0));
  const weighted = sum(loaded.flatMap((row) => row.demand.map((value, month) => Math.max(value, 0) * row.marginal_cost[month])));
  const prices = loaded.flatMap((row) => row.marginal_cost);
  return el("div", { class: "tiles" },
    tile(t("Total cost, present value", "Custo total, valor presente"), money(costs.total), [
      pair(t("Thermal generation", "Geração térmica"), number(costs.thermal, 0)),
      pair(WORDS.deficit, number(costs.deficit, 0)),
      pair(t("Penalties", "Penalidades"), number(costs.penalty, 0))]),
    short
      ? tile(WORDS.deficit, `${number(sum(deficit))} ${UNITS.energy}`, [
        pair(t("Months with deficit", "Meses com déficit"), `${short} ${t("of", "de")} ${MONTHS}`),
        pair(t("Worst month", "Pior mês"), `${monthName(DATA.start, deficit.indexOf(largest(deficit)))}, ${number(largest(deficit))} ${UNITS.power}`),
        pair(t("Share of the demand", "Parcela da carga"), `${number((100 * sum(deficit)) / demand, 2)}%`)], "bad")
      : tile(WORDS.deficit, WORDS.none, t("The demand is served in every month.", "A carga é atendida em todos os meses.")),
    broken.length
      ? tile(t("Broken limits", "Limites violados"), number(broken.length, 0),
        t("Priced limits that the schedule breaks, listed below.", "Limites com penalidade que a operação viola, listados abaixo."), "warn")
      : tile(t("Broken limits", "Limites violados"), WORDS.none, t("Every limit holds in every month.", "Todos os limites são respeitados em todos os meses.")),
    loaded.length > 0 && tile(t("Marginal cost, mean by demand", "CMO médio, ponderado pela carga"), `${number(weighted / demand, 2)} ${UNITS.price}`, [
      pair(t("Highest", "Máximo"), number(largest(prices), 2)),
      pair(t("Lowest", "Mínimo"), number(-largest(prices.map((price) => -price)), 2))]));
}

/** @type {(broken: Object[]) => HTMLElement} */
function brokenTable(broken) {
  const link = ({ name, limit }) => {
    const plant = /^(constraint|surplus)/.test(limit) ? -1 : HYDRO.findIndex((row) => row.name === name);
    return plant < 0 ? name : el("a", { href: "#plants", onclick: () => choosePlant(plant) }, name);
  };
  const order = broken.length > 1 && el("span", { class: "note" }, t(`all ${broken.length}, the costliest first`, `todos os ${broken.length}, do mais caro ao mais barato`));
  const box = card([t("Broken limits", "Limites violados"), order], table(
    [t("Where", "Onde"), t("Limit", "Limite"), t("When", "Quando"), t("By up to", "Violação máxima"), `${t("Penalty", "Penalidade")}, ${UNITS.money}`],
    broken.map((row) => [link(row), LIMITS[row.limit] ?? row.limit, monthsInBrief(row.months.sort()), amountOf(row.name, row.limit, row.worst), number(row.cost, 0)]),
    [0, 1, 2]));
  return furnish(box, { id: "broken", class: "card warn" }, []);
}

/** @type {() => HTMLElement} */
function subsystemTable() {
  const power = (label) => `${label}, ${UNITS.power}`;
  const storage = (row) => (row.max_stored_energy.at(-1) > 0 ? (100 * row.stored_energy.at(-1)) / row.max_stored_energy.at(-1) : null);
  return card(t("Means over the months planned", "Médias do período"), table(
    [WORDS.subsystem, power(WORDS.demand), power(WORDS.hydro), power(WORDS.thermal), power(t("Net import", "Importação líquida")), power(WORDS.deficit),
      `${t("Marginal cost", "CMO")}, ${UNITS.price}`, t("Final storage, %", "EAR final, %")],
    SUBSYSTEMS.map((row, i) => [
      [swatch({ colour: colourOf(i) }), row.name],
      ...["demand", "hydro", "thermal", "net_import", "deficit"].map((key) => number(mean(row[key]), 0)),
      number(mean(row.marginal_cost), 2), number(storage(row), 1)])));
}

/** The solver words its remedies in English. @type {(conflict: Object) => any} */
function remedyFor({ limit, remedy }) {
  const code = (text) => el("code", {}, text);
  const hard = ["min_volume", "min_turbined", "max_spill", "max_generation"].includes(limit);
  const portuguese = limit.startsWith("constraint") ? ["Preencha ", code("penalty"), " desta restrição, ou relaxe o limite."]
    : limit === "supply" ? ["Reduza o intercâmbio mínimo das linhas que saem deste subsistema."]
      : hard ? [code(limit), " é sempre rígido: relaxe-o, ou reveja as afluências."]
        : ["Defina ", code(limit), " em ", code("[penalties]"), " para admitir a violação, ou relaxe o limite."];
  return t(withCode(remedy), portuguese);
}

/** `text` with what is between backticks set as code. @type {(text: string) => any[]} */
const withCode = (text) => text.split("`").map((part, i) => (i % 2 ? el("code", {}, part) : part));

/** @type {() => HTMLElement} */
function trouble() {
  const [title, portuguese] = {
    feasible: [t("Every constraint holds, but the optimum was not reached", "Todas as restrições são atendidas, mas o ótimo não foi alcançado"),
      "O custo pode estar acima do mínimo e os preços são aproximados. Tente aumentar `--max-iterations` ou `--time-limit`, ou use o método padrão."],
    infeasible: [t("There is no schedule: the hard limits cannot all be met", "Não há operação viável: os limites rígidos não podem ser todos atendidos"),
      "Relaxe os limites abaixo, ou atribua-lhes uma penalidade."],
  }[DATA.status] ?? [t("There is no schedule: the solver did not converge", "Não há resultado: o método não convergiu"),
    "Tente aumentar `--max-iterations` ou `--time-limit`, ou use o método padrão."];
  const advice = DATA.advice && withCode(DATA.advice);
  return el("div", { id: "trouble", class: `card ${DATA.schedule ? "warn" : "bad"}` },
    el("h3", {}, title),
    t(false, el("p", {}, withCode(portuguese))),
    advice && el("p", { lang: "en", class: t(null, "note") }, advice),
    DATA.conflicts.length > 0 && table(
      [t("Where", "Onde"), t("Limit", "Limite"), t("When", "Quando"), t("Missed by up to", "Violação máxima"), t("Remedy", "O que fazer")],
      DATA.conflicts.map((row) => [row.name, LIMITS[row.limit] ?? row.limit, monthsInBrief(row.shortfalls.map(([month]) => month)),
        amountOf(row.name, row.limit, largest(row.shortfalls.map(([, amount]) => amount))), remedyFor(row)]),
      [0, 1, 2, 4]));
}

/** @type {() => void} */
function overviewSection() {
  const broken = DATA.schedule ? brokenLimits() : [];
  section("overview", t("Overview", "Resumo"),
    DATA.status !== "optimal" && trouble(),
    DATA.schedule && [headlines(broken), broken.length > 0 && brokenTable(broken), subsystemTable()]);
}
