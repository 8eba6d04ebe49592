// The page of a plan: this month's decision and price first, then the outlook.

const { decision: DECISION, drawing: DRAWING, recent: RECENT } = DATA;
const MONTH = monthName(DATA.start);
const WORDS = {
  subsystem: t("Subsystem", "Subsistema"), thermal: t("Thermal generation", "Geração térmica"), deficit: t("Deficit", "Déficit"),
  plant: t("Plant", "Usina"), price: `${t("Marginal cost", "CMO")}, ${UNITS.price}`,
};

/** @type {(label: string) => string} */
const inPower = (label) => `${label}, ${UNITS.power}`;
/** @type {(rows: Object[], key: string) => number} */
const total = (rows, key) => sum(rows.map((row) => row[key]));
/** @type {(areas: Object[]) => ?number} */
const storage = (areas) => (total(areas, "max_stored_energy") > 0 ? total(areas, "stored_energy") / total(areas, "max_stored_energy") : null);
/** @type {(area: Object) => string} */
const errorOf = (area) => (area.error == null ? "" : ` ± ${number(area.error, 2)}`);

/** @type {(areas: Object[]) => HTMLElement[]} */
function prices(areas) {
  const loaded = areas.filter((area) => area.demand !== 0);
  const allZero = areas.every((area) => Math.abs(area.marginal_cost) < 0.005);
  return [
    el("div", { id: "prices", class: "tiles" }, (loaded.length > 0 ? loaded : areas).map((area) =>
      tile(area.name, [number(area.marginal_cost, 2), el("small", {}, errorOf(area))], WORDS.price))),
    el("p", { class: "note" },
      t(`What one more MWh of demand would cost in ${MONTH}. `, `Custo de atender mais um MWh de carga em ${MONTH}. `),
      DATA.scenarios > 1 && t(`± is the standard error that comes from having only ${scenarioCount(DATA.scenarios)}; it does not cover the model's own error. `,
        `± é o erro-padrão devido ao uso de apenas ${scenarioCount(DATA.scenarios)}; não inclui o erro do próprio modelo. `),
      allZero && t("It is zero because more water would save nothing: there is enough in the scenarios.", "É zero porque mais água nada economizaria: ela sobra nas séries."))];
}

/** @type {(areas: Object[]) => HTMLElement} */
function headlines(areas) {
  const { costs } = DATA;
  const deficit = total(areas, "deficit");
  return el("div", { class: "tiles" },
    tile(t("Thermal dispatch", "Despacho térmico"), `${number(total(areas, "thermal"), 0)} ${UNITS.power}`, [
      pair(t("Must run", "Inflexibilidade"), number(total(DECISION.thermal, "min_generation"), 0)),
      pair(t("Available", "Disponibilidade"), number(total(DECISION.thermal, "max_generation"), 0))]),
    deficit > 0 && tile(WORDS.deficit, `${number(deficit)} ${UNITS.power}`, t("Demand left unserved this month.", "Carga não atendida neste mês."), "bad"),
    storage(areas) != null && tile(t("Storage at the month's end", "EAR no fim do mês"), percent(storage(areas)), [
      pair(`${t("Stored", "Armazenada")}, ${UNITS.energy}`, number(total(areas, "stored_energy"), 0)),
      pair(t("Full", "Máxima"), number(total(areas, "max_stored_energy"), 0))]),
    RECENT && tile(t("Last month's inflows, of their mean", "ENA do último mês, em % da MLT"), percent(RECENT.system.last_month, 0),
      pair(monthSpan(RECENT.first, RECENT.system.monthly.length), percent(RECENT.system.overall, 0))),
    tile(t("Expected cost, present value", "Custo esperado, valor presente"), money(costs.total), [
      pair(WORDS.thermal, number(costs.thermal, 0)), pair(WORDS.deficit, number(costs.deficit, 0)), pair(t("Penalties", "Penalidades"), number(costs.penalty, 0))]));
}

/** @type {(areas: Object[]) => HTMLElement} */
function subsystemTable(areas) {
  const recent = (area) => RECENT.subsystems.find((one) => one.name === area.name) ?? {};
  const headers = [WORDS.subsystem, WORDS.price, ...[t("Demand", "Carga"), t("Hydro", "Hidráulica"), t("Thermal", "Térmica"), t("Net import", "Importação líquida"), WORDS.deficit].map(inPower),
    t("Storage at the end", "EAR final"), ...(RECENT ? [t("Last month's inflows", "ENA do último mês"), t("Recent inflows", "ENA recente")] : [])];
  return notice("subsystems", "", t("By subsystem", "Por subsistema"), table(headers, areas.map((area) => [
    area.name, number(area.marginal_cost, 2) + errorOf(area), ...["demand", "hydro", "thermal", "net_import", "deficit"].map((key) => number(area[key], 0)),
    percent(storage([area])), ...(RECENT ? [percent(recent(area).last_month, 0), percent(recent(area).overall, 0)] : [])])));
}

/** @type {() => HTMLElement} */
function assumptions() {
  const years = DATA.post_study_years;
  const last = monthName(DATA.start, DATA.months - 1);
  return notice("assumed", "", t("What was assumed", "Premissas"), list([
    t(`${MONTH} is one decision for ${scenarioCount(DATA.scenarios)} of inflows. After it each scenario knows its own future, which no operator does, so the later months are optimistic.`,
      `A decisão de ${MONTH} é uma só para ${scenarioCount(DATA.scenarios)} de afluências. Depois dela, cada série conhece o próprio futuro, o que nenhum operador conhece; por isso os meses seguintes são otimistas.`),
    DRAWING
      ? [...drawingInWords(DRAWING), t("This month's inflow is the model's mean.", "A afluência deste mês é a média do modelo.")].join(" ")
      : t("The scenarios are the user's own series, equally likely. This month's inflow is the mean of their first months.",
        "As séries são as do usuário, equiprováveis. A afluência deste mês é a média dos seus primeiros meses."),
    DRAWING && [riskInWords(DRAWING.risk), DRAWING.risk_varies && t(" Later months have other values of α and λ.", " Meses posteriores têm outros valores de α e λ.")],
    years > 0
      ? t(`The plan runs ${years} ${years === 1 ? "year" : "years"} past ${last}, repeating the last year's data, so that water keeps its value then. They count in the expected cost and not in the outlook, and no final storage is required.`,
        `O plano segue por ${years} ${years === 1 ? "ano" : "anos"} de pós-estudo depois de ${last}, repetindo os dados do último ano, para que a água conserve o seu valor. Eles entram no custo esperado, mas não nas projeções, e não se exige armazenamento final.`)
      : t(`The plan ends in ${last}. Water left then is worth nothing beyond the case's minimum final volumes.`,
        `O plano termina em ${last}. A água que sobra então nada vale além dos volumes finais mínimos do caso.`),
    DATA.prices && t(`Hard water limits may be broken at ${number(DATA.prices.water, 0)} ${UNITS.money}/hm³, which is above any deficit, since a scenario may be too dry to keep them.`,
      `Os limites hídricos rígidos podem ser violados a ${number(DATA.prices.water, 0)} ${UNITS.money}/hm³, acima de qualquer déficit, pois uma série pode ser seca demais para cumpri-los.`)]));
}

/** @type {() => void} */
function plantSection() {
  const { thermal, lakes, lines, violations } = DECISION;
  const box = (id, title, note, headers, rows, text) => rows.length > 0 && notice(id, "", [title, el("span", { class: "note" }, note)], table(headers, rows, text));
  const running = thermal.filter((plant) => plant.generation > 0).sort((a, b) => a.cost - b.cost);
  const boxes = [
    box("thermal", t("Thermal plants that run", "Térmicas despachadas"), t("the cheapest first", "em ordem de mérito"),
      [WORDS.plant, `${t("Cost", "CVU")}, ${UNITS.price}`, inPower(t("Generation", "Geração")), t("Must run", "Inflex."), t("Available", "Dispon.")],
      running.map((plant) => [plant.name, number(plant.cost, 2), ...["generation", "min_generation", "max_generation"].map((key) => number(plant[key], 0))])),
    box("lakes", t("Reservoirs", "Reservatórios"), t("share of the useful volume, the largest first", "% do volume útil, do maior ao menor"),
      [WORDS.plant, t("Start", "Início"), t("End", "Fim"), `${t("Water value", "Valor da água")}, ${UNITS.money}/hm³`],
      lakes.sort((a, b) => b.useful - a.useful).map((lake) => [lake.name, percent(lake.start), percent(lake.end), number(lake.water_value, 0)])),
    box("lines", t("Line flows", "Intercâmbios"), UNITS.power, [t("Line", "Linha"), t("Flow", "Fluxo"), t("Minimum", "Mínimo"), t("Maximum", "Máximo")],
      lines.map(([name, ...flows]) => [name, ...flows.map((flow) => number(flow, 0))])),
    box("broken", t("Limits broken this month", "Limites violados neste mês"), t("the costliest first", "do mais caro ao mais barato"),
      [t("Where", "Onde"), t("Limit", "Limite"), t("By", "Violação"), `${t("Penalty", "Penalidade")}, ${UNITS.money}`],
      violations.sort((a, b) => b.cost - a.cost).map((row) => [row.name, LIMITS[row.limit] ?? row.limit, amountOf(row.limit, row.amount), number(row.cost, 0)]), [0, 1])];
  if (boxes.some(Boolean)) section("dispatch", t("Plant by plant", "Por usina"), el("div", { class: "grid" }, boxes));
}

heading(DATA.name || t("Plan", "Plano"), [
  `${t("Plan for", "Plano para")} ${MONTH}`, scenarioCount(DATA.scenarios), `${t("outlook to", "projeções até")} ${monthName(DATA.start, DATA.months - 1)}`,
], STATUSES[DATA.status]);

const AREAS = DECISION?.subsystems.filter((area) => !isTransit(area));
section("overview", t("This month", "Este mês"),
  DATA.status !== "optimal" && trouble(DATA, Boolean(DECISION), DATA.failed != null
    && t(`Scenario “${DATA.failed}” has no schedule, and a plan drops none.`, `A série “${DATA.failed}” não tem operação viável, e o plano não descarta nenhuma.`)),
  DECISION && [prices(AREAS), headlines(AREAS), subsystemTable(AREAS)],
  warningsNotice(), assumptions());
if (DECISION) {
  section("fans", t("Outlook", "Projeções"),
    el("p", { class: "note" }, t("Percentiles over the scenarios, each of which knows its own future. ", "Percentis das séries, cada uma conhecendo o próprio futuro. "),
      DRAWING?.risk && el("b", {}, t("They are drier than a forecast.", "Elas são mais secas do que uma previsão."))),
    fans(DATA.outlook));
  plantSection();
}
if (RECENT) section("recent", t("Recent inflows", "Afluências recentes"), recentChart(RECENT));
