//! The Zipf distribution.

use super::prelude::*;
use crate::special::power_sum::PowerLaw;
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
        self.draw_under(&Staircase::new(self), rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        if fill_from_table(self, |k| exp(-self.s * log1p(1.0 / k as f64)), rng, out) {
            return;
        }
        let staircase = Staircase::new(self);
        out.fill_with(|| self.draw_under(&staircase, rng));
    }
}

impl Zipf {
    /// Picks an octave, then a rank in it, and keeps that with probability (rank / first)⁻ˢ.
    fn draw_under<R: Rng + ?Sized>(&self, staircase: &Staircase, rng: &mut R) -> u64 {
        loop {
            let first = 1 << staircase.octave(transform::uniform(rng));
            let k = first + (rng.next_u64() & (first - 1));
            if k <= self.n
                && (k == first
                    || transform::exponential(rng)
                        > self.s * lanes::ln_normal(k as f64 / first as f64))
            {
                return k;
            }
        }
    }
}

#[cfg(feature = "alloc")]
impl Zipf {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Edge(sample.high), Positive(1.0)])
    }
}

/// The octaves from 2ʲ to 2ʲ⁺¹ - 1, with weights 2^((1 - s) j): a truncated geometric distribution.
struct Staircase {
    last: u32,
    ln_growth: f64,
    total_growth: f64,
}

impl Staircase {
    fn new(zipf: &Zipf) -> Self {
        let (last, ln_growth) = (zipf.n.ilog2(), (1.0 - zipf.s) * LN_2);
        Self { last, ln_growth, total_growth: expm1(ln_growth * f64::from(last + 1)) }
    }

    fn octave(&self, u: f64) -> u32 {
        let position = if self.ln_growth == 0.0 {
            u * f64::from(self.last + 1)
        } else {
            log1p(u * self.total_growth) / self.ln_growth
        };
        (position as u32).min(self.last)
    }
}
