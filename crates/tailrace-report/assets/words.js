// The words that several pages use.

const WORDS = {
  system: t("Whole system", "Sistema"), subsystem: t("Subsystem", "Subsistema"), plant: t("Plant", "Usina"), block: t("Block", "Patamar"),
  demand: t("Demand", "Carga"), hydro: t("Hydro", "Hidráulica"), thermal: t("Thermal", "Térmica"), deficit: t("Deficit", "Déficit"),
  netImport: t("Net import", "Importação líquida"), generation: t("Generation", "Geração"),
  thermalGeneration: t("Thermal generation", "Geração térmica"), hydroGeneration: t("Hydro generation", "Geração hidráulica"),
  penalties: t("Penalties", "Penalidades"), operatingCost: t("Thermal and deficit cost", "Custo de térmicas e déficit"),
  marginalCost: t("Marginal cost", "Custo marginal de operação (CMO)"), price: `${t("Marginal cost", "CMO")}, ${UNITS.price}`,
  systemPrice: t("Marginal cost, mean by demand", "CMO, ponderado pela carga"),
  storedEnergy: t("Stored energy (EAR)", "Energia armazenada (EAR)"), ofFull: t("% of the maximum", "% da máxima"),
  inflowEnergy: t("Natural inflow energy (ENA)", "Energia natural afluente (ENA)"), ofMean: t("% of the long-term mean", "% da MLT"),
  atTheEnd: t("at the end of the month", "no fim do mês"), assumed: t("What was assumed", "Premissas"),
  inflow: t("Inflow", "Vazão afluente"), turbined: t("Turbined", "Vazão turbinada"), spill: t("Spill", "Vertimento"),
  minimum: t("Minimum", "Mínimo"), maximum: t("Maximum", "Máximo"), mean: t("Mean", "Média"), none: t("None", "Nenhum"),
  year: t("Year", "Ano"), wholePeriod: t("All", "Período"),
};

/** @type {(label: string) => string} */
const inPower = (label) => `${label}, ${UNITS.power}`;
/** An area without a name is the whole system. @type {(area: {name: string}) => string} */
const areaName = (area) => area.name || WORDS.system;
/** The line of the long-term mean, on a chart in percent of it. @type {Series} */
const LONG_TERM_MEAN = { label: t("Long-term mean", "MLT"), values: 100, colour: COLOURS.limit, kind: "limit" };
