//! NUTS with its defaults, against the reference posteriors of `--data`.

use std::path::Path;

use anyhow::Context;
use buffon_mcmc::diagnostics::Summary;
use buffon_mcmc::{Chains, Draws, Nuts, WithGradient, check_gradient};
use serde_json::Value;

use super::models::{self, Builder};
use crate::verify::Suite;
use crate::verify::trial::Trial;

/// The references are estimates with fixed errors, one of them 3 standard errors. That is worth
/// less than 2 once combined with the errors of our 4000 draws.
const MOST_ERRORS: f64 = 4.5;

const POSTERIORS: [(&str, Builder); 6] = [
    ("eight_schools_noncentered", models::eight_schools),
    ("kidscore_momiq", models::test_scores),
    ("arK", models::autoregression),
    ("garch11", models::garch),
    ("low_dim_gauss_mix", models::mixture),
    ("sblrc_blr", models::correlated_regression),
];

pub fn add_checks(suite: &mut Suite, folder: &Path) {
    for (name, builder) in POSTERIORS {
        let path = folder.join(format!("{name}.json"));
        suite.add(format!("posterior {name}"), move |trial| {
            let file: Value = serde_json::from_slice(
                &std::fs::read(&path).with_context(|| path.display().to_string())?,
            )?;
            let models::Model { parameters, density } = builder(&file["data"])?;
            let mut target =
                parameters.target(WithGradient::new(move |x, gradient| density(x, gradient)));
            check_gradient(&mut target, &parameters.random_start(&mut trial.rng()))?;
            let mut chains = Chains::new(trial.seed(), 4, target, Nuts::new(), |rng| {
                parameters.random_start(rng)
            })?;
            compare(trial, &chains.sample_parameters(1000, &parameters)?, &file["reference"])
        });
    }
}

/// The draws of a name that the reference uses.
fn column(draws: &Draws, name: &str) -> anyhow::Result<Vec<Vec<f64>>> {
    if let Some(school) = name.strip_prefix("theta[") {
        let school: usize = school.trim_end_matches(']').parse()?;
        let effects = |chain| draws.chain(chain).map(|x| x[0] + x[1] * x[1 + school]).collect();
        return Ok((0..draws.chains()).map(effects).collect());
    }
    Ok(draws.column(match name {
        "alpha1" => "share[1]",
        "beta1" => "share[2]",
        same => same,
    })?)
}

fn compare(trial: &mut Trial, draws: &Draws, references: &Value) -> anyhow::Result<()> {
    for (name, reference) in references.as_object().context("no reference")? {
        let ours = Summary::of(&column(draws, name)?)?;
        let rhat = ours.rhat.unwrap_or(f64::NAN);
        trial.holds(format_args!("{name} R-hat"), rhat < 1.01, format_args!("{rhat:.4}"));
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
