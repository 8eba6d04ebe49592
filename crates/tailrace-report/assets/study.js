// The page of a study, top to bottom.

const STATISTICS = DATA.statistics;
const SCENARIO = t("Scenario", "Série");
const UNSERVED = t("Expected unserved energy", "Energia não suprida esperada (EENS)");
/** The share of the subsystems' months from which a reason for a zero price is told. */
const NOTED_SHARE = 0.01;

/** @type {(scenario: Object) => string} */
const nameOf = (scenario) => scenario.name ?? monthName(scenario.inflow_start);

/** @type {() => HTMLElement} */
function headlines() {
  const { mean_costs: costs, cvar_cost: cvar, cvar_operating_cost: operating, subsystems, years } = STATISTICS;
  const risks = subsystems.filter((area) => !isTransit(area)).flatMap((area) => area.risk.map((risk, y) => ({ risk, place: `${area.name}, ${years[y]}` })));
  const worst = risks.reduce((most, one) => (one.risk > most.risk ? one : most));
  const above = risks.filter((one) => one.risk > DATA.criterion).length;
  return el("div", { class: "tiles" },
    costTiles(costs, t("Mean present value", "Valor presente médio")),
    tile("CVaR 95%", money(operating ?? cvar), [
      el("div", {}, operating == null
        ? t("The mean cost of the costliest 5% of the scenarios.", "Custo médio das 5% séries mais caras.")
        : t("The mean thermal and deficit cost of the costliest 5% of the scenarios.", "Custo médio de térmicas e déficit das 5% séries mais caras.")),
      operating != null && cvar - operating >= 0.5 && pair(t("With penalties", "Com penalidades"), number(cvar, 0))]),
    tile(t("Highest yearly risk of deficit", "Maior risco anual de déficit"), percent(worst.risk), [
      worst.risk > 0 && el("div", {}, worst.place),
      above ? t(`Above the 5% criterion in ${above} of ${risks.length} subsystem-years.`, `Acima do critério de 5% em ${above} de ${risks.length} pares subsistema-ano.`)
        : t("Within the 5% criterion in every year and subsystem.", "Dentro do critério de 5% em todos os anos e subsistemas.")], above ? "bad" : ""),
    tile(UNSERVED, `${number(STATISTICS.unserved_mwh / 1000)} GWh`,
      `${number(STATISTICS.deficit_mw_months)} ${UNITS.energy} ${t("over the whole horizon.", "em todo o horizonte.")}`));
}

/** @type {() => HTMLElement} */
function policyNotice() {
  const monthly = t("Operated month by month", "Operação mês a mês");
  if (DATA.hedging) {
    const { scenarios, seed, risk_averse: averse, risk } = DATA.hedging;
    return notice("policy", "", monthly, el("p", {},
      t(`Each month was decided knowing its own inflow, by a plan over ${scenarios} futures drawn from a model of the record (seed ${seed}). The costs are those of the inflows that came. `,
        `Cada mês foi decidido conhecendo a própria afluência, por um plano com ${scenarios} futuros sorteados de um modelo do histórico (semente ${seed}). Os custos são os das afluências que ocorreram. `),
      averse && !risk
        ? t("The case's aversion to risk makes those futures drier than a forecast.", "A aversão ao risco do caso torna esses futuros mais secos do que uma previsão.")
        : riskInWords(averse ? risk : null)));
  }
  if (DATA.policy === "rolling") {
    return notice("policy", "", monthly, el("p", {}, t(
      "Each month was decided knowing its own inflow and a single forecast of the rest. The policy does not hedge against a drought that the forecast misses.",
      "Cada mês foi decidido conhecendo a própria afluência e uma única previsão das demais. A política não se protege contra uma seca que a previsão não antecipe.")));
  }
  return notice("policy", "warn", t("Foresight figures are optimistic", "Os resultados com previsão perfeita são otimistas"), el("p", {}, withCode(t(
    "Each scenario was solved knowing all its future inflows, which no operator does. To operate without them, use `--policy rolling` or `--policy stochastic`.",
    "Cada série foi resolvida conhecendo todas as afluências futuras, o que nenhum operador conhece. Para operar sem conhecê-las, use `--policy rolling` ou `--policy stochastic`."))));
}

/** @type {(drawing: Object) => HTMLElement} */
const syntheticNotice = (drawing) => notice("synthetic", drawing.risk ? "warn" : "", t("Synthetic scenarios", "Séries sintéticas"),
  el("p", {}, [...drawingInWords(drawing), drawing.risk && riskInWords(drawing.risk)].filter(Boolean).join(" ")));

/** A scenario's message, in Portuguese. @type {(scenario: Object) => any} */
const causeOf = ({ cause, message, worst_misses: misses = [] }) => (cause in ADVICE
  ? [adviceFor(cause), misses.map(({ name, limit, shortfalls: [[month, amount]] }) =>
    ` ${name}: ${(LIMITS[limit] ?? limit).toLowerCase()}, violação de ${amountOf(limit, amount)} em ${monthName(month)}.`)]
  : adviceFor(null, message));

/** @type {() => HTMLElement} */
const troubleNotice = () => notice("trouble", DATA.failed ? "bad" : "warn",
  `${scenarioCount(DATA.not_optimal)} ${t("not optimal", "sem solução ótima")}`,
  DATA.failed > 0 && el("p", {}, STATISTICS
    ? t(`The statistics leave out those without a schedule (${DATA.failed}). These are often the driest, so costs and risks may be understated.`,
      `As estatísticas excluem as séries sem operação viável (${DATA.failed}). Elas costumam ser as mais secas, e custos e riscos podem estar subestimados.`)
    : t("No scenario has a schedule, so there are no statistics.", "Nenhuma série tem operação viável, portanto não há estatísticas.")),
  table([SCENARIO, t("Status", "Situação"), t("Cause", "Causa")],
    DATA.troubled.map((row) => [nameOf(row), STATUSES[row.status].text, t(row.message, causeOf(row))]), [0, 1, 2]),
  DATA.troubled.length < DATA.not_optimal && el("p", { class: "note" }, t("All are listed in scenarios.csv.", "Todas estão em scenarios.csv.")));

/** @type {() => HTMLElement} */
const limitsNotice = () => notice("broken", STATISTICS.broken_limits.length ? "warn" : "", t("Broken limits", "Limites violados"),
  DATA.prices && el("p", { class: "note" },
    t("Hard water limits were priced at", "Os limites hídricos rígidos foram penalizados a"),
    ` ${number(DATA.prices.water, 0)} ${UNITS.money}/hm³ (${t("withdrawals", "desvios de água")}: ${number(DATA.prices.withdrawal, 0)}) ${t("and", "e")} ${number(DATA.prices.energy, 0)} ${UNITS.price}. `,
    t("That is above any deficit, so load is shed first. To weigh them otherwise, price them in the case, under ",
      "Isso supera qualquer déficit, e por isso a carga é cortada antes. Para ponderá-los de outro modo, atribua-lhes preços no caso, em "),
    el("code", {}, "[penalties]"), "."),
  STATISTICS.broken_limits.length
    ? table([t("Limit", "Limite"), t("Scenarios", "Séries"), `${t("Mean penalty", "Penalidade média")}, ${UNITS.money}`],
      STATISTICS.broken_limits.map((row) => [LIMITS[row.limit] ?? row.limit, number(row.scenarios, 0), number(row.mean_cost, 0)]))
    : el("p", {}, t("None in any scenario.", "Nenhum, em nenhuma série.")));

/** @type {() => HTMLElement | false} */
function assumptions() {
  const byBlock = STATISTICS.system.block_marginal_cost.length > 0;
  const zero = STATISTICS.zero_prices.filter(([, share]) => share >= NOTED_SHARE).map(([reason, share]) => t(
    `The marginal cost is zero in ${byBlock ? "some or all blocks of " : ""}${percent(share, 0)} of the subsystems' months because ${whyZero(reason)}.`,
    `O CMO é zero em ${byBlock ? "um ou mais patamares de " : ""}${percent(share, 0)} dos meses dos subsistemas porque ${whyZero(reason)}.`));
  const items = [endingInWords(), ...zero, unavoidableInWords(STATISTICS.mean_costs), tiesInWords()];
  return items.some(Boolean) && notice("assumed", "", t("How to read these figures", "Como ler estes valores"), list(items));
}

/** @type {(areas: Object[]) => void} */
function studyBlocks(areas) {
  const note = t("mean of the scenarios", "média das séries");
  blockSection(areas, (area) => {
    const supply = area.block_supply.map((powers, i) => ({ name: area.block_marginal_cost[i][0], ...Object.fromEntries(SUPPLY.map((key, k) => [key, powers[k]])) }));
    return [blockPrices(area.block_marginal_cost, note), blockStack(supply, !area.name, t("mean of the scenarios and months", "média das séries e dos meses"))];
  });
}

/** @type {() => void} */
function riskSection() {
  const { years, subsystems, system } = STATISTICS;
  const byYear = (id, title, note, whole, cells) => notice(id, "", [title, el("span", { class: "note" }, note)],
    table([WORDS.subsystem, ...years.map(String)], [
      ...subsystems.map((area, i) => !isTransit(area) && [[swatch({ colour: colourOf(i) }), area.name], ...cells(area)]).filter(Boolean), [whole, ...cells(system)]]));
  const riskCell = (risk) => (risk > DATA.criterion ? el("b", { class: "above", style: "color:var(--bad)" }, `▲ ${percent(risk)}`) : percent(risk));
  section("risk", t("Risk of deficit", "Risco de déficit"), el("div", { class: "grid" },
    byYear("risks", t("Risk of any deficit", "Risco de qualquer déficit"), t("▲ above the 5% criterion", "▲ acima do critério de 5%"), t("Any subsystem", "Qualquer subsistema"), (area) => area.risk.map(riskCell)),
    byYear("unserved", UNSERVED, "GWh", WORDS.system, (area) => area.unserved_mwh.map((mwh) => number(mwh / 1000, 1)))));
}

/** @type {() => void} */
function scenarioSection() {
  const bar = (label, part, colour) => DATA.ranks.some(([, costs]) => costs[part]) && { label, values: DATA.ranks.map(([, costs]) => costs[part]), colour, kind: "bar" };
  section("scenarios", t("Scenarios", "Séries"), el("div", { class: "grid" },
    chart({
      title: t("Cost of each scenario", "Custo de cada série"), unit: UNITS.money, count: DATA.ranks.length,
      xLabel: t("Rank by cost", "Posição por custo"), xName: (i) => number(DATA.ranks[i][0], 0),
      series: [
        bar(WORDS.thermalGeneration, "thermal", COLOURS.thermal), bar(WORDS.deficit, "deficit", COLOURS.deficit), bar(WORDS.penalties, "penalty", COLOURS.surplus),
        { label: WORDS.mean, values: STATISTICS.mean_costs.total, colour: COLOURS.ink, kind: "limit" },
        { label: "CVaR 95%", values: STATISTICS.cvar_cost, colour: COLOURS.floor, kind: "limit" }],
    }),
    card(t("The costliest", "As mais caras"), table(
      [t("Rank", "Posição"), SCENARIO, `${t("Total cost", "Custo total")}, ${UNITS.money}`, `${WORDS.deficit}, ${UNITS.energy}`],
      DATA.costliest.map((row, i) => [String(i + 1), nameOf(row), number(row.costs.total, 0), number(row.deficit_mw_months, 1)]), [0, 1]))));
}

heading(DATA.name || t("Study", "Estudo"), [
  monthSpan(DATA.start, DATA.months), scenarioCount(DATA.scenarios),
  { rolling: t("rolling policy", "horizonte rolante"), stochastic: t("stochastic policy", "política estocástica") }[DATA.policy] ?? t("perfect foresight", "previsão perfeita"),
], DATA.not_optimal
  ? { text: `${number(DATA.scenarios - DATA.not_optimal, 0)} ${t("of", "de")} ${number(DATA.scenarios, 0)} ${t("optimal", "ótimas")}`, tone: DATA.failed ? "bad" : "warn" }
  : { text: t("All optimal", "Todas ótimas"), tone: "good" });

section("overview", t("Overview", "Resumo"),
  DATA.not_optimal > 0 && troubleNotice(),
  STATISTICS && headlines(),
  warningsNotice(),
  STATISTICS && [
    el("div", { class: "grid fill" }, meanYearlyPrices(STATISTICS.subsystems), assumptions()),
    policyNotice(), DATA.synthetic && syntheticNotice(DATA.synthetic), (Boolean(DATA.prices) || STATISTICS.broken_limits.length > 0) && limitsNotice()]);
if (STATISTICS) {
  riskSection();
  const areas = [STATISTICS.system, ...STATISTICS.subsystems];
  section("fans", t("Percentiles by month", "Percentis por mês"), fans(areas));
  if (STATISTICS.system.block_marginal_cost.length > 0) studyBlocks(areas);
  const plants = STATISTICS.thermal_plants.map((plant) => ({ ...plant, area: plant.subsystem, price: plant.cost, output: plant.mean_generation }));
  if (plants.length > 0) {
    section("thermal", t("Thermal plants", "Usinas termelétricas"),
      thermalCosts(plants, [[inPower(t("Mean generation", "Geração média")), (plant) => number(plant.output, 1)]]));
  }
  scenarioSection();
}
