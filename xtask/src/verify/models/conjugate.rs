//! Models whose posterior is known, on data and scales that are generated from the seed.

use buffon_core::Xoshiro256x8;
use buffon_core::math::{ln, sqrt};
use buffon_core::transform::{exponential as standard_exponential, normal as standard_normal};
use buffon_dist::{Distribution, Normal, Poisson};
use buffon_model::prelude::*;
use buffon_model::{Fit, Warning};

use crate::verify::Suite;
use crate::verify::random::{between, magnitude};
use crate::verify::trial::Trial;

type Check = fn(&mut Trial) -> anyhow::Result<()>;

const CHECKS: [(&str, Check); 8] = [
    ("a normal's mean and variance", normal_sample),
    ("a Poisson rate, with gaps", counts),
    ("a binomial chance", successes),
    ("a censored exponential rate", lifetimes),
    ("the end of a uniform", range),
    ("the chances of categories", categories),
    ("a covariance matrix", covariance),
    ("leave-one-out against exact refits", leaving_out),
];

pub fn add_checks(suite: &mut Suite) {
    for (name, check) in CHECKS {
        (1..=if suite.is_deep() { 24 } else { 3 })
            .for_each(|copy| suite.add(format!("{name} {copy}"), check));
    }
}

fn fitted(trial: &mut Trial, model: &Model<'_>) -> anyhow::Result<Fit> {
    Ok(model.sampler(trial.seed()).threads(1).sample()?)
}

fn has_mean(trial: &mut Trial, fit: &Fit, name: &str, truth: f64) -> anyhow::Result<()> {
    trial.estimate(name, &fit.mean(name)?, truth, 0.0);
    Ok(())
}

fn size(rng: &mut Xoshiro256x8) -> usize {
    magnitude(rng, 10.0, 300.0) as usize
}

fn normal_sample(trial: &mut Trial) -> anyhow::Result<()> {
    let rng = &mut trial.rng();
    let unit = magnitude(rng, 1e-4, 1e4);
    let centre = unit * between(rng, -100.0, 100.0);
    let y: Vec<f64> = (0..size(rng)).map(|_| centre + unit * standard_normal(rng)).collect();
    let model = Model::new(|m| {
        let sd = m.scalar("variance", inverse_gamma(3.0, unit * unit)).sqrt();
        m.observe("y", &y, normal(m.scalar("mean", normal(centre, sd)), sd));
    })?;
    let (fit, n) = (fitted(trial, &model)?, y.len() as f64);
    let shift = y.iter().map(|y| y - centre).sum::<f64>() / (n + 1.0);
    let squares =
        y.iter().map(|y| (y - centre) * (y - centre)).sum::<f64>() - (n + 1.0) * shift * shift;
    has_mean(trial, &fit, "mean", centre + shift)?;
    has_mean(trial, &fit, "variance", (unit * unit + 0.5 * squares) / (2.0 + 0.5 * n))
}

fn counts(trial: &mut Trial) -> anyhow::Result<()> {
    let rng = &mut trial.rng();
    let rate = magnitude(rng, 0.1, 1e6);
    let truth = Poisson::new(rate)?;
    let y: Vec<_> =
        (0..size(rng)).map(|i| (i % 4 != 0).then(|| truth.sample(rng) as f64)).collect();
    let model =
        Model::new(|m| m.observe("y", &y, poisson(m.scalar("rate", gamma(2.0, 1.0 / rate)))))?;
    let (fit, seen) = (fitted(trial, &model)?, y.iter().flatten());
    let mean = (2.0 + seen.clone().sum::<f64>()) / (1.0 / rate + seen.count() as f64);
    let (gap, unseen) =
        (model.predict(&fit, trial.seed())?, model.sample_prior(trial.seed(), 4000)?);
    trial.estimate("a prediction", &gap.mean("y[1]")?, mean, 0.0);
    trial.estimate("a prediction from the prior", &unseen.mean("y[2]")?, 2.0 * rate, 0.0);
    has_mean(trial, &fit, "rate", mean)
}

fn successes(trial: &mut Trial) -> anyhow::Result<()> {
    let rng = &mut trial.rng();
    let (n, a, b) =
        (magnitude(rng, 1.0, 1e7).round(), between(rng, 1.0, 5.0), between(rng, 1.0, 5.0));
    let k = (n * magnitude(rng, 1e-4, 1.0)).round();
    let model = Model::new(|m| m.observe("k", k, binomial(n, m.scalar("p", beta(a, b)))))?;
    let fit = fitted(trial, &model)?;
    has_mean(trial, &fit, "p", (a + k) / (a + b + n))
}

fn lifetimes(trial: &mut Trial) -> anyhow::Result<()> {
    let rng = &mut trial.rng();
    let end = magnitude(rng, 1e-6, 1e6);
    let t: Vec<f64> = (0..size(rng)).map(|_| end * standard_exponential(rng).min(1.0)).collect();
    let failed: Vec<bool> = t.iter().map(|&t| t < end).collect();
    let model = Model::new(|m| {
        m.observe("t", right_censored(&t, &failed), exponential(m.scalar("rate", gamma(2.0, end))));
    })?;
    let (fit, failures) = (fitted(trial, &model)?, failed.iter().filter(|&&failed| failed).count());
    has_mean(trial, &fit, "rate", (2.0 + failures as f64) / (end + t.iter().sum::<f64>()))
}

fn range(trial: &mut Trial) -> anyhow::Result<()> {
    let rng = &mut trial.rng();
    let end = magnitude(rng, 1e-3, 1e3);
    let y: Vec<f64> = (0..size(rng)).map(|_| between(rng, 0.0, end)).collect();
    let largest = y.iter().copied().fold(0.0, f64::max);
    let model = Model::new(|m| {
        m.observe(
            "y",
            &y,
            uniform(0.0, m.scalar("end", pareto(0.1 * largest, 2.0).above(largest))),
        );
    })?;
    let (fit, shape) = (fitted(trial, &model)?, 2.0 + y.len() as f64);
    has_mean(trial, &fit, "end", largest * shape / (shape - 1.0))
}

fn categories(trial: &mut Trial) -> anyhow::Result<()> {
    let rng = &mut trial.rng();
    let prior = [(); 4].map(|()| between(rng, 0.7, 4.0));
    let y: Vec<usize> =
        (0..size(rng)).map(|_| (standard_exponential(rng) as usize).min(3)).collect();
    let model =
        Model::new(|m| m.observe("y", &y, categorical(m.vector("p", 4, dirichlet(&prior)))))?;
    let (fit, total) = (fitted(trial, &model)?, prior.iter().sum::<f64>() + y.len() as f64);
    (0..4).try_for_each(|k| {
        let count = y.iter().filter(|&&category| category == k).count() as f64;
        has_mean(trial, &fit, &format!("p[{}]", k + 1), (prior[k] + count) / total)
    })
}

fn covariance(trial: &mut Trial) -> anyhow::Result<()> {
    let rng = &mut trial.rng();
    let (units, noise) = ([(); 2].map(|()| magnitude(rng, 1e-3, 1e3)), magnitude(rng, 0.01, 1.0));
    let row = |rng: &mut Xoshiro256x8| {
        let shared = standard_normal(rng);
        units.map(|unit| unit * (shared + noise * standard_normal(rng)))
    };
    let y: Vec<[f64; 2]> = (0..size(rng)).map(|_| row(rng)).collect();
    let [first, second] = units.map(|unit| noise * noise * unit * unit);
    let scale = [[first, 0.0], [0.0, second]];
    let model = Model::new(|m| {
        m.observe(
            "y",
            &y,
            multivariate_normal(0.0, m.matrix("S", 2, 2, inverse_wishart(5.0, &scale))),
        );
    })?;
    let fit = fitted(trial, &model)?;
    [[0, 0], [0, 1], [1, 1]].into_iter().try_for_each(|[i, j]| {
        let spread = scale[i][j] + y.iter().map(|row| row[i] * row[j]).sum::<f64>();
        has_mean(trial, &fit, &format!("S[{},{}]", i + 1, j + 1), spread / (2.0 + y.len() as f64))
    })
}

/// A slope through the origin with a known noise, so that each refit has a formula.
fn leaving_out(trial: &mut Trial) -> anyhow::Result<()> {
    let rng = &mut trial.rng();
    let mut x: Vec<f64> = (0..size(rng) + 20).map(|_| between(rng, -2.0, 2.0)).collect();
    let mut y: Vec<f64> = x.iter().map(|x| 0.7 * x + standard_normal(rng)).collect();
    let mut score = |x: &[f64], y: &[f64]| {
        let model = Model::new(|m| {
            m.observe("y", y, normal(m.scalar("slope", normal(0.0, 1.0)) * x, 1.0))
        })?;
        anyhow::Ok(model.leave_one_out(&fitted(trial, &model)?)?)
    };
    let (precision, pull) =
        x.iter().zip(&y).fold((1.0, 0.0), |sums, (x, y)| (sums.0 + x * x, sums.1 + x * y));
    let refits = x.iter().zip(&y).map(|(x, y)| {
        let precision = precision - x * x;
        Ok(Normal::new(x * (pull - x * y) / precision, sqrt(1.0 + x * x / precision))?.ln_pdf(*y))
    });
    let (exact, found) = (refits.sum::<anyhow::Result<f64>>()?, score(&x, &y)?);
    // This point says a hundred times as much of the slope as all the others.
    x.push(10.0 * sqrt(precision));
    y.push(0.0);
    let swayed = score(&x, &y)?;

    // The logarithm of a mean of 4000 weights is biased by half their squared error.
    let bias = ln(1.0 + found.monte_carlo_error() * found.monte_carlo_error());
    trial.agrees("score", (found.score().value(), found.monte_carlo_error()), exact, bias);
    let is_quiet = !found.warning_kinds().contains(Warning::InfiniteVariance);
    trial.holds("no point is taken for influential", is_quiet, &found);
    let is_named = swayed.to_string().contains(&format!("warning: y[{}]", y.len()));
    trial.holds("an influential point is named", is_named, &swayed);
    Ok(())
}
