//! How often the warning of an infinite variance is raised, in runs of 100,000 draws.

use buffon_core::math::{exp, sqrt};
use buffon_core::transform::{fill_normal, uniform};
use buffon_dist::{Exponential, Gamma, Normal};
use buffon_estimate::{Error, Estimate, Run, Warning};

use crate::verify::Suite;
use crate::verify::judge::binomial_upper_tail;
use crate::verify::trial::Evidence;

type Problem = fn(Run<'_>) -> Result<Estimate, Error>;

const TAME: [(&str, Problem); 8] = [
    ("exp(exp(x))", |run| run.integral(0.0..=1.0, |x| exp(exp(x)))),
    ("a quarter circle", |run| run.integral(0.0..=1.0, |x| sqrt(1.0 - x * x))),
    ("normal draws", |run| run.mean_in_bulk(fill_normal)),
    ("squared gamma draws", |run| run.mean_of(&Gamma::with_rate(4.0, 10.0)?, |x| x * x)),
    ("a call option's payoff", |run| {
        run.mean_of(&Normal::new(0.03, 0.2)?, |x| (exp(x) - 1.05).max(0.0))
    }),
    ("a rare event counted by its mean", |run| run.mean(|rng| f64::from(uniform(rng) < 0.002))),
    ("the normal tail by importance", |run| {
        let target = Normal::new(0.0, 1.0)?;
        run.importance_mean(
            &Normal::new(10.0, 1.0)?,
            |&x| target.ln_pdf(x),
            |&x| f64::from(x > 10.0),
        )
    }),
    ("gamma from exponential, self-normalised", |run| {
        run.self_normalised_mean(
            &Exponential::new(3.0)?,
            |&x| buffon_core::math::ln(x) - 5.0 * x,
            |x| x * x,
        )
    }),
];

pub fn add_checks(suite: &mut Suite) {
    let flagged = |estimate: Estimate| estimate.warnings().contains(Warning::InfiniteVariance);
    let arcsine: Problem = |run| run.integral(0.0..=1.0, |x| 1.0 / sqrt(x * (1.0 - x)));
    add(suite, "a warning for 1/sqrt(x (1 - x))", 0.05, 1000, arcsine, flagged);
    for (name, problem) in TAME {
        add(suite, &format!("no warning for {name}"), 0.01, 250, problem, |estimate| {
            estimate.warnings().is_empty()
        });
    }
}

/// At most a share `allowed` of the runs may be wrong.
fn add(
    suite: &mut Suite,
    name: &str,
    allowed: f64,
    runs: usize,
    problem: Problem,
    is_right: fn(Estimate) -> bool,
) {
    suite.add(name, move |trial| {
        let (runs, mut wrong) = (trial.size(runs) as u64, 0);
        for _ in 0..runs {
            wrong += u64::from(!is_right(problem(Run::new(trial.seed()).samples(100_000))?));
        }
        let evidence = Evidence::PValue(binomial_upper_tail(wrong, runs, allowed));
        let detail = format_args!("{wrong} of {runs} were not, where {}% may be", 100.0 * allowed);
        trial.record("runs are right", evidence, detail);
        Ok(())
    });
}
