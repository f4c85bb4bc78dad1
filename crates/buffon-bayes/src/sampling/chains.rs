//! A block of Markov chains.
//!
//! Each chain starts from one of a batch of importance samples, picked by weight, and takes the
//! batch's mean weight. Such a start is valid, and as spread out as the posterior. Moves that leave
//! the posterior invariant keep it properly weighted (Neal 2001), so there is no burn-in, and the
//! estimate converges even if the chains cannot mix. The chains are independent, so the spread of
//! their means allows for any autocorrelation.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::transform::uniform;
use buffon_core::{Xoshiro256x8, math};

use super::blankets::{Blankets, Walker};
use super::{Sampler, Tally, Weights};
use crate::lanes::{BATCH, Batch, pick};
use crate::{Error, Method};

/// The length of a chain.
pub(super) const SWEEPS: u64 = 256;

impl Sampler<'_> {
    pub(super) fn run_chains(
        &self,
        blankets: &Blankets<'_>,
        samples: u64,
        rng: &mut Xoshiro256x8,
        tally: &mut Tally,
    ) -> Result<(), Error> {
        let (mut batch, mut walker) = (Batch::new(&self.plan.columns), blankets.walker());
        while tally.samples < samples {
            let sweeps = (samples - tally.samples).min(SWEEPS);
            tally.samples += sweeps;
            let ln_weight = self.start(&mut batch, &mut walker, rng) + math::ln(sweeps as f64);
            let weight = tally.add_weights(&Weights::one(ln_weight));
            let mut sums = vec![0.0; tally.cells.len()];
            let mut values = vec![0.0; tally.averages.len()];
            if ln_weight.is_finite() {
                self.run_chain(&mut walker, sweeps, rng, &mut sums, &mut values)?;
            }
            for (cell, sum) in tally.cells.iter_mut().zip(sums) {
                cell.add(weight, sum / sweeps as f64);
            }
            for (average, value) in tally.averages.iter_mut().zip(values) {
                average.add(ln_weight, value / sweeps as f64);
            }
        }
        Ok(())
    }

    /// Moves `walker` to a start, and returns the logarithm of its weight, which may be zero.
    fn start(&self, batch: &mut Batch, walker: &mut Walker<'_>, rng: &mut Xoshiro256x8) -> f64 {
        self.plan.run(batch, rng);
        let ln_heaviest = batch.ln_heaviest();
        if !ln_heaviest.is_finite() {
            return ln_heaviest;
        }
        let weights = batch.weights_over(ln_heaviest);
        let total: f64 = weights.iter().sum();
        let sample = pick(&weights, uniform(rng) * total);
        walker.start_at(|variable| batch.state(&self.plan.columns, variable, sample));
        ln_heaviest + math::ln(total / BATCH as f64)
    }

    /// Adds each sweep's indicators or conditionals to `sums`, and its statistics to `values`.
    fn run_chain(
        &self,
        walker: &mut Walker<'_>,
        sweeps: u64,
        rng: &mut Xoshiro256x8,
        sums: &mut [f64],
        values: &mut [f64],
    ) -> Result<(), Error> {
        let (problem, readout, names) = (self.problem, &self.readout, &mut Vec::new());
        let mut averaged_at = vec![None; problem.sizes.len()];
        let averaged = if self.rao_blackwell { self.query.marginals } else { 0 };
        for (variable, offset) in readout.free_marginals().take(averaged) {
            averaged_at[variable] = Some(offset);
        }
        let informed =
            (0..problem.sizes.len()).filter(|&v| problem.informed[v] && problem.sizes[v] > 1);
        let order: Vec<usize> = informed.chain(problem.uninformed()).collect();

        for _ in 0..sweeps {
            walker.move_ties(rng);
            for &variable in &order {
                let mut average = |probabilities: &[f64]| {
                    let cells = averaged_at[variable].map_or(&mut [][..], |at| &mut sums[at..]);
                    cells.iter_mut().zip(probabilities).for_each(|(sum, p)| *sum += p);
                };
                if self.method == Method::Gibbs || !problem.informed[variable] {
                    walker.gibbs(variable, rng, average);
                    continue;
                }
                walker.metropolis(variable, rng);
                if averaged_at[variable].is_some() {
                    average(walker.conditional(variable));
                }
            }
            for (scope, offset) in readout.scopes.iter().zip(&readout.offsets).skip(averaged) {
                let cell = scope.iter().fold(0, |at, &v| at * problem.sizes[v] + walker.states[v]);
                sums[offset + cell] += 1.0;
            }
            for (statistic, value) in self.query.statistics.iter().zip(&mut *values) {
                let state = |place: usize| walker.states[statistic.scope.numbers[place]];
                *value += self.query.evaluate(statistic, problem, state, names)?;
            }
        }
        Ok(())
    }
}
