//! `buffon fit`: families fitted to a column of numbers, from the best to the worst.

mod data;
mod plot;
mod report;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, anyhow, bail, ensure};
use buffon_core::{Streams, Xoshiro256x8};
use buffon_dist::AnyFamily;
use buffon_dist::catalogue::{FAMILIES, Family};
use buffon_dist::fit::{Domain, Fit, FitError, FitWarning, Test, TestResult};
use buffon_estimate::Fingerprint;
use data::Data;
use rayon::prelude::*;

use crate::distributions::family::{explained, number};
use crate::exit::UsageError;
use crate::seed::Seed;
use crate::{output, table};

#[derive(clap::Args)]
pub struct Arguments {
    /// One number a line, or a table; `-` is standard input
    file: PathBuf,
    /// A family to fit; may be repeated [default: every one that suits the data]
    #[arg(long, value_name = "NAME")]
    family: Vec<String>,
    /// The column that holds the data, by name or by number from 1
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// A column that says how many times each row counts
    #[arg(long, value_name = "NAME", requires = "column")]
    weights: Option<String>,
    /// Hold a parameter, in each family that has it; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = held)]
    fix: Vec<(String, f64)>,
    #[command(flatten)]
    seed: Seed,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Plot the best three densities over a histogram, beside their Q-Q plot
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    table: table::Options,
}

fn held(text: &str) -> anyhow::Result<(String, f64)> {
    let (name, value) = text.split_once('=').context("expected NAME=VALUE, such as shape=2")?;
    Ok((name.trim().into(), number(value)?.real))
}

struct Candidate {
    fit: Fit<AnyFamily>,
    /// There is none without a maximum, nor for weighted data.
    test: Option<TestResult>,
    warnings: Vec<String>,
}

impl Candidate {
    /// Without a maximum it says only where the search gave up.
    fn aic(&self) -> Option<f64> {
        (!self.fit.warnings().contains(&FitWarning::NoMaximum)).then(|| self.fit.aic())
    }
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let named = arguments.family.iter().map(|name| Family::named(name).map_err(explained));
    let named = named.collect::<anyhow::Result<Vec<_>>>()?;
    if let Some(path) = &arguments.plot {
        output::check_plot_path(path)?;
        output::refuse_input_as_output(path, std::slice::from_ref(&arguments.file))?;
    }
    let data = Data::read(arguments).with_context(|| table::source_name(&arguments.file))?;
    let families = choose(&named, &data);
    for (name, _) in &arguments.fix {
        let is_known = families.iter().any(|family| family.parameters.contains(&name.as_str()));
        ensure!(is_known, UsageError(format!("none of the families has a parameter {name:?}")));
    }

    let (seed, bar) = (arguments.seed.or_fresh()?, output::progress_bar(families.len() as u64));
    let outcomes = families
        .par_iter()
        .with_max_len(1)
        .map(|family| try_one(family, &data, &arguments.fix, seed));
    let outcomes: Vec<_> = outcomes.inspect(|_| bar.inc(1)).collect();
    drop(bar);
    let (mut candidates, mut failures) = (Vec::new(), Vec::new());
    for outcome in outcomes {
        outcome
            .map(|found| candidates.push(found))
            .unwrap_or_else(|error| failures.push(data.explained(error)));
    }
    failures.dedup();
    if candidates.is_empty() {
        bail!(failures.into_iter().take(3).collect::<Vec<_>>().join("; "));
    }
    let aic = |candidate: &Candidate| candidate.aic().unwrap_or(f64::INFINITY);
    candidates.sort_by(|a, b| aic(a).total_cmp(&aic(b)));

    let mut warnings = data.warnings.clone();
    warnings.extend(failures.into_iter().filter(|_| !named.is_empty()));
    let has_masses = |candidate: &Candidate| candidate.fit.distribution().has_masses();
    if candidates.iter().any(|candidate| has_masses(candidate) != has_masses(&candidates[0])) {
        warnings.push("the AIC of a density compares with that of masses only roughly".into());
    }
    if let Some(path) = &arguments.plot {
        output::replace_file(path, plot::render(&data, &candidates)?.as_bytes())?;
    }
    let mut out = output::results();
    match arguments.json {
        true => report::write_json(&candidates, &warnings, &mut out),
        false => report::write_text(&candidates, &mut out),
    }?;
    out.flush().map_err(|cause| anyhow!(cause).context("cannot write the fits"))?;
    // Of many families only the best one's doubts are news; the table marks the others'.
    for candidate in candidates.iter().take(if named.is_empty() { 1 } else { named.len() }) {
        let name = candidate.fit.distribution().name();
        candidate
            .warnings
            .iter()
            .for_each(|warning| output::warn(format_args!("{name}: {warning}")));
    }
    warnings.iter().for_each(output::warn);
    Ok(())
}

/// Those that were named, each once, or else all that suit the data. Densities and masses do not
/// compare, so whole numbers get the families of counts alone.
fn choose(named: &[&'static Family], data: &Data) -> Vec<&'static Family> {
    let low = data.values.iter().copied().fold(f64::INFINITY, f64::min);
    let holds_all = |domain: Domain| data.values.iter().all(|&x| domain.holds(x, low));
    // Every float this large is whole.
    let are_counts = holds_all(Domain::Counts) && data.values.iter().all(|&x| x < 1e15);
    if are_counts && named.is_empty() {
        output::note(
            "note: the data are counts; for a family with a density, name it with --family",
        );
    }
    let is_wanted = |family: &&Family| match named {
        [] => family
            .fitted_to()
            .is_some_and(|domain| domain.is_whole() == are_counts && holds_all(domain)),
        _ => named.iter().any(|chosen| chosen.name == family.name),
    };
    FAMILIES.iter().filter(is_wanted).collect()
}

fn try_one(
    family: &Family,
    data: &Data,
    held: &[(String, f64)],
    seed: u64,
) -> Result<Candidate, FitError> {
    let held = held.iter().filter(|(name, _)| family.parameters.contains(&name.as_str()));
    let fitter = held
        .fold(AnyFamily::fitter(family.name)?, |fitter, (name, value)| fitter.fix(name, *value));
    let fit = match &data.weights {
        Some(weights) => fitter.fit_weighted(&data.values, weights),
        None => fitter.fit(&data.values),
    }?;
    let warnings = fit.warnings().iter().map(ToString::to_string).collect();
    let mut candidate = Candidate { fit, test: None, warnings };
    if candidate.aic().is_some() && data.weights.is_none() {
        // A family's stream does not depend on which others are tried.
        let mut stream = Fingerprint::new();
        stream.text(family.name);
        let mut rng = Xoshiro256x8::from_stream(seed, stream.finish());
        match candidate.fit.test(Test::KolmogorovSmirnov, &data.values, &mut rng) {
            Ok(result) => candidate.test = Some(result),
            Err(cause) => candidate.warnings.push(cause.to_string()),
        }
    }
    Ok(candidate)
}
