//! Generators, inversion, and families made from simpler ones.

use std::f64::consts::PI;

use anyhow::Ok;
use buffon_core::{Mcg, transform};
use buffon_dist::*;
use libm::{log, log1p, pow, tan};

use crate::verify::Suite;
use crate::verify::law::Law;

const MODULUS: u64 = Mcg::MINSTD_MODULUS;

pub fn add_checks(suite: &mut Suite) {
    suite.add("MINSTD from 7", |trial| {
        let (mut states, mut uniforms) =
            (Mcg::new(16807, MODULUS, 7)?, Mcg::new(16807, MODULUS, 7)?);
        for expected in [117_649, 1_977_326_743, 621_132_276, 452_154_665] {
            let state = states.next_state();
            trial.holds("state", state == expected, state);
            trial.close("uniform", uniforms.next_uniform(), expected as f64 / MODULUS as f64, 0.0);
        }
        Ok(())
    });
    suite.add("MINSTD after 10,000 steps", |trial| {
        for (multiplier, expected) in [(16807, 1_043_618_065), (48271, 399_268_537)] {
            let mut generator = Mcg::new(multiplier, MODULUS, 1)?;
            let last = (0..10_000).fold(0, |_, _| generator.next_state());
            trial.holds(format_args!("multiplier {multiplier}"), last == expected, last);
        }
        Ok(())
    });
    suite.add("Poisson(4) by inversion at 0.324", |trial| {
        let poisson = Poisson::new(4.0)?;
        let found = [
            poisson.quantile(0.324)?,
            SequentialSearch::new(|k| poisson.ln_pmf(k)).quantile(0.324)?,
        ];
        trial.holds("is 3", found == [3, 3], format_args!("{found:?}"));
        Ok(())
    });
    suite.add("five families by inversion", |trial| {
        let mut check = |name, quantile: fn(f64) -> f64, truth: &dyn Univariate<Value = f64>| {
            let sampler = Inversion::new(quantile)?;
            trial.each_draw(name, &Law::of(truth)?, |rng| Ok(sampler.sample(rng)))
        };
        check("exponential", |u| -log1p(-u) / 5.0, &Exponential::new(5.0)?)?;
        check(
            "Laplace",
            |u| if u < 0.5 { log(2.0 * u) } else { -log(2.0 - 2.0 * u) },
            &Laplace::new(0.0, 1.0)?,
        )?;
        check("Cauchy", |u| tan(PI * (u - 0.5)), &Cauchy::new(0.0, 1.0)?)?;
        check("Rayleigh", |u| 3.0 * (-2.0 * log1p(-u)).sqrt(), &Rayleigh::new(3.0)?)?;
        check("Pareto", |u| 2.0 * pow(1.0 - u, -1.0 / 3.0), &Pareto::new(2.0, 3.0)?)
    });
    suite.add("families from simpler ones", |trial| {
        let (coin, normal) = (Bernoulli::new(0.6)?, Normal::new(0.0, 1.0)?);
        let heads = Sum::new(coin, 10)?;
        trial.each_draw("binomial", &Law::of(&Binomial::new(10, 0.6)?)?, |rng| {
            Ok(heads.sample(rng))
        })?;
        trial.each_draw("geometric", &Law::of(&Geometric::new(0.6)?)?, |rng| {
            Ok(coin.sample_iter(rng).take_while(|&toss| toss == 0).count() as u64)
        })?;
        let squares = Sum::new(normal.map(|z| z * z), 5)?;
        trial.each_draw("chi-squared", &Law::of(&ChiSquared::new(5.0)?)?, |rng| {
            Ok(squares.sample(rng))
        })?;
        let (wide, moved) =
            (Affine::new(Uniform::new(0.0, 1.0)?, -2.0, 7.0)?, Affine::new(normal, 3.0, 0.5)?);
        trial.each_draw("uniform", &Law::of(&Uniform::new(-2.0, 5.0)?)?, |rng| {
            Ok(wide.sample(rng))
        })?;
        trial.each_draw("normal", &Law::of(&Normal::new(3.0, 0.5)?)?, |rng| Ok(moved.sample(rng)))
    });
    suite.add("Box-Muller", |trial| {
        let mut rng = trial.rng();
        let pairs: Vec<[f64; 2]> =
            (0..trial.size(1 << 16)).map(|_| transform::box_muller(&mut rng)).collect();
        trial.draws("coordinates", &Law::of(&Normal::new(0.0, 1.0)?)?, pairs.as_flattened())?;
        let squares: Vec<f64> = pairs.iter().map(|[x, y]| x * x + y * y).collect();
        trial.draws("squared radius", &Law::of(&Exponential::new(0.5)?)?, &squares)
    });
}
