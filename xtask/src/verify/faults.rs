//! The `faults` suite: planted mistakes, put through the same checks as the real thing. Each must
//! be caught. A faulty sampler gets the fewest draws that any real one does, unless its name says
//! that it shows what a long run adds.

use std::f64::consts::{E, TAU};

use buffon_core::math::{exp, ln, sin_cos, sqrt};
use buffon_core::transform::{exponential, fill_normal, normal, uniform, uniform_open};
use buffon_core::{Mcg, Rng, Streams, Xoshiro256PlusPlus, Xoshiro256x8};
use buffon_dist::{Distribution, Exponential, Gamma, Laplace, Normal, Poisson, Rayleigh};
use buffon_mcmc::{Context, Error, Kernel, Metropolis};

use super::Suite;
use super::estimators::coverage::{self, Interval};
use super::generators::{battery, spectral, textbook};
use super::law::Law;
use super::mcmc::kernels::{BANANA, Point, drift, keeps_target};
use super::sampler::{DRAWS, LONG_RUN};
use super::trial::Trial;
use super::verdict::Expectation::PlantedFault;

type Fault = fn(&mut Trial) -> anyhow::Result<()>;

const FAULTS: &[(&str, Fault)] = &[
    ("RANDU, empirically", |trial| {
        let randu = Mcg::new(RANDU, 1 << 31, (trial.seed() % (1 << 31)) | 1)?;
        battery::sequence(trial, &mut textbook(randu));
        Ok(())
    }),
    ("RANDU, by the spectral test", |trial| {
        // An odd seed visits a quarter of the states, which form the lattice of this modulus.
        spectral::judge(trial, RANDU, 1 << 29);
        Ok(())
    }),
    ("two lanes with one seed", |trial| {
        let mut lanes = twin_lanes(trial);
        battery::side_by_side(trial, || lanes.each_mut().map(Rng::next_u64));
        Ok(())
    }),
    ("two lanes with one seed, seen through a sampler", |trial| {
        let mut lanes = twin_lanes(trial);
        as_normal(trial, DRAWS, |_, out| {
            out.iter_mut().zip((0..8).cycle()).for_each(|(x, lane)| *x = normal(&mut lanes[lane]))
        })
    }),
    ("a normal whose sd is 1.5% off", |trial| stretched_normal(trial, 1.015, DRAWS)),
    ("a normal cut off at 3.7 sd", |trial| cut_normal(trial, 3.7, DRAWS)),
    ("a normal whose sd is 0.5% off, in a long run", |trial| {
        stretched_normal(trial, 1.005, LONG_RUN)
    }),
    ("a normal cut off at 4.5 sd, in a long run", |trial| cut_normal(trial, 4.5, LONG_RUN)),
    ("Box-Muller with a squared radius of mean 1", |trial| {
        as_normal(trial, DRAWS, |rng, out| {
            out.fill_with(|| sqrt(-ln(uniform_open(rng))) * sin_cos(TAU * uniform(rng)).1)
        })
    }),
    ("Rayleigh without the 2", |trial| {
        trial.sampler("", &Law::of(&Rayleigh::new(1.5)?)?, DRAWS, |rng, out| {
            out.fill_with(|| 1.5 * sqrt(exponential(rng)))
        })
    }),
    ("0.77 as the normal-from-Laplace bound", |trial| {
        let (proposal, target) = (Laplace::new(0.0, 1.0)?, Normal::new(0.0, 1.0)?);
        let attempt = |rng: &mut Xoshiro256x8| {
            Some(proposal.sample(rng))
                .filter(|&x| 0.77 * uniform(rng) < exp(target.ln_pdf(x) - proposal.ln_pdf(x)))
        };
        as_normal(trial, DRAWS, |rng, out| out.fill_with(|| first(|| attempt(rng))))
    }),
    ("a Poisson search whose counter is not reset", poisson_without_reset),
    ("max for min in the acceptance probability", |trial| {
        keeps_target(trial, BANANA, 3, Box::new(MaxForMin))
    }),
    ("no Hastings correction", |trial| {
        keeps_target(
            trial,
            BANANA,
            3,
            Box::new(Metropolis::new(|point, rng| _ = drift(point, rng))),
        )
    }),
    ("simple importance sampling without 1/N", |trial| {
        let (target, run) = (Gamma::with_rate(2.0, 5.0)?, super::examples::estimation::run(trial));
        let mean =
            run.importance_mean(&Exponential::new(3.0)?, |&x| target.ln_pdf(x), |x| x * x)?;
        trial.estimate("E[X²]", &mean.scaled(mean.samples() as f64, 0.0)?, 0.24, 0.0);
        Ok(())
    }),
    ("error bars 10% too small", |trial| {
        coverage::judge(trial, Interval::Nominal, E - 1.0, |run| {
            let mean = run.samples(500).mean(|rng| exp(uniform(rng)))?;
            mean.transformed(mean.value(), 0.9)
        })
    }),
];

const RANDU: u64 = 65_539;

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    FAULTS.iter().for_each(|&(name, fault)| suite.add_expecting(PlantedFault, name, fault));
    Ok(())
}

fn as_normal(
    trial: &mut Trial,
    count: usize,
    fill: impl FnMut(&mut Xoshiro256x8, &mut [f64]),
) -> anyhow::Result<()> {
    trial.sampler("", &Law::of(&Normal::new(0.0, 1.0)?)?, count, fill)
}

fn stretched_normal(trial: &mut Trial, sd: f64, count: usize) -> anyhow::Result<()> {
    as_normal(trial, count, |rng, out| {
        fill_normal(rng, out);
        out.iter_mut().for_each(|x| *x *= sd);
    })
}

fn cut_normal(trial: &mut Trial, reach: f64, count: usize) -> anyhow::Result<()> {
    as_normal(trial, count, |rng, out| {
        out.fill_with(|| first(|| Some(normal(rng)).filter(|z| z.abs() < reach)))
    })
}

fn first(attempt: impl FnMut() -> Option<f64>) -> f64 {
    std::iter::repeat_with(attempt).flatten().next().unwrap_or(f64::NAN)
}

fn twin_lanes(trial: &mut Trial) -> [Xoshiro256PlusPlus; 8] {
    let seed = trial.seed();
    [0, 1, 2, 3, 4, 1, 6, 7].map(|lane| Xoshiro256PlusPlus::from_stream(seed, lane))
}

fn poisson_without_reset(trial: &mut Trial) -> anyhow::Result<()> {
    let (poisson, mut count) = (Poisson::new(4.0)?, 0);
    let cumulative: Vec<f64> = (0..40).map(|count| poisson.cdf(count)).collect();
    trial.sampler("", &Law::of(&poisson)?, DRAWS, |rng, out| {
        for draw in out {
            let u = uniform(rng);
            count += cumulative[count..].iter().take_while(|&&below| below < u).count();
            *draw = count as u64;
        }
    })
}

struct MaxForMin;

impl Kernel<Point> for MaxForMin {
    fn step(&mut self, point: &mut Point, context: &mut Context<'_, Point>) -> Result<(), Error> {
        let proposed = point.map(|x| x + 0.7 * normal(context.rng()));
        let ln_ratio = context.ln_density_at(&proposed) - context.ln_density_of_state(point)?;
        if context.accepts(ln_ratio.max(0.0)) {
            *point = proposed;
            context.moved(None);
        }
        Ok(())
    }
}
