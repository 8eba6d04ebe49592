// Energy, water and prices for the system and each subsystem (figures 9 to 31 of Kleina, 2012).

/** @type {(label: string, values: number[], colour?: string) => Series} */
const limitLine = (label, values, colour = COLOURS.limit) => ({ label, values, colour, kind: "limit" });

/** Series `part` in percent of series `whole`, for `areas` together and for each of `rows`. @type {(areas: Object[], rows: Object[], part: string, whole: string) => Series[]} */
function shareLines(areas, rows, part, whole) {
  const known = (all) => all.filter((row) => row[part].length > 0 && row[whole].some((value) => value > 0));
  const [own, parts] = [known(areas), known(rows)];
  if (own.length === 0) return [];
  const colour = (row, i) => colourOf(SUBSYSTEMS.includes(row) ? SUBSYSTEMS.indexOf(row) : i);
  return [
    { label: own.length > 1 ? WORDS.system : own[0].name, values: percentages(total(own, part), total(own, whole)), colour: parts.length > 1 ? COLOURS.ink : COLOURS.hydro },
    ...(parts.length > 1 ? parts : []).map((row, i) => ({ label: row.name, values: percentages(row[part], row[whole]), colour: colour(row, i) }))];
}

/** EAR and ENA of `areas`, and of the subsystems or REEs in `rows`. @type {(areas: Object[], rows: Object[]) => (HTMLElement | false)[]} */
function energyCharts(areas, rows) {
  const [stored, inflow] = [shareLines(areas, rows, "ear", "max_ear"), shareLines(areas, rows, "ena", "ena_mlt")];
  const full = `${t("full at the start:", "máxima no início:")} ${number(total(areas, "max_ear")[0], 0)} ${UNITS.energy}`;
  return [
    stored.length > 0 && monthly(WORDS.storedEnergy, WORDS.ofFull, stored, { note: `${WORDS.atTheEnd}; ${full}` }),
    inflow.length > 0 && monthly(WORDS.inflowEnergy, WORDS.ofMean, [...inflow, LONG_TERM_MEAN])];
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
    monthly(t("Energy balance", "Balanço de energia"), UNITS.power, supplyStack((key) => total(areas, key), whole)),
    !areas.every(isTransit) && monthly(WORDS.marginalCost, UNITS.price,
      (loaded.length > 0 ? loaded : areas).map((area) => ({ label: area.name, values: area.marginal_cost, colour: colourOf(SUBSYSTEMS.indexOf(area)) }))),
    ...energyCharts(areas, whole ? areas : REES.filter((ree) => ree.subsystem === index)),
    hydro.length > 0 && waterChart(hydro),
    hydro.length > 0 && monthly(WORDS.hydroGeneration, UNITS.power, [
      { label: WORDS.generation, values: total(areas, "hydro"), colour: COLOURS.hydro, kind: "area" }]),
    thermal.length > 0 && monthly(WORDS.thermalGeneration, UNITS.power, [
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
  const names = [WORDS.system, ...SUBSYSTEMS.map((area) => area.name)];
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
  Turbined: t("turbined flow", "vazão turbinada"), Spill: t("spill", "vertimento"), Diversion: t("diverted flow", "vazão desviada"),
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
