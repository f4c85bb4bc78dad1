//! The uniform distribution on a range of counts.

use super::prelude::*;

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

    #[inline]
    fn size(&self) -> f64 {
        (self.max - self.min) as f64 + 1.0
    }
}

family! {
    DiscreteUniform::new(min: u64, max: u64) -> Discrete,
    name: "discrete_uniform",
    drawn_by: "multiplication and rare rejection",
    fitted_to: Counts,
    cases: "1 6; 0 18446744073709551615; 5 13835058055282163712",
}

impl Law for DiscreteUniform {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        self.min..=self.max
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

    fn invert(&self, level: Level) -> u64 {
        self.min.saturating_add((level.get(Side::Lower) * self.size()) as u64)
    }

    fn higher_moments(&self) -> Moments {
        let square = self.size() * self.size();
        (Some(0.0), Some(-1.2 * (square + 1.0) / (square - 1.0)))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(log(self.size()))
    }

    #[inline(always)]
    fn short_split(&self, k: u64) -> Split {
        Split {
            below: (k - self.min + 1) as f64 / self.size(),
            above: (self.max - k) as f64 / self.size(),
        }
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        only_if(self.max < 1 << 53, self.min as f64 - 1.0)
            + counts::count_above(level.below * self.size(), f64::EPSILON * self.size())
    }
}

impl DensityLaw for DiscreteUniform {
    fn ln_density_within(&self, _: u64) -> f64 {
        -log(self.size())
    }

    #[inline]
    fn runs_in_lanes(&self) -> bool {
        true
    }

    #[inline(always)]
    fn short_ln_density(&self, _: u64) -> f64 {
        -short::ln_once(self.size())
    }
}

impl Sampler<u64> for DiscreteUniform {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.min + transform::integer_up_to(rng, self.max - self.min)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        transform::fill_integers_up_to(rng, self.max - self.min, out);
        out.iter_mut().for_each(|k| *k += self.min);
    }
}

#[cfg(feature = "alloc")]
impl DiscreteUniform {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Edge(sample.low), Edge(sample.high)])
    }
}
