//! One problem with a known answer for each estimator, whose intervals are then counted.

use std::f64::consts::{E, PI};

use buffon_core::math::{exp, ln};
use buffon_core::transform::{fill_normal, normal, uniform};
use buffon_core::{Streams, Xoshiro256x8};
use buffon_dist::{Beta, Normal};
use buffon_estimate::{ChainMean, Design, Error, Estimate, Precision, Run, WeightedSample};

use super::coverage::Interval::{self, Conservative, Nominal, Shown};
use crate::verify::Suite;

const DRAWS: u64 = 500;
/// Φ⁻¹(0.8).
const NORMAL_QUANTILE: f64 = 0.841_621_233_572_914_3;
/// P(X > 1) and the density at 1, for X normal with variance 2.
const WIDE_NORMAL: [f64; 2] = [0.239_750_061_093_476_73, 0.219_695_644_733_861_2];

fn add(
    suite: &mut Suite,
    name: &str,
    interval: Interval,
    truth: f64,
    estimator: impl Fn(Run<'_>) -> Result<Estimate, Error> + Send + Sync + 'static,
) {
    suite.add(name, move |trial| {
        super::coverage::judge(trial, interval, truth, |run| estimator(run.samples(DRAWS)))
    });
}

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    plain(suite)?;
    weighted(suite)?;
    reduced(suite)?;
    stopped(suite);
    Ok(())
}

fn plain(suite: &mut Suite) -> anyhow::Result<()> {
    let beta = Beta::new(2.0, 4.0)?;
    add(suite, "mean", Shown, E - 1.0, |run| run.mean(|rng| exp(uniform(rng))));
    add(suite, "mean of ten draws", Conservative, 0.0, |run| {
        run.samples(10).mean_in_bulk(fill_normal)
    });
    add(suite, "mean_of", Nominal, 1.0 / 3.0, move |run| run.mean_of(&beta, |x| x));
    add(suite, "conditional_mean", Nominal, 0.25, |run| {
        run.conditional_mean(|rng| Some(uniform(rng)).filter(|&u| u < 0.5))
    });
    add(suite, "probability", Conservative, 0.3, |run| run.probability(|rng| uniform(rng) < 0.3));
    add(suite, "probability, often with no hits", Conservative, 0.002, |run| {
        run.probability(|rng| uniform(rng) < 0.002)
    });
    add(suite, "conditional_probability", Conservative, 0.2, |run| {
        run.conditional_probability(|rng| Some(uniform(rng)).filter(|&u| u < 0.5).map(|u| u < 0.1))
    });
    add(suite, "ratio", Nominal, 2.0 / 3.0, |run| run.ratio(|rng| powers(uniform(rng))));
    add(suite, "means, their difference", Nominal, -1.0 / 6.0, |run| {
        run.means(|rng| powers(uniform(rng)))?.estimate_of(|[a, b]| (a - b, [1.0, -1.0]))
    });
    add(suite, "quantile", Nominal, NORMAL_QUANTILE, |run| run.samples(2000).quantile(0.8, normal));
    add(suite, "integral over the line", Nominal, PI, |run| {
        run.integral(f64::NEG_INFINITY..=f64::INFINITY, |x| 1.0 / (1.0 + x * x))
    });
    add(suite, "integral_over_box", Nominal, 8.0, |run| {
        run.integral_over_box([0.0..=2.0, 1.0..=3.0], |[x, y]| x * y)
    });
    add(suite, "assess, the variance", Nominal, 1.0 / 12.0, |run| {
        Ok(run.assess(0.4, uniform)?.variance)
    });
    add(suite, "ChainMean", Conservative, 0.0, |run| {
        let (mut rng, mut chain) = (Xoshiro256x8::from_stream(run.seed(), 0), ChainMean::new());
        let (mut noise, mut x) = ([0.0; 4000], normal(&mut rng));
        fill_normal(&mut rng, &mut noise);
        for step in noise {
            x = 0.6 * x + 0.8 * step;
            chain.push(x);
        }
        chain.estimate()
    });
    Ok(())
}

fn powers(u: f64) -> [f64; 2] {
    [u * u, u]
}

fn weighted(suite: &mut Suite) -> anyhow::Result<()> {
    let proposal = Normal::new(0.0, 1.5)?;
    let ln_root = 0.5 * ln(2.0 * PI);
    let kernel = |x: &f64| -0.5 * (x - 0.5) * (x - 0.5);
    add(suite, "importance_mean", Shown, 0.5, move |run| {
        run.importance_mean(&proposal, |x| kernel(x) - ln_root, |&x| x)
    });
    add(suite, "self_normalised_mean", Nominal, 0.5, move |run| {
        run.self_normalised_mean(&proposal, |x| kernel(x) + 800.0, |&x| x)
    });
    add(suite, "weighted_mean", Nominal, 1.0 / (E - 1.0), |run| {
        run.weighted_mean(|rng| {
            let u = uniform(rng);
            (u - 800.0, u)
        })
    });
    add(suite, "ln_normaliser", Nominal, ln_root - 800.0, move |run| {
        run.ln_normaliser(&proposal, |x| kernel(x) - 800.0)
    });
    add(suite, "ln_normaliser_ratio", Nominal, 0.5 * ln(2.0), move |run| {
        run.ln_normaliser_ratio(&proposal, kernel, |x| -x * x)
    });
    add(suite, "Pareto-smoothed mean", Nominal, 0.5, move |run| {
        let mut rng = Xoshiro256x8::from_stream(run.seed(), 0);
        WeightedSample::draw(&mut rng, 300, &proposal, kernel)?.smoothed().mean(|&x| x)
    });
    Ok(())
}

fn reduced(suite: &mut Suite) -> anyhow::Result<()> {
    let given = |rng: &mut Xoshiro256x8| Normal::new(normal(rng), 1.0);
    add(suite, "rao_blackwell", Nominal, WIDE_NORMAL[0], move |run| {
        run.rao_blackwell(given, |x| x.sf(1.0))
    });
    add(suite, "rao_blackwell_density", Nominal, WIDE_NORMAL[1], move |run| {
        Ok(run.rao_blackwell_density(given, &[1.0])?[0])
    });
    add(suite, "mean_with_controls", Nominal, E - 1.0, |run| {
        run.mean_with_controls(|rng| {
            let u = uniform(rng);
            [exp(u), u - 0.5]
        })
    });
    for (name, interval, design) in [
        ("antithetic pairs", Nominal, Design::antithetic(2)?),
        ("stratification", Conservative, Design::stratified(2, 5)?),
        ("Latin hypercubes", Conservative, Design::latin_hypercube(2, 25)?),
        ("Sobol points", Conservative, Design::sobol(2, 32)?),
    ] {
        add(suite, name, interval, 4.0, move |run| {
            run.integral_over(&design, &[0.0..=1.0, 0.0..=2.0], |x| 6.0 * x[0] * x[0] * x[1])
        });
    }
    Ok(())
}

fn stopped(suite: &mut Suite) {
    let until = |run: Run<'_>, precision| Run::new(run.seed()).block_size(128).until(precision);
    add(suite, "stopping at an absolute precision", Shown, E - 1.0, move |run| {
        until(run, Precision::absolute(0.02)).mean(|rng| exp(uniform(rng)))
    });
    add(suite, "stopping at a relative precision", Nominal, 0.5, move |run| {
        until(run, Precision::relative(0.02)).mean(uniform)
    });
    add(suite, "stopping on a rare event", Conservative, 0.01, move |run| {
        until(run, Precision::relative(0.25)).probability(|rng| uniform(rng) < 0.01)
    });
}
