// Costs and prices, as solves, studies and plans all give them.

/** Fuel and deficit lead, since penalties are often beyond any operation's reach. `kind` says which value they are. @type {(costs: Object, kind: string, ...more: any[]) => (HTMLElement | false)[]} */
const costTiles = (costs, kind, ...more) => [
  tile(WORDS.operatingCost, money(costs.thermal + costs.deficit), [
    el("div", {}, kind), pair(WORDS.thermal, number(costs.thermal, 0)), pair(WORDS.deficit, number(costs.deficit, 0))]),
  costs.penalty >= 0.5 && tile(WORDS.penalties, money(costs.penalty), [
    pair(t("Unavoidable, at least", "Inevitáveis, no mínimo"), number(costs.unavoidable_penalty, 0)),
    pair(t("Total cost", "Custo total"), number(costs.total, 0)), more], "warn")];

/** @type {(costs: ?Object) => string | false} */
const unavoidableInWords = (costs) => costs?.unavoidable_penalty >= 0.5 && t(
  `At least ${percent(costs.unavoidable_penalty / costs.penalty, 0)} of the penalties could not be avoided by any operation, for lack of water. Thermal and deficit cost is the better figure to compare.`,
  `Ao menos ${percent(costs.unavoidable_penalty / costs.penalty, 0)} das penalidades não seriam evitadas por nenhuma operação, por falta de água. O custo de térmicas e déficit é o melhor valor para comparar.`);

/** A row a calendar year, of the plain mean of its months. @type {(areas: {name: string}[], pricesOf: (area: Object) => number[] | number, note?: string) => HTMLElement} */
function yearlyPrices(areas, pricesOf, note) {
  const paying = areas.filter((area) => !isTransit(area));
  const prices = paying.map((area) => expand(pricesOf(area), DATA.months));
  const first = monthIndex(DATA.start);
  const row = (label, from, to) => [label, ...prices.map((months) => number(mean(months.slice(from, to)), 2))];
  const rows = [];
  for (let from = 0; from < DATA.months;) {
    const to = Math.min(from + 12 - ((first + from) % 12), DATA.months);
    const months = [...new Set([from, to - 1].map((month) => MONTH_NAMES[(first + month) % 12]))].join("–");
    rows.push(row([String(Math.floor((first + from) / 12)), to - from < 12 && el("span", { class: "note" }, ` ${months}`)], from, to));
    from = to;
  }
  return notice("yearly", "", [t("Mean marginal cost by year", "CMO médio por ano"), el("span", { class: "note" }, [UNITS.price, note].filter(Boolean).join(", "))],
    table([WORDS.year, ...paying.map(areaName)], rows.length > 1 ? [...rows, row(WORDS.wholePeriod, 0, DATA.months)] : rows));
}

/** A deck lists plants that are shut or not yet built, at no cost. @type {(plant: {price: number, output: number}) => boolean} */
const isAbsent = (plant) => plant.price === 0 && plant.output === 0;

/** The cheapest first; `more` are further columns, each a header and its cell. @type {(plants: {name: string, area: string, price: number, output: number}[], more: [string, (plant: Object) => string][]) => HTMLElement | false} */
const thermalCosts = (plants, more) => plants.length > 0 && notice("thermal-costs", "",
  [t("Each thermal plant's cost", "Custo de cada térmica"), el("span", { class: "note" }, t("the cheapest first", "em ordem de mérito"))],
  table([WORDS.plant, WORDS.subsystem, `${t("Cost", "CVU")}, ${UNITS.price}`, ...more.map(([header]) => header)],
    [...plants].sort((a, b) => isAbsent(a) - isAbsent(b) || a.price - b.price).map((plant) => [plant.name, plant.area, number(plant.price, 2), ...more.map(([, cell]) => cell(plant))]), [0, 1]));

/** Why one more MWh costs nothing. @type {(reason: string) => string} */
const whyZero = (reason) => ({
  surplus: t("generation that cannot be lowered exceeds the demand", "a geração que não pode ser reduzida supera a carga"),
  spill: t("water that could be turbined is spilled", "há vertimento turbinável"),
  spare_water: t("the lakes hold water that has no later use, given the inflows to come", "os reservatórios guardam água sem uso futuro, dadas as afluências por vir"),
  free_generation: t("a plant that costs nothing has room", "uma usina de custo nulo tem folga"),
  isolated: t("there is no load and no line", "não há carga nem intercâmbio"),
}[reason] ?? t("one more MWh would cost nothing", "um MWh a mais nada custaria"));

/** A sentence for each reason; months count from the start. @type {(found: {reason: string, names: string[], months: number[]}[], byBlock: boolean) => string[]} */
const zeroPricesInWords = (found, byBlock) => found.map(({ reason, names, months }) => {
  const first = monthName(DATA.start, months[0]);
  const when = months.length > 1 ? t(`${months.length} months from ${first} on`, `${months.length} meses a partir de ${first}`) : first;
  return t(`The marginal cost is zero in ${byBlock ? "some or all blocks of " : ""}${when} (${names.join(", ")}): ${whyZero(reason)}.`,
    `O CMO é zero em ${byBlock ? "um ou mais patamares de " : ""}${when} (${names.join(", ")}): ${whyZero(reason)}.`);
});

/** What is assumed of the horizon's end, unless nothing is stored. @type {() => string | false} */
function endingInWords() {
  const last = monthName(DATA.start, DATA.months - 1);
  if (DATA.final_storage == null) return false;
  return DATA.final_storage > 0
    ? t(`The horizon ends in ${last}. The lakes are asked to end with ${percent(DATA.final_storage, 0)} of their useful volume in all, and water beyond that has no value. The last months' prices follow from this.`,
      `O horizonte termina em ${last}. Pede-se que os reservatórios terminem com ${percent(DATA.final_storage, 0)} do volume útil total, e a água além disso nada vale. O CMO dos últimos meses decorre disso.`)
    : t(`The horizon ends in ${last}. Water left then has no value and the lakes may end empty, which lowers the last months' prices.`,
      `O horizonte termina em ${last}. A água que sobra nada vale e os reservatórios podem terminar vazios, o que reduz o CMO dos últimos meses.`);
}

/** @type {(demands: number[]) => string | false} */
const netDemandInWords = (demands) => demands.some((demand) => demand < 0) && t(
  "Demand is net of generation that is not dispatched, such as wind and solar, so it is negative where that exceeds the load.",
  "A carga é líquida da geração não simulada, como a eólica e a solar, e por isso é negativa onde essa geração a supera.");

/** @type {() => string | false} */
const tiesInWords = () => DATA.unbroken_ties && t(
  "Among equally cheap schedules, the solver's own was kept. Its cost and prices stand, but it may spill beside a lake with room.",
  "Entre operações de mesmo custo, ficou a do próprio método. Custo e CMO valem, mas pode haver vertimento ao lado de um reservatório com espaço.");
