//! The inverse Gaussian distribution.

use core::ops::RangeInclusive;

use buffon_core::math::sqrt;
use buffon_core::transform;
use libm::log;
use rand::Rng;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, sampler};
use crate::law::{ContinuousLaw, HALF_LINE, Moments};
use crate::roots::positive_root;
use crate::sampling::block::{BLOCK, at_most, map_pairs};
use crate::special::gaussian;
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Side, Tails};

/// The inverse Gaussian, or Wald, distribution: the time that a Brownian motion with drift takes to
/// reach a level. Its density is √(shape / (2π x³)) exp(-shape (x - mean)² / (2 mean² x)).
///
/// Draws follow Michael, Schucany and Haas (1976), in a form that does not cancel.
#[derive(Clone, Copy, PartialEq)]
pub struct InverseGaussian {
    mean: f64,
    shape: f64,
}

impl InverseGaussian {
    /// With variance `mean³ / shape`.
    ///
    /// # Errors
    /// Unless both are positive and finite, and within a factor of 1e300 of each other.
    #[inline]
    pub fn new(mean: f64, shape: f64) -> Result<Self, Error> {
        let check = Check("inverse_gaussian");
        check.positive("mean", mean)?;
        check.positive("shape", shape)?;
        let comparable = (1e-300..=1e300).contains(&(shape / mean));
        check.that(comparable, "shape", shape, "within a factor of 1e300 of the mean")?;
        Ok(Self { mean, shape })
    }

    /// The signed root of the exponent, whose square is chi-squared with one degree of freedom.
    fn score(&self, x: f64) -> f64 {
        let score = (x - self.mean) / sqrt(self.mean) / sqrt(x);
        score * sqrt(self.shape / self.mean)
    }

    /// The factor above and below the mean at which the score is ±z.
    #[inline(always)]
    fn stretch(&self, z: f64) -> f64 {
        let y = z * z * (0.5 * self.mean / self.shape);
        1.0 + y + sqrt(y) * sqrt(2.0 + y)
    }
}

parameters!(InverseGaussian::new(mean: f64, shape: f64));
continuous!(InverseGaussian);

impl ContinuousLaw for InverseGaussian {
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return f64::NEG_INFINITY;
        }
        gaussian::ln_pdf(self.score(x)) + 0.5 * ln_ratio(self.shape, x) - log(x)
    }

    fn tails_within(&self, x: f64) -> Tails {
        // With M Mills' ratio, the tails are φ(z) (M(-z) + M(z + w)) and φ(z) (M(z) - M(z + w)).
        let z = self.score(x);
        let width = 2.0 * sqrt(self.shape) / sqrt(x);
        if z.is_infinite() {
            Tails::new(Side::of(z), 0.0)
        } else if z < -0.5 {
            Tails::scaled(
                Side::Lower,
                gaussian::mills(-z) + gaussian::mills(z + width),
                gaussian::ln_pdf(z),
            )
        } else {
            Tails::from_ln(Side::Upper, gaussian::ln_pdf(z) + gaussian::ln_mills_drop(z, width))
        }
    }

    fn invert(&self, level: Level) -> f64 {
        let z = gaussian::quantile(level);
        let stretch = self.stretch(z);
        let guess = if z < 0.0 { self.mean / stretch } else { self.mean * stretch };
        positive_root(level, guess, |x| (self.tails_within(x), self.ln_density_within(x) + log(x)))
    }

    fn moments(&self) -> Moments {
        (Some(self.mean), Some(self.mean / self.shape * self.mean * self.mean))
    }
}

impl InverseGaussian {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.root(transform::normal(rng), transform::uniform(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let this = *self;
        let mut uniforms = [0.0; BLOCK];
        for block in out.chunks_mut(BLOCK) {
            transform::fill_normal(rng, block);
            transform::fill_uniform(rng, &mut uniforms[..block.len()]);
            map_pairs(
                block,
                &uniforms,
                #[inline(always)]
                move |z, u| this.root(z, u),
            );
        }
    }

    /// Chooses by `u` between the two points whose score is ±z.
    #[inline(always)]
    fn root(&self, z: f64, u: f64) -> f64 {
        let stretch = self.stretch(z);
        let below = u * (1.0 + stretch) < stretch;
        at_most(if below { self.mean / stretch } else { self.mean * stretch }, f64::MAX)
    }
}

sampler!(InverseGaussian => f64);
