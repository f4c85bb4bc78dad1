//! The zeta distribution.

use super::prelude::*;
use crate::special::power_sum::{PowerLaw, ln_power_mass};
use crate::variates::count::{whole_part, whole_parts};

/// The counts from 1, with P(X = k) = k⁻ˢ / ζ(s): a Zipf distribution without an end, which NumPy
/// calls `zipf`. Its moments exist below the order s - 1.
///
/// Draws are by rejection (Devroye 1986, section X.6). One beyond `u64` becomes `u64::MAX`, as 1.1% do
/// at s = 1.1.
///
/// ```
/// let rank = buffon_dist::Zeta::new(2.0)?;
/// assert!((rank.pmf(1) - 6.0 / std::f64::consts::PI.powi(2)).abs() < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Zeta {
    s: f64,
}

impl Zeta {
    /// With the exponent `s`.
    ///
    /// # Errors
    /// Unless `s` is above 1, and at most 1e300.
    #[inline]
    pub fn new(s: f64) -> Result<Self, Error> {
        let check = Check("zeta");
        check.that(s > 1.0 && s <= 1e300, "s", s, "above 1 and at most 1e300")?;
        Ok(Self { s })
    }

    fn law(&self) -> PowerLaw {
        PowerLaw { last: None, s: self.s }
    }
}

family! {
    Zeta::new(s: f64) -> Discrete,
    name: "zeta",
    drawn_by: "rejection from a Pareto",
    fitted_to: CountsFromOne,
    cases: "2.5; 1.2; 7",
}

impl Law for Zeta {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        1..=u64::MAX
    }

    fn tails_within(&self, k: u64) -> Tails {
        self.law().tails(k)
    }

    fn invert(&self, level: Level) -> u64 {
        let index = self.s - 1.0;
        (exp(-(level.ln(Side::Upper) + log(index) + self.law().ln_total()) / index) + 0.5) as u64
    }

    fn moments(&self) -> Moments {
        let [first, second, ..] = self.law().moments_about_one();
        moments_about(1.0, Some(first), Some(second))
    }

    fn likeliest(&self) -> Option<u64> {
        Some(1)
    }

    fn higher_moments(&self) -> Moments {
        shape_from(self.law().moments_about_one())
    }

    fn mean_surprise(&self) -> Option<f64> {
        // The mean of ln X is minus the slope of ln ζ, here by differences of the fourth order.
        let step = (self.s + 1e-3 * (self.s - 1.0).min(1.0)) - self.s;
        let at = |steps: f64| PowerLaw { last: None, s: self.s + steps * step }.ln_total();
        let slope = (8.0 * (at(1.0) - at(-1.0)) - (at(2.0) - at(-2.0))) / (12.0 * step);
        Some(if at(0.0) == 0.0 { 0.0 } else { at(0.0) - self.s * slope })
    }
}

impl DensityLaw for Zeta {
    fn ln_density_within(&self, k: u64) -> f64 {
        self.law().ln_mass(k)
    }
}

impl Sampler<u64> for Zeta {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        draw(self.s, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        let s = self.s;
        for block in out.chunks_mut(4 * BLOCK) {
            fill_by_rejection(lanes::bytemuck::cast_slice_mut(block), |block| {
                fill_from_two(
                    rng,
                    block,
                    Real::exponentials,
                    Real::uniforms,
                    #[inline(always)]
                    move |e, u| candidate(s, e, u),
                )
            });
            whole_parts(rng, block);
        }
    }
}

#[cfg(feature = "alloc")]
impl Zeta {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Above(1.0, 1.0 / (sample.logarithms().0 + 0.3))])
    }
}

/// The whole part of a Pareto variate from the exponential `e`, or NaN if `u` rejects it.
#[inline(always)]
fn candidate<F: Real>(s: F, e: F, u: F) -> F {
    let rounder = F::of(1.0) / F::EPSILON;
    let index = s - F::of(1.0);
    let x = lanes::exp_normal(at_most(e * (F::of(1.0) / index), F::of(45.0)));
    let nearest = if x < rounder { (x + rounder) - rounder } else { x };
    let k = at_least(if nearest > x { nearest - F::of(1.0) } else { nearest }, F::of(1.0));
    // The chance of k given at least k, under the Pareto.
    let hazard = |ln_step: F| -lanes::exp_m1_normal(-at_most(index * ln_step, F::of(50.0)));
    only_if(u * k * hazard(F::short_ln_1p(F::of(1.0) / k)) <= hazard(F::of(LN_2)), k)
}

#[inline]
fn draw<F: Real, R: Rng + ?Sized>(s: F, rng: &mut R) -> u64 {
    loop {
        let e = F::exponential(rng);
        // A candidate of 1 is always kept.
        if e < (s - F::of(1.0)) * F::of(LN_2) {
            return 1;
        }
        let k = candidate(s, e, F::uniform(rng));
        if k > F::of(0.0) {
            return whole_part(k, rng);
        }
    }
}

twin! {
    ZetaF32::new(s: f32) of Zeta,
    ln_pmf(k: u64 in 1..=u64::MAX) = ln_power_mass(None, s, k),
}

impl ZetaF32 {
    /// As [`Zeta::new`].
    ///
    /// # Errors
    /// Unless `s` is above 1 and at most 1e15.
    #[inline]
    pub fn new(s: f32) -> Result<Self, Error> {
        Check("zeta").that(s > 1.0 && s <= 1e15, "s", s, "above 1 and at most 1e15")?;
        Ok(Self { s })
    }
}

impl Sampler<u64> for ZetaF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        draw(self.s, rng)
    }
}
