//! How often intervals hold the truth.

use std::ops::RangeInclusive;

use buffon_estimate::{Error, Estimate, Run};

use crate::verify::figure::{Figure, Mark};
use crate::verify::judge;
use crate::verify::trial::{Evidence, Trial};

/// With these, 94% and 96% are 6.5 standard errors from 95%.
const REPLICATIONS: usize = 20_000;
/// Intervals are approximate. The p-value is for a true coverage within this of 95%.
const SLACK: f64 = 0.002;
/// An exact interval for one expected hit comes to 1.4.
const WIDEST: f64 = 1.5;

#[derive(Clone, Copy, PartialEq)]
pub enum Interval {
    Nominal,
    /// Like `Nominal`, with a plot for the report.
    Shown,
    /// It is meant to cover at least as often as stated, so it is its width that is limited.
    Conservative,
}

/// The width of intervals, as a multiple of what their estimates' errors call for.
#[derive(Default)]
pub struct Width {
    runs: f64,
    widths: f64,
    squared_errors: f64,
}

impl Width {
    pub fn push(&mut self, interval: &RangeInclusive<f64>, error: f64) {
        self.runs += 1.0;
        self.widths += interval.end() - interval.start();
        self.squared_errors += error * error;
    }

    pub fn ratio(&self) -> f64 {
        self.widths / (2.0 * 1.96 * (self.squared_errors * self.runs).sqrt())
    }

    pub fn judge(trial: &mut Trial, ratio: f64) {
        let detail = format_args!("{ratio:.2} times what the errors call for");
        trial.holds("intervals are no wider than need be", ratio <= WIDEST, detail);
    }
}

/// 95% intervals from independent runs cover `truth` 94 to 96% of the time.
pub fn judge(
    trial: &mut Trial,
    interval: Interval,
    truth: f64,
    estimator: impl Fn(Run<'_>) -> Result<Estimate, Error>,
) -> anyhow::Result<()> {
    let runs = trial.size(REPLICATIONS) as u64;
    let (mut covered, mut history, mut width) = (0, Vec::new(), Width::default());
    for done in 1..=runs {
        let found = estimator(Run::new(trial.seed()))?;
        let ends = found.interval();
        covered += u64::from(ends.contains(&truth));
        width.push(&ends, found.value() - truth);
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
    Width::judge(trial, width.ratio());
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
