//! The runner's cost, bulk estimation, threads, memory, and what Sobol points gain.

use std::hint::black_box;

use buffon_core::math::{exp, exp_in_place};
use buffon_core::transform::{fill_normal, normal, uniform};
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_estimate::{Design, Estimate, Run};

use super::race::{Bench, Row, peak_kibibytes};

const DRAWS: usize = 1 << 22;

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    runner(bench, "runner, exp(exp(u))", |rng| exp(exp(uniform(rng))));
    runner(bench, "runner, a squared normal", |rng| {
        let z = normal(rng);
        z * z
    });
    runner(bench, "runner, a bare uniform", uniform);
    call_option(bench)?;
    memory(bench);
    sobol(bench)
}

fn runner(bench: &mut Bench, name: &str, draw: impl Fn(&mut Xoshiro256x8) -> f64 + Sync + Copy) {
    let row = Row { name, unit: "ns a draw", peer: "a loop summing x and x^2", target: Some(0.91) };
    let by_hand = || {
        let mut rng = Xoshiro256x8::seed_from_u64(black_box(1));
        let draws = (0..DRAWS).map(|_| draw(&mut rng));
        black_box(draws.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x)));
    };
    bench.race(
        row,
        DRAWS,
        || drop(black_box(Run::new(1).samples(DRAWS as u64).mean(draw))),
        by_hand,
    );
}

const SPOT: f64 = 100.0;
const STRIKE: f64 = 105.0;
const DRIFT: f64 = 0.03;
const VOLATILITY: f64 = 0.2;

fn price(run: Run<'_>) -> Option<Estimate> {
    let payoffs = |rng: &mut Xoshiro256x8, values: &mut [f64]| {
        fill_normal(rng, values);
        values.iter_mut().for_each(|z| *z = DRIFT + VOLATILITY * *z);
        exp_in_place(values);
        values.iter_mut().for_each(|growth| *growth = (SPOT * *growth - STRIKE).max(0.0));
    };
    black_box(run.mean_in_bulk(payoffs).ok())
}

fn call_option(bench: &mut Bench) -> anyhow::Result<()> {
    let run = Run::new(1).samples(DRAWS as u64);
    let row = Row {
        name: "European call",
        unit: "ns a draw",
        peer: "a rand_distr loop",
        target: Some(3.0),
    };
    bench.race_rand(row, DRAWS, || _ = price(run), "call option")?;

    let long = run.samples(16 * DRAWS as u64);
    let row =
        Row { name: "European call, two threads", peer: "one thread", target: Some(1.7), ..row };
    bench.race(row, 16 * DRAWS, || _ = price(long.threads(2)), || _ = price(long));
    Ok(())
}

fn memory(bench: &mut Bench) {
    let row = Row {
        name: "memory at 1e9 draws",
        unit: "KiB of heap",
        peer: "1e6 draws",
        target: Some(1.0),
    };
    if bench.wants(row.name) {
        let [many, few] = [1_000_000_000, 1_000_000]
            .map(|draws| peak_kibibytes(|| _ = price(Run::new(1).samples(draws))));
        bench.report(row, Some([many, few]), if many == few { 1.0 } else { few / many });
    }
}

fn sobol(bench: &mut Bench) -> anyhow::Result<()> {
    let row = Row {
        name: "Sobol, 2^16 points, exp(sum/2) in 8 dimensions",
        unit: "variance",
        peer: "independent points",
        target: Some(100.0),
    };
    if bench.wants(row.name) {
        const SETS: u64 = 32;
        let variance = |design: Design| -> anyhow::Result<f64> {
            let mean = Run::new(1)
                .samples(SETS << 16)
                .mean_over(&design, |u| exp(0.5 * u.iter().sum::<f64>()))?;
            Ok(mean.std_error() * mean.std_error() * SETS as f64)
        };
        let figures = [variance(Design::sobol(8, 1 << 16)?)?, variance(Design::independent(8)?)?];
        bench.report(row, Some(figures), figures[1] / figures[0]);
    }
    Ok(())
}
