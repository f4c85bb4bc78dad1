//! Judging all findings together, at one false-alarm rate.

use std::time::Duration;

use buffon_core::SimdLevel;
use serde::Serialize;

use super::figure::{Figure, Mark};
use super::judge;
use super::trial::{Evidence, Finding};

/// The most that a run of sound code fails, shared equally among its p-values (Bonferroni).
const FALSE_ALARM_RATE: f64 = 1e-3;
/// A fault counts as caught below this p-value, which would fail any run of up to a million.
pub const CAUGHT_BELOW: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Expectation {
    /// Every finding must pass.
    Sound,
    /// Some finding must fail, which shows the checks' power.
    PlantedFault,
    /// Some finding must fail, and the documentation says so.
    KnownWeakness,
}

#[derive(Serialize)]
pub struct Outcome {
    pub suite: &'static str,
    pub name: String,
    pub expectation: Expectation,
    pub passed: bool,
    pub seconds: f64,
    pub error: Option<String>,
    pub findings: Vec<Finding>,
    #[serde(skip)]
    pub figures: Vec<Figure>,
}

#[derive(Serialize)]
pub struct Verdict {
    pub passed: bool,
    pub seed: u64,
    pub simd_level: String,
    pub seconds: f64,
    pub false_alarm_rate: f64,
    /// The p-values of checks that should be sound.
    pub p_values: usize,
    pub threshold: f64,
    pub checks: Vec<Outcome>,
    /// What was left out for want of `--data`.
    pub skipped: Vec<String>,
}

impl Verdict {
    pub fn on(mut checks: Vec<Outcome>, seed: u64, time: Duration) -> anyhow::Result<Self> {
        checks.extend(second_level(&checks)?);
        let findings = sound(&checks).flat_map(|check| &check.findings);
        let p_values = findings.filter_map(Finding::p_value).count();
        let threshold = FALSE_ALARM_RATE / p_values.max(1) as f64;
        for check in &mut checks {
            let all_pass = |at| check.findings.iter().all(|finding| finding.passes(at));
            check.passed = check.error.is_none()
                && match check.expectation {
                    Expectation::Sound => all_pass(threshold),
                    _ => !all_pass(CAUGHT_BELOW),
                };
        }
        Ok(Self {
            passed: checks.iter().all(|check| check.passed),
            seed,
            simd_level: SimdLevel::current().to_string(),
            seconds: time.as_secs_f64(),
            false_alarm_rate: FALSE_ALARM_RATE,
            p_values,
            threshold,
            checks,
            skipped: Vec::new(),
        })
    }
}

fn sound(checks: &[Outcome]) -> impl Iterator<Item = &Outcome> {
    checks.iter().filter(|check| check.expectation == Expectation::Sound)
}

pub const SECOND_LEVEL: &str = "second level";

/// Checks have independent streams, so one continuous p-value from each is a uniform sample.
fn second_level(checks: &[Outcome]) -> anyhow::Result<Option<Outcome>> {
    let first_uniform = |check: &Outcome| {
        check.findings.iter().find_map(|finding| match finding.evidence {
            Evidence::UniformPValue(p) => Some(p).filter(|p| !p.is_nan()),
            _ => None,
        })
    };
    let mut p_values: Vec<f64> = sound(checks).filter_map(first_uniform).collect();
    if p_values.len() < 20 {
        return Ok(None);
    }
    p_values.sort_by(f64::total_cmp);
    let count = p_values.len() as f64;
    let ranked = p_values.iter().enumerate().map(|(rank, &p)| ((rank as f64 + 0.5) / count, p));
    let figure = Figure::new("One p-value from each stream", "uniform quantile", "p-value")
        .with(Mark::Dots, "checks", ranked)
        .with(Mark::Line, "uniform", [(0.0, 0.0), (1.0, 1.0)]);
    let finding = Finding {
        name: "Kolmogorov-Smirnov".into(),
        evidence: Evidence::PValue(judge::kolmogorov_smirnov(&p_values)?),
        detail: format!("{count} p-values"),
    };
    Ok(Some(Outcome {
        suite: SECOND_LEVEL,
        name: "p-values are uniform".into(),
        expectation: Expectation::Sound,
        passed: false,
        seconds: 0.0,
        error: None,
        findings: vec![finding],
        figures: vec![figure],
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(expectation: Expectation, evidence: &[Evidence]) -> bool {
        let outcome = |&evidence| Outcome {
            suite: "",
            name: String::new(),
            expectation,
            passed: false,
            seconds: 0.0,
            error: None,
            findings: vec![Finding { name: String::new(), evidence, detail: String::new() }],
            figures: Vec::new(),
        };
        Verdict::on(evidence.iter().map(outcome).collect(), 0, Duration::ZERO).unwrap().passed
    }

    #[test]
    fn the_threshold_is_shared_among_the_p_values() {
        let evidence = [Evidence::PValue(6e-4), Evidence::PValue(0.5)];
        assert!(passes(Expectation::Sound, &evidence));
        assert!(!passes(Expectation::Sound, &evidence[..1]));
        assert!(!passes(Expectation::Sound, &[Evidence::PValue(f64::NAN)]));
        assert!(!passes(Expectation::Sound, &[Evidence::Holds(false)]));
    }

    #[test]
    fn a_fault_must_be_caught_beyond_doubt() {
        assert!(passes(Expectation::PlantedFault, &[Evidence::PValue(1e-10)]));
        assert!(!passes(Expectation::PlantedFault, &[Evidence::PValue(1e-8)]));
    }

    #[test]
    fn p_values_that_are_all_smallish_fail_together() {
        assert!(!passes(Expectation::Sound, &[Evidence::UniformPValue(0.2); 50]));
    }
}
