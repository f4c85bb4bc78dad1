//! Problems drawn from the seed, for every estimator, so that no list of friendly ones can pass.

use std::f64::consts::PI;

use buffon_core::Xoshiro256x8;
use buffon_core::math::{exp, ln};
use buffon_core::transform::{integer_up_to, normal, uniform, uniform_open};
use buffon_dist::Normal;
use buffon_estimate::{Design, Error, Precision};

use super::integrands::{Integrand, Shape};
use super::rates::Kind::{self, Hard, Sound};
use super::rates::{self, Problem};
use crate::verify::Suite;
use crate::verify::random::{between, magnitude};

const PROBLEMS: usize = 20;

type Rng<'r> = &'r mut Xoshiro256x8;
type Maker = fn(Rng<'_>, Kind) -> Result<Problem, Error>;

const MAKERS: [(&str, Maker); 16] = [
    ("integrals", integral::<false>),
    ("integrals in a small run", integral::<true>),
    ("integrals to a precision", to_a_precision::<false>),
    ("integrals to a precision in a small run", to_a_precision::<true>),
    ("probabilities", probability),
    ("quantiles", quantile),
    ("ratios", ratio),
    ("control variates", controlled),
    ("designs", over_a_design),
    ("designs with controls", controlled_design),
    ("importance sampling", importance::<false>),
    ("importance sampling in a small run", importance::<true>),
    ("self-normalised means", self_normalised::<false>),
    ("self-normalised means in a small run", self_normalised::<true>),
    ("normalisers", normaliser::<false>),
    ("normalisers in a small run", normaliser::<true>),
];

/// Makes the calls on the run, or where `SMALL` is set on its small form.
macro_rules! sized {
    ($run:ident $($calls:tt)+) => {
        if SMALL { $run.small()$($calls)+ } else { $run$($calls)+ }
    };
}

pub fn add_checks(suite: &mut Suite) {
    for (name, make) in MAKERS {
        for (kind, adjective) in [(Sound, "sound"), (Hard, "hard")] {
            suite.add(format!("generated {name}, {adjective}"), move |trial| {
                let mut rng = trial.rng();
                let problems = (0..PROBLEMS).map(|_| make(&mut rng, kind));
                rates::judge(trial, kind, &problems.collect::<Result<Vec<_>, _>>()?)
            });
        }
    }
}

/// A number of independent draws, and a function that is sound or hard for that many. Even a hard
/// one's peak is reached by a few draws, since nothing can warn of one that goes unseen.
fn integrand(rng: Rng<'_>, kind: Kind) -> (u64, Integrand) {
    let draws = magnitude(rng, 2000.0, 5000.0);
    let shape = match (integer_up_to(rng, 3), kind) {
        (0 | 1, Sound) => Shape::Pole { index: between(rng, 0.0, 0.3) },
        (0 | 1, Hard) => Shape::Pole { index: between(rng, 0.3, 1.0) },
        (2, Sound) => Shape::step(rng),
        (2, Hard) => Shape::Hinge { at: 1.0 - magnitude(rng, 1.0, 50.0) / draws },
        (_, Sound) => Shape::peak(rng, 15.0 / draws, 0.1),
        (_, Hard) => Shape::peak(rng, 0.7 / draws, 15.0 / draws),
    };
    (draws as u64, Integrand::new(rng, shape))
}

fn integral<const SMALL: bool>(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let ((draws, f), width) = (integrand(rng, kind), magnitude(rng, 1e-6, 1e6));
    Ok(Problem::new(format!("{f:?}, {draws} draws"), width * f.integral(), move |run| {
        sized!(run.samples(draws).integral(0.0..=width, |x| f.at(x / width)))
    }))
}

fn to_a_precision<const SMALL: bool>(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let index = if kind == Sound { between(rng, 0.05, 0.2) } else { between(rng, 0.2, 0.5) };
    let f = Integrand::new(rng, Shape::Pole { index });
    let goal = Precision::absolute(
        f.scale().abs() * index / (1.0 - 1.5 * index) * between(rng, 0.025, 0.04),
    );
    Ok(Problem::new(format!("{f:?}, {goal:?}"), f.integral(), move |run| {
        sized!(run.block_size(1024).until(goal).mean(|rng| f.at(uniform_open(rng))))
    }))
}

fn probability(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let hits = if kind == Sound { magnitude(rng, 10.0, 500.0) } else { magnitude(rng, 0.1, 10.0) };
    let (p, factor) = (hits / 1000.0, magnitude(rng, 1e-6, 1e6));
    Ok(Problem::new(format!("{hits} hits"), 1.0 - factor * p, move |run| {
        run.samples(1000).probability(|rng| uniform(rng) < p)?.scaled(-factor, 1.0)
    }))
}

fn quantile(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let draws = magnitude(rng, 100.0, 2000.0) as u64;
    let beyond = if kind == Sound { magnitude(rng, 8.0, 50.0) } else { magnitude(rng, 0.5, 8.0) };
    let (tail, index) = (beyond / draws as f64, between(rng, -1.0, 1.0));
    let f = Integrand::new(rng, Shape::Pole { index });
    let p = if f.at(0.1) > f.at(0.9) { 1.0 - tail } else { tail };
    Ok(Problem::new(format!("{f:?}, {beyond} of {draws} beyond"), f.at(tail), move |run| {
        run.samples(draws).quantile(p, |rng| f.at(uniform_open(rng)))
    }))
}

/// The numerator follows the denominator but for the integrand, which its own tails then hide.
fn ratio(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let (draws, f) = integrand(rng, kind);
    let slope = f.scale() * magnitude(rng, 0.01, 100.0);
    Ok(Problem::new(format!("{f:?}, {draws} draws"), slope + f.integral(), move |run| {
        run.samples(draws).ratio(|rng| {
            let denominator = 0.5 + uniform(rng);
            [(slope + f.at(uniform_open(rng))) * denominator, denominator]
        })
    }))
}

/// The control explains all but the integrand, and may have a heavy tail that does no harm.
fn controlled(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let (draws, f) = integrand(rng, kind);
    let (slope, sigma) = (f.scale() * magnitude(rng, 0.01, 100.0), between(rng, 0.1, 1.5));
    let mean = exp(0.5 * sigma * sigma);
    Ok(Problem::new(format!("{f:?}, {draws} draws"), f.integral(), move |run| {
        run.samples(draws).mean_with_controls(|rng| {
            let control = exp(sigma * normal(rng)) - mean;
            [f.at(uniform_open(rng)) + slope * control, control]
        })
    }))
}

/// A design, the samples for 10 to 32 of its sets, and a function of its first coordinate.
fn design(rng: Rng<'_>, kind: Kind) -> Result<(Design, u64, Integrand), Error> {
    let points = 32 << integer_up_to(rng, 3);
    let design = match integer_up_to(rng, 3) {
        0 => Design::stratified(1, points - 1),
        1 => Design::latin_hypercube(2, points + 1),
        dimensions => Design::sobol(dimensions as usize - 1, points),
    }?;
    let cell = 1.0 / points as f64;
    let shape = match (integer_up_to(rng, 3), kind) {
        (0, Sound) => Shape::Pole { index: between(rng, -3.0, -0.5) },
        (1, Sound) => Shape::Hinge { at: between(rng, 0.1, 0.7) },
        (_, Sound) => Shape::peak(rng, 2.0 * cell, 0.2),
        (0, Hard) => Shape::Pole { index: between(rng, 0.0, 0.9) },
        (1, Hard) => Shape::Lognormal { sigma: between(rng, 0.1, 2.0) },
        (2, Hard) => Shape::step(rng),
        (_, Hard) => Shape::peak(rng, 0.15 * cell, 2.0 * cell),
    };
    let samples = (10 + integer_up_to(rng, 22)) * design.points() as u64;
    Ok((design, samples, Integrand::new(rng, shape)))
}

fn over_a_design(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let (design, samples, f) = design(rng, kind)?;
    Ok(Problem::new(format!("{f:?}, {samples} draws of {design:?}"), f.integral(), move |run| {
        run.samples(samples).mean_over(&design, |u| f.at(u[0]))
    }))
}

fn controlled_design(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let (design, samples, f) = design(rng, kind)?;
    let slope = f.scale() * magnitude(rng, 0.01, 100.0);
    Ok(Problem::new(format!("{f:?}, {samples} draws of {design:?}"), f.integral(), move |run| {
        run.samples(samples).mean_over_with_controls(&design, |u| {
            let control = u[u.len() - 1] * u[0] - if u.len() == 1 { 1.0 / 3.0 } else { 0.25 };
            [f.at(u[0]) + slope * control, control]
        })
    }))
}

/// A normal target, and a normal proposal whose weights have tail index 1 - (its sd / the target's)².
#[derive(Clone, Copy, Debug)]
struct Mismatch {
    mean: f64,
    sd: f64,
    proposal: Normal,
    draws: u64,
}

impl Mismatch {
    fn new(rng: Rng<'_>, kind: Kind) -> Result<Self, Error> {
        let (sd, draws) = (magnitude(rng, 1e-6, 1e6), magnitude(rng, 1000.0, 4000.0) as u64);
        let (shift, width) = match (kind, uniform(rng) < 0.5) {
            (Sound, true) => (between(rng, 0.0, 0.5), between(rng, 1.0, 1.5)),
            (Sound, false) => (between(rng, 0.0, 2.0), magnitude(rng, 1.5, 15.0)),
            (Hard, true) => (0.0, between(rng, 0.4, 0.9)),
            (Hard, false) => (between(rng, 1.0, 4.0), 1.0),
        };
        let mean = sd * between(rng, -100.0, 100.0);
        Ok(Self { mean, sd, proposal: Normal::new(mean + shift * sd, width * sd)?, draws })
    }

    fn standardised(&self, x: f64) -> f64 {
        (x - self.mean) / self.sd
    }

    fn ln_kernel(&self, x: f64) -> f64 {
        -0.5 * self.standardised(x) * self.standardised(x)
    }

    fn ln_normaliser(&self) -> f64 {
        ln(self.sd) + 0.5 * ln(2.0 * PI)
    }

    fn name(&self) -> String {
        let (mean, sd) = (
            self.proposal.mean().unwrap_or(f64::NAN),
            self.proposal.variance().unwrap_or(f64::NAN).sqrt(),
        );
        format!(
            "N({:.2}, {:.2}) for N(0, 1), {} draws",
            self.standardised(mean),
            sd / self.sd,
            self.draws
        )
    }
}

fn importance<const SMALL: bool>(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let pair = Mismatch::new(rng, kind)?;
    let ln_normaliser = pair.ln_normaliser();
    Ok(Problem::new(pair.name(), 2.0, move |run| {
        let ln_target = |&x: &f64| pair.ln_kernel(x) - ln_normaliser;
        sized!(
            run.samples(pair.draws)
                .importance_mean(&pair.proposal, ln_target, |&x| pair.standardised(x) + 2.0)
        )
    }))
}

fn self_normalised<const SMALL: bool>(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let pair = Mismatch::new(rng, kind)?;
    Ok(Problem::new(pair.name(), pair.mean, move |run| {
        sized!(run.samples(pair.draws).self_normalised_mean(
            &pair.proposal,
            |&x| pair.ln_kernel(x),
            |&x| x
        ))
    }))
}

fn normaliser<const SMALL: bool>(rng: Rng<'_>, kind: Kind) -> Result<Problem, Error> {
    let pair = Mismatch::new(rng, kind)?;
    let kernel = move |&x: &f64| pair.ln_kernel(x);
    Ok(match uniform(rng) < 0.5 {
        true => Problem::new(pair.name(), pair.ln_normaliser(), move |run| {
            sized!(run.samples(pair.draws).ln_normaliser(&pair.proposal, kernel))
        }),
        false => Problem::new(format!("a ratio, {}", pair.name()), 0.5 * ln(2.0), move |run| {
            sized!(
                run.samples(pair.draws)
                    .ln_normaliser_ratio(&pair.proposal, kernel, |x| 2.0 * kernel(x))
            )
        }),
    })
}
