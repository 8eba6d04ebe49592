#![allow(missing_docs)]
use crate::model::*;
use std::ops::ControlFlow;
use std::time::Instant;
use tailrace_case::Horizon;
use tailrace_ipm::*;
pub fn run(horizon: &Horizon, verbose: bool) -> (Outcome, f64, [f64; 4]) {
    let t0 = Instant::now();
    let physics = crate::physics::Physics::new(horizon);
    let mut model = Model::new(&physics, Purpose::Dispatch, Default::default());
    let t1 = t0.elapsed().as_secs_f64();
    let mut system = crate::newton::Condensed::new(&model, None);
    let t2 = t0.elapsed().as_secs_f64();
    let start = model.cold_start(&physics);
    let t3 = t0.elapsed().as_secs_f64();
    let unit = model.units.cost;
    let settings = Settings {
        max_iterations: 200,
        ..Settings::default()
    };
    let out = solve(&mut model, &mut system, &settings, start, &mut |p| {
        if verbose {
            println!(
                "{:3} {:.8e} pr {:.1e} du {:.1e} gap {:.1e} a {:.3} {:.3} sh {:.1e}",
                p.iteration,
                p.cost * unit,
                p.primal_residual,
                p.dual_residual,
                p.gap,
                p.primal_step,
                p.dual_step,
                p.shift
            );
        }
        ControlFlow::Continue(())
    });
    let t4 = t0.elapsed().as_secs_f64();
    if verbose {
        let l = system.into_analysis();
        println!(
            "flops {} size {} vars {} rows {} {:?}",
            l.flops(),
            l.size(),
            model.lower.len(),
            model.constant.len(),
            model.units
        );
    }
    let cost = out.progress.cost * unit;
    (out, cost, [t1, t2 - t1, t3 - t2, t4 - t3])
}
