//! Exact sample quantiles in O(√n) memory, with errors from the order statistics around them
//! (Woodruff 1952).
//!
//! Only the draws within a window about the quantile are kept, and the window narrows as the run
//! goes on. It is so wide that the answer leaves it less than once in 10¹⁵ runs.

use alloc::vec::Vec;

use buffon_core::Xoshiro256x8;
use libm::{ceil, sqrt};

use super::{Estimator, Scrutiny, deciding};
use crate::{Accumulator, Error, Estimate, Run, StateVisitor, Warning, Warnings};

/// In standard deviations of the quantile's rank.
const WINDOW: f64 = 16.0;
const ERROR_SPAN: f64 = 2.0;
/// With fewer draws on one side, the order statistics say little about the error.
const FEW_BEYOND: f64 = 5.0;

#[derive(Clone)]
struct Window {
    probability: f64,
    ends: [f64; 2],
    draws: u64,
    below: u64,
    /// The draws at the last narrowing.
    narrowed_at: u64,
    /// Values with their counts; sorted and distinct after a narrowing.
    kept: Vec<(f64, u64)>,
}

impl Window {
    fn new(probability: f64) -> Self {
        let ends = [f64::NEG_INFINITY, f64::INFINITY];
        Self { probability, ends, draws: 0, below: 0, narrowed_at: 0, kept: Vec::new() }
    }

    #[inline]
    fn push(&mut self, value: f64, count: u64) {
        self.draws += count;
        self.below += count * u64::from(value < self.ends[0]);
        if (value >= self.ends[0]) & (value <= self.ends[1]) {
            self.kept.push((value, count));
        }
    }

    /// The quantile's rank, and that rank's standard deviation.
    fn rank(&self) -> (f64, f64) {
        let expected = self.draws as f64 * self.probability;
        (ceil(expected), sqrt(expected * (1.0 - self.probability)))
    }

    /// The draw of this rank, counted from 1, if it is in the window.
    fn order_statistic(&self, rank: f64) -> Option<(f64, u64)> {
        let mut passed = self.below;
        let reaches = |&(_, count): &(f64, u64)| {
            passed += count;
            passed as f64 >= rank
        };
        self.kept.iter().copied().find(reaches).filter(|_| rank > self.below as f64)
    }

    fn narrow(&mut self) {
        self.kept.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.kept.dedup_by(|next, first| {
            first.1 += next.1 * u64::from(next.0 == first.0);
            next.0 == first.0
        });
        let (rank, sd) = self.rank();
        let margin = WINDOW * sd + WINDOW * WINDOW;
        for (side, rank) in [rank - margin, rank + margin].into_iter().enumerate() {
            self.ends[side] = self.order_statistic(rank).map_or(self.ends[side], |found| found.0);
        }
        let [low, high] = self.ends;
        self.below += self.kept.iter().filter(|kept| kept.0 < low).map(|kept| kept.1).sum::<u64>();
        self.kept.retain(|&(value, _)| (low..=high).contains(&value));
        self.narrowed_at = self.draws;
    }

    fn estimate(&self, scrutiny: Scrutiny) -> Result<Estimate, Error> {
        Error::require_samples(self.draws, 2)?;
        if self.narrowed_at < self.draws {
            if scrutiny == Scrutiny::Quick {
                return Err(Error::Undefined("it is not yet due"));
            }
            let mut narrowed = self.clone();
            narrowed.narrow();
            return narrowed.estimate(scrutiny);
        }
        let ((rank, sd), n) = (self.rank(), self.draws as f64);
        let span = ceil(ERROR_SPAN * sd);
        let ranks = [rank - span, rank, rank + span].map(|rank| rank.clamp(1.0, n));
        let [Some(low), Some(middle), Some(high)] = ranks.map(|rank| self.order_statistic(rank))
        else {
            return Err(Error::Undefined("the quantile drifts, so the draws are not independent"));
        };
        // Where values repeat, the quantile may be a whole step away, to one side.
        let width = match middle.1 as f64 > 0.5 * sd + 1.0 {
            true => 2.1 * (high.0 - middle.0).max(middle.0 - low.0),
            false => high.0 - low.0,
        };
        let gaps = ranks[2] - ranks[0];
        Ok(Estimate::new(middle.0, width / gaps * sd, self.draws)?
            .with_degrees_of_freedom(gaps / 2.0)
            .with_warnings(Warnings::when(
                rank.min(n - rank) < FEW_BEYOND,
                Warning::FewEffectiveSamples,
            ))
            .with_warnings(Warnings::when(middle.1 == self.draws, Warning::NoVariation)))
    }
}

impl Accumulator for Window {
    /// `later` is one block's, so it has kept every draw.
    fn merge(&mut self, later: &Self) {
        later.kept.iter().for_each(|&(value, count)| self.push(value, count));
        if self.draws > self.narrowed_at + self.narrowed_at / 32 {
            self.narrow();
        }
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        let mut length = self.kept.len() as u64;
        for count in [&mut self.draws, &mut self.below, &mut self.narrowed_at, &mut length] {
            visitor.count(count);
        }
        visitor.float(&mut self.probability);
        visitor.floats(&mut self.ends);
        self.kept.resize(length as usize, (0.0, 0));
        for (value, count) in &mut self.kept {
            visitor.float(value);
            visitor.count(count);
        }
    }
}

impl Run<'_> {
    /// The least draw with at least a share `probability` of the draws at or below it. Memory grows
    /// as the square root of the number of draws.
    ///
    /// # Errors
    /// Unless `probability` is strictly between 0 and 1, and see [`Run`].
    pub fn quantile(
        &self,
        probability: f64,
        draw: impl Fn(&mut Xoshiro256x8) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        Ok(self.quantiles(&[probability], draw)?[0])
    }

    /// Several [`quantile`](Self::quantile)s from the same draws. A precision must be met by each.
    ///
    /// # Errors
    /// As for [`quantile`](Self::quantile).
    pub fn quantiles(
        &self,
        probabilities: &[f64],
        draw: impl Fn(&mut Xoshiro256x8) -> f64 + Sync,
    ) -> Result<Vec<Estimate>, Error> {
        let mut levels = Vec::new();
        for &p in probabilities {
            Error::require(p > 0.0 && p < 1.0, "a quantile's probability", p, "between 0 and 1")?;
            levels.push(Window::new(p));
        }
        let precision = self.precision();
        let outcome = Estimator::new(
            "quantiles",
            &|| levels.clone(),
            &|windows, scrutiny| {
                deciding(windows.iter().map(|window| window.estimate(scrutiny)), precision)
            },
            |block, rng, windows| {
                for number in block.draws() {
                    // Adding 0 turns -0 into 0, so that equal values are one value.
                    let value = Error::finite(draw(rng), number)? + 0.0;
                    windows.iter_mut().for_each(|window| window.push(value, 1));
                }
                Ok(())
            },
        )
        .tally(self)?;
        (0..levels.len())
            .map(|level| outcome.estimate(|all| all[level].estimate(Scrutiny::Full)))
            .collect()
    }
}
