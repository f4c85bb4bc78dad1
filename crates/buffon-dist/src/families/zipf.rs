//! The Zipf distribution.

use super::prelude::*;
use crate::special::power_sum::{PowerLaw, ln_power_mass};
use crate::variates::table::fill_from_table;

/// The ranks 1 to n, with P(X = k) in proportion to k⁻ˢ.
///
/// Sums over ranks use the Euler-Maclaurin formula, and draws are by rejection from a staircase with
/// a step at each power of two, so neither takes longer as n grows.
#[derive(Clone, Copy, PartialEq)]
pub struct Zipf {
    n: u64,
    s: f64,
}

impl Zipf {
    /// With `n` ranks and exponent `s`.
    ///
    /// # Errors
    /// Unless `n` is at least 1, and `s` between 0 and 1e300.
    #[inline]
    pub fn new(n: u64, s: f64) -> Result<Self, Error> {
        let check = Check("zipf");
        check.count(n >= 1, "n", n, "at least 1")?;
        check.that((0.0..=1e300).contains(&s), "s", s, "between 0 and 1e300")?;
        Ok(Self { n, s })
    }

    fn law(&self) -> PowerLaw {
        PowerLaw { last: Some(self.n), s: self.s }
    }
}

family! {
    Zipf::new(n: u64, s: f64) -> Discrete,
    name: "zipf",
    drawn_by: "rejection",
    fitted_to: CountsFromOne,
    cases: "10 1; 1000 1.07; 100 0; 512 0.5; 1e9 1.000001; 1e18 0.5; 1e4 5",
}

impl Law for Zipf {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        1..=self.n
    }

    fn tails_within(&self, k: u64) -> Tails {
        self.law().tails(k)
    }

    fn moments(&self) -> Moments {
        let [first, second, ..] = self.law().moments_about_one();
        moments_about(1.0, Some(first), Some(second))
    }

    fn invert(&self, _: Level) -> u64 {
        1
    }

    fn likeliest(&self) -> Option<u64> {
        (self.s > 0.0).then_some(1)
    }

    fn higher_moments(&self) -> Moments {
        shape_from(self.law().moments_about_one())
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_counts(self)
    }
}

impl DensityLaw for Zipf {
    fn ln_density_within(&self, k: u64) -> f64 {
        self.law().ln_mass(k)
    }
}

impl Sampler<u64> for Zipf {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        Staircase::new(self.n, self.s).draw(rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        if fill_from_table(self, |k| exp(-self.s * log1p(1.0 / k as f64)), rng, out) {
            return;
        }
        let staircase = Staircase::new(self.n, self.s);
        out.fill_with(|| staircase.draw(rng));
    }
}

#[cfg(feature = "alloc")]
impl Zipf {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Edge(sample.high), Positive(1.0)])
    }
}

/// The octaves from 2ʲ to 2ʲ⁺¹ - 1, with weights 2^((1 - s) j): a truncated geometric distribution.
#[derive(Clone, Copy, PartialEq)]
struct Staircase<F> {
    n: u64,
    s: F,
    ln_growth: F,
    total_growth: F,
}

impl<F: Real> Staircase<F> {
    fn new(n: u64, s: F) -> Self {
        let ln_growth = (F::of(1.0) - s) * F::of(LN_2);
        Self { n, s, ln_growth, total_growth: expm1(ln_growth * Self::octaves(n)) }
    }

    fn octaves(n: u64) -> F {
        F::from(n.ilog2() as u16 + 1)
    }

    /// Picks an octave, then a rank in it, and keeps that with probability (rank / first)⁻ˢ.
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        loop {
            let first = 1 << self.octave(F::uniform(rng));
            let k = first + (rng.next_u64() & (first - 1));
            let fall = || self.s * lanes::ln_normal(F::of_count(k) / F::of_count(first));
            if k <= self.n && (k == first || F::exponential(rng) > fall()) {
                return k;
            }
        }
    }

    fn octave(&self, u: F) -> u64 {
        let position = if self.ln_growth == F::of(0.0) {
            u * Self::octaves(self.n)
        } else {
            log1p(u * self.total_growth) / self.ln_growth
        };
        position.to_count().min(self.n.ilog2().into())
    }
}

twin! {
    ZipfF32::new(n: u64, s: f32; staircase: Staircase<f32>) of Zipf,
    ln_pmf(k: u64 in 1..=n) = ln_power_mass(Some(n), s, k),
}

impl ZipfF32 {
    /// As [`Zipf::new`].
    ///
    /// # Errors
    /// Unless `n` is at least 1, and `s` between 0 and 1e15.
    #[inline]
    pub fn new(n: u64, s: f32) -> Result<Self, Error> {
        let check = Check("zipf");
        check.count(n >= 1, "n", n, "at least 1")?;
        check.that((0.0..=1e15).contains(&s), "s", s, "between 0 and 1e15")?;
        Ok(Self { n, s, staircase: Staircase::new(n, s) })
    }
}

impl Sampler<u64> for ZipfF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.staircase.draw(rng)
    }
}
