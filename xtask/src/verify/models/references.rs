//! The models of `--data`: their densities at given points, and fits against reference posteriors.

use std::path::Path;

use anyhow::Context;
use buffon_mcmc::diagnostics::Summary;
use buffon_model::{Fit, Model, Warning, Warns};
use serde_json::Value;

use crate::sample_models::SAMPLES;
use crate::verify::Suite;
use crate::verify::trial::Trial;

/// The references are estimates with fixed errors, one of them 3 standard errors. That is worth
/// less than 2 once combined with the errors of our 4000 draws.
const MOST_ERRORS: f64 = 4.5;

pub fn add_checks(suite: &mut Suite, data: &Path) {
    for sample in &SAMPLES {
        let data = data.to_owned();
        suite.add(format!("reference {}", sample.name), move |trial| {
            let (model, file) = sample.load(&data)?;
            if let Some(checks) = file.get("checks") {
                compare_densities(trial, &model, checks, tolerance_of(sample.name))?;
            }
            let fit = fit_as_advised(trial, &model)?;
            compare_posteriors(trial, &fit, &file["reference"])
        });
    }
}

/// Relative to the largest figure. The files have ten digits.
fn tolerance_of(name: &str) -> f64 {
    // That model takes a hundred steps, each within 1e-7, and the file has the exact solution.
    if name == "lotka_volterra" { 1e-5 } else { 1e-8 }
}

fn compare_densities(
    trial: &mut Trial,
    model: &Model<'_>,
    checks: &Value,
    tolerance: f64,
) -> anyhow::Result<()> {
    let values_in = |point: &Value| -> anyhow::Result<Vec<f64>> {
        model
            .parameter_names()
            .iter()
            .map(|name| entry(point, name).with_context(|| format!("no {name}")))
            .collect()
    };
    let points = checks["points"].as_array().context("no points")?;
    let first = values_in(&points[0])?;
    let rises: Vec<f64> = serde_json::from_value(checks["log_density_minus_first"].clone())?;
    let found = points
        .iter()
        .map(|point| Ok(model.ln_density(&values_in(point)?)? - model.ln_density(&first)?));
    let found: Vec<f64> = found.collect::<anyhow::Result<_>>()?;
    for (name, found, due) in [
        ("log-densities", found, rises),
        ("gradient", model.gradient(&first)?, values_in(&checks["gradient_at_first"])?),
    ] {
        let largest = due.iter().fold(1.0, |largest, x| x.abs().max(largest));
        let gap = found.iter().zip(&due).fold(0.0, |gap, (a, b)| (a - b).abs().max(gap));
        trial.close(name, gap / largest, 0.0, tolerance);
    }
    Ok(())
}

/// The number that a name such as `L[2,1]` has in nested arrays.
fn entry(point: &Value, name: &str) -> Option<f64> {
    let mut parts = name.trim_end_matches(']').split(['[', ',']);
    let whole = point.get(parts.next()?)?;
    parts.try_fold(whole, |within, index| within.get(index.parse::<usize>().ok()? - 1))?.as_f64()
}

/// With the defaults, and if that warns, again as the warnings advise.
fn fit_as_advised(trial: &mut Trial, model: &Model<'_>) -> anyhow::Result<Fit> {
    let mut sampler = model.sampler(trial.seed()).threads(1);
    let fit = sampler.clone().sample()?;
    let warnings = fit.warning_kinds();
    if warnings.is_empty() {
        return Ok(fit);
    }
    if warnings.contains(Warning::Divergences) {
        sampler = sampler.target_acceptance(0.99);
    }
    if warnings.iter().any(|kind| kind != Warning::Divergences) {
        sampler = sampler.draws(10_000);
    }
    Ok(sampler.sample()?)
}

fn compare_posteriors(trial: &mut Trial, fit: &Fit, references: &Value) -> anyhow::Result<()> {
    for (name, reference) in references.as_object().context("no reference")? {
        let ours = Summary::of(&fit.draws().column(name)?)?;
        for (figure, value, error) in
            [("mean", ours.mean, ours.mcse_mean), ("sd", ours.sd, ours.mcse_sd)]
        {
            let read = |key: &str| reference[key].as_f64().context("a figure is missing");
            let combined = libm::hypot(error.unwrap_or(0.0), read(&format!("mcse_{figure}"))?);
            let errors = (value - read(figure)?) / combined;
            let detail = format_args!("{value:.5}, {errors:+.2} combined standard errors off");
            trial.holds(format_args!("{name} {figure}"), errors.abs() <= MOST_ERRORS, detail);
        }
    }
    Ok(())
}
