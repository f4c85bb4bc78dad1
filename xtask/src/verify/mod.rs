//! `cargo xtask verify`: collects the suites' checks, runs them, and judges them together.

mod estimators;
mod examples;
mod faults;
mod figure;
mod fits;
mod functions;
mod generators;
mod judge;
mod law;
mod mcmc;
mod models;
mod networks;
mod random;
mod report;
mod sampler;
mod samplers;
mod suite;
mod trial;
mod verdict;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::ensure;
use clap::builder::PossibleValuesParser;
pub use functions::Score;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use suite::Suite;
use verdict::Verdict;

type AddChecks = fn(&mut Suite) -> anyhow::Result<()>;

const SUITES: &[(&str, AddChecks)] = &[
    ("generators", generators::add_checks),
    ("functions", functions::add_checks),
    ("samplers", samplers::add_checks),
    ("fits", fits::add_checks),
    ("examples", examples::add_checks),
    ("estimators", estimators::add_checks),
    ("mcmc", mcmc::add_checks),
    ("models", models::add_checks),
    ("networks", networks::add_checks),
    ("faults", faults::add_checks),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only this suite; may be repeated
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(SUITES.iter().map(|suite| suite.0)))]
    suite: Vec<String>,
    /// Run only the checks whose names contain this text
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Any seed must pass
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Larger samples and longer checks, with dieharder if it is installed
    #[arg(long)]
    deep: bool,
    /// A folder of public networks, posteriors and diagnostics to check against as well
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Print every check, not only the failed ones
    #[arg(long, short)]
    verbose: bool,
    /// Where report.json and report.html go [default: target/verify]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    if let Some(data) = &arguments.data {
        ensure!(data.is_dir(), "--data {} is not a folder", data.display());
    }
    let (mut checks, mut skipped) = (Vec::new(), Vec::new());
    for &(name, add_checks) in SUITES {
        if arguments.suite.is_empty() || arguments.suite.iter().any(|chosen| chosen == name) {
            let mut suite = Suite::new(name, arguments.deep, arguments.data.clone());
            add_checks(&mut suite)?;
            let (added, left_out) = suite.into_parts();
            checks.extend(added);
            skipped.extend(left_out);
        }
    }
    checks.retain(|check| arguments.only.as_ref().is_none_or(|text| check.name.contains(text)));
    ensure!(
        !checks.is_empty(),
        "no check matches{}",
        if skipped.is_empty() { "" } else { ", and some need --data" }
    );

    let started = Instant::now();
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}")?;
    let bar = ProgressBar::new(checks.len() as u64).with_style(style);
    let mut outcomes: Vec<_> = (checks.iter().enumerate().par_bridge())
        .map(|(index, check)| {
            bar.set_message(format!("{}: {}", check.suite, check.name));
            let outcome = check.run(arguments.seed, arguments.deep);
            bar.inc(1);
            (index, outcome)
        })
        .collect();
    bar.finish_and_clear();
    outcomes.sort_by_key(|&(index, _)| index);

    let outcomes = outcomes.into_iter().map(|(_, outcome)| outcome).collect();
    let verdict = Verdict { skipped, ..Verdict::on(outcomes, arguments.seed, started.elapsed())? };
    report::write(&verdict, arguments)?;
    ensure!(verdict.passed, "verification failed");
    Ok(())
}
