// The page of one solve, top to bottom.

heading(DATA.name || t("Dispatch", "Despacho"), [
  monthSpan(DATA.start, MONTHS),
  `${t("inflows of", "afluências de")} ${monthSpan(DATA.inflow_start, MONTHS)}`,
  `${DATA.iterations} ${DATA.iterations === 1 ? t("iteration in", "iteração em") : t("iterations in", "iterações em")} ${number(DATA.solve_seconds, 3)} s`,
], STATUSES[DATA.status]);

overviewSection();
if (DATA.schedule) {
  systemSection();
  solutionBlocks();
}
gallerySection("lines", t("Line flows", "Intercâmbios"), LINES, lineChart, 12);
if (HYDRO.length > 0) {
  cascadeSection();
  hydroSection();
}
if (THERMAL.length > 0) thermalSection();
gallerySection("constraints", t("Constraints", "Restrições"), CONSTRAINTS, constraintChart, 6);
solverSection();
