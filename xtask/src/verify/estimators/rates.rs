//! Judging error bars and warnings together, so that neither silence nor constant warning passes.

use buffon_estimate::{Error, Estimate, Run};

use super::coverage::Width;
use crate::verify::judge::binomial_upper_tail;
use crate::verify::trial::{Evidence, Trial};

/// On most seeds a rate of 9% then fails the limit of 6%, and one of 2.5% that of 1%.
const RUNS: usize = 2000;

/// What a run must seldom do, and the most often that it may.
const LIMITS: [(&str, f64); 3] =
    [("quiet misses", 0.06), ("quiet misses beyond four errors", 0.01), ("false alarms", 0.05)];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The textbook interval covers, so a warning is a false alarm.
    Sound,
    /// It may not, so warnings are free.
    Hard,
}

type Estimator = Box<dyn Fn(u64) -> anyhow::Result<Estimate>>;

pub struct Problem {
    pub name: String,
    truth: f64,
    estimator: Estimator,
}

impl Problem {
    pub fn new(
        name: impl Into<String>,
        truth: f64,
        estimator: impl Fn(Run<'_>) -> Result<Estimate, Error> + 'static,
    ) -> Self {
        Self::from_seed(name, truth, move |seed| estimator(Run::new(seed)))
    }

    pub fn from_seed<E: Into<anyhow::Error>>(
        name: impl Into<String>,
        truth: f64,
        estimator: impl Fn(u64) -> Result<Estimate, E> + 'static,
    ) -> Self {
        let estimator = Box::new(move |seed| estimator(seed).map_err(Into::into));
        Self { name: name.into(), truth, estimator }
    }

    /// The runs that broke each of the limits, and the width as a multiple of the right one.
    fn try_out(&self, trial: &mut Trial, runs: u64) -> anyhow::Result<([u64; 3], f64)> {
        let (mut counts, mut width) = ([0; 3], Width::default());
        for _ in 0..runs {
            let found = (self.estimator)(trial.seed())?;
            let (quiet, error) = (found.warnings().is_empty(), found.value() - self.truth);
            let interval = found.interval();
            let misses = !interval.contains(&self.truth);
            let broken = [quiet && misses, quiet && error.abs() > 4.0 * found.std_error(), !quiet];
            (0..3).for_each(|limit| counts[limit] += u64::from(broken[limit]));
            width.push(&interval, error);
        }
        Ok((counts, width.ratio()))
    }
}

/// Shares the runs among `problems`, and holds both their total and the worst of them to the limits.
pub fn judge(trial: &mut Trial, kind: Kind, problems: &[Problem]) -> anyhow::Result<()> {
    let each = (trial.size(RUNS) / problems.len()) as u64;
    let results = (problems.iter())
        .map(|problem| {
            problem
                .try_out(trial, each)
                .map_err(|error| anyhow::anyhow!("{}: {error}", problem.name))
        })
        .collect::<Result<Vec<_>, _>>()?;
    let judged = if kind == Kind::Sound { LIMITS.len() } else { LIMITS.len() - 1 };
    for (limit, (name, allowed)) in LIMITS.into_iter().enumerate().take(judged) {
        let counts = results.iter().map(|(counts, _)| counts[limit]);
        let mut record = |name: &str, count: u64, runs: u64, tries: usize, of: &str| {
            let p = (tries as f64 * binomial_upper_tail(count, runs, allowed)).min(1.0);
            let (share, allowed) = (100.0 * count as f64 / runs as f64, 100.0 * allowed);
            let detail = format_args!("{share:.2}% of {runs} runs{of}, where {allowed}% may be");
            trial.record(name, Evidence::PValue(p), detail);
        };
        record(name, counts.clone().sum(), each * problems.len() as u64, 1, "");
        if let Some((count, worst)) = counts.zip(problems).max_by_key(|found| found.0)
            && problems.len() > 1
        {
            let of = format!(" of {}", worst.name);
            record(&format!("{name}, at worst"), count, each, problems.len(), &of);
        }
    }
    if kind == Kind::Sound {
        let mut widths: Vec<f64> = results.iter().map(|result| result.1).collect();
        widths.sort_by(f64::total_cmp);
        Width::judge(trial, widths[widths.len() / 2]);
    }
    Ok(())
}
