//! What a running check draws from, and records into.

use std::fmt::Display;

use buffon_core::{Philox4x64, Streams, Xoshiro256x8};
use buffon_estimate::Estimate;
use serde::Serialize;

use super::figure::Figure;
use super::judge;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    /// Something that involves no chance.
    Holds(bool),
    /// A p-value that may be conservative, or tied to the check's others.
    PValue(f64),
    /// A p-value that is uniform if all is well. A check's first goes into the second-level test.
    UniformPValue(f64),
}

#[derive(Serialize)]
pub struct Finding {
    pub name: String,
    pub evidence: Evidence,
    pub detail: String,
}

impl Finding {
    pub fn p_value(&self) -> Option<f64> {
        match self.evidence {
            Evidence::Holds(_) => None,
            Evidence::PValue(p) | Evidence::UniformPValue(p) => Some(p),
        }
    }

    /// NaN fails.
    pub fn passes(&self, threshold: f64) -> bool {
        matches!(self.evidence, Evidence::Holds(true))
            || self.p_value().is_some_and(|p| p >= threshold)
    }
}

pub struct Trial {
    key: [u64; 2],
    seeds_taken: u64,
    deep: bool,
    pub(super) findings: Vec<Finding>,
    pub(super) figures: Vec<Figure>,
}

impl Trial {
    pub(super) fn new(key: [u64; 2], deep: bool) -> Self {
        Self { key, seeds_taken: 0, deep, findings: Vec::new(), figures: Vec::new() }
    }

    /// A seed independent of every other in the run. It depends on `--seed` and the check's name.
    pub fn seed(&mut self) -> u64 {
        self.seeds_taken += 1;
        Philox4x64::block(self.key, [self.seeds_taken, 0, 0, 0])[0]
    }

    /// A generator on a new [`seed`](Self::seed).
    pub fn rng(&mut self) -> Xoshiro256x8 {
        Xoshiro256x8::from_stream(self.seed(), 0)
    }

    /// A sample size: `ordinary`, or eight times that under `--deep`.
    pub fn size(&self, ordinary: usize) -> usize {
        if self.deep { 8 * ordinary } else { ordinary }
    }

    pub fn record(&mut self, name: impl Display, evidence: Evidence, detail: impl Display) {
        self.findings.push(Finding {
            name: name.to_string(),
            evidence,
            detail: detail.to_string(),
        });
    }

    pub fn holds(&mut self, name: impl Display, holds: bool, detail: impl Display) {
        self.record(name, Evidence::Holds(holds), detail);
    }

    /// A value that involves no chance is within `tolerance` of the truth.
    pub fn close(&mut self, name: impl Display, value: f64, truth: f64, tolerance: f64) {
        let holds = value == truth || (value - truth).abs() <= tolerance;
        self.holds(name, holds, format_args!("{value:?}, against {truth:?} ± {tolerance:.1e}"));
    }

    /// A normally distributed value agrees with a truth that is known to within `rounding`.
    pub fn agrees(
        &mut self,
        name: impl Display,
        (value, std_error): (f64, f64),
        truth: f64,
        rounding: f64,
    ) {
        let gap = (value - truth).abs() - rounding;
        let p = if gap <= 0.0 { 1.0 } else { judge::normal(gap / std_error) };
        let detail = format_args!("{value:.8e} ± {std_error:.1e}, against {truth:?}");
        self.record(name, Evidence::PValue(p), detail);
    }

    /// [`agrees`](Self::agrees), for an estimate. An error that rests on few degrees of freedom or
    /// few hits is widened, so that its p-value holds as far out as a run's threshold.
    pub fn estimate(&mut self, name: impl Display, found: &Estimate, truth: f64, rounding: f64) {
        const LEVEL: f64 = 1.0 - 1e-7;
        const NORMAL_ERRORS: f64 = 5.326_724;
        let end = found
            .interval_at(LEVEL)
            .map(|ends| if truth < found.value() { *ends.start() } else { *ends.end() });
        let widened = end.map_or(0.0, |end| (end - found.value()).abs() / NORMAL_ERRORS);
        self.agrees(name, (found.value(), found.std_error().max(widened)), truth, rounding);
    }

    /// A count of independent events agrees with their probability, by the exact binomial test.
    pub fn count(&mut self, name: impl Display, hits: u64, trials: u64, probability: f64) {
        let expected = trials as f64 * probability;
        let evidence = Evidence::PValue(judge::binomial(hits, trials, probability));
        self.record(name, evidence, format_args!("{hits} of {trials}, against {expected:.1}"));
    }

    /// Counts of exclusive outcomes agree with their probabilities, by Pearson's test.
    pub fn counts(&mut self, name: impl Display, counts: &[u64], probabilities: &[f64]) {
        let (p, cells) = judge::pearson(counts, probabilities);
        let draws: u64 = counts.iter().sum();
        self.record(name, Evidence::PValue(p), format_args!("{draws} draws in {cells} cells"));
    }

    /// Adds a plot to the HTML report.
    pub fn show(&mut self, figure: Figure) {
        self.figures.push(figure);
    }
}
