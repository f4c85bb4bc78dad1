//! The error bars and warnings of chains' averages and quantiles, by the rates of the estimators.

use buffon_core::math::{exp, sqrt};
use buffon_core::transform::normal;
use buffon_mcmc::{
    Chains, Error, Estimate, Gibbs, Implicit, Kernel, Nuts, RandomWalk, Target, WithGradient,
};

use crate::verify::Suite;
use crate::verify::estimators::rates::Kind::{self, Hard, Sound};
use crate::verify::estimators::rates::{self, Problem};

type Estimator = fn(u64) -> Result<Estimate, Error>;

const DRAWS: u64 = 1000;

pub fn add_checks(suite: &mut Suite) {
    let sound: &[(&str, f64, Estimator)] = &[
        ("a normal by NUTS", 0.0, |seed| nuts(seed)?.mean(DRAWS, |&z| z)),
        ("its square", 1.0, |seed| nuts(seed)?.mean(DRAWS, |z| z * z)),
        ("a slow chain", 0.0, |seed| autoregression(seed, 0.9)?.mean(DRAWS, |&z| z)),
        ("one that alternates", 0.0, |seed| autoregression(seed, -0.5)?.mean(DRAWS, |&z| z)),
        ("a kept 90% quantile", 1.281_551_565_545, |seed| {
            autoregression(seed, 0.5)?.sample(DRAWS)?.quantile("x[1]", 0.9)
        }),
    ];
    let hard: &[(&str, f64, Estimator)] = &[
        ("exp(3 Z) by NUTS", exp(4.5), |seed| nuts(seed)?.mean(DRAWS, |z| exp(3.0 * z))),
        ("a chain too short", 0.0, |seed| autoregression(seed, 0.999)?.mean(DRAWS, |&z| z)),
        ("exp(1.5 Z) on a slow chain", exp(1.125), |seed| {
            autoregression(seed, 0.9)?.mean(DRAWS, |z| exp(1.5 * z))
        }),
        ("a walk on a thin parabola", 1.0, |seed| {
            let target = |&[x, y]: &[f64; 2]| -0.5 * x * x - 12.5 * (y - x * x) * (y - x * x);
            Chains::new(seed, 4, target, RandomWalk::new(), |rng| [normal(rng), normal(rng)])?
                .mean(5 * DRAWS, |point| point[1])
        }),
    ];
    for (name, kind, problems) in [("sound", Sound, sound), ("hard", Hard, hard)] {
        add_check(suite, name, kind, problems.to_vec());
    }
}

fn add_check(suite: &mut Suite, name: &str, kind: Kind, all: Vec<(&'static str, f64, Estimator)>) {
    suite.add(format!("rates for averages of {name} chains"), move |trial| {
        let problem = |&(name, truth, estimator)| Problem::from_seed(name, truth, estimator);
        rates::judge(trial, kind, &all.iter().map(problem).collect::<Vec<_>>())
    });
}

type Made<T, K> = Result<Chains<'static, f64, T, K>, Error>;

fn nuts(seed: u64) -> Made<impl Target<f64> + Clone + Send, Nuts<f64>> {
    let target = WithGradient::new(|z, gradient| {
        gradient[0] = -z[0];
        -0.5 * z[0] * z[0]
    });
    Chains::new(seed, 4, target, Nuts::new(), normal)
}

/// Standard normal values, from the start, with this correlation between neighbours.
fn autoregression(seed: u64, correlation: f64) -> Made<Implicit, impl Kernel<f64> + Clone + Send> {
    let noise = sqrt(1.0 - correlation * correlation);
    let step = Gibbs::new(1, move |_, z: &mut f64, rng| {
        *z = correlation * *z + noise * normal(rng);
        Ok(())
    });
    Ok(Chains::new(seed, 4, Implicit, step, normal)?.warmup(0))
}
