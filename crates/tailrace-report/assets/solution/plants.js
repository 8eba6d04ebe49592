// Any one plant against its limits.

/** @type {(plant: Object) => HTMLElement[]} */
function hydroCharts(plant) {
  const limit = (key, colour) => limitLine(LIMITS[key], plant[key], colour);
  // A floor at or under `min_volume` says nothing.
  const above = (key, month) => (plant[key][month] > plant.min_volume[month] ? plant[key][month] : null);
  return [
    monthly("Volume", UNITS.volume, [
      { label: "Volume", values: plant.volume, colour: COLOURS.hydro },
      limitLine(WORDS.minimum, plant.min_volume, COLOURS.floor), limitLine(WORDS.maximum, plant.max_volume),
      limitLine(LIMITS.operating_min_volume, byMonth((month) => above("operating_min_volume", month)), COLOURS.deficit),
      limitLine(LIMITS.min_final_volume, byMonth((month) => (month === MONTHS - 1 ? above("min_final_volume", month) : null)), COLOURS.thermal),
    ], { scale: "fit", note: WORDS.atTheEnd }),
    monthly(t("Flows", "Vazões"), UNITS.flow, [
      ...flowSeries(plant.turbined, plant.spill, plant.inflow),
      ifAny({ label: t("Diverted", "Vazão desviada"), values: plant.diverted, colour: COLOURS.exports, kind: "bar" }),
      limitLine(t("Maximum turbined flow", "Turbinamento máximo"), plant.max_turbined),
      ifAny(limit("min_turbined", COLOURS.floor)), ifAny(limit("operating_min_turbined", COLOURS.surplus)), limit("operating_max_turbined", COLOURS.imports),
      ifAny(limit("min_outflow", COLOURS.deficit)), limit("max_outflow", COLOURS.thermal), limit("max_spill", COLOURS.spill)]),
    monthly(WORDS.generation, UNITS.power, [
      { label: WORDS.generation, values: plant.generation, colour: COLOURS.hydro, kind: "area" },
      ifAny(limitLine(WORDS.minimum, plant.min_generation, COLOURS.floor)), limitLine(WORDS.maximum, plant.max_generation)]),
    monthly(t("Net head", "Queda líquida"), "m", [{ label: t("Net head", "Queda líquida"), values: plant.net_head, colour: COLOURS.imports }], { scale: "fit" }),
    monthly(t("Water value", "Valor da água"), `${UNITS.money}/hm³`, [{ label: t("Water value", "Valor da água"), values: plant.water_value, colour: COLOURS.surplus }])];
}

/** What its last MWh costs in each month. @type {(plant: Object) => number[]} */
const unitCosts = (plant) => byMonth((month) => plant.cost_1[month] + 2 * plant.cost_2[month] * plant.generation[month]);

/** @type {(plant: Object) => HTMLElement[]} */
const thermalCharts = (plant) => [
  monthly(WORDS.generation, UNITS.power, [
    { label: WORDS.generation, values: plant.generation, colour: COLOURS.thermal, kind: "area" },
    ifAny(limitLine(t("Minimum", "Inflexibilidade"), plant.min_generation, COLOURS.floor)), limitLine(t("Maximum", "Disponibilidade"), plant.max_generation)]),
  monthly(t("Its cost against the subsystem's", "CVU e CMO"), UNITS.price, [
    { label: t("Cost of its last MWh", "Custo variável unitário (CVU)"), values: unitCosts(plant), colour: COLOURS.thermal },
    { label: `${t("Marginal cost", "CMO")}, ${SUBSYSTEMS[plant.subsystem].name}`, values: SUBSYSTEMS[plant.subsystem].marginal_cost, colour: COLOURS.ink }])];

/** A list of `plants` and the charts of the one chosen, at first the largest. @type {(id: string, title: string, plants: Object[], draw: (plant: Object) => HTMLElement[], size: (plant: Object) => number, onChoice?: (index: number) => void) => void} */
function plantSection(id, title, plants, draw, size, onChoice) {
  const charts = el("div", { class: "grid" });
  const about = el("span", { class: "note about" });
  const alphabetical = [...plants.keys()].sort((a, b) => plants[a].name.localeCompare(plants[b].name, LOCALE));
  const groups = SUBSYSTEMS.map((area, i) => el("optgroup", { label: area.name },
    alphabetical.filter((p) => plants[p].subsystem === i).map((p) => el("option", { value: p }, plants[p].name))));
  const show = () => {
    const plant = plants[list.value];
    const below = plant.downstream != null && `${t("flows into", "a jusante:")} ${HYDRO[plant.downstream].name}`;
    about.textContent = [plant.name, SUBSYSTEMS[plant.subsystem].name, below, `${t("mean generation", "geração média")} ${number(mean(plant.generation))} ${UNITS.power}`].filter(Boolean).join(" · ");
    charts.replaceChildren(...draw(plant));
    onChoice?.(Number(list.value));
  };
  const list = el("select", { "aria-label": title, onchange: show }, groups.filter((group) => group.hasChildNodes()));
  const sizes = plants.map(size);
  list.value = sizes.indexOf(largest(sizes));
  section(id, title, el("div", { class: "tabs" }, list, about), charts);
  show();
}

/** Shows hydro plant `index`. @type {(index: number) => void} */
function choosePlant(index) {
  const list = document.querySelector("#plants select");
  list.value = index;
  list.dispatchEvent(new Event("change"));
}

/** @type {() => void} */
function hydroSection() {
  const mark = (index) => document.querySelectorAll(".node").forEach((node) => node.classList.toggle("chosen", Number(node.dataset.plant) === index));
  plantSection("plants", t("Hydro plants", "Usinas hidrelétricas"), HYDRO, hydroCharts, (plant) => plant.max_volume[0] - plant.min_volume[0], mark);
}

/** @type {() => void} */
function thermalSection() {
  plantSection("thermal", t("Thermal plants", "Usinas termelétricas"), THERMAL, thermalCharts, (plant) => mean(plant.generation));
  // A plant that is not there in a month has no cost worth averaging.
  const price = (plant) => {
    const running = unitCosts(plant).filter((_, month) => plant.max_generation[month] !== 0);
    return mean(running.length > 0 ? running : unitCosts(plant));
  };
  document.getElementById("thermal").append(thermalCosts(
    THERMAL.map((plant) => ({ ...plant, area: SUBSYSTEMS[plant.subsystem].name, price: price(plant), output: mean(plant.generation) })),
    [[inPower(t("Mean generation", "Geração média")), (plant) => number(plant.output, 1)],
      [`${t("Total, present value", "Total, valor presente")}, ${UNITS.money}`, (plant) => number(plant.cost, 0)]]));
}
