//! The beta-binomial distribution.

use super::prelude::*;
use crate::special::marching;
use crate::special::saddle::{deviance, ln_factorial_rest};
use crate::variates::table::fill_from_table;
use crate::{Beta, Binomial};

/// The number of successes in n trials whose shared probability is a beta variate.
///
/// ```
/// let flat = buffon_dist::BetaBinomial::new(9, 1.0, 1.0)?;
/// assert!((flat.pmf(4) - 0.1).abs() < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct BetaBinomial {
    n: u64,
    a: f64,
    b: f64,
    beta: Beta,
}

impl BetaBinomial {
    /// With mean `n a / (a + b)`.
    ///
    /// # Errors
    /// Unless `a` and `b` are from 1e-15 to 1e15.
    #[inline]
    pub fn new(n: u64, a: f64, b: f64) -> Result<Self, Error> {
        let check = Check("beta_binomial");
        for (name, shape) in [("a", a), ("b", b)] {
            check.that((1e-15..=1e15).contains(&shape), name, shape, "from 1e-15 to 1e15")?;
        }
        Ok(Self { n, a, b, beta: Beta::new(a, b)? })
    }

    /// The log-mass, for any real numbers of successes and failures. It is the binomial mass times
    /// the prior over the posterior density, all at the posterior mean and in saddle-point form.
    fn ln_mass(&self, successes: f64, failures: f64) -> f64 {
        let (a, b, n) = (self.a, self.b, self.n as f64);
        let total = a + b + n;
        let (x, y) = ((a + successes) / total, (b + failures) / total);
        let gap = (successes * b - failures * a) / total;
        let deviances = deviance(successes, n * x, gap)
            + deviance(failures, n * y, -gap)
            + deviance(a, (a + b) * x, -gap)
            + deviance(b, (a + b) * y, gap);
        let choose =
            |i: f64, j: f64| ln_factorial_rest(i + j) - ln_factorial_rest(i) - ln_factorial_rest(j);
        let spreads = ln_ratio(a * (b / (a + b)), total * x * y);
        choose(successes, failures) + choose(a, b) - choose(a + successes, b + failures) + spreads
            - deviances
    }

    /// The mass one success up over the mass here.
    fn step_ratio(&self, successes: f64, failures: f64) -> f64 {
        failures * (successes + self.a) / ((successes + 1.0) * (failures - 1.0 + self.b))
    }

    fn mirrored(&self) -> Self {
        Self { a: self.b, b: self.a, ..*self }
    }

    /// The logarithm of the mass of `count` counts from `first` on.
    fn ln_run(&self, first: u64, count: u64) -> f64 {
        let (successes, failures) = (first as f64, (self.n - first) as f64);
        let ln_first = self.ln_mass(successes, failures);
        let ln_term = |i: f64| self.ln_mass(successes + i, (failures - i).max(0.0)) - ln_first;
        ln_first
            + log(marching::sum(count, |i| self.step_ratio(successes + i, failures - i), &ln_term))
    }

    /// ln P(X ≥ `first`). The masses are not smooth at n, so if they matter there, half of them are
    /// summed from that end.
    fn ln_from(&self, first: u64) -> f64 {
        let (count, n) = (self.n - first + 1, self.n as f64);
        if count < 1024 || self.ln_mass(n, 0.0) + log(n) + 45.0 < self.ln_density_within(first) {
            return self.ln_run(first, count);
        }
        ln_add_exp(self.ln_run(first, count / 2), self.mirrored().ln_run(0, count - count / 2))
    }

    #[inline]
    fn count<R: Rng + ?Sized>(&self, p: f64, rng: &mut R) -> u64 {
        Binomial::new(self.n, p).map_or(0, |binomial| binomial.draw(rng))
    }
}

family! {
    BetaBinomial::new(n: u64, a: f64, b: f64) -> Discrete,
    name: "beta_binomial",
    drawn_by: "a beta and a binomial",
    fitted_to: Counts,
    cases: "20 2 3; 100 0.5 0.5; 50 1e-3 2; 1000 600 400; 1e9 3 0.7",
}

impl Law for BetaBinomial {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        0..=self.n
    }

    fn tails_within(&self, k: u64) -> Tails {
        let tail = |side| match side {
            Side::Lower => Tails::from_ln(side, self.mirrored().ln_from(self.n - k)),
            Side::Upper => Tails::from_ln(side, self.ln_from(k + 1)),
        };
        let side = Side::of(k as f64 + 0.5 - self.n as f64 * (self.a / (self.a + self.b)));
        Some(tail(side)).filter(|tails| tails.get(side) < 0.9).unwrap_or_else(|| tail(side.other()))
    }

    fn invert(&self, level: Level) -> u64 {
        let (n, sum) = (self.n as f64, self.a + self.b);
        if n < 10.0 * sum {
            return guess_by_moments(self, level);
        }
        (n * self.beta.point_at(level.side, level.p)) as u64
    }

    /// Its sums have up to a thousand terms.
    fn rounding(&self) -> f64 {
        4.0 * crate::search::steps::FAMILY_ROUNDING
    }

    fn moments(&self) -> Moments {
        let (n, sum) = (self.n as f64, self.a + self.b);
        let mean = n * (self.a / sum);
        (Some(mean), Some(mean * (self.b / sum) * (sum + n) / (sum + 1.0)))
    }

    fn likeliest(&self) -> Option<u64> {
        let (a, b) = (self.a - 1.0, self.b - 1.0);
        if a > 0.0 && b > 0.0 {
            Some(((self.n as f64 + 1.0) * (a / (a + b))) as u64)
        } else {
            (a != 0.0 || b != 0.0).then_some(if a > b { self.n } else { 0 })
        }
    }

    fn higher_moments(&self) -> Moments {
        let (n, sum) = (self.n as f64, self.a + self.b);
        let (spread, lean) = (self.a / sum * (self.b / sum), (self.b - self.a) / sum);
        let variance = n * spread * (sum + n) / (sum + 1.0);
        let excess = sum * (sum - 1.0)
            + 6.0 * n * (sum + n) * (1.0 - spread * (5.0 * sum + 6.0) / (sum + 1.0))
            - 6.0 * spread * sum * sum;
        (
            Some(lean * (sum + 2.0 * n) / (sum + 2.0) / sqrt(variance)),
            Some(excess / ((sum + 2.0) * (sum + 3.0) * variance)),
        )
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_counts(self)
    }
}

impl DensityLaw for BetaBinomial {
    fn ln_density_within(&self, k: u64) -> f64 {
        self.ln_mass(k as f64, (self.n - k) as f64)
    }
}

impl Sampler<u64> for BetaBinomial {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.count(self.beta.draw(rng), rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        if !fill_from_table(self, |k| self.step_ratio(k as f64, (self.n - k) as f64), rng, out) {
            self.beta.draw_all(rng, lanes::bytemuck::cast_slice_mut(out));
            out.iter_mut().for_each(|slot| *slot = self.count(f64::from_bits(*slot), rng));
        }
    }
}

#[cfg(feature = "alloc")]
impl BetaBinomial {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (n, share) = (sample.high, sample.mean / sample.high);
        let inflation = sample.sd() * sample.sd() / (sample.mean * (1.0 - share));
        let sum = ((n - inflation) / (inflation - 1.0).max(0.05)).max(0.1);
        Plan::new([Trials(n), Positive(share * sum), Positive((1.0 - share) * sum)])
    }
}
