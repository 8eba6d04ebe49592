// Percentiles over scenarios, month by month.

/** @type {(count: number) => string} */
const scenarioCount = (count) => `${number(count, 0)} ${count === 1 ? t("scenario", "série") : t("scenarios", "séries")}`;

/** @type {(title: string, unit: string, fan: (number[] | number)[], colour: string, limit?: Series) => HTMLElement} */
const fanChart = (title, unit, [mean, p5, p25, p50, p75, p95], colour, limit) => chart({
  title, unit, start: DATA.start, count: DATA.months,
  series: [
    { label: "P5–P95", values: p95, lower: p5, colour, kind: "band" },
    { label: "P25–P75", values: p75, lower: p25, colour, kind: "band" },
    { label: t("Median", "Mediana"), values: p50, colour },
    { label: t("Mean", "Média"), values: mean, colour: COLOURS.ink, kind: "limit" },
    limit],
});

/** An area without a name is the whole system. @type {(area: Object) => (HTMLElement | false)[]} */
const fanCharts = (area) => [
  fanChart(area.name ? t("Marginal cost", "Custo marginal de operação (CMO)") : t("Marginal cost, mean by demand", "CMO, ponderado pela carga"),
    UNITS.price, area.marginal_cost, COLOURS.surplus),
  area.max_stored_energy !== 0 && fanChart(t("Stored energy", "Energia armazenada (EAR)"), UNITS.energy, area.stored_energy, COLOURS.hydro,
    { label: t("Full", "Máxima"), values: area.max_stored_energy, colour: COLOURS.floor, kind: "limit" }),
  fanChart(t("Thermal generation", "Geração térmica"), UNITS.power, area.thermal, COLOURS.thermal)];

/** The charts of one of `all`, and the buttons that choose it. @type {(all: Object[]) => HTMLElement[]} */
function fans(all) {
  const areas = all.filter((area) => !isTransit(area));
  const charts = el("div", { class: "grid small" });
  const names = areas.map((area) => area.name || t("Whole system", "Sistema"));
  return [tabs(names, (tab) => charts.replaceChildren(...fanCharts(areas[tab]).filter(Boolean))), charts];
}

/** The inflow energy of the months before the start. @type {(recent: Object) => HTMLElement} */
const recentChart = ({ first, system, subsystems }) => chart({
  title: t("Recent inflows", "Afluências recentes (ENA)"), unit: t("% of the month's mean", "% da MLT"), start: first, count: system.monthly.length,
  series: [
    ...[system, ...subsystems].map((area, i) => (
      { label: i ? area.name : t("Whole system", "Sistema"), values: area.monthly.map((share) => (share == null ? null : 100 * share)), colour: i ? colourOf(i - 1) : COLOURS.ink })),
    { label: t("Mean", "MLT"), values: 100, colour: COLOURS.limit, kind: "limit" }],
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
