#![allow(missing_docs)]
use tailrace_ipm::*;
fn main() {
    let a: Vec<String> = std::env::args().collect();
    for name in a[1].split(',') {
        let path = if ["thesis", "brazil"].contains(&name) {
            format!("/work/shared/cases/{name}")
        } else {
            format!("/tmp/cases/{name}")
        };
        let case = tailrace_case::read(path.as_ref()).unwrap().0;
        let years: Vec<i32> = if let Some(step) = a[2].strip_prefix('/') {
            (1931..2030).step_by(step.parse().unwrap()).collect()
        } else {
            vec![a[2].parse().unwrap()]
        };
        let (mut n, mut its, mut fac, mut sol, mut worst, mut lc, mut bad) =
            (0., 0., 0., 0., (0, 0), 0., vec![]);
        let mut ts = [0.0; 8];
        for &y in &years {
            let Ok(h) = case.horizon(
                None,
                tailrace_case::Month::new(y, case.data().settings.start.number()),
            ) else {
                continue;
            };
            let (o, cost, t) = tailrace_dispatch::lab::run(&h, years.len() == 1 && a.len() == 3);
            n += 1.;
            its += o.progress.iteration as f64;
            fac += o.profile.of(Phase::Factor).1 as f64;
            sol += o.profile.of(Phase::Solve).1 as f64;
            lc += cost.ln();
            worst = worst.max((o.progress.iteration, y));
            if o.exit != Exit::Converged {
                bad.push(y);
            }
            for i in 0..4 {
                ts[i] += t[i] * 1e3;
                ts[4 + i] += o
                    .profile
                    .of([Phase::Evaluate, Phase::Factor, Phase::Solve, Phase::Bounds][i])
                    .0
                    .as_secs_f64()
                    * 1e3;
            }
        }
        print!(
            "{name}: it {:.1} fac {:.1} sol {:.0} work {:.0} max {worst:?} c {:.7e} bad {bad:?} | ",
            its / n,
            fac / n,
            sol / n,
            (its + 2. * fac + sol) / n,
            (lc / n).exp()
        );
        if std::env::var("T").is_ok() {
            println!(
                "build/analyse/start/ipm|eval/factor/solve/bounds {:.2?}",
                ts.map(|t| t / n)
            );
        }
    }
    println!();
}
