// Energy, water and prices for the system and each subsystem (figures 9 to 31 of Kleina, 2012).

/** @type {(label: string, values: number[], colour?: string) => Series} */
const limitLine = (label, values, colour = COLOURS.limit) => ({ label, values, colour, kind: "limit" });
/** The series, unless it is zero throughout. @type {(series: Series) => Series | false} */
const ifAny = (series) => series.values.some(Boolean) && series;

/** @type {(areas: Object[], whole: boolean) => HTMLElement} */
function balanceChart(areas, whole) {
  const bar = (label, values, colour) => ifAny({ label, values, colour, kind: "bar" });
  const imports = whole ? [] : total(areas, "net_import");
  return monthly(t("Energy balance", "Balanço de energia"), UNITS.power, [
    bar(WORDS.hydro, total(areas, "hydro"), COLOURS.hydro),
    bar(WORDS.thermal, total(areas, "thermal"), COLOURS.thermal),
    bar(t("Net import", "Importação líquida"), imports.map((value) => Math.max(value, 0)), COLOURS.imports),
    bar(WORDS.deficit, total(areas, "deficit"), COLOURS.deficit),
    bar(t("Net export", "Exportação líquida"), imports.map((value) => Math.min(value, 0)), COLOURS.exports),
    bar(t("Surplus", "Excesso"), total(areas, "surplus").map((value) => -value), COLOURS.surplus),
    { label: WORDS.demand, values: total(areas, "demand"), colour: COLOURS.ink }]);
}

/** @type {(areas: Object[], whole: boolean) => HTMLElement | false} */
function storageChart(areas, whole) {
  const lakes = areas.filter((area) => area.max_stored_energy.some(Boolean));
  return lakes.length > 0 && monthly(WORDS.storedEnergy, UNITS.energy, [
    ...lakes.map((area) => ({ label: area.name, values: area.stored_energy, colour: colourOf(SUBSYSTEMS.indexOf(area)), kind: whole ? "bar" : "area" })),
    limitLine(t("Full reservoirs", "EAR máxima"), total(lakes, "max_stored_energy"))], { note: t("at the end of the month", "no fim do mês") });
}

/** A mean, as in the dissertation: a sum would count the same water at each plant of a cascade. @type {(plants: Object[]) => HTMLElement} */
function waterChart(plants) {
  const perPlant = (key) => total(plants, key).map((value) => value / plants.length);
  return monthly(t("Water balance", "Balanço hídrico"), UNITS.flow, flowSeries(perPlant("turbined"), perPlant("spill"), perPlant("inflow")),
    { note: plants.length > 1 && t(`mean of ${plants.length} plants`, `média de ${plants.length} usinas`) });
}

/** @type {(turbined: number[], spill: number[], inflow: number[]) => Series[]} */
const flowSeries = (turbined, spill, inflow) => [
  { label: WORDS.turbined, values: turbined, colour: COLOURS.hydro, kind: "bar" },
  { label: WORDS.spill, values: spill, colour: COLOURS.spill, kind: "bar" },
  { label: WORDS.inflow, values: inflow, colour: COLOURS.ink }];

/** What each line brings into subsystem `index`. @type {(index: number) => HTMLElement | false} */
function exchangeChart(index) {
  const lines = LINES.filter((line) => line.ends.includes(index));
  return lines.length > 0 && monthly(t("Interchange", "Intercâmbio"), UNITS.power,
    lines.map((line, i) => ({ label: line.name, values: line.flow.map((flow) => (line.ends[1] === index ? flow : -flow)), colour: colourOf(i) })),
    { note: t("positive when importing", "positivo quando importa") });
}

/** Of subsystem `index`, or of the whole system if it is negative. @type {(index: number) => (HTMLElement | false)[]} */
function areaCharts(index) {
  const whole = index < 0;
  const areas = whole ? SUBSYSTEMS : [SUBSYSTEMS[index]];
  const [hydro, thermal] = [HYDRO, THERMAL].map((plants) => plants.filter((plant) => whole || plant.subsystem === index));
  // A node that only passes power on would crowd the prices that matter.
  const loaded = areas.filter((area) => area.demand.some(Boolean));
  return [
    balanceChart(areas, whole),
    !areas.every(isTransit) && monthly(WORDS.marginalCost, UNITS.price,
      (loaded.length > 0 ? loaded : areas).map((area) => ({ label: area.name, values: area.marginal_cost, colour: colourOf(SUBSYSTEMS.indexOf(area)) }))),
    storageChart(areas, whole),
    hydro.length > 0 && waterChart(hydro),
    hydro.length > 0 && monthly(t("Hydro generation", "Geração hidráulica"), UNITS.power, [
      { label: WORDS.generation, values: total(areas, "hydro"), colour: COLOURS.hydro, kind: "area" }]),
    thermal.length > 0 && monthly(t("Thermal generation", "Geração térmica"), UNITS.power, [
      { label: WORDS.generation, values: total(areas, "thermal"), colour: COLOURS.thermal, kind: "area" },
      ifAny(limitLine(t("Minimum", "Inflexibilidade"), total(thermal, "min_generation"), COLOURS.floor)),
      limitLine(t("Maximum", "Disponibilidade"), byMonth((month) => (thermal.some((plant) => plant.max_generation[month] == null) ? null : sum(thermal.map((plant) => plant.max_generation[month])))))]),
    !whole && exchangeChart(index),
    // Beside the demand, a deficit that matters can be too thin to see.
    total(areas, "deficit").some(Boolean) && monthly(WORDS.deficit, UNITS.power,
      areas.map((area) => ifAny({ label: area.name, values: area.deficit, colour: whole ? colourOf(SUBSYSTEMS.indexOf(area)) : COLOURS.deficit, kind: "bar" })))];
}

/** @type {() => void} */
function systemSection() {
  const charts = el("div", { class: "grid" });
  const names = [t("Whole system", "Sistema"), ...SUBSYSTEMS.map((area) => area.name)];
  section("system", t("System and subsystems", "Sistema e subsistemas"),
    tabs(names, (tab) => charts.replaceChildren(...areaCharts(tab - 1).filter(Boolean))), charts);
}

/** @type {(line: Object) => HTMLElement} */
const lineChart = (line) => monthly(line.name, UNITS.power, [
  { label: t("Flow", "Fluxo"), values: line.flow, colour: COLOURS.imports, kind: "area" },
  limitLine(WORDS.minimum, line.min_flow, COLOURS.floor), limitLine(WORDS.maximum, line.max_flow),
], { note: line.ends.map((end) => SUBSYSTEMS[end].name).join(" → ") });

const QUANTITIES = {
  Generation: t("generation", "geração"), ThermalGeneration: t("thermal generation", "geração térmica"), Flow: t("flow", "fluxo"),
  UsefulVolume: t("useful volume", "volume útil"), StoredEnergy: t("stored energy", "EAR"),
};

/** Such as "generation (Furnas) − 0.5 × flow (Sul-Sudeste)"; a long sum is folded. @type {(terms: [number, string, string][]) => HTMLElement} */
function termsOf(terms) {
  const term = ([weight, quantity, name], i) =>
    `${weight < 0 ? "− " : i ? "+ " : ""}${Math.abs(weight) === 1 ? "" : `${number(Math.abs(weight))} × `}${QUANTITIES[quantity] ?? quantity} (${name})`;
  const text = terms.map(term).join(" ");
  return terms.length > 6
    ? el("details", { class: "note terms" }, el("summary", {}, `${terms.slice(0, 3).map(term).join(" ")} … (${terms.length} ${t("terms", "termos")})`), text)
    : el("p", { class: "note terms" }, text);
}

/** @type {(constraint: Object) => HTMLElement} */
const constraintChart = (constraint) => furnish(monthly(constraint.name, unitOfSum(constraint.unit), [
  { label: t("Weighted sum", "Soma ponderada"), values: constraint.value, colour: COLOURS.surplus, kind: "area" },
  limitLine(WORDS.minimum, constraint.min, COLOURS.floor), limitLine(WORDS.maximum, constraint.max)]), {}, [termsOf(constraint.terms ?? [])]);

/** A small chart a row, a page of them at a time. @type {(id: string, title: string, rows: Object[], draw: (row: Object) => HTMLElement, perPage: number) => void} */
function gallerySection(id, title, rows, draw, perPage) {
  if (rows.length === 0) return;
  const charts = el("div", { class: "grid small" });
  const firsts = [...rows.keys()].filter((i) => i % perPage === 0);
  const pages = tabs(firsts.map((first) => `${first + 1}–${Math.min(first + perPage, rows.length)}`),
    (page) => charts.replaceChildren(...rows.slice(firsts[page], firsts[page] + perPage).map(draw)));
  section(id, title, firsts.length > 1 && pages, charts);
}
