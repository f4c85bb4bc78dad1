//! Estimators and Markov chains that need no heap.

use buffon::math::exp;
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
    jobs.run("Metropolis-Hastings", &mut |rng, digest| {
        chain(
            rng,
            digest,
            Metropolis::new(|x: &mut [f64; 2], rng| *x = x.map(|x| x + normal(rng))),
        );
    });
    jobs.run("slice sampling", &mut |rng, digest| chain(rng, digest, Slice::stepping_out(1.0)));
}

fn chain(rng: &Xoshiro256x8, digest: &mut Digest, kernel: impl Kernel<[f64; 2]>) {
    let target = |&[x, y]: &[f64; 2]| -x * x - (y - x * x) * (y - x * x);
    let (mut chain, mut mean) =
        (Chain::new(rng.clone(), target, kernel, [0.0; 2]).unwrap(), ChainMean::new());
    chain.warm_up(100).unwrap();
    (0..2000).for_each(|_| mean.push(chain.step().unwrap()[1]));
    digest.add_estimate(mean.estimate().unwrap());
}
