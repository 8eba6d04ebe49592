#![allow(missing_docs)]
use tailrace_dispatch::*;
use tailrace_ipm::knob;
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let mut options = Options::default();
    let var = |k: &str| std::env::var(k).ok();
    if let Some(v) = var("M") {
        options.method = v.parse().unwrap();
    }
    if let Some(v) = var("B") {
        options.barrier = v.parse().unwrap();
    }
    options.hessian = var("H").map(|v| v.parse().unwrap());
    options.centring = var("C").map(|v| v.parse().unwrap());
    options.start = var("S").map(|v| v.parse().unwrap());
    options.max_iterations = var("MAXIT").map(|v| v.parse().unwrap());
    for name in a[1].split(',') {
        let path = if ["thesis", "brazil"].contains(&name) {
            format!("/work/shared/cases/{name}")
        } else {
            format!("/tmp/cases/{name}")
        };
        let deck = |d: &str| {
            tailrace_newave::read(
                format!("/work/shared/newave/{d}").as_ref(),
                &Default::default(),
            )
            .unwrap()
            .case
        };
        let case = match name {
            "d18" => deck("2018-01"),
            "d23" => deck("2023-10"),
            _ => tailrace_case::read(path.as_ref()).unwrap().0,
        };
        let years: Vec<i32> = if let Some(step) = a[2].strip_prefix('/') {
            let step: usize = step.parse().unwrap();
            let step = if name == "thesis" {
                step.div_ceil(3)
            } else {
                step
            };
            (1931 + knob!("OFF", 0) as i32 % step as i32..2030)
                .step_by(step)
                .collect()
        } else {
            a[2].split(',').map(|y| y.parse().unwrap()).collect()
        };
        let (mut n, mut its, mut worst, mut lc, mut bad, mut waste, mut lt, mut work) =
            (0., 0., (0, 0), 0., vec![], 0., 0., 0.);
        for &y in &years {
            let Ok(h) = case.horizon(
                None,
                tailrace_case::Month::new(y, case.data().settings.start.number()),
            ) else {
                continue;
            };
            let verbose = years.len() == 1 && a.len() == 3;
            for _ in 0..knob!("REP", 0) as usize {
                Solver::default()
                    .solve(&h, &options, &mut |_| std::ops::ControlFlow::Continue(()))
                    .unwrap();
            }
            let w0 = tailrace_ipm::WORK.load(std::sync::atomic::Ordering::Relaxed);
            let s = Solver::default()
                .solve(&h, &options, &mut |p| {
                    if verbose {
                        println!(
                            "{:3} {:.8e} pr {:.1e} du {:.1e} gap {:.1e} a {:.3} {:.3} sh {:.1e}",
                            p.number,
                            p.cost,
                            p.primal_residual,
                            p.dual_residual,
                            p.gap,
                            p.primal_step,
                            p.dual_step,
                            p.shift
                        );
                    }
                    std::ops::ControlFlow::Continue(())
                })
                .unwrap();
            work += (tailrace_ipm::WORK.load(std::sync::atomic::Ordering::Relaxed) - w0) as f64;
            n += 1.;
            its += s.iterations as f64;
            lc += s.costs.map_or(0., |c| c.total.ln());
            lt += s.solve_seconds.ln();
            worst = worst.max((s.iterations, y));
            if s.status != Status::Optimal {
                bad.push(y);
            }
            if verbose {
                println!(
                    "{:?} {:?} {:?}",
                    s.status,
                    s.residuals,
                    s.conflicts
                        .iter()
                        .map(|c| (&c.name, c.limit, c.shortfalls.len()))
                        .collect::<Vec<_>>()
                );
            }
            let mut w = 0;
            for (own, r) in h.hydro.iter().zip(s.schedule.iter().flat_map(|s| &s.hydro)) {
                for t in 0..h.months {
                    if r.spill[t] > 0.01
                        && r.volume[t] < own.max_volume.at(t) - 0.01
                        && r.turbined[t] + r.spill[t] > own.min_outflow.at(t) + 0.01
                        && r.water_value[t].abs() < 1.0
                    {
                        w += 1;
                        if var("WASTE").is_some() {
                            println!(
                                "{} {t} v {:.0}/{:.0} q {:.0}/{:.0} s {:.1}",
                                r.name,
                                r.volume[t],
                                own.max_volume.at(t),
                                r.turbined[t],
                                own.max_turbined.at(t),
                                r.spill[t]
                            );
                        }
                    }
                }
            }
            waste += w as f64;
            if var("EACH").is_some() {
                println!(
                    "{name},{y}-01,{:.0},{},{w},{:.2}",
                    s.costs.map_or(0., |c| c.total),
                    s.iterations,
                    s.solve_seconds * 1e3
                );
            }
        }
        print!(
            "{name}: it {:.1} work {:.0} max {worst:?} c {:.7e} waste {:.0} ms {:.2} bad {bad:?} | ",
            its / n,
            work / n,
            (lc / n).exp(),
            waste / n,
            (lt / n).exp() * 1e3
        );
    }
    println!();
}
