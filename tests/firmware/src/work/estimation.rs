//! Estimators and Markov chains that need no heap.

use buffon::math::{exp, ln};
use buffon::mcmc::{ChainMean, Kernel};
use buffon::prelude::*;

use crate::{Digest, Jobs};

pub fn run(jobs: &mut Jobs<'_>) {
    let run = Run::new(7).samples(20_000);
    jobs.run("an integral to a precision", &mut |_, digest| {
        digest.add_estimate(
            run.until(Precision::absolute(0.03)).integral(0.0..=1.0, |x| exp(exp(x))).unwrap(),
        );
    });
    jobs.run("importance sampling", &mut |_, digest| {
        let (target, proposal) = (Normal::new(0.0, 1.0).unwrap(), Normal::new(10.0, 1.0).unwrap());
        digest.add_estimate(
            run.importance_mean(&proposal, |&x| target.ln_pdf(x), |&x| f64::from(x > 10.0))
                .unwrap(),
        );
    });
    let (small, standard) = (run.small(), Normal::new(0.0, 1.0).unwrap());
    jobs.run("a small run: an integral to a precision", &mut |_, digest| {
        let run = small.until(Precision::absolute(0.03));
        digest.add_estimate(run.integral(0.0..=1.0, |x| exp(exp(x))).unwrap());
    });
    // The next three warn, which takes the deepest path.
    jobs.run("a small run: an integral of a pole", &mut |_, digest| {
        digest.add_estimate(warned(small.integral(0.0..=1.0, |x| exp(-0.9 * ln(x)))));
    });
    let ln_wide = |&x: &f64| Normal::new(0.0, 5.0).unwrap().ln_pdf(x);
    jobs.run("a small run: importance sampling", &mut |_, digest| {
        digest.add_estimate(warned(small.importance_mean(&standard, ln_wide, |&x| x * x)));
    });
    jobs.run("a small run: a self-normalised mean", &mut |_, digest| {
        digest.add_estimate(warned(small.self_normalised_mean(&standard, ln_wide, |&x| x * x)));
    });
    jobs.run("Metropolis-Hastings", &mut |rng, digest| {
        chain(
            rng,
            digest,
            Metropolis::new(|x: &mut [f64; 2], rng| *x = x.map(|x| x + normal(rng))),
        );
    });
    jobs.run("slice sampling", &mut |rng, digest| chain(rng, digest, Slice::stepping_out(1.0)));
}

fn warned(estimate: Result<Estimate, buffon::estimate::Error>) -> Estimate {
    estimate.ok().filter(|estimate| !estimate.warnings().is_empty()).unwrap()
}

fn chain(rng: &Xoshiro256x8, digest: &mut Digest, kernel: impl Kernel<[f64; 2]>) {
    let target = |&[x, y]: &[f64; 2]| -x * x - (y - x * x) * (y - x * x);
    let (mut chain, mut mean) =
        (Chain::new(rng.clone(), target, kernel, [0.0; 2]).unwrap(), ChainMean::new());
    chain.warm_up(100).unwrap();
    (0..2000).for_each(|_| mean.push(chain.step().unwrap()[1]));
    digest.add_estimate(mean.estimate().unwrap());
}
