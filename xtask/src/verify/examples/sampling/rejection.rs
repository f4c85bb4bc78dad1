//! Bounds, acceptance rates and normalising constants.

use std::f64::consts::{E, PI};

use anyhow::Ok;
use buffon_dist::*;
use libm::{atan, exp, log, log1p};

use super::mean_of;
use crate::verify::Suite;
use crate::verify::law::{Law, Value};
use crate::verify::trial::Trial;

const DRAWS: usize = 100_000;

/// Draws, and holds them against their law and their acceptance rate.
fn judge<T: Value + Send + Sync + 'static>(
    trial: &mut Trial,
    law: &Law<T>,
    rate: f64,
    fill: impl FnOnce(&mut buffon_core::Xoshiro256x8, &mut [T]) -> Result<Acceptance, SampleError<T>>,
) -> anyhow::Result<(Vec<T>, Acceptance)> {
    let mut draws = vec![T::default(); trial.size(DRAWS)];
    let report = fill(&mut trial.rng(), &mut draws)?;
    trial.draws("", law, &draws)?;
    trial.agrees(
        "acceptance",
        (report.rate(), report.rate() * report.relative_std_error()),
        rate,
        5e-7,
    );
    Ok((draws, report))
}

pub fn add_checks(suite: &mut Suite) {
    suite.add("Beta(2,4) from uniform", |trial| {
        let beta = Beta::new(2.0, 4.0)?;
        let sampler = Rejection::with_found_bound(Uniform::new(0.0, 1.0)?, |&x| beta.ln_pdf(x))?;
        trial.close("bound", exp(sampler.ln_bound()), 135.0 / 64.0, 1e-12);
        judge(trial, &Law::of(&beta)?, 64.0 / 135.0, |rng, out| sampler.fill(rng, out)).map(drop)
    });
    suite.add("4/(pi (1 + x^2)) from uniform", |trial| {
        let sampler =
            Rejection::with_found_bound(Uniform::new(0.0, 1.0)?, |x| log(4.0 / PI) - log1p(x * x))?;
        trial.close("bound", exp(sampler.ln_bound()), 4.0 / PI, 1e-12);
        let law = Law::from_cdf(|x| 4.0 / PI * atan(x), 0.0..=1.0);
        judge(trial, &law, PI / 4.0, |rng, out| sampler.fill(rng, out)).map(drop)
    });
    suite.add("half-normal from exponential, normal from Laplace", |trial| {
        let (half, bound) =
            (TruncatedNormal::new(0.0, 1.0, 0.0, f64::INFINITY)?, (2.0 * E / PI).sqrt());
        let sampler = Rejection::with_found_bound(Exponential::new(1.0)?, |&x| half.ln_pdf(x))?;
        trial.close("half-normal's bound", exp(sampler.ln_bound()), bound, 1e-12);
        judge(trial, &Law::of(&half)?, 0.760_173, |rng, out| sampler.fill(rng, out))?;

        let (normal, family) = (Normal::new(0.0, 1.0)?, |rate: f64| Laplace::new(0.0, 1.0 / rate));
        let (sampler, rate) =
            Rejection::with_best_proposal(family, 0.13..7.0, |&x| normal.ln_pdf(x))?;
        trial.close("best rate", rate, 1.0, 1e-5);
        trial.close("normal's bound", exp(sampler.ln_bound()), bound, 1e-10);
        judge(trial, &Law::of(&normal)?, 0.760_173, |rng, out| sampler.fill(rng, out)).map(drop)
    });
    suite.add("Binomial(10, 0.25) from Geometric(0.25)", |trial| {
        let (binomial, geometric) = (Binomial::new(10, 0.25)?, Geometric::new(0.25)?);
        let sampler = Rejection::with_found_bound(geometric, |&k| binomial.ln_pmf(k))?;
        trial.close("bound", exp(sampler.ln_bound()), 1215.0 / 512.0, 1e-12);
        trial.close(
            "reached at 3",
            binomial.ln_pmf(3) - geometric.ln_pmf(3),
            sampler.ln_bound(),
            0.0,
        );
        judge(trial, &Law::of(&binomial)?, 512.0 / 1215.0, |rng, out| sampler.fill(rng, out))
            .map(drop)
    });
    suite.add("normal beyond 10", |trial| {
        let proposal = Affine::new(Exponential::new(10.0)?, 10.0, 1.0)?;
        let sampler = Rejection::with_found_bound(proposal, |x| -0.5 * x * x)?;
        let law = Law::of(&TruncatedNormal::new(0.0, 1.0, 10.0, f64::INFINITY)?)?;
        let (draws, _) = judge(trial, &law, 0.990_286, |rng, out| sampler.fill(rng, out))?;
        trial.agrees("mean", mean_of(draws), 10.098_093, 5e-7);
        Ok(())
    });
    suite.add("Cauchy from normal, and the reverse", |trial| {
        let (cauchy, normal) = (Cauchy::new(0.0, 1.0)?, Normal::new(0.0, 1.0)?);
        let found = Rejection::with_found_bound(normal, |&x| cauchy.ln_pdf(x));
        trial.holds(
            "no bound",
            matches!(found, Err(Error::NoBound { .. })),
            format_args!("{found:?}"),
        );
        let guessed = Rejection::new(normal, |&x| cauchy.ln_pdf(x), log(3.0))?;
        let outcome = guessed.fill(&mut trial.rng(), &mut vec![0.0; DRAWS]);
        let caught = matches!(outcome, Err(SampleError::BoundTooSmall { .. }));
        trial.holds("a guessed bound is caught", caught, format_args!("{outcome:?}"));
        let sampler = Rejection::with_found_bound(cauchy, |&x| normal.ln_pdf(x))?;
        judge(trial, &Law::of(&normal)?, (0.5 * E / PI).sqrt(), |rng, out| sampler.fill(rng, out))
            .map(drop)
    });
    suite.add("7 successes in 10, from the prior", |trial| {
        let ln_likelihood = |p: &f64| 7.0 * log(*p) + 3.0 * log1p(-p);
        let sampler = Posterior::with_found_bound(Uniform::new(0.0, 1.0)?, ln_likelihood)?;
        judge(trial, &Law::of(&Beta::new(8.0, 4.0)?)?, 0.340_703, |rng, out| sampler.fill(rng, out))
            .map(drop)
    });
    suite.add("the integral of an unnormalised density", |trial| {
        let (integral, bound) = (6.0, 20.0);
        let sampler = Rejection::new(Exponential::new(0.25)?, |x| 3.0 * log(*x) - x, log(bound))?;
        let law = Law::of(&Gamma::with_rate(4.0, 1.0)?)?;
        let (_, report) = judge(trial, &law, integral / bound, |rng, out| sampler.fill(rng, out))?;
        trial.agrees(
            "its logarithm",
            (report.ln_normaliser(), report.relative_std_error()),
            log(integral),
            0.0,
        );
        Ok(())
    });
}
