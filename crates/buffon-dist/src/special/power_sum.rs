//! Partial sums of the zeta series in bounded time, and the law that they normalise.

use libm::exp2;

use super::real::{Real, exp, expm1, log, log1p, table};
use crate::law::tails::{Side, Tails};

/// B(2k) / (2k)!, with B the Bernoulli numbers.
const EULER_MACLAURIN: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 720.0,
    1.0 / 30_240.0,
    -1.0 / 1_209_600.0,
    1.0 / 47_900_160.0,
    -691.0 / 1_307_674_368_000.0,
    1.0 / 74_724_249_600.0,
    -3617.0 / 10_670_622_842_880_000.0,
];

/// The sum of (k / first)⁻ˢ for k from `first` to `last`, for s of at least -4. With no `last`, s
/// must be above 1.
pub(crate) fn power_sum<F: Real>(first: u64, last: Option<u64>, s: F) -> F {
    let term = |k: u64| exp(-s * log1p(F::of_count(k - first) / F::of_count(first)));
    // Until the terms change slowly they are added one by one; they are then soon negligible.
    let (mut k, mut sum) = (first, F::of(0.0));
    while F::of_count(k) < F::of(16.0) + F::of(2.0) * s {
        let next = term(k);
        sum += next;
        if Some(k) == last || k == u64::MAX || next < F::of(1e-18) * sum {
            return sum;
        }
        k += 1;
    }
    let (from, to) = (F::of_count(k), last.map_or(F::of(f64::INFINITY), F::of_count));
    let span = last.map_or(to, |last| log1p(F::of_count(last - k) / from));
    let integral = from
        * if s == F::of(1.0) { span } else { expm1((F::of(1.0) - s) * span) / (F::of(1.0) - s) };
    let end = exp(-s * span);
    let (mut slope_from, mut slope_to, mut order) = (s / from, end * s / to, s);
    let mut corrections = F::of(0.5) * (F::of(1.0) + end);
    for &coefficient in table!(EULER_MACLAURIN) {
        corrections += coefficient * (slope_from - slope_to);
        let rise = (order + F::of(1.0)) * (order + F::of(2.0));
        slope_from *= rise / (from * from);
        slope_to *= rise / (to * to);
        order += F::of(2.0);
    }
    sum + term(k) * (integral + corrections)
}

/// The counts from 1 to `last`, with masses in proportion to k⁻ˢ.
#[derive(Clone, Copy)]
pub(crate) struct PowerLaw {
    pub last: Option<u64>,
    pub s: f64,
}

impl PowerLaw {
    /// The sum of kᵖᵒʷᵉʳ⁻ˢ from 2.
    fn sum_from_two(self, power: f64) -> f64 {
        power_sum(2, self.last, self.s - power) * exp2(power - self.s)
    }

    pub fn ln_total(self) -> f64 {
        log1p(self.sum_from_two(0.0))
    }

    pub fn ln_mass(self, k: u64) -> f64 {
        -self.s * log(k as f64) - self.ln_total()
    }

    pub fn tails(self, k: u64) -> Tails {
        let whole = power_sum(1, self.last, self.s);
        let lower = power_sum(1, Some(k), self.s) / whole;
        if lower <= 0.5 {
            return Tails::new(Side::Lower, lower);
        }
        let rest = power_sum(k + 1, self.last, self.s) / whole;
        Tails::scaled(Side::Upper, rest, -self.s * log((k + 1) as f64))
    }

    /// The first four moments of X - 1, since those of X cancel when nearly all the mass is on 1.
    /// One that does not exist is NaN.
    pub fn moments_about_one(self) -> [f64; 4] {
        let sum = |power: f64| match self.last {
            Some(1) => 0.0,
            None if self.s <= power + 1.0 => f64::NAN,
            _ => self.sum_from_two(power),
        };
        let [mass, a, b, c, d] = [0.0, 1.0, 2.0, 3.0, 4.0].map(sum);
        let sums = [
            a - mass,
            b - 2.0 * a + mass,
            c - 3.0 * (b - a) - mass,
            d - 4.0 * (c + a) + 6.0 * b + mass,
        ];
        sums.map(|sum| sum / (1.0 + mass))
    }
}

/// [`PowerLaw::ln_mass`] in `f32`.
pub(crate) fn ln_power_mass(last: Option<u64>, s: f32, k: u64) -> f32 {
    -s * log(k as f32) - log(power_sum(1, last, s))
}
