//! Named problems on both sides of the line between a sound error bar and a doubtful one.

use std::f64::consts::PI;

use buffon_core::math::{exp, ln, sqrt};
use buffon_core::transform::{normal, uniform};
use buffon_dist::{Gamma, LogNormal};
use buffon_estimate::{Design, Error, Estimate, Run};

use super::integrands::normal_quantile;
use super::rates::Kind::{self, Hard, Sound};
use super::rates::{self, Problem};
use crate::verify::Suite;

type Estimator = fn(Run<'_>) -> Result<Estimate, Error>;

const DRAWS: u64 = 10_000;

pub fn add_checks(suite: &mut Suite) {
    let problems: [(&str, Kind, f64, Estimator); 11] = [
        ("u^-0.25", Sound, 4.0 / 3.0, |run| run.integral(0.0..=1.0, |u| 1.0 / sqrt(sqrt(u)))),
        ("LogNormal(0, 1.1)", Sound, exp(0.605), |run| {
            run.mean_of(&LogNormal::new(0.0, 1.1)?, |x| x)
        }),
        ("a Gamma(100) density over the half line", Sound, 1.0, |run| {
            let ln_scale = libm::lgamma(100.0);
            run.integral(0.0..=f64::INFINITY, |x| exp(99.0 * ln(x) - x - ln_scale))
        }),
        ("squared gamma draws", Sound, 0.2, |run| {
            run.mean_of(&Gamma::with_rate(4.0, 10.0)?, |x| x * x)
        }),
        ("a rare event counted by its mean", Sound, 0.003, |run| {
            run.mean(|rng| f64::from(uniform(rng) < 0.003))
        }),
        ("twenty normal draws", Sound, 0.0, |run| run.samples(20).mean(normal)),
        ("1/sqrt(x (1 - x))", Hard, PI, |run| {
            run.integral(0.0..=1.0, |x| 1.0 / sqrt(x * (1.0 - x)))
        }),
        ("u^-0.75", Hard, 4.0, |run| run.integral(0.0..=1.0, |u| 1.0 / sqrt(u * sqrt(u)))),
        ("LogNormal(0, 3)", Hard, exp(4.5), |run| run.mean_of(&LogNormal::new(0.0, 3.0)?, |x| x)),
        ("exp(Z / 2) on 16 Sobol sets", Hard, exp(0.125), |run| {
            run.samples(16 * 512)
                .mean_over(&Design::sobol(1, 512)?, |u| exp(0.5 * normal_quantile(u[0])))
        }),
        ("a step at 0.7 on 16 Sobol sets", Hard, 0.3, |run| {
            run.samples(16 * 512).mean_over(&Design::sobol(1, 512)?, |u| f64::from(u[0] > 0.7))
        }),
    ];
    for (name, kind, truth, estimator) in problems {
        suite.add(format!("rates for {name}"), move |trial| {
            let problem = Problem::new(name, truth, move |run| estimator(run.samples(DRAWS)));
            rates::judge(trial, kind, &[problem])
        });
    }
}
