//! The `estimators` suite: error bars hold, and warnings come when they should and not otherwise.

pub mod coverage;
mod generated;
pub mod integrands;
mod problems;
pub mod rates;
mod skewed;

use std::path::Path;

use anyhow::Context;
use buffon_estimate::{Design, Run, WeightedSample};

use super::Suite;
use super::figure::{Figure, Mark};
use super::trial::Trial;

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    problems::add_checks(suite)?;
    skewed::add_checks(suite);
    generated::add_checks(suite);
    suite.add("error against n", error_against_n);
    if let Some(data) = suite.data_for("ArviZ's Pareto smoothing") {
        let folder = data.join("diagnostics");
        suite.add("Pareto smoothing matches ArviZ", move |trial| smoothing(trial, &folder));
    }
    Ok(())
}

/// The mean of eˣ⁺ʸ: plain errors fall as 1/√n, and those of Sobol points as 1/n or faster.
fn error_against_n(trial: &mut Trial) -> anyhow::Result<()> {
    let mut figure = Figure::new("the mean of exp(x + y)", "log10 n", "log10 standard error");
    type Maker = fn(usize) -> Result<Design, buffon_estimate::Error>;
    let designs: [(_, Maker, _); 3] = [
        ("independent", |_| Design::independent(2), -0.55..=-0.45),
        ("Latin hypercube", |points| Design::latin_hypercube(2, points), -0.6..=-0.4),
        ("Sobol", |points| Design::sobol(2, points), -1.6..=-1.0),
    ];
    for (name, design, slopes) in designs {
        let mut errors = Vec::new();
        for points in (3..=12).map(|bits| 1 << bits) {
            let run = Run::new(trial.seed()).samples(256 * points as u64);
            let mean = run.mean_over(&design(points)?, |u| libm::exp(u[0] + u[1]))?;
            errors.push((libm::log10(mean.samples() as f64), libm::log10(mean.std_error())));
        }
        let (first, last) = (errors[0], errors[errors.len() - 1]);
        let slope = (last.1 - first.1) / (last.0 - first.0);
        trial.holds(
            name,
            slopes.contains(&slope),
            format_args!("slope {slope:.3}, within {slopes:?}"),
        );
        figure = figure.with(Mark::Line, name, errors);
    }
    trial.show(figure);
    Ok(())
}

fn smoothing(trial: &mut Trial, folder: &Path) -> anyhow::Result<()> {
    let expected: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json"))?)?;
    for (case, figures) in expected["log_weights"].as_object().context("no log_weights")? {
        let mut file =
            csv::Reader::from_path(folder.join(figures["file"].as_str().context("no file")?))?;
        let ln_weights: Vec<f64> = file.deserialize().collect::<Result<_, _>>()?;
        let raw = WeightedSample::new(vec![(); ln_weights.len()], ln_weights)?;
        let smoothed = raw.clone().smoothed();
        for (name, found) in [
            ("pareto_k", raw.tail_index().context("no tail index")?),
            ("ess_raw", raw.effective_samples()),
            ("ess_smoothed", smoothed.effective_samples()),
            (
                "max_smoothed_weight",
                libm::exp(smoothed.ln_weights().iter().copied().fold(f64::MIN, f64::max)),
            ),
        ] {
            let truth = figures[name].as_f64().context("a figure is missing")?;
            trial.close(format_args!("{case} {name}"), found, truth, 1e-6 * truth.abs().min(1.0));
        }
    }
    Ok(())
}
