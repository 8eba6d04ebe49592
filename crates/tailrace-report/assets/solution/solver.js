// How the solver converged, and what was verified.

/** @type {() => HTMLElement} */
function residualsCard() {
  const { residuals } = DATA;
  const title = DATA.schedule ? t("Verified residuals", "Resíduos verificados") : t("Residuals of the last iterate", "Resíduos da última iteração");
  return card(title,
    table([t("Largest error, recomputed from the schedule", "Maior erro, recalculado a partir da operação"), t("Error", "Erro"), t("Unit", "Unidade")], [
      [t("Water balance", "Balanço hídrico"), scientific(residuals.water), UNITS.flow],
      [t("Energy balance", "Balanço de energia"), scientific(residuals.energy), UNITS.power],
      [t("Hard limits", "Limites rígidos"), scientific(residuals.limits), t("the limit's own", "a do limite")]], [0, 2]),
    DATA.status === "optimal" && el("p", { class: "note" }, t(
      "The optimum is local, since the problem is not convex.", "O ótimo é local, pois o problema não é convexo.")));
}

/** @type {() => void} */
function solverSection() {
  const { log } = DATA;
  if (log.length === 0 && !DATA.residuals) return;
  const series = (label, key, index) => ({ label, values: log.map((line) => line[key]), colour: colourOf(index) });
  const chosen = Object.entries(DATA.options).filter(([key, value]) => value != null && value !== false && !["months", "inflow_start"].includes(key));
  section("solver", t("Solver", "Convergência"), el("div", { class: "grid" },
    log.length > 0 && chart({
      title: t("Convergence", "Convergência"), unit: t("scaled error (no unit)", "erro em escala (adimensional)"),
      count: log.length, xLabel: t("Iteration", "Iteração"), xName: (i) => String(log[i].number), scale: "log",
      series: [series(t("Balances (primal)", "Balanços (primal)"), "primal_residual", 0),
        series(t("Stationarity (dual)", "Estacionariedade (dual)"), "dual_residual", 1),
        series(t("Complementarity gap", "Complementaridade"), "gap", 2)],
    }),
    DATA.residuals && furnish(residualsCard(), {}, [
      el("p", {}, chosen.map(([key, value]) => [el("code", {}, `--${key.replaceAll("_", "-")}${value === true ? "" : ` ${value}`}`), " "]))])));
}
