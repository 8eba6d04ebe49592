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
    broken.map((row) => [link(row), LIMITS[row.limit] ?? row.limit, monthsInBrief(row.months.sort()), amountOf(row.limit, row.worst, CONSTRAINTS.find((one) => one.name === row.name)?.unit), number(row.cost, 0)]),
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
    SUBSYSTEMS.map((row, i) => !isTransit(row) && [
      [swatch({ colour: colourOf(i) }), row.name],
      ...["demand", "hydro", "thermal", "net_import", "deficit"].map((key) => number(mean(row[key]), 0)),
      number(mean(row.marginal_cost), 2), number(storage(row), 1)]).filter(Boolean)));
}

/** @type {() => void} */
function overviewSection() {
  const broken = DATA.schedule ? brokenLimits() : [];
  section("overview", t("Overview", "Resumo"),
    warningsNotice(),
    DATA.status !== "optimal" && trouble(DATA, Boolean(DATA.schedule)),
    DATA.schedule && [headlines(broken), broken.length > 0 && brokenTable(broken), subsystemTable()]);
}
