// Percentiles over scenarios, month by month.

/** @type {(count: number) => string} */
const scenarioCount = (count) => `${number(count, 0)} ${count === 1 ? t("scenario", "série") : t("scenarios", "séries")}`;

/** @type {(title: string, unit: string, fan: (number[] | number)[], colour: string, limit?: Series) => HTMLElement} */
const fanChart = (title, unit, [average, p5, p25, p50, p75, p95], colour, limit) => chart({
  title, unit, start: DATA.start, count: DATA.months,
  series: [
    { label: "P5–P95", values: p95, lower: p5, colour, kind: "band" },
    { label: "P25–P75", values: p75, lower: p25, colour, kind: "band" },
    { label: t("Median", "Mediana"), values: p50, colour },
    { label: WORDS.mean, values: average, colour: COLOURS.ink, kind: "limit" },
    limit],
});

/** A fan in percent of `whole`, unless that is nothing or not known. @type {(title: string, unit: string, fan: (number[] | number)[], whole: number[] | number, colour: string, limit?: Series) => HTMLElement | false} */
const shareFan = (title, unit, fan, whole, colour, limit) => [whole].flat().some((value) => value > 0) && fan[0].length !== 0
  && fanChart(title, unit, fan.map((line) => percentages(line, whole)), colour, limit);

/** @type {(area: Object) => (HTMLElement | false)[]} */
const fanCharts = (area) => [
  fanChart(area.name ? WORDS.marginalCost : WORDS.systemPrice, UNITS.price, area.marginal_cost, COLOURS.surplus),
  shareFan(WORDS.storedEnergy, WORDS.ofFull, area.ear, area.max_ear, COLOURS.hydro, { label: t("Full", "Máxima"), values: 100, colour: COLOURS.floor, kind: "limit" }),
  fanChart(WORDS.thermalGeneration, UNITS.power, area.thermal, COLOURS.thermal),
  shareFan(WORDS.inflowEnergy, WORDS.ofMean, area.ena, area.ena_mlt, COLOURS.imports, { ...LONG_TERM_MEAN, colour: COLOURS.floor })];

/** The charts of one of `areas`, and the buttons that choose it. @type {(areas: Object[]) => HTMLElement[]} */
const fans = (areas) => areaTabs(areas, fanCharts, "grid");

/** @type {(areas: Object[]) => HTMLElement} */
const meanYearlyPrices = (areas) => yearlyPrices(areas.filter((area) => area.name), (area) => area.marginal_cost[0], t("mean of the scenarios", "média das séries"));

/** The inflow energy of the months before the start. @type {(recent: Object) => HTMLElement} */
const recentChart = ({ first, system, subsystems }) => chart({
  title: t("Recent inflows", "Afluências recentes (ENA)"), unit: WORDS.ofMean, start: first, count: system.monthly.length,
  series: [
    ...[system, ...subsystems].map((area, i) => (
      { label: areaName(area), values: area.monthly.map((share) => (share == null ? null : 100 * share)), colour: i ? colourOf(i - 1) : COLOURS.ink })),
    LONG_TERM_MEAN],
});

/** How scenarios were drawn, a sentence for each choice. @type {(drawing: {seed: string, order: number, openings: number, from_recent: boolean}) => string[]} */
const drawingInWords = ({ seed, order, openings, from_recent: fromRecent }) => [
  order === 0
    ? t(`Each month's inflows were drawn independently of the month before, with the record's statistics (seed ${seed}).`,
      `As afluências de cada mês foram sorteadas independentemente do mês anterior, com as estatísticas do histórico (semente ${seed}).`)
    : t(`The inflows were drawn from a model fitted to the record, which remembers the last ${order === 1 ? "month" : `${order} months`} and the mean of the last twelve (seed ${seed}).`,
      `As afluências foram sorteadas de um modelo PAR(${order})-A ajustado ao histórico (semente ${seed}).`),
  order > 0 && (fromRecent
    ? t("It starts from the recent inflows.", "O modelo parte das afluências recentes (tendência hidrológica).")
    : t("It starts from the monthly means, not from recent inflows.", "O modelo parte das médias mensais (MLT), sem tendência hidrológica.")),
  openings > 0 && t(`Each month has ${openings} possible outcomes, as in NEWAVE.`, `Cada mês tem ${openings} aberturas, como no NEWAVE.`),
].filter(Boolean);

/** @type {(risk: ?{alpha: number, lambda: number}) => string} */
function riskInWords(risk) {
  if (!risk) return t("There is no aversion to risk: each outcome has its own chance.", "Não há aversão ao risco: cada resultado tem a sua própria probabilidade.");
  const { alpha, lambda } = risk;
  const [driest, chance, pair] = [percent(alpha, 0), percent(lambda + (1 - lambda) * alpha, 0), `CVaR, α = ${number(alpha)}${t(",", ";")} λ = ${number(lambda)}`];
  return t(`With aversion to risk (${pair}), the driest ${driest} of a month's outcomes get ${chance} of the chance. The scenarios are therefore drier than a forecast.`,
    `Com aversão ao risco (${pair}), os ${driest} mais secos dos resultados de cada mês recebem ${chance} da probabilidade. Por isso as séries são mais secas do que uma previsão.`);
}
