//! The logarithmic series distribution.

use super::prelude::*;
use crate::special::marching;
use crate::special::saddle::ln_1p_minus;
use crate::variates::count::{whole_part, whole_parts};
use crate::variates::table::fill_from_table;

/// Fisher's logarithmic distribution on the counts from 1, with P(X = k) in proportion to pᵏ / k.
///
/// A draw is a geometric variate of a random ratio (Kemp 1981).
///
/// ```
/// let abundance = buffon_dist::LogSeries::new(0.5)?;
/// assert!((abundance.pmf(1) - 0.5 / std::f64::consts::LN_2).abs() < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct LogSeries {
    p: f64,
    /// The sum of the series, -ln(1 - p).
    total: f64,
}

impl LogSeries {
    /// The tail falls like that of a geometric distribution with the ratio `p`.
    ///
    /// # Errors
    /// Unless `p` is at least 1e-300, and below 1.
    #[inline]
    pub fn new(p: f64) -> Result<Self, Error> {
        let check = Check("log_series");
        check.that((1e-300..1.0).contains(&p), "p", p, "at least 1e-300 and below 1")?;
        Ok(Self { p, total: -log1p(-p) })
    }

    /// One more than an exponential variate whose whole part is geometric.
    #[inline(always)]
    fn position(&self, u: f64, e: f64) -> f64 {
        let ratio = Split::of_hazard(at_least(u * self.total, 1e-300)).mirrored();
        1.0 + e / ratio.hazard()
    }
}

family! {
    LogSeries::new(p: f64) -> Discrete,
    name: "log_series",
    drawn_by: "a uniform and an exponential",
    fitted_to: CountsFromOne,
    cases: "0.6; 0.01; 0.99; 0.999999999999",
}

impl Law for LogSeries {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        1..=u64::MAX
    }

    fn tails_within(&self, k: u64) -> Tails {
        let (first, ln_p) = (k as f64 + 1.0, log(self.p));
        let ratio = |i: f64| self.p * ((first + i) / (first + i + 1.0));
        let sum = marching::sum(u64::MAX, ratio, &|i| i * ln_p - log1p(i / first));
        Tails::scaled(Side::Upper, sum * (self.p / self.total) / first, k as f64 * ln_p)
    }

    fn invert(&self, level: Level) -> u64 {
        exp(level.get(Side::Lower) * self.total) as u64
    }

    fn moments(&self) -> Moments {
        let mean = self.p / self.total / (1.0 - self.p);
        (Some(mean), Some(mean * (-ln_1p_minus(-self.p) / self.total) / (1.0 - self.p)))
    }

    fn likeliest(&self) -> Option<u64> {
        Some(1)
    }

    fn higher_moments(&self) -> Moments {
        shape_by_counts(self)
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_counts(self)
    }
}

impl DensityLaw for LogSeries {
    fn ln_density_within(&self, k: u64) -> f64 {
        (k - 1) as f64 * log(self.p) + ln_ratio(self.p, self.total) - log(k as f64)
    }
}

impl Sampler<u64> for LogSeries {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        whole_part(self.position(transform::uniform(rng), transform::exponential(rng)), rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        if fill_from_table(self, |k| self.p * k as f64 / (k + 1) as f64, rng, out) {
            return;
        }
        let this = *self;
        for block in out.chunks_mut(4 * BLOCK) {
            fill_from_two(
                rng,
                lanes::bytemuck::cast_slice_mut(block),
                Real::uniforms,
                Real::exponentials,
                #[inline(always)]
                move |u, e| this.position(u, e),
            );
            whole_parts(rng, block);
        }
    }
}

#[cfg(feature = "alloc")]
impl LogSeries {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Probability(1.0 - 1.0 / (sample.mean * sample.mean).min(1e15))])
    }
}
