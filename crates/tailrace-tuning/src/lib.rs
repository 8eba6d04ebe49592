//! Every number that steers the solver, with its reason. This crate is internal.
//!
//! None of them decides what counts as a solution: the tolerances are in `tailrace-dispatch`. They are
//! in the solver's units, in which a typical flow, volume and price are one. The feature `refit`
//! reads each from `TAILRACE_<NAME>`, so that the benchmark can show what another value would do.

mod declare;

declare::constants! {
    // ---- The barrier parameter ----

    /// Mehrotra's σ is this power of the share of the gap that the predictor leaves. His is 3; projected
    /// steps get further than the predictor's ratio test says.
    centring_power = 5.0;
    /// The largest σ. A blocked predictor asks for one, which would stop the descent; a much lower cap
    /// lets the gap outrun the residuals.
    most_centring = 0.45;
    /// The least share, for the inverse and modified barriers, whose predictors promise too much.
    least_centring_of_variants = 0.1;
    /// The gap's target is at least this share of its tolerance: less gains nothing, and leaves no room
    /// to close the other residuals.
    least_gap_share = 0.4;
    /// It is also at least this share of Σ|y·c|, the worth of the open balances. A long step late in a
    /// run opens them wide, and iterates pressed against their bounds take dozens of steps to close them.
    infeasibility_floor = 0.02;
    /// That may raise the barrier parameter so many times in a run; more can cycle.
    rises = 4.0;

    // ---- The step ----

    /// A step that is not projected goes this share of the way to the nearest bound.
    fraction_to_boundary = 0.99;
    /// How much a step may lose to projection, as a share of the gap.
    overshoot = 0.02;
    /// The gap counts as at least this share of the cost there, so that the last steps are not blocked.
    least_overshoot_gap = 1e-5;
    /// A projected slack or multiplier lands where its product is this share of the barrier parameter.
    projected_product = 0.6;
    /// But it keeps at least this share of its value,
    least_kept = 1e-3;
    /// and at most this.
    most_kept = 0.1;
    /// A step shorter than this is not taken before a larger shift has been tried.
    blocked_step = 0.03;
    /// In a line search, the multiple of the gap by which the merit function may rise in a full step.
    merit_allowance = 10.0;
    /// Halvings after which a finite point is accepted anyway: the next direction will differ.
    halvings = 8.0;
    /// A Newton step's residual is checked below this relative gap; above it the matrix is well scaled.
    checked_gap = 1e-4;
    /// A step is refined if it leaves more than this share of the balances' error, or of its tolerance.
    poor_step = 0.1;

    // ---- Regularisation ----

    /// The first shift tried when the inertia is wrong.
    first_shift = 0.05;
    /// Its growth until the inertia is right.
    shift_growth = 4.0;
    /// Its decay at each iteration: it is usually needed again, and a failed try costs a factorisation.
    shift_decay = 0.7;
    /// Below this it is dropped.
    least_shift = 1e-3;
    /// Concave diagonal terms are dropped this much sooner than cross terms are covered: they are the
    /// usual cause, and dropping them disturbs the rest least.
    concave_first = 50.0;
    /// The diagonal added to every variable, which bounds steps where nothing else has curvature.
    least_damping = 1e-9;
    /// Below this relative gap the method is ending.
    ending_gap = 1e-5;
    /// The damping then: a tenth of the stationarity tolerance, so that it alone fails no step.
    ending_damping = 1e-6;
    /// Its growth at each iteration once only the balances are open.
    damping_growth = 30.0;
    /// Iterations that an ending may take without progress before the damping doubles at each.
    stagnation = 8.0;

    // ---- Giving up ----

    /// A step shorter than this closes little of what is open.
    short_step = 0.3;
    /// The iterates look infeasible when yᵀc is this multiple of the cost and the gap together.
    divergence = 3.0;

    // ---- The cold start ----

    /// The first barrier parameter.
    first_barrier = 0.35;
    /// The first price of energy. Too high a guess costs fewer iterations than too low a one.
    first_price = 1.7;
    /// Water starts at this multiple of its energy at that price.
    first_water_value = 1.2;
    /// The first turbined flow is the river's, kept this share of the capacity from both its limits.
    first_turbined_margin = 0.3;
    /// The least first spill.
    first_spill = 0.18;
    /// The first point is this far inside its bounds.
    first_margin = 0.05;
    /// How much of the gradient a first bound multiplier takes up: all would trust the first y too much.
    first_push = 0.85;
    /// The barrier parameter of a second run, from deep inside.
    cautious_barrier = 100.0;

    // ---- Weights of the central path ----
    // With equal weights the barrier wastes water, as it keeps every plant spilling; prices on the path
    // are then far above the optimum's, and fall through the merit order one thermal plant at a time.

    /// Of spill.
    spill_weight = 0.15;
    /// Of a thermal plant of the typical size.
    thermal_weight = 3.5;
    /// The power of its size that it grows with.
    thermal_size_power = 0.7;
    /// The same for a hydro plant's variables.
    hydro_size_power = 0.1;
    /// Of line flows.
    line_weight = 2.0;
    /// Of a final volume's slack and shortfall, which set the value of water in every month.
    final_volume_weight = 3.0;
    /// The power of the lake's energy that it grows with.
    final_volume_size_power = 0.35;

    // ---- The warm start ----
    // Last month's solution is pressed against bounds that a new forecast may leave, so it retreats
    // part of the way to the cold start, furthest in what takes up a change of inflow.

    /// The share of that way for spill,
    warm_spill_retreat = 0.8;
    /// for thermal generation,
    warm_thermal_retreat = 0.35;
    /// for the other variables,
    warm_retreat = 0.15;
    /// and for multipliers.
    warm_multiplier_retreat = 0.05;
    /// Its least barrier parameter.
    warm_barrier = 5e-3;

    // ---- A plan ----

    /// No scenario's barrier parameter falls below this share of the scenarios' mean: one that ran ahead
    /// could no longer follow the first month.
    plan_lead = 0.07;
    /// The same in a second try, as when a hard limit of one scenario walls the first month in.
    plan_cautious_lead = 0.6;
    /// While the first month's error of stationarity is below this,
    plan_calm = 1e-3;
    /// that floor falls by at most this factor in a round;
    plan_fast = 0.3;
    /// above it, by this.
    plan_slow = 0.8;
    /// It stops at this share of the rounds' tolerance.
    plan_least_gap = 0.3;
    /// A scenario whose barrier parameter is above this multiple of the mean takes more steps in a round,
    plan_lag = 2.0;
    /// up to so many.
    plan_steps = 3.0;
    /// Rounds near the end in which only the first stopping test counts.
    plan_patience = 3.0;
    /// The least damping of a first month's volume, which bounds its move where the future cost is flat.
    plan_damping = 1e-6;
    /// A smaller move, as a share of the lake, is no swing.
    plan_least_move = 1e-3;
    /// The damping after a first swing: about the concavity that causes them.
    plan_swing_damping = 1e-2;
    /// Its growth at each further swing.
    plan_damping_growth = 4.0;
    /// The price's error uses the future cost's Hessian from the last round above this gap. Later ones
    /// see only the kinks of this one draw.
    plan_error_gap = 1e-2;
}
