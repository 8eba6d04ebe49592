// The page of two runs: what differed in their inputs, then each figure of both.

const SIDES = ["A", "B"];
const SIDE_COLOURS = [COLOURS.hydro, PALETTE[1]];
const IS_PLAN = DATA.kind === "plan";
/** In MW, the least that shows as a change. */
const MOVED = 0.05;

/** A subsystem's quantities: title, unit and decimals. */
const QUANTITIES = {
  marginal_cost: [WORDS.marginalCost, UNITS.price, 2],
  ear_percent: [WORDS.storedEnergy, WORDS.ofFull, 1],
  ear: [WORDS.storedEnergy, UNITS.energy, 0],
  stored_energy: [t("Stored energy", "Energia armazenada"), UNITS.energy, 0],
  ena: [WORDS.inflowEnergy, UNITS.power, 0],
  thermal: [WORDS.thermalGeneration, UNITS.power, 0],
  hydro: [WORDS.hydroGeneration, UNITS.power, 0],
  deficit: [WORDS.deficit, UNITS.power, 1],
  demand: [WORDS.demand, UNITS.power, 0],
};

/** @type {(quantity: string) => Object[]} */
const rowsOf = (quantity) => DATA.rows.filter((row) => row.quantity === quantity);
/** The best measure of storage that both runs have. */
const STORAGE = ["ear_percent", "ear", "stored_energy"].find((quantity) => rowsOf(quantity).length > 0);
/** @type {(period: string) => string} */
const periodName = (period) => (period === "all" ? WORDS.wholePeriod : period.includes("-") ? monthName(period) : period);
/** `text`, which shows `value`, with a plus if it shows a rise. @type {(value: number, text: string) => string} */
const signed = (value, text) => (value > 0 && /[1-9]/.test(text) ? `+${text}` : text);
/** B less A. @type {(row: Object, decimals: number) => string} */
const change = ({ a, b }, decimals) => (a == null || b == null ? "–" : signed(b - a, number(b - a, decimals)));
/** The same as a share of A, unless that is next to nothing. @type {(row: Object) => string} */
const share = ({ a, b }) => (a == null || b == null || Math.abs(a) < 0.5 ? "–" : signed(b - a, percent((b - a) / Math.abs(a), 2)));
/** @type {(row: Object, decimals: number) => string[]} */
const cells = (row, decimals) => [number(row.a, decimals), number(row.b, decimals), change(row, decimals)];
const HEADERS = [...SIDES, t("Change", "Variação")];

/** @type {() => HTMLElement} */
function headlines() {
  const figure = (title, row, decimals, unit, period) => row && tile(title, [change(row, decimals), el("small", {}, ` ${unit}`)],
    [el("div", {}, period), pair("A", number(row.a, decimals)), pair("B", number(row.b, decimals))]);
  const period = IS_PLAN ? DATA.start : "all";
  const [price, thermal, stored] = ["marginal_cost", "thermal", STORAGE].map((quantity) => rowsOf(quantity).find((row) => !row.name && row.period === period));
  const span = IS_PLAN ? monthName(DATA.start) : t("Mean of the months", "Média dos meses");
  const [cost] = rowsOf("operating_cost");
  const rise = cost.b - cost.a;
  return el("div", { class: "tiles" },
    tile(WORDS.operatingCost, `${Math.abs(rise) < 0.5 ? "" : rise > 0 ? "+" : "−"}${money(Math.abs(rise))}`,
      [el("div", {}, share(cost)), pair("A", number(cost.a, 0)), pair("B", number(cost.b, 0))]),
    figure(WORDS.systemPrice, price, 2, UNITS.price, span),
    figure(WORDS.thermalGeneration, thermal, 0, UNITS.power, span),
    STORAGE && figure(QUANTITIES[STORAGE][0], stored, QUANTITIES[STORAGE][2], STORAGE === "ear_percent" ? t("points", "p.p.") : UNITS.energy,
      `${t("At the end of", "No fim de")} ${monthName(DATA.start, IS_PLAN ? 0 : DATA.months - 1)}`));
}

/** @type {(names: string[]) => string} */
const someOf = (names) => names.slice(0, 12).join(", ") + (names.length > 12 ? t(` and ${names.length - 12} more`, ` e mais ${names.length - 12}`) : "");

/** @type {(one: Object) => any} */
function differenceInWords(one) {
  if (one.kind === "what_if") return [t(`Only in ${one.side}: `, `Só em ${one.side}: `), whatIfInWords(one.text)];
  if (one.kind === "setting") return [el("code", {}, one.name), `: ${[one.a, one.b].map((value) => value ?? t("not set", "não definido")).join(" → ")}`];
  if (one.kind === "inflows") return t("The inflows that were played", "As afluências simuladas");
  const parts = [one.columns, one.rows].map(someOf).filter(Boolean);
  return [el("code", {}, `${one.name}.csv`), `: ${parts.join(t(" of ", " de ")) || t("its order", "a ordem das linhas")}`];
}

/** @type {(note: {kind: string, side?: string}) => string} */
const noteInWords = ({ kind, side }) => ({
  no_record: t(`${side} has no inputs.json that this release reads, so the cases' tables and settings were not compared.`,
    `${side} não tem um inputs.json que esta versão leia, e por isso as tabelas e configurações dos casos não foram comparadas.`),
  not_optimal: t(`${side} is not optimal throughout, which may explain part of the change.`, `${side} não é inteiramente ótimo, o que pode explicar parte da variação.`),
  other_scenarios: t("The means are over different scenarios: the studies played others, or some have no schedule in one of them.",
    "As médias são de séries diferentes: os estudos simularam outras, ou algumas não têm operação viável em um deles."),
  other_post_study: t("The plans have different numbers of post-study years, so their costs cover different spans.",
    "Os planos têm números diferentes de anos de pós-estudo, e por isso os seus custos cobrem períodos diferentes."),
}[kind]);

/** @type {() => HTMLElement} */
function inputsCard() {
  const runs = DATA.runs.map((run, i) => el("p", {}, swatch({ colour: SIDE_COLOURS[i] }), el("b", {}, SIDES[i]), " ", el("code", {}, run.label), " ",
    [run.name, STATUSES[run.status]?.text ?? run.status].filter(Boolean).join(" · ")));
  const shared = DATA.runs[0].what_ifs.filter((text) => DATA.runs[1].what_ifs.includes(text));
  return notice("inputs", "", t("What differed in the inputs", "O que mudou nos dados de entrada"), runs,
    DATA.inputs.length > 0 ? list(DATA.inputs.map(differenceInWords)) : el("p", {}, t("No recorded input differs.", "Nenhum dado registrado difere.")),
    shared.map((text) => el("p", { class: "note" }, t("In both: ", "Em ambos: "), whatIfInWords(text))));
}

/** @type {() => HTMLElement} */
function costsCard() {
  const part = (label) => el("span", { class: "part" }, label);
  const labels = {
    operating_cost: WORDS.operatingCost, thermal_cost: part(WORDS.thermal), deficit_cost: part(WORDS.deficit), penalty_cost: WORDS.penalties,
    unavoidable_penalty_cost: part(t("Unavoidable, at least", "Inevitáveis, no mínimo")), total_cost: "Total",
    cvar_operating_cost: t("CVaR 95%, without penalties", "CVaR 95%, sem penalidades"), cvar_cost: "CVaR 95%",
  };
  const [{ a, b }] = rowsOf("total_cost");
  const scale = Math.max(Math.abs(a), Math.abs(b)) >= 1e8 ? 1e6 : 1;
  const scaled = (row) => ({ a: row.a && row.a / scale, b: row.b && row.b / scale });
  const title = { study: t("Mean cost", "Custo médio"), plan: t("Expected cost", "Custo esperado") }[DATA.kind] ?? t("Cost", "Custo");
  return notice("costs", "", [title, el("span", { class: "note" }, `${UNITS.money}${scale > 1 ? t(" million", " milhões") : ""}, ${t("present value", "valor presente")}`)],
    table([t("Part", "Parcela"), ...HEADERS, "%"],
      Object.entries(labels).flatMap(([key, label]) => rowsOf(key).map(scaled).map((row) => [label, ...cells(row, scale > 1 ? 1 : 0), share(row)]))));
}

/** Each quantity of one area, by month and by year. @type {(area: {name: string}) => HTMLElement[]} */
function areaCards({ name }) {
  const wanted = ({ quantity, a, b }) => quantity === "marginal_cost"
    || ([STORAGE, "ena", "thermal", "hydro", "deficit", "demand"].includes(quantity) && [a, b].flat().some(Boolean));
  return DATA.series.filter((one) => one.name === name && wanted(one)).flatMap(({ quantity, a, b }) => {
    const [title, unit, decimals] = QUANTITIES[quantity];
    const error = quantity === "marginal_cost" && rowsOf("marginal_cost_error").find((row) => row.name === name);
    return [
      chart({
        title: !name && quantity === "marginal_cost" ? WORDS.systemPrice : title, unit, start: DATA.start, count: DATA.months,
        // Dashes let B show through where the two are equal.
        series: [a, b].map((values, i) => ({ label: SIDES[i], values, colour: SIDE_COLOURS[i], kind: i ? "line" : "dashed" })),
      }),
      card([title, el("span", { class: "note" }, `${unit}, ${quantity === STORAGE ? t("at the period's end", "no fim do período") : t("mean of the months", "média dos meses")}`)],
        table([WORDS.year, ...HEADERS], rowsOf(quantity).filter((row) => row.name === name).map((row) => [periodName(row.period), ...cells(row, decimals)])),
        error && el("p", { class: "note" }, t(
          `The standard errors in ${monthName(DATA.start)} are ${number(error.a, 2)} in A and ${number(error.b, 2)} in B. A smaller change may be chance.`,
          `Os erros-padrão em ${monthName(DATA.start)} são ${number(error.a, 2)} em A e ${number(error.b, 2)} em B. Uma variação menor pode ser acaso.`)))];
  });
}

/** @type {() => HTMLElement} */
function pricesCard() {
  const rows = rowsOf("marginal_cost").filter((row) => row.name && row.period === (IS_PLAN ? DATA.start : "all"));
  return notice("prices", "", [WORDS.marginalCost, el("span", { class: "note" }, `${UNITS.price}, ${IS_PLAN ? monthName(DATA.start) : t("mean of the months", "média dos meses")}`)],
    table([WORDS.subsystem, ...HEADERS], rows.map((row) => [row.name, ...cells(row, 2)])));
}

/** @type {(id: string, title: string, quantity: string) => HTMLElement | false} */
function plantsCard(id, title, quantity) {
  const moved = rowsOf(quantity).filter(({ a, b }) => Math.abs((b ?? 0) - (a ?? 0)) >= MOVED);
  return rowsOf(quantity).length > 0 && notice(id, "", [title, el("span", { class: "note" }, `${UNITS.power}, ${IS_PLAN ? monthName(DATA.start) : t("mean of the months", "média dos meses")}`)],
    moved.length > 0 ? table([WORDS.plant, ...HEADERS], moved.map((row) => [row.name, ...cells(row, 1)])) : el("p", {}, t("None moved.", "Nenhuma variou.")));
}

heading(DATA.name, [
  {
    solve: t("Two solves", "Dois despachos"), study: t("Two studies, by their scenarios' means", "Dois estudos, pelas médias das séries"),
    plan: t("Two plans, by their scenarios' means", "Dois planos, pelas médias das séries"),
  }[DATA.kind],
  monthSpan(DATA.start, DATA.months), t("each change is B less A", "cada variação é B menos A")]);

section("overview", t("Overview", "Resumo"), headlines(), inputsCard(),
  DATA.notes.length > 0 && notice("notes", "warn", t("Read with care", "Leia com cuidado"), list(DATA.notes.map(noteInWords))),
  el("div", { class: "grid" }, costsCard(), pricesCard()), warningsNotice());
section("system", t("System and subsystems", "Sistema e subsistemas"),
  areaTabs([...new Set(DATA.series.map((one) => one.name))].map((name) => ({ name })), areaCards, "grid"));
const MOVERS = [plantsCard("thermal-plants", t("Thermal plants", "Usinas termelétricas"), "thermal_plant"), plantsCard("hydro-plants", t("Hydro plants", "Usinas hidrelétricas"), "hydro_plant")];
if (MOVERS.some(Boolean)) section("moved", t("Plants that moved most", "Usinas que mais variaram"), el("div", { class: "grid" }, MOVERS));
