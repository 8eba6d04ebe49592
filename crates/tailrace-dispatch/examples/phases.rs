//! Where a solve's time goes, and the staged factorisation against faer's on the same matrix.
//!
//! ```text
//! cargo run --release -p tailrace-dispatch --example phases -- CASE_FOLDER[@YYYY-MM]...
//! ```

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Instant;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{LdltRef, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Conj, Mat, Par, Side};
use tailrace_dispatch::{Options, Solver};
use tailrace_ipm::Phase;
use tailrace_sparse::{LANES, Lanes, Pattern, StagedLdl};

const REPEATS: usize = 15;

/// The least time of `work`, ms.
fn best<T>(mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let began = Instant::now();
        std::hint::black_box(work());
        1e3 * began.elapsed().as_secs_f64()
    };
    (0..REPEATS).map(once).fold(f64::INFINITY, f64::min)
}

/// Any values will do, since neither factorisation pivots; these are diagonally dominant.
fn value(&(a, b): &(u32, u32)) -> f64 {
    if a == b { 1.0 } else { 1e-4 }
}

/// Analysis, factorisation (with assembly) and solve, ms.
fn staged(pattern: &Pattern) -> [f64; 3] {
    let mut ldl = StagedLdl::analyse(pattern.clone());
    let factor = best(|| {
        let (slots, values) = ldl.assemble();
        slots
            .iter()
            .zip(&pattern.entries)
            .for_each(|(&slot, entry)| values[slot as usize] = Lanes::splat(value(entry)));
        ldl.factor().expect("no pivot is zero")
    });
    let mut x = vec![Lanes::splat(1.0); pattern.nodes];
    [best(|| StagedLdl::analyse(pattern.clone())), factor, best(|| ldl.solve(&mut x))]
}

fn general(pattern: &Pattern) -> Result<[f64; 3], Box<dyn Error>> {
    let mut unknown: Vec<usize> = (0..pattern.nodes * LANES).collect();
    for &(copy, original) in &pattern.seams {
        (1..LANES).for_each(|lane| {
            unknown[copy as usize * LANES + lane] = original as usize * LANES + lane - 1
        });
    }
    let mut triplets: Vec<_> = (0..unknown.len()).map(|i| Triplet::new(i, i, 1.0)).collect();
    for entry in &pattern.entries {
        for lane in 0..LANES {
            let [a, b] = [entry.0, entry.1].map(|node| unknown[node as usize * LANES + lane]);
            triplets.push(Triplet::new(a.min(b), a.max(b), value(entry)));
        }
    }
    let upper =
        SparseColMat::<usize, f64>::try_new_from_triplets(unknown.len(), unknown.len(), &triplets)?;
    let analyse = || {
        factorize_symbolic_cholesky(
            upper.symbolic(),
            Side::Upper,
            SymmetricOrdering::Amd,
            Default::default(),
        )
    };
    let symbolic = analyse()?;
    let scratch = symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
    let mut memory =
        MemBuffer::new(scratch.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq)));
    let (stack, mut values) = (MemStack::new(&mut memory), vec![0.0; symbolic.len_val()]);
    let factor = best(|| {
        let factored = symbolic.factorize_numeric_ldlt(
            &mut values,
            upper.as_ref(),
            Side::Upper,
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        );
        factored.expect("no pivot is zero");
    });
    let mut x = Mat::from_fn(unknown.len(), 1, |_, _| 1.0);
    let solve = best(|| {
        LdltRef::new(&symbolic, &values).solve_in_place_with_conj(
            Conj::No,
            x.as_mut(),
            Par::Seq,
            stack,
        )
    });
    Ok([best(analyse), factor, solve])
}

fn main() -> Result<(), Box<dyn Error>> {
    for path in std::env::args().skip(1) {
        let (folder, window) = path
            .split_once('@')
            .map_or((&path[..], None), |(folder, window)| (folder, Some(window)));
        let horizon = tailrace_case::read(folder.as_ref())?
            .0
            .horizon(None, window.map(str::parse).transpose()?)?;
        let mut runs = Vec::new();
        for _ in 0..REPEATS {
            let mut solver = Solver::default();
            let solution =
                solver.solve(&horizon, &Options::default(), &mut |_| ControlFlow::Continue(()))?;
            runs.push((1e3 * solution.solve_seconds, solution.iterations, solver));
            runs.sort_by(|a, b| a.0.total_cmp(&b.0));
            runs.truncate(1);
        }
        let (total, iterations, solver) = &runs[0];
        let (ldl, profile, ties) = solver.inspect().ok_or("nothing was solved")?;
        let phases = [
            Phase::Evaluate,
            Phase::Factor,
            Phase::Solve,
            Phase::Bounds,
            Phase::Check,
            Phase::Refine,
        ];
        let times = phases.map(|phase| 1e3 * profile.of(phase).0.as_secs_f64());
        let iterating: f64 = times.iter().sum();
        println!(
            "{path}: {total:.2} ms, {:.0}% of it in {iterations} iterations",
            100.0 * iterating / total
        );
        for (phase, time) in phases.iter().zip(times) {
            println!(
                "  {phase:?}: {:.0}% of an iteration, {} calls",
                100.0 * time / iterating,
                profile.of(*phase).1
            );
        }
        let ties = 1e3 * ties.as_secs_f64();
        println!("  breaking ties adds {:.0}%", 100.0 * ties / (total - ties));
        let (ours, faer, (inside, seams)) =
            (staged(ldl.pattern()), general(ldl.pattern())?, ldl.flops());
        let flops = (inside + seams) as f64 / 1e6;
        println!("  seams: {:.0}% of the operations", 1e-4 * seams as f64 / flops);
        println!(
            "  factor: {} numbers, {flops:.1} Mflop, {:.1} Gflop/s",
            ldl.size(),
            flops / ours[1]
        );
        println!("  analyse, factorise, solve in ms: {ours:.3?}; faer: {faer:.3?}");
    }
    Ok(())
}
