//! A named list of checks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::Instant;

use buffon_estimate::Fingerprint;

use super::trial::Trial;
use super::verdict::{Expectation, Outcome};

type Body = Box<dyn Fn(&mut Trial) -> anyhow::Result<()> + Send + Sync>;

pub struct Suite {
    name: &'static str,
    deep: bool,
    data: Option<PathBuf>,
    checks: Vec<Check>,
    skipped: Vec<String>,
}

impl Suite {
    pub fn new(name: &'static str, deep: bool, data: Option<PathBuf>) -> Self {
        Self { name, deep, data, checks: Vec::new(), skipped: Vec::new() }
    }

    /// Adds a check, which fails on an error, a panic, a failed finding, or no finding at all.
    /// Checks run side by side, each on one thread.
    pub fn add(
        &mut self,
        name: impl Into<String>,
        body: impl Fn(&mut Trial) -> anyhow::Result<()> + Send + Sync + 'static,
    ) {
        self.add_expecting(Expectation::Sound, name, body);
    }

    pub fn add_expecting(
        &mut self,
        expectation: Expectation,
        name: impl Into<String>,
        body: impl Fn(&mut Trial) -> anyhow::Result<()> + Send + Sync + 'static,
    ) {
        let name = name.into();
        // A check's streams come from its name.
        assert!(self.checks.iter().all(|check| check.name != name), "two checks named {name}");
        self.checks.push(Check { suite: self.name, name, expectation, body: Box::new(body) });
    }

    pub fn is_deep(&self) -> bool {
        self.deep
    }

    /// The folder given with `--data`. Without one, the checks on `subject` are noted as skipped.
    pub fn data_for(&mut self, subject: &str) -> Option<PathBuf> {
        if self.data.is_none() {
            self.skipped.push(format!("{}: {subject}", self.name));
        }
        self.data.clone()
    }

    /// The checks, and what was skipped.
    pub fn into_parts(self) -> (Vec<Check>, Vec<String>) {
        (self.checks, self.skipped)
    }
}

pub struct Check {
    pub suite: &'static str,
    pub name: String,
    expectation: Expectation,
    body: Body,
}

impl Check {
    pub fn run(&self, seed: u64, deep: bool) -> Outcome {
        let mut identity = Fingerprint::new();
        identity.text(self.suite);
        identity.text(&self.name);
        let mut trial = Trial::new([seed, identity.finish()], deep);
        let started = Instant::now();
        let error = match catch_unwind(AssertUnwindSafe(|| (self.body)(&mut trial))) {
            Ok(Ok(())) => trial.findings.is_empty().then(|| "it checked nothing".into()),
            Ok(Err(error)) => Some(format!("{error:#}")),
            Err(_) => Some("it panicked".into()),
        };
        Outcome {
            suite: self.suite,
            name: self.name.clone(),
            expectation: self.expectation,
            passed: false,
            seconds: started.elapsed().as_secs_f64(),
            error,
            findings: trial.findings,
            figures: trial.figures,
        }
    }
}
