//! The hypergeometric distribution.

use super::prelude::*;
use crate::search::steps::FAMILY_ROUNDING;
use crate::special::contingency::Table;
use crate::special::short::counts::{FACTORIALS, ln_poisson, ln_poisson_peak};
use crate::variates::table::fill_from_table;

/// The number of successes among draws without replacement from a finite population.
///
/// Draws are by the ratio of uniforms (Stadlober 1990), or from the urn itself when they are few. A
/// long `fill` builds an alias table. Draws and function values take bounded time at any size.
#[derive(Clone, Copy, PartialEq)]
pub struct Hypergeometric {
    population: u64,
    successes: u64,
    draws: u64,
}

impl Hypergeometric {
    /// `draws` items are taken from `population`, of which `successes` count.
    ///
    /// # Errors
    /// When `successes` or `draws` exceeds `population`.
    #[inline]
    pub fn new(population: u64, successes: u64, draws: u64) -> Result<Self, Error> {
        let check = Check("hypergeometric");
        check.count(successes <= population, "successes", successes, "at most the population")?;
        check.count(draws <= population, "draws", draws, "at most the population")?;
        Ok(Self { population, successes, draws })
    }

    fn peak(&self) -> u64 {
        let [population, successes, draws] =
            [self.population, self.successes, self.draws].map(u128::from);
        ((draws + 1).saturating_mul(successes + 1) / (population + 2)) as u64
    }

    /// The shorter tail at k, and the table from which its masses fall.
    fn outer_table(&self, k: u64) -> (Side, Table) {
        match self.table(k) {
            table if table.lower_tail_is_short() => (Side::Lower, table.mirrored()),
            _ => (Side::Upper, self.table(k + 1)),
        }
    }

    /// The counts of successes and failures, drawn and left, when k successes are drawn.
    #[inline]
    fn table(&self, k: u64) -> Table {
        let drawn_failures = self.draws - k;
        Table([
            k,
            drawn_failures,
            self.successes - k,
            self.population - self.successes - drawn_failures,
        ])
    }
}

family! {
    Hypergeometric::new(population: u64, successes: u64, draws: u64) -> Discrete,
    name: "hypergeometric",
    drawn_by: "the urn, or the ratio of uniforms",
    cases: "52 13 5; 500 50 100; 100 90 60; 100 60 41; 100 59 41; 1e4 5e3 4e3; 1e6 50 1e3; \
        1e9 4e8 1e5; 5e15 5e14 5e13",
}

impl Law for Hypergeometric {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        self.draws.saturating_sub(self.population - self.successes)..=self.draws.min(self.successes)
    }

    fn tails_within(&self, k: u64) -> Tails {
        let (side, start) = self.outer_table(k);
        let ln_mass = start.ln_mass();
        Tails::scaled(side, start.upper_sum() * exp(ln_mass.low), ln_mass.high)
    }

    /// A mass has nine factorials, and the errors reach about 120 ulps.
    fn rounding(&self) -> f64 {
        4.0 * FAMILY_ROUNDING
    }

    fn invert(&self, level: Level) -> u64 {
        guess_by_moments(self, level)
    }

    fn moments(&self) -> Moments {
        let Self { population, successes, draws } = *self;
        let share = |count: u64| count as f64 / population.max(1) as f64;
        let mean = draws as f64 * share(successes);
        let left = (population - draws) as f64 / (population.max(2) - 1) as f64;
        (Some(mean), Some(mean * share(population - successes) * left))
    }

    fn likeliest(&self) -> Option<u64> {
        Some(self.peak())
    }

    fn higher_moments(&self) -> Moments {
        shape_by_counts(self)
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_counts(self)
    }

    fn short_split(&self, k: u64) -> Split {
        let (side, start) = self.outer_table(k);
        match short::exp(self.short_ln_density(k + u64::from(side == Side::Upper))) {
            mass @ 1e-6.. => Split::new(side, mass * start.upper_sum()),
            _ => Split::UNKNOWN,
        }
    }
}

impl DensityLaw for Hypergeometric {
    fn ln_density_within(&self, k: u64) -> f64 {
        self.table(k).ln_mass().high
    }

    #[inline(always)]
    fn short_ln_density(&self, k: u64) -> f64 {
        let (Table(cells), total) = (self.table(k), self.population);
        let (rows, columns) =
            ([self.draws, total - self.draws], [self.successes, total - self.successes]);
        if total < FACTORIALS.len() as u64 {
            let pair = |a: u64, b: u64| FACTORIALS[a as usize] * FACTORIALS[b as usize];
            let front = pair(rows[0], rows[1]) / pair(total, 0) * pair(columns[0], columns[1]);
            return short::ln(front / (pair(cells[0], cells[1]) * pair(cells[2], cells[3])));
        }
        // The cells are Poisson counts, given their margins. With a large spread, the rounding of
        // their means would show.
        let mean = |i: usize| rows[i / 2] as f64 * (columns[i % 2] as f64 / total as f64);
        let least = at_most(at_most(mean(0), mean(1)), at_most(mean(2), mean(3)));
        let front = ln_poisson_peak(total)
            - (ln_poisson_peak(rows[0]) + ln_poisson_peak(rows[1]))
            - (ln_poisson_peak(columns[0]) + ln_poisson_peak(columns[1]));
        only_if((least <= 500.0) & (total < 1 << 40), front)
            + (ln_poisson(cells[0], mean(0)) + ln_poisson(cells[1], mean(1)))
            + (ln_poisson(cells[2], mean(2)) + ln_poisson(cells[3], mean(3)))
    }
}

impl Sampler<u64> for Hypergeometric {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        let (low, high) = self.bounds().into_inner();
        if high - low <= URN_UP_TO {
            self.draw_from_urn(rng)
        } else {
            self.draw_by_ratio(&self.envelope(), rng)
        }
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        if fill_from_table(self, |k| self.table(k).step_ratio(), rng, out) {
            return;
        }
        let (low, high) = self.bounds().into_inner();
        if high - low <= URN_UP_TO {
            return out.fill_with(|| self.draw_from_urn(rng));
        }
        let envelope = self.envelope();
        out.fill_with(|| self.draw_by_ratio(&envelope, rng));
    }
}

impl Hypergeometric {
    /// Draws the smallest margin of the table, whose size is that of the support less one.
    fn draw_from_urn<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        let Self { population, successes, draws } = *self;
        let (marked, taken) =
            (successes.min(population - successes), draws.min(population - draws));
        let mut hits = 0;
        for i in 0..marked.min(taken) {
            hits += u64::from(
                transform::integer_up_to(rng, population - 1 - i) < marked.max(taken) - hits,
            );
        }
        let marked_drawn = if taken == draws { hits } else { marked - hits };
        if marked == successes { marked_drawn } else { draws - marked_drawn }
    }

    fn envelope(&self) -> Envelope {
        let mode = self.peak();
        let table = self.table(mode);
        // 2 √(2 / e) and 3 - 2 √(3 / e).
        let width = 1.715_527_769_921_413_5 * sqrt(self.moments().1.unwrap_or(0.0) + 0.5)
            + 0.898_916_162_058_898_8;
        Envelope { mode, centre: 0.5 - table.excess(), width, ln_peak: table.ln_weight() }
    }

    fn draw_by_ratio<R: Rng + ?Sized>(&self, envelope: &Envelope, rng: &mut R) -> u64 {
        loop {
            let u = transform::uniform_open(rng);
            let offset =
                envelope.centre + envelope.width * (transform::uniform_open(rng) - 0.5) / u;
            let k = envelope.mode.checked_add_signed(libm::floor(offset) as i64);
            if let Some(k) = k.filter(|k| self.bounds().contains(k))
                && 2.0 * lanes::ln_normal(u) <= self.table(k).ln_weight() - envelope.ln_peak
            {
                return k;
            }
        }
    }
}

/// Up to this many draws from the urn cost less than one by rejection.
const URN_UP_TO: u64 = 40;

/// The rectangle of the ratio of uniforms. Its centre is measured from the mode.
struct Envelope {
    mode: u64,
    centre: f64,
    width: f64,
    ln_peak: f64,
}
