//! The binomial distribution.

use super::prelude::*;
use crate::special::beta::BetaPoint;
use crate::special::double_length::DoubleLength;
use crate::special::saddle::{deviance, ln_1p_minus, ln_factorial_rest, ln_poisson_mass};
use crate::special::short::beta::Shapes;
use crate::variates::count::{Hat, SEARCH_BELOW, excess_over, split_product};
use crate::variates::count_search::search;
use crate::variates::table::fill_from_table;

/// The number of successes in n independent trials of probability p.
///
/// Draws are by inversion below a mean of 10, and by transformed rejection (Hörmann 1993) from there
/// on, in integers where a float would lose the low bits. A long `fill` builds an alias table.
#[derive(Clone, Copy, PartialEq)]
pub struct Binomial {
    n: u64,
    p: f64,
    method: Method,
}

impl Binomial {
    /// With `n` trials, any number that fits `u64`.
    ///
    /// # Errors
    /// Unless `p` is between 0 and 1.
    #[inline]
    pub fn new(n: u64, p: f64) -> Result<Self, Error> {
        let check = Check("binomial");
        check.probability("p", p)?;
        Ok(Self { n, p, method: Method::new(n, at_most(p, 1.0 - p)) })
    }

    /// k - n p, without rounding either term.
    fn excess(&self, k: u64) -> f64 {
        (DoubleLength::from(k) - DoubleLength::from(self.n) * DoubleLength::from(self.p)).high
    }
}

family! {
    Binomial::new(n: u64, p: f64) -> Discrete,
    name: "binomial",
    drawn_by: "search, or transformed rejection from a mean of 10",
    fitted_to: Counts,
    cases: "10 0.25; 1000 0.3; 63 0.1; 64 0.9; 20 0.499; 20 0.5; 1000 0.00999; 1000 0.99; \
        150 0.501; 13000 0.5; 15000 0.5; 1e9 0.6; 18014398509481984 0.5; \
        9223372036854775808 1e-18",
}

impl Law for Binomial {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        let end = |full| if full { self.n } else { 0 };
        end(self.p == 1.0)..=end(self.p > 0.0)
    }

    fn tails_within(&self, k: u64) -> Tails {
        let point = BetaPoint::new((k + 1) as f64, (self.n - k) as f64, self.p);
        point.with_gap(self.excess(k) + (1.0 - self.p)).tails().mirrored()
    }

    fn invert(&self, level: Level) -> u64 {
        guess_by_moments(self, level)
    }

    fn moments(&self) -> Moments {
        let mean = self.n as f64 * self.p;
        (Some(mean), Some(mean * (1.0 - self.p)))
    }

    fn likeliest(&self) -> Option<u64> {
        Some(((self.n as f64 + 1.0) * self.p) as u64)
    }

    fn higher_moments(&self) -> Moments {
        let spread = self.p * (1.0 - self.p);
        let variance = self.n as f64 * spread;
        (Some((1.0 - 2.0 * self.p) / sqrt(variance)), Some((1.0 - 6.0 * spread) / variance))
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_counts(self)
    }

    #[inline(always)]
    fn short_split(&self, k: u64) -> Split {
        Shapes((self.n - k) as f64, (k + 1) as f64).split(1.0 - self.p, self.p)
    }
}

impl DensityLaw for Binomial {
    fn ln_density_within(&self, k: u64) -> f64 {
        if k == 0 {
            return self.n as f64 * log1p(-self.p);
        }
        if k == self.n {
            return self.n as f64 * log(self.p);
        }
        BetaPoint::new(k as f64, (self.n - k) as f64, self.p).with_gap(self.excess(k)).ln_mass()
    }

    #[inline(always)]
    fn short_ln_density(&self, k: u64) -> f64 {
        let n = self.n as f64;
        let (successes, failures) = (n * self.p, n * (1.0 - self.p));
        let whole = only_if(
            (at_most(successes, failures) <= 1e5) & (n <= 1e12),
            counts::ln_poisson_peak(self.n),
        );
        counts::ln_poisson(k, successes) + counts::ln_poisson(self.n - k, failures) - whole
    }
}

impl Sampler<u64> for Binomial {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.method.draw(self.n, self.p, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        let odds = self.p / (1.0 - self.p);
        if fill_from_table(self, |k| (self.n - k) as f64 * odds / (k + 1) as f64, rng, out) {
            return;
        }
        let Method::Reject(hat) = &self.method else {
            return out.fill_with(|| self.draw(rng));
        };
        hat.fill(rng, out, |k, height| {
            accepts(self.n, at_most(self.p, 1.0 - self.p), hat, k, height)
        });
        if self.p > 0.5 {
            out.iter_mut().for_each(|k| *k = self.n - *k);
        }
    }
}

#[cfg(feature = "alloc")]
impl Binomial {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Trials(sample.high), Probability(sample.mean / sample.high)])
    }
}

/// How to draw the count of the rarer outcome.
#[derive(Clone, Copy, PartialEq)]
enum Method<F = f64> {
    Search { mass_of_zero: F, odds: F },
    Reject(Hat<F>),
}

impl<F: Real> Method<F> {
    #[inline]
    fn new(n: u64, p: F) -> Self {
        if F::of_count(n) * p >= F::of(SEARCH_BELOW) {
            return Self::Reject(Hat::binomial(n, p));
        }
        let q = F::of(1.0) - p;
        let mass_of_zero = if n < 64 && !F::IS_SINGLE {
            let (mut power, mut square, mut bits) = (F::of(1.0), q, n);
            while bits > 0 {
                power *= if bits & 1 == 1 { square } else { F::of(1.0) };
                square *= square;
                bits >>= 1;
            }
            power
        } else {
            lanes::exp_normal(F::of_count(n) * (ln_1p_minus(-p) - p))
        };
        Self::Search { mass_of_zero, odds: p / q }
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(&self, n: u64, p: F, rng: &mut R) -> u64 {
        let (trials, rarer) = (F::of_count(n), at_most(p, F::of(1.0) - p));
        let k = match self {
            Self::Search { mass_of_zero, odds } => {
                search(rng, *mass_of_zero, move |k| (trials - k) * *odds)
            }
            Self::Reject(hat) => hat.draw(rng, |k, height| accepts(n, rarer, hat, k, height)),
        };
        if p > F::of(0.5) { n - k } else { k }
    }
}

/// Whether `height` is under the mass at k over the mass at the mode, for p up to one half.
#[inline]
fn accepts<F: Real>(n: u64, p: F, hat: &Hat<F>, k: u64, height: F) -> bool {
    if k > n {
        return false;
    }
    let mode = hat.count_below(p);
    let (variance, distance) =
        (F::of_count(n) * p * (F::of(1.0) - p), F::of_count(k.abs_diff(mode)));
    if distance < F::of(0.5) * variance - F::of(1.0) {
        // The bounds of Kachitvichyanukul and Schmeiser (1988) around the normal curve.
        let inverse = F::of(1.0) / variance;
        let slack = distance
            * inverse
            * ((distance * (distance * (F::of(1.0 / 3.0)) + F::of(0.625)) + F::of(1.0 / 6.0))
                * inverse
                + F::of(0.5));
        let above = F::rough_ln(height) + F::of(0.5) * distance * distance * inverse;
        if above.magnitude() > slack + F::of(short::ROUGH_LN_ERROR) {
            return above < F::of(0.0);
        }
    }
    // These products would overflow `f32`.
    if distance <= F::of(15.0) && !F::IS_SINGLE {
        let (mut rise, mut fall) = (F::of(1.0), F::of(1.0));
        for j in k.min(mode)..k.max(mode) {
            rise *= F::of_count(n - j) * p;
            fall *= F::of_count(j + 1) * (F::of(1.0) - p);
        }
        return if k > mode { height * fall <= rise } else { height * rise <= fall };
    }
    let ln_weight = |k: u64| {
        let cell = |count: u64, share: F, excess: F| {
            deviance(F::of_count(count), F::of_count(n) * share, excess)
                + ln_factorial_rest(F::of_count(count))
        };
        -cell(k, p, hat.excess(k)) - cell(n - k, F::of(1.0) - p, -hat.excess(k))
    };
    lanes::ln_normal(height) <= ln_weight(k) - ln_weight(mode)
}

twin! {
    BinomialF32::new(n: u64, p: f32; method: Method<f32>) of Binomial,
    ln_pmf(k: u64 in n * u64::from(p == 1.0)..=n * u64::from(p > 0.0)) = {
        let (k, p) = if p > 0.5 { (n - k, 1.0 - p) } else { (k, p) };
        let (trials, excess) = (n as f32, excess_over(split_product(n, p), k));
        let cell = |count: u64, mean: f32, excess| ln_poisson_mass(count as f32, mean, excess, log(mean));
        cell(k, trials * p, excess) + cell(n - k, trials * (1.0 - p), -excess) + ln_factorial_rest(trials)
    },
}

impl BinomialF32 {
    /// As [`Binomial::new`].
    ///
    /// # Errors
    /// Unless `p` is between 0 and 1.
    #[inline]
    pub fn new(n: u64, p: f32) -> Result<Self, Error> {
        Check("binomial").probability("p", p)?;
        Ok(Self { n, p, method: Method::new(n, at_most(p, 1.0 - p)) })
    }
}

impl Sampler<u64> for BinomialF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.method.draw(self.n, self.p, rng)
    }
}
