// What matters first: cost, deficit, broken limits, and why there is no schedule if there is none.

const MONTHS = DATA.months;

/** The rows with one value a month in each series. @type {(rows: Object[]) => Object[]} */
const expandRows = (rows) => rows.map(({ series, ...row }) =>
  ({ ...row, ...Object.fromEntries(Object.entries(series).map(([key, values]) => [key, expand(values, MONTHS)])) }));
const [HYDRO, THERMAL, LINES, SUBSYSTEMS, CONSTRAINTS, REES] = ["hydro", "thermal", "lines", "subsystems", "constraints", "rees"]
  .map((name) => expandRows(DATA.schedule?.[name] ?? []));

/** @type {(value: (month: number) => ?number) => number[]} */
const byMonth = (value) => Array.from({ length: MONTHS }, (_, month) => value(month));
/** @type {(rows: Object[], key: string) => number[]} */
const total = (rows, key) => byMonth((month) => sum(rows.map((row) => row[key][month])));
/** Weighted by demand, or equally where there is none. @type {(areas: Object[]) => number[]} */
const meanPrices = (areas) => byMonth((month) => {
  const weights = areas.map((area) => Math.max(area.demand[month], 0));
  const prices = areas.map((area) => area.marginal_cost[month]);
  return sum(weights) > 0 ? sum(prices.map((price, i) => price * weights[i])) / sum(weights) : mean(prices);
});
/** A chart over the months planned. @type {(title: string, unit: string, series: (Series | false)[], more?: Object) => HTMLElement} */
const monthly = (title, unit, series, more) => chart({ title, unit, series, start: DATA.start, count: MONTHS, ...more });

/** Each broken limit with its months, the costliest first. @type {() => {name: string, limit: string, months: Set<string>, worst: number, cost: number}[]} */
function brokenLimits() {
  const groups = new Map();
  for (const [month, name, limit, amount, cost] of DATA.schedule.violations) {
    const key = `${limit} ${name}`;
    if (!groups.has(key)) groups.set(key, { name, limit, months: new Set(), worst: 0, cost: 0 });
    const group = groups.get(key);
    group.months.add(month);
    group.worst = Math.max(group.worst, amount);
    group.cost += cost;
  }
  return [...groups.values()].sort((a, b) => b.cost - a.cost);
}

/** @type {(broken: Object[]) => HTMLElement} */
function headlines(broken) {
  const deficit = total(SUBSYSTEMS, "deficit");
  const short = deficit.filter((value) => value > 0).length;
  const demand = sum(SUBSYSTEMS.flatMap((row) => row.demand.map((value) => Math.max(value, 0))));
  const loaded = SUBSYSTEMS.filter((row) => row.demand.some((value) => value > 0));
  const prices = loaded.flatMap((row) => row.marginal_cost);
  return el("div", { class: "tiles" },
    costTiles(DATA.costs, t("Present value", "Valor presente"), pair(t("Broken limits", "Limites violados"), number(broken.length, 0))),
    short
      ? tile(WORDS.deficit, `${number(sum(deficit))} ${UNITS.energy}`, [
        pair(t("Months with deficit", "Meses com déficit"), `${short} ${t("of", "de")} ${MONTHS}`),
        pair(t("Worst month", "Pior mês"), `${monthName(DATA.start, deficit.indexOf(largest(deficit)))}, ${number(largest(deficit))} ${UNITS.power}`),
        pair(t("Share of the demand", "Parcela da carga"), `${number((100 * sum(deficit)) / demand, 2)}%`)], "bad")
      : tile(WORDS.deficit, WORDS.none, t("The demand is served in every month.", "A carga é atendida em todos os meses.")),
    broken.length === 0 && tile(t("Broken limits", "Limites violados"), WORDS.none, t("Every limit holds in every month.", "Todos os limites são respeitados em todos os meses.")),
    loaded.length > 0 && tile(WORDS.systemPrice, `${number(mean(meanPrices(loaded)), 2)} ${UNITS.price}`, [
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
    broken.map((row) => [link(row), LIMITS[row.limit] ?? row.limit, monthsInBrief([...row.months].sort()), amountOf(row.limit, row.worst, CONSTRAINTS.find((one) => one.name === row.name)?.unit), number(row.cost, 0)]),
    [0, 1, 2]));
  return furnish(box, { id: "broken", class: "card warn" }, []);
}

/** @type {() => HTMLElement} */
function subsystemTable() {
  const share = (part, whole) => (whole > 0 ? part / whole : null);
  return notice("subsystems", "", t("Means over the months planned", "Médias do período"), table(
    [WORDS.subsystem, ...[WORDS.demand, WORDS.hydro, WORDS.thermal, WORDS.netImport, WORDS.deficit].map(inPower), WORDS.price,
      `ENA, ${WORDS.ofMean}`, t("EAR at the end", "EAR final")],
    SUBSYSTEMS.map((row, i) => !isTransit(row) && [
      [swatch({ colour: colourOf(i) }), row.name],
      ...["demand", "hydro", "thermal", "net_import", "deficit"].map((key) => number(mean(row[key]), 0)),
      number(mean(row.marginal_cost), 2), percent(share(sum(row.ena), sum(row.ena_mlt)), 0), percent(share(row.ear.at(-1), row.max_ear.at(-1)))]).filter(Boolean)));
}

/** @type {() => HTMLElement | false} */
function assumptions() {
  const items = [
    HYDRO.length > 0 && t("The schedule knows all its future inflows, which no operator does, so its cost is optimistic.",
      "A operação conhece todas as afluências futuras, o que nenhum operador conhece; por isso o seu custo é otimista."),
    endingInWords(), ...zeroPricesInWords(DATA.zero_prices, DATA.schedule.blocks.length > 0),
    netDemandInWords(SUBSYSTEMS.flatMap((row) => row.demand)), unavoidableInWords(DATA.costs), tiesInWords()];
  return items.some(Boolean) && notice("assumed", "", t("How to read these figures", "Como ler estes valores"), list(items));
}

/** @type {() => void} */
function overviewSection() {
  const broken = DATA.schedule ? brokenLimits() : [];
  section("overview", t("Overview", "Resumo"),
    DATA.status !== "optimal" && trouble(DATA, Boolean(DATA.schedule)),
    DATA.schedule && headlines(broken),
    warningsNotice(),
    DATA.schedule && [
      subsystemTable(), el("div", { class: "grid fill" }, yearlyPrices(SUBSYSTEMS, (row) => row.marginal_cost), assumptions()),
      broken.length > 0 && brokenTable(broken)]);
}
