//! The Zipf distribution.

use core::f64::consts::LN_2;
use core::ops::RangeInclusive;

use buffon_core::{lanes, transform};
use libm::{exp, expm1, log, log1p};
use rand::Rng;

use crate::Error;
use crate::error::Check;
use crate::family::{discrete, parameters, sampler};
use crate::law::{DiscreteLaw, Moments};
use crate::sampling::table::fill_from_table;
use crate::special::power_sum::power_sum;
use crate::tails::{Level, Side, Tails};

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
}

parameters!(Zipf::new(n: u64, s: f64));
discrete!(Zipf);

impl DiscreteLaw for Zipf {
    fn bounds(&self) -> RangeInclusive<u64> {
        1..=self.n
    }

    fn ln_mass_within(&self, k: u64) -> f64 {
        -self.s * log(k as f64) - log(power_sum(1, self.n, self.s))
    }

    fn tails_within(&self, k: u64) -> Tails {
        let whole = power_sum(1, self.n, self.s);
        let lower = power_sum(1, k, self.s) / whole;
        if lower <= 0.5 {
            return Tails::new(Side::Lower, lower);
        }
        Tails::scaled(
            Side::Upper,
            power_sum(k + 1, self.n, self.s) / whole,
            -self.s * log((k + 1) as f64),
        )
    }

    fn moments(&self) -> Moments {
        // Moments of X - 1, since those of X cancel when nearly all the mass is on rank 1.
        let sum = |power: f64| {
            if self.n == 1 {
                0.0
            } else {
                power_sum(2, self.n, self.s - power) * libm::exp2(power - self.s)
            }
        };
        let (mass, first, second) = (sum(0.0), sum(1.0), sum(2.0));
        let excess = (first - mass) / (1.0 + mass);
        (Some(1.0 + excess), Some((second - 2.0 * first + mass) / (1.0 + mass) - excess * excess))
    }

    fn guess(&self, _: Level) -> u64 {
        1
    }
}

impl Zipf {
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

sampler!(Zipf => u64);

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
