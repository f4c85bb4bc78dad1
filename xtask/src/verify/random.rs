//! Random parameters for generated problems.

use buffon_core::Xoshiro256x8;
use buffon_core::math::{exp, ln};
use buffon_core::transform::uniform;

pub fn between(rng: &mut Xoshiro256x8, low: f64, high: f64) -> f64 {
    low + (high - low) * uniform(rng)
}

/// Uniform in its logarithm.
pub fn magnitude(rng: &mut Xoshiro256x8, low: f64, high: f64) -> f64 {
    exp(between(rng, ln(low), ln(high)))
}
