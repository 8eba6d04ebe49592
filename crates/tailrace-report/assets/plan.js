// The page of a plan: this month's decision and price first, then the outlook.

const { decision: DECISION, drawing: DRAWING, recent: RECENT } = DATA;
const MONTH = monthName(DATA.start);

/** @type {(rows: Object[], key: string) => number} */
const total = (rows, key) => sum(rows.map((row) => row[key]));
/** @type {(areas: Object[]) => ?number} */
const storage = (areas) => (total(areas, "max_ear") > 0 ? total(areas, "ear") / total(areas, "max_ear") : null);
/** @type {(area: Object) => string} */
const errorOf = (area) => (area.error == null ? "" : ` ± ${number(area.error, 2)}`);
/** @type {(area: Object) => Object} */
const recentOf = (area) => RECENT?.subsystems.find((one) => one.name === area.name) ?? {};

/** @type {(areas: Object[]) => HTMLElement[]} */
function prices(areas) {
  const loaded = areas.filter((area) => area.demand !== 0);
  return [
    el("div", { id: "prices", class: "tiles" }, (loaded.length > 0 ? loaded : areas).map((area) =>
      tile(area.name, [number(area.marginal_cost, 2), el("small", {}, errorOf(area))], [
        el("div", {}, WORDS.price),
        pair(inPower(t("Thermal dispatch", "Despacho térmico")), number(area.thermal, 0)),
        storage([area]) != null && pair(t("EAR at the month's end", "EAR no fim do mês"), percent(storage([area]))),
        recentOf(area).last_month != null && pair(t("Last month's ENA, of its mean", "ENA do último mês, da MLT"), percent(recentOf(area).last_month, 0))]))),
    el("p", { class: "note" },
      t(`What one more MWh of demand would cost in ${MONTH}. `, `Custo de atender mais um MWh de carga em ${MONTH}. `),
      DATA.scenarios > 1 && t(`± is the standard error that comes from having only ${scenarioCount(DATA.scenarios)}; it does not cover the model's own error. `,
        `± é o erro-padrão devido ao uso de apenas ${scenarioCount(DATA.scenarios)}; não inclui o erro do próprio modelo. `),
      el("b", { id: "zero" }, zeroPricesInWords(DATA.zero_prices, DECISION.blocks.length > 0).join(" ")))];
}

/** @type {(areas: Object[]) => HTMLElement} */
function headlines(areas) {
  const deficit = total(areas, "deficit");
  return el("div", { class: "tiles" },
    tile(t("Thermal dispatch", "Despacho térmico"), `${number(total(areas, "thermal"), 0)} ${UNITS.power}`, [
      pair(t("Must run", "Inflexibilidade"), number(total(DECISION.thermal, "min_generation"), 0)),
      pair(t("Available", "Disponibilidade"), number(total(DECISION.thermal, "max_generation"), 0))]),
    deficit > 0 && tile(WORDS.deficit, `${number(deficit)} ${UNITS.power}`, t("Demand left unserved this month.", "Carga não atendida neste mês."), "bad"),
    storage(areas) != null && tile(t("Storage at the month's end", "EAR no fim do mês"), percent(storage(areas)), [
      pair(`${t("Stored", "Armazenada")}, ${UNITS.energy}`, number(total(areas, "ear"), 0)),
      pair(t("Full", "Máxima"), number(total(areas, "max_ear"), 0))]),
    RECENT && tile(t("Last month's inflows, of their mean", "ENA do último mês, em % da MLT"), percent(RECENT.system.last_month, 0),
      pair(monthSpan(RECENT.first, RECENT.system.monthly.length), percent(RECENT.system.overall, 0))),
    costTiles(DATA.costs, DATA.post_study_years > 0
      ? t("Expected present value, with the post-study", "Valor presente esperado, com o pós-estudo")
      : t("Expected present value", "Valor presente esperado")));
}

/** @type {(areas: Object[]) => HTMLElement} */
function subsystemTable(areas) {
  const headers = [WORDS.subsystem, WORDS.price, ...[WORDS.demand, WORDS.hydro, WORDS.thermal, WORDS.netImport, WORDS.deficit].map(inPower),
    t("EAR at the end", "EAR final"), t("This month's ENA", "ENA deste mês"), ...(RECENT ? [t("Recent ENA", "ENA recente")] : [])];
  return notice("subsystems", "", [t("By subsystem", "Por subsistema"), el("span", { class: "note" }, `ENA ${t("in", "em")} ${WORDS.ofMean}`)], table(headers, areas.map((area) => [
    area.name, number(area.marginal_cost, 2) + errorOf(area), ...["demand", "hydro", "thermal", "net_import", "deficit"].map((key) => number(area[key], 0)),
    percent(storage([area])), percent(area.ena_mlt > 0 ? area.ena / area.ena_mlt : null, 0), ...(RECENT ? [percent(recentOf(area).overall, 0)] : [])])));
}

/** @type {() => void} */
function planBlocks() {
  const { blocks } = DECISION;
  const paying = (rows) => rows.filter((row) => !isTransit(row));
  const prices = notice("block-prices", "", [t(`Marginal cost by block in ${MONTH}`, `CMO por patamar em ${MONTH}`), el("span", { class: "note" }, UNITS.price)], table(
    [WORDS.block, t("Hours", "Duração"), ...paying(DECISION.subsystems).map(areaName)],
    blocks.map((block) => [block.name, percent(block.share, 0), ...paying(block.subsystems).map((row) => number(row.marginal_cost, 2) + errorOf(row))])));
  blockSection(DATA.outlook, (area) => {
    const supply = ({ name, subsystems }) =>
      ({ name, ...Object.fromEntries(SUPPLY.map((key) => [key, total(subsystems.filter((row) => !area.name || row.name === area.name), key)])) });
    return [blockStack(blocks.map(supply), !area.name, MONTH), blockPrices(area.block_marginal_cost, t("mean of the scenarios", "média das séries"))];
  }, prices);
}

/** @type {() => HTMLElement} */
function assumptions() {
  const years = DATA.post_study_years;
  const last = monthName(DATA.start, DATA.months - 1);
  return notice("assumed", "", WORDS.assumed, list([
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
      : endingInWords(),
    DATA.prices && t(`Hard water limits may be broken at ${number(DATA.prices.water, 0)} ${UNITS.money}/hm³, which is above any deficit, since a scenario may be too dry to keep them.`,
      `Os limites hídricos rígidos podem ser violados a ${number(DATA.prices.water, 0)} ${UNITS.money}/hm³, acima de qualquer déficit, pois uma série pode ser seca demais para cumpri-los.`),
    DECISION && netDemandInWords(DECISION.subsystems.map((area) => area.demand)),
    unavoidableInWords(DATA.costs), tiesInWords()]));
}

/** @type {() => void} */
function plantSection() {
  const { thermal, lakes, lines, violations } = DECISION;
  const box = (id, title, note, headers, rows, text) => rows.length > 0 && notice(id, "", [title, el("span", { class: "note" }, note)], table(headers, rows, text));
  const power = (header, key) => [inPower(header), (plant) => number(plant[key], 0)];
  const costs = thermalCosts(thermal, [
    power(WORDS.generation, "output"), power(t("Must run", "Inflexibilidade"), "min_generation"), power(t("Available", "Disponibilidade"), "max_generation"),
    [`${t("This month", "Neste mês")}, ${UNITS.money}`, (plant) => number(plant.cost, 0)]]);
  const boxes = [
    box("lakes", t("Reservoirs", "Reservatórios"), t("share of the useful volume, the largest first", "% do volume útil, do maior ao menor"),
      [WORDS.plant, t("Start", "Início"), t("End", "Fim"), `${t("Water value", "Valor da água")}, ${UNITS.money}/hm³`],
      lakes.sort((a, b) => b.useful - a.useful).map((lake) => [lake.name, percent(lake.start), percent(lake.end), number(lake.water_value, 0)])),
    box("lines", t("Line flows", "Intercâmbios"), UNITS.power, [t("Line", "Linha"), t("Flow", "Fluxo"), t("Minimum", "Mínimo"), t("Maximum", "Máximo")],
      lines.map(([name, ...flows]) => [name, ...flows.map((flow) => number(flow, 0))])),
    box("broken", t("Limits broken this month", "Limites violados neste mês"), t("the costliest first", "do mais caro ao mais barato"),
      [t("Where", "Onde"), t("Limit", "Limite"), t("By", "Violação"), `${t("Penalty", "Penalidade")}, ${UNITS.money}`],
      violations.sort((a, b) => b.cost - a.cost).map((row) => [row.name + inBlock(row), LIMITS[row.limit] ?? row.limit, amountOf(row.limit, row.amount), number(row.cost, 0)]), [0, 1])];
  if (costs || boxes.some(Boolean)) section("dispatch", t("Plant by plant", "Por usina"), costs, el("div", { class: "grid" }, boxes));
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
  if (DECISION.blocks.length > 0) planBlocks();
  section("fans", t("Outlook", "Projeções"),
    el("p", { class: "note" }, t("Percentiles over the scenarios, each of which knows its own future. ", "Percentis das séries, cada uma conhecendo o próprio futuro. "),
      DRAWING?.risk && el("b", {}, t("They are drier than a forecast.", "Elas são mais secas do que uma previsão."))),
    fans(DATA.outlook), meanYearlyPrices(DATA.outlook));
  plantSection();
}
if (RECENT) section("recent", t("Recent inflows", "Afluências recentes"), recentChart(RECENT));
