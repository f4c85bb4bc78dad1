//! How often intervals hold the truth.

use buffon_estimate::{Error, Estimate, Run};

use crate::verify::figure::{Figure, Mark};
use crate::verify::judge;
use crate::verify::trial::{Evidence, Trial};

/// With these, 94% and 96% are 6.5 standard errors from 95%.
const REPLICATIONS: usize = 20_000;
/// Intervals are approximate. The p-value is for a true coverage within this of 95%.
const SLACK: f64 = 0.002;

#[derive(Clone, Copy, PartialEq)]
pub enum Interval {
    Nominal,
    /// Like `Nominal`, with a plot for the report.
    Shown,
    /// It is meant to cover at least as often as stated.
    Conservative,
}

/// 95% intervals from independent runs cover `truth` 94 to 96% of the time.
pub fn judge(
    trial: &mut Trial,
    interval: Interval,
    truth: f64,
    estimator: impl Fn(Run<'_>) -> Result<Estimate, Error>,
) -> anyhow::Result<()> {
    let runs = trial.size(REPLICATIONS) as u64;
    let (mut covered, mut history) = (0, Vec::new());
    for done in 1..=runs {
        covered += u64::from(estimator(Run::new(trial.seed()))?.interval().contains(&truth));
        history.extend(
            (done % (runs / 100) == 0).then(|| (done as f64, 100.0 * covered as f64 / done as f64)),
        );
    }
    let share = covered as f64 / runs as f64;
    let highest = if interval == Interval::Conservative { 1.0 } else { 0.95 + SLACK };
    let p = judge::binomial(covered, runs, share.clamp(0.95 - SLACK, highest));
    let detail = format!("{:.2}% of {runs} intervals", 100.0 * share);
    trial.record("coverage is 95%", Evidence::PValue(p), &detail);
    trial.holds("coverage is in range", (0.94..=highest.max(0.96)).contains(&share), &detail);
    if interval == Interval::Shown {
        let figure = Figure::new("coverage", "replications", "share covered, %").with(
            Mark::Dots,
            "so far",
            history,
        );
        trial.show(figure.with(Mark::Line, "nominal", [(0.0, 95.0), (runs as f64, 95.0)]));
    }
    Ok(())
}
