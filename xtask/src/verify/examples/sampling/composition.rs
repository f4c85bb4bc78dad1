//! Mixtures, grids, conditioning, and vectors.

use anyhow::Ok;
use buffon_dist::*;
use buffon_multivariate::nalgebra::{Matrix3, Vector3};
use buffon_multivariate::{ChainRule, MultivariateNormal};
use libm::{exp, log};

use super::mean_of;
use crate::verify::Suite;
use crate::verify::law::Law;
use crate::verify::trial::Trial;

fn quadratic(x: f64) -> f64 {
    0.6 + x * (0.6 + 0.3 * x)
}

fn quadratic_cdf(x: f64) -> f64 {
    x * (0.6 + x * (0.3 + 0.1 * x))
}

pub fn add_checks(suite: &mut Suite) {
    suite.add("a table of outcomes, given an event", |trial| {
        let table =
            CategoricalOf::new([("sun", 5.0), ("cloud", 2.0), ("rain", 2.5), ("snow", 0.5)])?;
        let (no_sun, mut rng, n) = (|day: &&str| *day != "sun", trial.rng(), trial.size(100_000));
        let (by_rejection, renormalised) = (Conditioned::new(&table, no_sun), table.given(no_sun)?);
        let mut judge = |name, draws: Vec<&str>, probabilities: [f64; 4]| {
            let count = |day| draws.iter().filter(|&drawn| drawn == day).count() as u64;
            trial.counts(
                name,
                &table.outcomes().iter().map(count).collect::<Vec<_>>(),
                &probabilities,
            );
        };
        judge(
            "the table",
            (&table).sample_iter(&mut rng).take(n).collect(),
            [0.5, 0.2, 0.25, 0.05],
        );
        let given = [0.0, 0.4, 0.5, 0.1];
        judge(
            "by rejection",
            by_rejection.sample_iter(&mut rng).take(n).collect::<Result<_, _>>()?,
            given,
        );
        judge("by renormalising", renormalised.sample_iter(&mut rng).take(n).collect(), given);
        Ok(())
    });
    suite.add("a quadratic as a mixture of maxima", |trial| {
        let mut parts = Vec::new();
        for (count, coefficient) in [(1, 0.6), (2, 0.6), (3, 0.3)] {
            parts.push((
                Extreme::maximum(Uniform::new(0.0, 1.0)?, count)?,
                coefficient / count as f64,
            ));
        }
        let mixture = Mixture::new(parts)?;
        for (part, weight) in (0..).zip([0.6, 0.3, 0.1]) {
            trial.close("weight", mixture.indices().pmf(part), weight, 1e-15);
        }
        trial.close("mean", mixture.mean().unwrap_or(f64::NAN), 0.575, 1e-12);
        trial.close("density", mixture.pdf(0.7), quadratic(0.7), 1e-14);
        trial.each_draw("", &Law::from_cdf(quadratic_cdf, 0.0..=1.0), |rng| Ok(mixture.sample(rng)))
    });
    suite.add("the quadratic on a grid", |trial| {
        for m in [10, 100, 1000, 10_000] {
            let grid = Grid::new(|x| log(quadratic(x)), 0.0..1.0, m)?;
            let errors = grid.points().iter().map(|&x| (grid.cdf(x) - quadratic_cdf(x)).abs());
            // Half of the largest step, which is the density at 1 over m.
            let scaled = m as f64 * errors.fold(0.0, f64::max);
            trial.close(
                format_args!("{m} times the error"),
                scaled,
                0.5 * quadratic(1.0),
                1.0 / m as f64,
            );
        }
        Ok(())
    });
    suite.add("a normal vector, by Cholesky and by coordinates", |trial| {
        normal_vector(trial, Matrix3::new(4.0, 1.0, -1.0, 1.0, 2.0, 0.5, -1.0, 0.5, 1.0), 3)
    });
    suite.add("a singular normal vector, by eigenvectors and by coordinates", |trial| {
        normal_vector(trial, Matrix3::new(1.0, 0.5, 1.5, 0.5, 4.0, 4.5, 1.5, 4.5, 6.0), 2)
    });
    suite.add("12 booleans, by rejection and by weighting", twelve_booleans);
}

fn normal_vector(trial: &mut Trial, covariance: Matrix3<f64>, rank: usize) -> anyhow::Result<()> {
    let (mean, mut rng) = (Vector3::new(1.0, -2.0, 3.0), trial.rng());
    let normal = MultivariateNormal::with_covariance(mean, covariance)?;
    trial.holds("rank", normal.rank() == rank, normal.rank());
    let at_once: Vec<Vector3<f64>> =
        (&normal).sample_iter(&mut rng).take(trial.size(40_000)).collect();
    let mut in_turn = Vec::new();
    for _ in 0..at_once.len() {
        let mut known = Vec::new();
        for i in 0..3 {
            known.push((i, normal.conditional([i], &known)?.sample(&mut rng)[0]));
        }
        in_turn.push(Vector3::from_fn(|i, _| known[i].1));
    }
    for (way, draws) in [("at once", at_once), ("in turn", in_turn)] {
        for i in 0..3 {
            trial.agrees(
                format_args!("{way}: mean {i}"),
                mean_of(draws.iter().map(|x| x[i])),
                mean[i],
                0.0,
            );
            for j in 0..=i {
                let products = draws.iter().map(|x| (x[i] - mean[i]) * (x[j] - mean[j]));
                trial.agrees(
                    format_args!("{way}: covariance {i} {j}"),
                    mean_of(products),
                    covariance[(i, j)],
                    0.0,
                );
            }
        }
    }
    Ok(())
}

/// Given that the third is false, the tenth true, and the eleventh equal to the fifth.
fn twelve_booleans(trial: &mut Trial) -> anyhow::Result<()> {
    const GIVEN: f64 = 0.120_885_937_5;
    let chain = ChainRule::new(|past: &[u64]| {
        Bernoulli::new(past.last().map_or(0.5, |&last| [0.3, 0.8][last as usize]))
    });
    let fixed = |past: &[u64]| match past.len() {
        2 => Some(0),
        9 => Some(1),
        10 => Some(past[4]),
        _ => None,
    };
    let allows = |so_far: &[u64]| {
        so_far.split_last().is_none_or(|(&last, past)| fixed(past).is_none_or(|due| last == due))
    };

    let (mut rng, mut x, n) = (trial.rng(), [0; 12], trial.size(100_000));
    let (mut kept, mut attempts, mut weighted) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..n {
        attempts.push(chain.draw_given(&mut rng, &mut x, allows)? as f64);
        kept.push((x, 1.0));
        let ln_weight = chain.draw_weighted(&mut rng, &mut x, fixed)?;
        weighted.push((x, exp(ln_weight)));
    }
    trial.agrees("rejection: attempts", mean_of(attempts), 1.0 / GIVEN, 0.0);
    trial.agrees("weighting: P(given)", mean_of(weighted.iter().map(|draw| draw.1)), GIVEN, 0.0);
    for (way, draws) in [("rejection", kept), ("weighting", weighted)] {
        let mean_weight = mean_of(draws.iter().map(|draw| draw.1)).0;
        let mut judge = |name, f: fn(&[u64; 12]) -> u64, truth: f64| {
            let (excess, std_error) = mean_of(
                draws.iter().map(|(x, weight)| (f(x) as f64 - truth) * weight / mean_weight),
            );
            trial.agrees(format_args!("{way}: {name}"), (truth + excess, std_error), truth, 5e-7);
        };
        judge("P(X5)", |x| x[4], 0.775_214);
        judge("number true", |x| x.iter().sum(), 7.206_953);
    }
    Ok(())
}
