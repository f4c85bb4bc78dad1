//! The uniform distribution on a range of counts.

use core::ops::RangeInclusive;

use buffon_core::transform;
use libm::log;
use rand::Rng;

use crate::Error;
use crate::error::Check;
use crate::family::{discrete, parameters, sampler};
use crate::law::{DiscreteLaw, Moments};
use crate::tails::{Level, Side, Tails};

/// Each count from `min` to `max`, both included, with the same probability.
///
/// Draws are free of bias (Lemire 2019).
#[derive(Clone, Copy, PartialEq)]
pub struct DiscreteUniform {
    min: u64,
    max: u64,
}

impl DiscreteUniform {
    /// From `min` to `max`, both included.
    ///
    /// # Errors
    /// When `max` is below `min`.
    #[inline]
    pub fn new(min: u64, max: u64) -> Result<Self, Error> {
        let check = Check("discrete_uniform");
        check.count(max >= min, "max", max, "at least min")?;
        Ok(Self { min, max })
    }

    fn size(&self) -> f64 {
        (self.max - self.min) as f64 + 1.0
    }
}

parameters!(DiscreteUniform::new(min: u64, max: u64));
discrete!(DiscreteUniform);

impl DiscreteLaw for DiscreteUniform {
    fn bounds(&self) -> RangeInclusive<u64> {
        self.min..=self.max
    }

    fn ln_mass_within(&self, _: u64) -> f64 {
        -log(self.size())
    }

    fn tails_within(&self, k: u64) -> Tails {
        Tails::shares((k - self.min + 1) as f64, (self.max - k) as f64, self.size())
    }

    fn rounding(&self) -> f64 {
        0.0
    }

    fn moments(&self) -> Moments {
        let span = (self.max - self.min) as f64;
        (Some(self.min as f64 + 0.5 * span), Some(span * (span + 2.0) / 12.0))
    }

    fn guess(&self, level: Level) -> u64 {
        self.min.saturating_add((level.get(Side::Lower) * self.size()) as u64)
    }
}

impl DiscreteUniform {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.min + transform::integer_up_to(rng, self.max - self.min)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        transform::fill_integers_up_to(rng, self.max - self.min, out);
        out.iter_mut().for_each(|k| *k += self.min);
    }
}

sampler!(DiscreteUniform => u64);
