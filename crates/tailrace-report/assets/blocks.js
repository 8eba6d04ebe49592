// The supply stack, and prices by load block.

const SUPPLY = ["demand", "hydro", "thermal", "net_import", "deficit", "surplus"];

/** The series, unless it is zero throughout. @type {(series: Series) => Series | false} */
const ifAny = (series) => series.values.some(Boolean) && series;

/** Bars that meet the demand. `valuesOf` takes a key of `SUPPLY`. @type {(valuesOf: (key: string) => (?number)[], whole: boolean) => (Series | false)[]} */
function supplyStack(valuesOf, whole) {
  const bar = (label, key, colour, shown = (value) => value) =>
    ifAny({ label, values: valuesOf(key).map((value) => value && shown(value)), colour, kind: "bar" });
  return [
    bar(WORDS.hydro, "hydro", COLOURS.hydro),
    bar(WORDS.thermal, "thermal", COLOURS.thermal),
    !whole && bar(WORDS.netImport, "net_import", COLOURS.imports, (flow) => Math.max(flow, 0)),
    bar(WORDS.deficit, "deficit", COLOURS.deficit),
    !whole && bar(t("Net export", "Exportação líquida"), "net_import", COLOURS.exports, (flow) => Math.min(flow, 0)),
    bar(t("Surplus", "Excesso"), "surplus", COLOURS.surplus, (power) => -power),
    { label: WORDS.demand, values: valuesOf("demand"), colour: COLOURS.ink }];
}

/** @type {(name: string) => string} */
const blockName = (name) => `${WORDS.block} ${name}`;

/** A bar for each block, which has the keys of `SUPPLY`. @type {(blocks: Object[], whole: boolean, note: string) => HTMLElement} */
const blockStack = (blocks, whole, note) => chart({
  title: t("Supply by block", "Atendimento por patamar"), note, unit: UNITS.power, count: blocks.length, xLabel: WORDS.block, xName: (i) => blocks[i].name,
  series: supplyStack((key) => blocks.map((block) => block[key]), whole),
});

/** A line for each block. @type {(blocks: [string, (?number)[] | number][], note?: string) => HTMLElement} */
const blockPrices = (blocks, note) => chart({
  title: t("Marginal cost by block", "CMO por patamar"), note, unit: UNITS.price, start: DATA.start, count: DATA.months,
  series: blocks.map(([name, values], i) => ({ label: blockName(name), values, colour: colourOf(i) })),
});

/** Adds the section, with a button for each of `areas`. @type {(areas: Object[], draw: (area: Object) => any[], ...before: any[]) => HTMLElement} */
const blockSection = (areas, draw, ...before) => section("blocks", t("Load blocks", "Patamares de carga"), before, areaTabs(areas, draw, "grid"));
