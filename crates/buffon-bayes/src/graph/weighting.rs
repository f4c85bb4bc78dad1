//! Likelihood weighting on a graph, as a job for a [`Run`].

use alloc::vec::Vec;

use buffon_core::Xoshiro256x8;
use buffon_core::transform::exponential;
use buffon_estimate::{Block, Estimate, Job, Run, TailedMean, Warning, Warnings};

use super::{Graph, Values};
use crate::Error;
use crate::sampling::{Average, Tally, Weights};

/// Samples are thinned this many at a time, so that the heaviest weight so far is a fair scale.
const THINNED_TOGETHER: usize = 512;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Mean,
    Probability,
    LnEvidence,
}

pub(super) struct Weighting<'a> {
    pub graph: &'a Graph<'a>,
    pub function: &'a (dyn Fn(&Values) -> f64 + Sync),
    pub goal: Goal,
}

impl Weighting<'_> {
    pub fn run(&self, run: &Run<'_>) -> Result<Estimate, Error> {
        let outcome = run.execute(self)?;
        Ok(self.read(&outcome.tally)?.with_warnings(outcome.warnings))
    }

    fn read(&self, (tally, unweighted): &(Tally, TailedMean)) -> Result<Estimate, Error> {
        let weights = &tally.weights;
        if weights.sum == 0.0 {
            return Err(Error::NoWeight { samples: weights.units });
        }
        let estimate = match self.goal {
            Goal::LnEvidence => weights.ln_evidence()?,

            Goal::Mean if !self.graph.has_observations => {
                let mean = unweighted.estimate()?;
                Estimate::new(mean.value(), mean.std_error(), weights.units)?
                    .with_warnings(mean.warnings())
            }
            goal => {
                let possible = if goal == Goal::Mean { Average::NO_RANGE } else { [0.0, 1.0] };
                let (value, std_error, varies) =
                    tally.averages[0].moments(possible, weights.grain())?;
                let constant =
                    if varies { Warnings::default() } else { Warning::NoVariation.into() };
                let heavy = unweighted
                    .estimate()
                    .is_ok_and(|mean| mean.warnings().contains(Warning::InfiniteVariance));
                let doubts = if heavy { Warning::InfiniteVariance.into() } else { constant };
                Estimate::new(value, std_error, weights.units)?.with_warnings(doubts)
            }
        };
        let few = if weights.are_too_few() {
            Warning::FewEffectiveSamples.into()
        } else {
            Warnings::default()
        };
        Ok(estimate.with_effective_samples(weights.effective()).with_warnings(few))
    }
}

impl Job for Weighting<'_> {
    /// Beside the weighted sums, the values that rejection by weight keeps, whose tails are judged.
    type Tally = (Tally, TailedMean);
    type Error = Error;

    fn empty(&self) -> Self::Tally {
        (Tally::new(0, 1), TailedMean::new())
    }

    fn draw_block(
        &self,
        block: Block,
        rng: &mut Xoshiro256x8,
        (tally, unweighted): &mut Self::Tally,
    ) -> Result<(), Error> {
        let (mut values, mut waiting) = (Values::default(), Vec::new());
        for draw in block.draws() {
            let ln_weight = self.graph.draw(&mut values, rng)?;
            let value = if ln_weight.is_finite() { (self.function)(&values) } else { 0.0 };
            values.check()?;
            if !value.is_finite() {
                return Err(Error::InvalidQuery(alloc::format!(
                    "the function gave {value} at draw {draw}"
                )));
            }
            tally.add_weights(&Weights::one(ln_weight));
            tally.averages[0].add(ln_weight, value);
            if ln_weight.is_finite() {
                waiting.push((ln_weight, value));
            }
            if waiting.len() == THINNED_TOGETHER || draw + 1 == block.draws().end {
                for (ln_weight, value) in waiting.drain(..) {
                    let shortfall = tally.weights.ln_heaviest - ln_weight;
                    if shortfall == 0.0 || exponential(rng) > shortfall {
                        unweighted.push(value);
                    }
                }
            }
        }
        Ok(())
    }

    fn estimate(&self, tally: &Self::Tally) -> Option<Estimate> {
        self.read(tally).ok()
    }
}
