//! What needs neither `f64` nor a heap, beside the families; and tables in flash.

use core::hint::black_box;

use buffon::Rng;
use buffon::dist::flash::{CategoricalTable, InversionTable, NetworkTable};
use buffon::dist::{BulkSample, Distribution};
use buffon::estimate::{Resampling, RunningMeanF32, WeightedMeanF32};
use buffon::multivariate::MultivariateNormalF32;
use buffon::multivariate::nalgebra::{Matrix2, Vector2};

use super::generators::filled;
use crate::Jobs;

static DIE: &[u64] = &include!("../../../../crates/buffon-dist/tests/dist/fixtures/die.words");
static NORMAL: &[u64] =
    &include!("../../../../crates/buffon-dist/tests/dist/fixtures/normal.words");
static LAWN: &[u64] = &include!("../../../../crates/buffon-bayes/tests/bayes/fixtures/lawn.words");

pub fn run(jobs: &mut Jobs<'_>) {
    jobs.run("single precision", &mut |rng, digest| {
        in_single_precision(rng, &mut |value| digest.add(&[value]));
    });
    let inversion = InversionTable::new(NORMAL).unwrap();
    filled(jobs, "InversionTable fill", |rng, out| inversion.fill(rng, out));
}

/// Hands each result to `keep`. Nothing is unwrapped, since an error's message would bring in `f64`.
pub fn in_single_precision(rng: &mut dyn Rng, keep: &mut dyn FnMut(f32)) {
    let precision = black_box(Matrix2::new(4.0, 1.0, 1.0, 2.0));
    let (Ok(noise), Ok(die), Ok(lawn)) = (
        MultivariateNormalF32::with_precision(Vector2::new(1.0, 2.0), precision),
        CategoricalTable::new(black_box(DIE)),
        NetworkTable::new(black_box(LAWN)),
    ) else {
        panic!("a constructor failed")
    };
    let (mut throws, mut rain, mut states) =
        (RunningMeanF32::new(), WeightedMeanF32::new(), [0; 3]);
    for _ in 0..1000 {
        throws.push(die.sample(rng) as f32);
        let ln_weight = lawn.draw(rng, &[(1, 0)], &mut states).unwrap_or(f32::NAN);
        rain.push(ln_weight, f32::from(states[0] == 0));
    }
    for result in [throws.mean(), throws.variance(), rain.mean(), Some(rain.effective_samples())] {
        keep(result.unwrap_or(f32::NAN));
    }
    for scheme in [Resampling::Systematic, Resampling::Multinomial, Resampling::WithoutReplacement]
    {
        let (mut ln_weights, mut chosen) =
            ([(); 32].map(|()| noise.ln_pdf(&noise.sample(rng))), [0; 16]);
        ln_weights.iter().for_each(|&ln_weight| keep(ln_weight));
        assert!(black_box(scheme).choose_f32(rng, &mut ln_weights, &mut chosen).is_ok());
        chosen.iter().for_each(|&index| keep(index as f32));
    }
}
