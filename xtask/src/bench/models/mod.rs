//! Models beside CmdStan, and the memory of a large one.

mod stan;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Context;
use buffon_core::transform::normal as standard_normal;
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_mcmc::diagnostics::Summary;
use buffon_mcmc::{Chain, Hmc, Metric};
use buffon_model::prelude::*;
use stan::Program;

use super::race::{Bench, Row, peak_kibibytes};
use crate::sample_models::SAMPLES;

const RACED: [&str; 5] = ["eight_schools_noncentered", "garch11", "hmm_example", "wells", "radon"];
const CHAINS: u64 = 4;
/// Each side gets this many seeds, or as many as it has begun within the time.
const SEEDS: u64 = 11;
const SIDE_TIME: Duration = Duration::from_secs(15);
/// Trajectories this long, of tiny steps, leave little to time but gradients.
const LEAPFROG_STEPS: u32 = 1024;
const STEP_SIZE: f64 = 1.0 / (1 << 20) as f64;

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    let mut ratios = [Vec::new(), Vec::new()];
    for name in RACED {
        let found = race(bench, name)?;
        ratios.iter_mut().zip(found).for_each(|(all, ratio)| all.push(ratio));
    }
    let figures = [("gradients, geometric mean", 2.5), ("ESS, geometric mean", 5.0)];
    for ((name, target), ratios) in figures.into_iter().zip(ratios) {
        bench.report_mean(Row { name, unit: "", peer: "CmdStan", target: Some(target) }, &ratios);
    }
    large_regression(bench)
}

fn race(bench: &mut Bench, name: &str) -> anyhow::Result<[Option<f64>; 2]> {
    let rows = ["gradients", "ESS"].map(|figure| format!("{figure}, {name}"));
    let (Some(data), Some(cmdstan)) =
        (bench.data(), std::env::var_os("CMDSTAN").map(PathBuf::from))
    else {
        rows.iter()
            .for_each(|row| bench.skip(row, "it needs --data, and CmdStan's folder in CMDSTAN"));
        return Ok([None; 2]);
    };
    if !rows.iter().any(|row| bench.wants(row)) {
        return Ok([None; 2]);
    }
    let (model, file) =
        SAMPLES.iter().find(|sample| sample.name == name).context("no such model")?.load(data)?;
    let program = Program::build(&cmdstan, name, &file["data"])?;

    let row = Row { name: &rows[0], unit: "µs a gradient", peer: "CmdStan", target: Some(1.0) };
    let gradients =
        bench.race_costs(row, || Ok([our_gradient(&model)?, stans_gradient(&program)?]))?;
    if !bench.wants(&rows[1]) {
        return Ok([gradients, None]);
    }
    // We keep our defaults. The peer gets its better metric.
    let ours = median_over_seeds(|seed| our_ess(&model, seed))?;
    let mut best = (0.0, "");
    for metric in ["diag_e", "dense_e"] {
        let found = median_over_seeds(|seed| stans_ess(&program, seed, metric))?;
        best = if found > best.0 { (found, metric) } else { best };
    }
    let row = Row {
        name: &rows[1],
        unit: "ESS a second",
        peer: &format!("CmdStan, {}", best.1),
        target: Some(1.0),
    };
    bench.report(row, Some([ours, best.0]), ours / best.0);
    Ok([gradients, Some(ours / best.0)])
}

fn our_gradient(model: &Model<'_>) -> anyhow::Result<f64> {
    let (target, dimension) = model.target();
    let kernel = Hmc::new(LEAPFROG_STEPS).fixed_step_size(STEP_SIZE).metric(Metric::Diagonal);
    let mut chain =
        Chain::new(Xoshiro256x8::seed_from_u64(1), target, kernel, vec![0.0; dimension])?;
    let started = Instant::now();
    while started.elapsed() < Duration::from_millis(100) {
        chain.step()?;
    }
    Ok(1e6 * started.elapsed().as_secs_f64() / chain.report().sampling().evaluations as f64)
}

/// Stan's clock has milliseconds, so a run must take some hundred.
fn stans_gradient(program: &Program) -> anyhow::Result<f64> {
    let length = STEP_SIZE * f64::from(LEAPFROG_STEPS);
    for trajectories in (2..).map(|power| 1 << (2 * power)) {
        let kernel = format!("algorithm=hmc engine=static int_time={length} stepsize={STEP_SIZE}");
        let settings =
            format!("num_warmup=0 num_samples={trajectories} adapt engaged=0 {kernel} init=0");
        if let seconds @ 0.1.. = program.sample(1, &settings)?.seconds {
            return Ok(1e6 * seconds / f64::from(trajectories * (LEAPFROG_STEPS + 1)));
        }
    }
    unreachable!("the range has no end")
}

fn median_over_seeds(mut figure: impl FnMut(u64) -> anyhow::Result<f64>) -> anyhow::Result<f64> {
    let started = Instant::now();
    let seeds = (1..=SEEDS).take_while(|_| started.elapsed() < SIDE_TIME);
    let mut found = seeds.map(&mut figure).collect::<anyhow::Result<Vec<_>>>()?;
    found.sort_by(f64::total_cmp);
    Ok(0.5 * (found[found.len() / 2] + found[(found.len() - 1) / 2]))
}

fn our_ess(model: &Model<'_>, seed: u64) -> anyhow::Result<f64> {
    let started = Instant::now();
    let fit = model.sampler(seed).threads(1).sample()?;
    let seconds = started.elapsed().as_secs_f64();
    Ok(least_ess(fit.summary()?.rows().map(|(_, summary)| *summary)) / seconds)
}

fn stans_ess(program: &Program, seed: u64, metric: &str) -> anyhow::Result<f64> {
    let chain =
        |chain| program.sample(CHAINS * seed + chain, &format!("algorithm=hmc metric={metric}"));
    let chains = (0..CHAINS).map(chain).collect::<anyhow::Result<Vec<_>>>()?;
    let parameters =
        (0..chains[0].columns.len()).filter(|&at| !chains[0].columns[at].0.ends_with("__"));
    let summary = |at: usize| {
        Summary::of(&chains.iter().map(|chain| &chain.columns[at].1).collect::<Vec<_>>())
    };
    let summaries = parameters.map(summary).collect::<Result<Vec<_>, _>>()?;
    Ok(least_ess(summaries.into_iter()) / chains.iter().map(|chain| chain.seconds).sum::<f64>())
}

fn least_ess(summaries: impl Iterator<Item = Summary>) -> f64 {
    summaries.filter_map(|summary| summary.ess_bulk).fold(f64::INFINITY, f64::min)
}

/// One short chain of a linear regression on five predictors. The data takes 48 bytes a row.
fn large_regression(bench: &mut Bench) -> anyhow::Result<()> {
    let names = ["heap", "time"].map(|figure| format!("a regression on 1e6 rows, {figure}"));
    if !names.iter().any(|name| bench.wants(name)) {
        return Ok(());
    }
    let per_row = |rows: usize| {
        let mut rng = Xoshiro256x8::seed_from_u64(1);
        let x: Vec<[f64; 5]> =
            (0..rows).map(|_| [(); 5].map(|()| standard_normal(&mut rng))).collect();
        let y: Vec<f64> =
            x.iter().map(|x| 1.0 + x[0] - 2.0 * x[4] + standard_normal(&mut rng)).collect();
        let (started, mut outcome) = (Instant::now(), Ok(()));
        let fit = || {
            let x = DataMatrix::from_rows(&x)?;
            let model = Model::new(|m| {
                let mean = m.scalar("alpha", normal(0.0, 5.0))
                    + &x * m.vector("beta", 5, normal(0.0, 5.0));
                m.observe("y", &y, normal(mean, m.scalar("sd", half_normal(5.0))));
            })?;
            model.sampler(1).chains(1).threads(1).warmup(200).draws(200).sample().map(drop)
        };
        let bytes = 1024.0 * peak_kibibytes(|| outcome = fit());
        outcome
            .map(|()| [bytes, 1e6 * started.elapsed().as_secs_f64()].map(|all| all / rows as f64))
    };
    let (large, small) = (per_row(1_000_000)?, per_row(100_000)?);
    for (at, (unit, target)) in
        [("bytes a row", Some(0.9)), ("µs a row", None)].into_iter().enumerate()
    {
        let row = Row { name: &names[at], unit, peer: "1e5 rows", target };
        bench.report(row, Some([large[at], small[at]]), small[at] / large[at]);
    }
    Ok(())
}
