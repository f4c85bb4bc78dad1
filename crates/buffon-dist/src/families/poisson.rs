//! The Poisson distribution.

use super::prelude::*;
use crate::special::double_length::DoubleLength;
use crate::special::gamma::GammaPoint;
use crate::special::saddle::{deviance, ln_poisson_mass, stirling_error};
use crate::special::short::counts::FACTORIALS;
use crate::variates::count::{Hat, SEARCH_BELOW, excess_over, split};
use crate::variates::count_search::search;
use crate::variates::table::fill_from_table;

/// The Poisson distribution, with P(X = k) = exp(-lambda) lambdaᵏ / k!.
///
/// Draws are by inversion below a mean of 10, and by transformed rejection (Hörmann 1993) from there
/// on, in integers where a float would lose the low bits. A long `fill` builds an alias table.
#[derive(Clone, Copy, PartialEq)]
pub struct Poisson {
    lambda: f64,
    method: PoissonMethod,
}

impl Poisson {
    /// With mean `lambda`.
    ///
    /// # Errors
    /// Unless `lambda` is between 0 and 1e19. Above that a draw might not fit `u64`.
    #[inline]
    pub fn new(lambda: f64) -> Result<Self, Error> {
        Ok(Self { lambda, method: PoissonMethod::checked(lambda)? })
    }

    fn point(&self, k: u64) -> GammaPoint {
        GammaPoint::with_gap(
            k as f64,
            self.lambda,
            (DoubleLength::from(k) - DoubleLength::from(self.lambda)).high,
        )
    }
}

family! {
    Poisson::new(lambda: f64) -> Discrete,
    name: "poisson",
    drawn_by: "search, or transformed rejection from 10",
    fitted_to: Counts,
    cases: "4; 1000; 1e-3; 9.99; 10; 31.4; 3400; 3600; 1e9; 1e16",
}

impl Law for Poisson {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        0..=if self.lambda == 0.0 { 0 } else { u64::MAX }
    }

    fn tails_within(&self, k: u64) -> Tails {
        self.point(k + 1).tails().mirrored()
    }

    fn invert(&self, level: Level) -> u64 {
        guess_by_moments(self, level)
    }

    fn moments(&self) -> Moments {
        (Some(self.lambda), Some(self.lambda))
    }

    fn likeliest(&self) -> Option<u64> {
        Some(self.lambda as u64)
    }

    fn higher_moments(&self) -> Moments {
        (Some(1.0 / sqrt(self.lambda)), Some(1.0 / self.lambda))
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_counts(self)
    }

    #[inline(always)]
    fn short_split(&self, k: u64) -> Split {
        if k < 1 << 53 {
            short::gamma::split((k + 1) as f64, self.lambda).mirrored()
        } else {
            Split::UNKNOWN
        }
    }
}

impl DensityLaw for Poisson {
    fn ln_density_within(&self, k: u64) -> f64 {
        self.point(k).ln_mass()
    }

    #[inline(always)]
    fn short_ln_density(&self, k: u64) -> f64 {
        // For a small mean the plain formula has no large terms to cancel.
        if self.lambda <= 16.0 && k < FACTORIALS.len() as u64 {
            return k as f64 * short::ln_once(self.lambda)
                - self.lambda
                - short::ln_unchecked(FACTORIALS[k as usize]);
        }
        only_if((self.lambda <= 1e5) & (k < 1 << 53), counts::ln_poisson(k, self.lambda))
    }
}

impl Sampler<u64> for Poisson {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.method.draw(self.lambda, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        if fill_from_table(self, |k| self.lambda / (k + 1) as f64, rng, out) {
            return;
        }
        match self.method {
            PoissonMethod::Reject(hat) => {
                hat.fill(rng, out, |k, height| accepts(self.lambda, &hat, k, height))
            }
            PoissonMethod::Search { .. } => out.fill_with(|| self.draw(rng)),
        }
    }
}

#[cfg(feature = "alloc")]
impl Poisson {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Positive(sample.mean)])
    }
}

/// How to draw, for a mean that is known to be valid.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PoissonMethod<F = f64> {
    Search { mass_of_zero: F },
    Reject(Hat<F>),
}

impl<F: Real> PoissonMethod<F> {
    #[inline]
    fn checked(lambda: F) -> Result<Self, Error> {
        let holds = F::of(0.0) <= lambda && lambda <= F::of(1e19);
        Check("poisson").that(
            holds,
            "lambda",
            lambda,
            "between 0 and 1e19, so that draws fit u64",
        )?;
        Ok(Self::new(lambda))
    }

    #[inline]
    pub(super) fn new(lambda: F) -> Self {
        if lambda < F::of(SEARCH_BELOW) {
            return Self::Search { mass_of_zero: lanes::exp_normal(-lambda) };
        }
        Self::Reject(Hat::poisson(lambda))
    }

    #[inline(always)]
    pub(super) fn draw<R: Rng + ?Sized>(&self, lambda: F, rng: &mut R) -> u64 {
        match self {
            Self::Search { mass_of_zero } => search(rng, *mass_of_zero, move |_| lambda),
            Self::Reject(hat) => hat.draw(
                rng,
                #[inline(always)]
                |k, height| accepts(lambda, hat, k, height),
            ),
        }
    }
}

/// Whether `height` is under the mass at k.
#[inline(always)]
fn accepts<F: Real>(lambda: F, hat: &Hat<F>, k: u64, height: F) -> bool {
    let (count, excess) = (F::of_count(k), hat.excess(k));
    let ln_height = F::of(0.5) * F::rough_ln(height * height * count) + F::of(LN_SQRT_TAU);
    // Two terms of the deviance's series fall short of it, by less than the slack.
    let inverse = F::of(1.0) / lambda;
    let e = excess * inverse;
    let room = excess * e * (e * (F::of(1.0 / 6.0)) - F::of(0.5)) - ln_height
        + F::of(short::ROUGH_LN_ERROR);
    let slack = F::of(0.125) * (excess * e) * (e * e)
        + (inverse * (F::of(1.0 / 6.0)) + F::of(2.0) * F::of(short::ROUGH_LN_ERROR));
    if (e >= F::of(-0.5)) & ((room < F::of(0.0)) | (room > slack)) {
        room > F::of(0.0)
    } else {
        is_under_mass(lambda, count, excess, height)
    }
}

#[cold]
fn is_under_mass<F: Real>(lambda: F, count: F, excess: F, height: F) -> bool {
    if count == F::of(0.0) {
        return lanes::ln_normal(height) <= -lambda;
    }
    let ln_height = F::of(0.5) * lanes::ln_normal(height * height * count) + F::of(LN_SQRT_TAU);
    ln_height <= -deviance(count, lambda, excess) - stirling_error(count)
}

twin! {
    PoissonF32::new(lambda: f32; method: PoissonMethod<f32>) of Poisson,
    ln_pmf(k: u64 in 0..=if lambda == 0.0 { 0 } else { u64::MAX }) =
        ln_poisson_mass(k as f32, lambda, excess_over(split(lambda), k), log(lambda)),
}

impl PoissonF32 {
    /// With mean `lambda`.
    ///
    /// # Errors
    /// Unless `lambda` is between 0 and 1e19.
    #[inline]
    pub fn new(lambda: f32) -> Result<Self, Error> {
        Ok(Self { lambda, method: PoissonMethod::checked(lambda)? })
    }
}

impl Sampler<u64> for PoissonF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.method.draw(self.lambda, rng)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_decides_as_the_mass_does() {
        for lambda in [10.0, 17.3, 1000.0, 1e9] {
            let (poisson, hat) = (Poisson::new(lambda).unwrap(), Hat::poisson(lambda));
            for sds in (-40..=80).map(|step| 0.1 * f64::from(step)) {
                let k = (lambda + sds * libm::sqrt(lambda)) as u64;
                for change in [1e-10, 1e-6, 1e-3, 0.5] {
                    let under = |factor: f64| accepts(lambda, &hat, k, factor * poisson.pmf(k));
                    assert!(under(1.0 - change) && !under(1.0 + change), "{lambda} at {k}");
                }
            }
        }
    }
}
