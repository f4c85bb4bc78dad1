//! A block of independent weighted samples.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::{Rng, dispatch, math};

use super::{Sampler, Tally, Weights};
use crate::Error;
use crate::lanes::{BATCH, Batch, Histograms, Sums};

/// Sums keep their scale until a weight passes it by this logarithm, since a change is costly.
const HEADROOM: f64 = 40.0;

impl Sampler<'_> {
    pub(super) fn draw_weighted(
        &self,
        samples: u64,
        rng: &mut dyn Rng,
        tally: &mut Tally,
    ) -> Result<(), Error> {
        // Marginals come first, and Rao-Blackwellised ones are not counted.
        let averaged = if self.rao_blackwell { self.query.marginals } else { 0 };
        let mut histograms = Histograms::new(&self.plan.columns, &self.readout.scopes[averaged..]);
        let drain = |histograms: &mut Histograms, tally: &mut Tally| {
            histograms.drain(|scope, combination, [weight, square]| {
                let cell = &mut tally.cells[self.readout.offsets[averaged + scope] + combination];
                cell.0 = [cell.0[0] + weight, cell.0[1] + square, cell.0[2] + square];
            });
        };
        let mut batch = Batch::new(&self.plan.columns);
        let mut weights = vec![[0.0; 2]; BATCH];
        while tally.samples < samples {
            let count = (samples - tally.samples).min(BATCH as u64);
            tally.samples += count;
            self.plan.run(&mut batch, rng);
            batch.ln_weights[count as usize..].fill(f64::NEG_INFINITY);

            let (ln_heaviest, mut ln_scale) = (batch.ln_heaviest(), tally.weights.ln_scale);
            if ln_heaviest == f64::NEG_INFINITY {
                tally.weights.units += count;
                continue;
            }
            if ln_heaviest > ln_scale + HEADROOM {
                drain(&mut histograms, tally);
                ln_scale = ln_heaviest;
            }
            let [sum, squares] = scaled_weights(&batch.ln_weights, ln_scale, &mut weights);
            tally.add_weights(&Weights { units: count, ln_scale, ln_heaviest, sum, squares });
            histograms.add(&mut batch, &weights);
            self.average_conditionals(&batch, &weights, tally);
            self.average_statistics(&batch, count as usize, tally)?;
        }
        drain(&mut histograms, tally);
        Ok(())
    }

    fn average_conditionals(&self, batch: &Batch, weights: &[Sums], tally: &mut Tally) {
        let Some(blankets) = &self.blankets else { return };
        let mut walker = blankets.walker();
        for (sample, &[weight, _]) in weights.iter().enumerate().filter(|(_, sums)| sums[0] > 0.0) {
            walker.start_at(|variable| batch.state(&self.plan.columns, variable, sample));
            for (variable, offset) in self.readout.free_marginals() {
                let cells = tally.cells[offset..].iter_mut();
                cells.zip(walker.conditional(variable)).for_each(|(cell, &p)| cell.add(weight, p));
            }
        }
    }

    fn average_statistics(
        &self,
        batch: &Batch,
        count: usize,
        tally: &mut Tally,
    ) -> Result<(), Error> {
        let names = &mut Vec::new();
        for (statistic, average) in self.query.statistics.iter().zip(&mut tally.averages) {
            for (sample, &ln_weight) in batch.ln_weights[..count].iter().enumerate() {
                let variables = &statistic.scope.numbers;
                let state =
                    |place: usize| batch.state(&self.plan.columns, variables[place], sample);
                let value = match ln_weight.is_finite() {
                    true => self.query.evaluate(statistic, self.problem, state, names)?,
                    false => 0.0,
                };
                average.add(ln_weight, value);
            }
        }
        Ok(())
    }
}

/// Fills `weights` with each weight over the scale and its square, and returns their sums.
fn scaled_weights(ln_weights: &[f64], ln_scale: f64, weights: &mut [Sums]) -> Sums {
    let mut totals = [[0.0; 2]; 4];
    dispatch!(_ => {
        for (sums, ln_weight) in weights.iter_mut().zip(ln_weights) {
            let weight = math::exp(ln_weight - ln_scale);
            *sums = [weight, weight * weight];
        }
        for group in weights.as_chunks::<4>().0 {
            let totals = totals.as_flattened_mut().iter_mut();
            totals.zip(group.as_flattened()).for_each(|(total, term)| *total += term);
        }
    });
    [0, 1].map(|power| totals.iter().map(|total| total[power]).sum())
}
