// The page of drawn inflows: what is expected, then how well the model keeps the record's statistics.

const COLUMNS = { recorded: t("Record", "Histórico"), drawn: t("Drawn", "Sintéticas"), ratio: t("Ratio", "Razão") };

/** @type {(statistic: string) => Object[]} */
const rowsOf = (statistic) => DATA.statistics.filter((row) => row.statistic === statistic);
/** @type {(count: number) => string} */
const monthCount = (count) => `${count} ${count === 1 ? t("month", "mês") : t("months", "meses")}`;
/** @type {(row: Object) => string} */
const ratio = ({ recorded, drawn }) => number(recorded && drawn != null ? drawn / recorded : null, 2);
/** A card with a table, unless it has no rows. @type {(id: string, title: string, note: string, headers: string[], rows: any[][], text?: number[]) => HTMLElement | false} */
const tableCard = (id, title, note, headers, rows, text) => rows.length > 0 && notice(id, "", title, el("p", { class: "note" }, note), table(headers, rows, text));

/** @type {() => HTMLElement} */
function headlines() {
  const [drawn, recorded] = [DATA.energy[0], DATA.mean_energy].map((values) => expand(values, DATA.months));
  const share = (count) => (sum(recorded.slice(0, count)) > 0 ? sum(drawn.slice(0, count)) / sum(recorded.slice(0, count)) : null);
  const ahead = (count) => tile(monthSpan(DATA.start, count), percent(share(count), 0),
    t("The scenarios' mean inflow energy, as a share of the record's.", "ENA média das séries, em % da MLT."));
  return el("div", { class: "tiles" },
    DATA.recent && tile(t("Last month", "Último mês"), percent(DATA.recent.system.last_month, 0), t("Its inflow energy, as a share of the record's mean.", "ENA verificada, em % da MLT.")),
    [...new Set([1, Math.min(12, DATA.months), DATA.months])].map(ahead));
}

/** @type {() => (HTMLElement | false)[]} */
function systemCards() {
  const labels = {
    energy_mean: () => WORDS.mean,
    energy_deviation: (span) => t(`Deviation over ${span}`, `Desvio-padrão em ${span}`),
    energy_driest: (span) => t(`The driest ${span}`, `Período mais seco de ${span}`),
    energy_dry_p5: (span) => t(`5th percentile of ${span}`, `Percentil 5 de ${span}`),
  };
  const energy = Object.entries(labels).flatMap(([key, label]) => rowsOf(key).map((row) =>
    [label(monthCount(row.months)), number(row.recorded, 0), number(row.drawn, 0), ratio(row)]));
  const cover = (lead) => rowsOf("hindcast_cover").find((row) => row.months === lead)?.drawn;
  const correlation = (row) => [number(row.recorded, 2), number(row.drawn, 2)];
  const increments = rowsOf("negative_increments")[0];
  return [
    tableCard("energy", `${t("The system's inflow energy", "ENA do sistema")}, ${UNITS.power}`,
      t("Many scenarios hold more years than the record, so their driest spell is drier.", "Muitas séries somam mais anos que o histórico, e por isso o seu período mais seco é mais seco."),
      [t("Statistic", "Estatística"), COLUMNS.recorded, COLUMNS.drawn, COLUMNS.ratio], energy),
    tableCard("persistence", t("Correlation between months", "Correlação entre meses"), t("Of the system's inflow energy.", "Da ENA do sistema."),
      [t("Apart by", "Defasagem"), COLUMNS.recorded, COLUMNS.drawn], rowsOf("month_correlation").map((row) => [monthCount(row.months), ...correlation(row)])),
    tableCard("basins", t("Correlation between basins", "Correlação entre bacias"), t("A basin is named after its last plant.", "Cada bacia leva o nome da sua última usina."),
      [t("Basin", "Bacia"), t("With", "Com"), COLUMNS.recorded, COLUMNS.drawn], rowsOf("basin_correlation").map((row) => [row.name, row.other, ...correlation(row)]), [0, 1]),
    tableCard("hindcasts", t("Forecasts of years left out of the fit", "Previsões de anos fora do ajuste"),
      t("Skill above zero beats the monthly means. The 5–95% band should hold about 90% of what came.", "Ganho acima de zero supera a MLT. A faixa de 5–95% deve conter cerca de 90% do verificado."),
      [t("Ahead by", "Antecedência"), t("Skill", "Ganho"), t("Within the band", "Dentro da faixa")],
      rowsOf("hindcast_skill").map((row) => [monthCount(row.months), number(row.drawn, 2), percent(cover(row.months))])),
    increments && tableCard("increments", t("Negative incremental inflows", "Vazões incrementais negativas"),
      t("Months in which less reaches a plant than the plants just above it.", "Meses em que uma usina recebe menos do que as usinas logo a montante."),
      [COLUMNS.recorded, COLUMNS.drawn], [[percent(increments.recorded), percent(increments.drawn)]], [])];
}

/** @type {() => void} */
function plantSection() {
  const [means, deviations] = [rowsOf("inflow_mean"), rowsOf("inflow_deviation")];
  if (means.length === 0) return;
  const byMonth = (title, rows, name) => {
    const values = (key) => MONTH_NAMES.map((_, i) => rows.find((row) => row.name === name && row.calendar_month === i + 1)?.[key] ?? null);
    return chart({
      title, unit: UNITS.flow, count: 12, xLabel: t("Month", "Mês"), xName: (i) => MONTH_NAMES[i],
      series: [{ label: COLUMNS.recorded, values: values("recorded"), colour: COLOURS.spill, kind: "bar" }, { label: COLUMNS.drawn, values: values("drawn"), colour: COLOURS.ink }],
    });
  };
  const charts = el("div", { class: "grid" });
  const show = () => charts.replaceChildren(byMonth(WORDS.mean, means, choice.value), byMonth(t("Standard deviation", "Desvio-padrão"), deviations, choice.value));
  const names = [...new Set(means.map((row) => row.name))].sort((a, b) => a.localeCompare(b, LOCALE));
  const title = t("Each plant's natural inflow", "Vazão natural por usina");
  const choice = el("select", { "aria-label": title, onchange: show }, names.map((name) => el("option", { value: name }, name)));
  choice.value = means.reduce((most, row) => (row.recorded > most.recorded ? row : most)).name;
  section("gauges", title, el("div", { class: "tabs" }, choice), charts);
  show();
}

heading(DATA.name || t("Inflows", "Afluências"), [
  `${t("Inflows of", "Afluências de")} ${monthSpan(DATA.start, DATA.months)}`, scenarioCount(DATA.scenarios),
  t(`${DATA.record_years} years of record`, `${DATA.record_years} anos de histórico`),
], DATA.drawing.risk && { text: t("Drier than a forecast", "Mais secas que uma previsão"), tone: "warn" });

section("overview", t("Overview", "Resumo"), warningsNotice(), headlines(),
  el("div", { class: "grid" },
    fanChart(t("The system's inflow energy", "Energia natural afluente (ENA) do sistema"), UNITS.power, DATA.energy, COLOURS.hydro,
      { label: t("The record's mean", "MLT"), values: DATA.mean_energy, colour: COLOURS.thermal, kind: "limit" }),
    shareFan(WORDS.inflowEnergy, WORDS.ofMean, DATA.energy, DATA.mean_energy, COLOURS.imports, { ...LONG_TERM_MEAN, colour: COLOURS.floor }),
    DATA.recent && recentChart(DATA.recent)),
  notice("assumed", "", WORDS.assumed, list([drawingInWords(DATA.drawing).join(" "), riskInWords(DATA.drawing.risk)])));
section("statistics", t("Drawn beside recorded", "Sintéticas e histórico"),
  (DATA.drawing.from_recent || DATA.drawing.risk || DATA.drawing.openings > 0) && el("p", { class: "note" }, withCode(t(
    "Recent inflows, aversion to risk and openings move the scenarios away from the record on purpose. To judge the model, draw with `--no-trend` alone.",
    "Tendência hidrológica, aversão ao risco e aberturas afastam as séries do histórico de propósito. Para avaliar o modelo, use apenas `--no-trend`."))),
  el("div", { class: "grid" }, systemCards()));
plantSection();
