//! The steps that draw and weigh a batch.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::transform::fill_uniform;
use buffon_core::{Rng, SimdLevel, dispatch, math};

use super::batch::{BATCH, Batch, Column, Columns, Index, store};
use super::thresholds::Thresholds;
use crate::problem::Factor;

#[derive(Clone, Debug)]
pub(crate) struct Step(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Draw(Thresholds),
    /// Adds a table's entry to the weight's logarithm.
    Weigh(Index, Vec<f64>),
    /// Draws a variable in proportion to a product of rows, whose sum multiplies the weight.
    Product {
        variable: usize,
        parts: Vec<(Index, Vec<f64>)>,
    },
}

/// A proposal: samples that, with their weights, follow the posterior. The mean weight estimates
/// the probability of the evidence.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub columns: Columns,
    steps: Vec<Step>,
    /// The part of the weight's logarithm that all samples share. No step adds to it.
    ln_bound: f64,
}

impl Plan {
    pub fn new(sizes: &[usize]) -> Self {
        Self { columns: Columns::new(sizes), steps: Vec::new(), ln_bound: 0.0 }
    }

    /// The logarithm of a weight that no sample can exceed.
    pub fn ln_weight_bound(&self) -> f64 {
        self.ln_bound
    }

    /// Whether all weights are equal, so that the samples follow the posterior as they are.
    pub fn is_exact(&self) -> bool {
        self.steps.iter().all(|step| matches!(step.0, Kind::Draw(_)))
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    /// Adds a variable of the plan's own, and returns its number.
    pub fn add_variable(&mut self, size: usize) -> usize {
        self.columns.add(size)
    }

    /// Draws the last variable of a table's scope in proportion to its row.
    pub fn draw(&mut self, table: Factor) {
        self.push(self.draw_from_product(vec![table]));
    }

    /// A step that draws the variable that ends the scopes of all `tables`. If they are several, the
    /// sum of their rows' product must be at most 1, and multiplies the weight.
    pub fn draw_from_product(&self, tables: Vec<Factor>) -> Step {
        let given = tables[0].scope.len() - 1;
        let variable = tables[0].scope[given];
        let indexed = |t: Factor| (self.columns.index(&t.scope[..t.scope.len() - 1]), t.values);
        let (column, size) = (self.columns.first(variable), self.columns.sizes[variable]);
        Step(match <[_; 1]>::try_from(tables.into_iter().map(indexed).collect::<Vec<_>>()) {
            Ok([(index, rows)]) => Kind::Draw(Thresholds::new(index, column, size, &rows)),
            Err(parts) => Kind::Product { variable, parts },
        })
    }

    /// Multiplies the weight by a factor, given as logarithms, of variables that are already drawn.
    pub fn weigh(&mut self, mut ln_factor: Factor) {
        // Rows that sum to 1 do so only to rounding, which is not worth a step.
        const ROUNDING: f64 = 1e-14;
        let most = ln_factor.largest();
        self.ln_bound += most;
        if ln_factor.values.iter().any(|&value| value < most - ROUNDING) {
            ln_factor.values.iter_mut().for_each(|value| *value -= most);
            self.push(Step(Kind::Weigh(self.columns.index(&ln_factor.scope), ln_factor.values)));
        }
    }

    /// Overwrites `batch` with new samples.
    pub fn run(&self, batch: &mut Batch, rng: &mut dyn Rng) {
        batch.ln_weights.fill(self.ln_bound);
        let can_shuffle = !matches!(SimdLevel::current(), SimdLevel::Scalar | SimdLevel::Sse2);
        dispatch!(simd => for Step(step) in &self.steps {
            match step {
                Kind::Draw(thresholds) => thresholds.draw(simd, can_shuffle, batch, rng),
                Kind::Weigh(index, ln_values) => {
                    index.words(&batch.columns, &mut batch.rows[0]);
                    for (ln_weight, &row) in batch.ln_weights.iter_mut().zip(&batch.rows[0]) {
                        *ln_weight += ln_values[row as usize];
                    }
                }
                Kind::Product { variable, parts } => {
                    batch.rows.resize(batch.rows.len().max(parts.len()), [0; BATCH]);
                    for ((index, _), rows) in parts.iter().zip(&mut batch.rows) {
                        index.words(&batch.columns, rows);
                    }
                    self.draw_product(*variable, parts, batch, rng);
                }
            }
        });
    }

    #[inline(never)]
    fn draw_product(
        &self,
        variable: usize,
        parts: &[(Index, Vec<f64>)],
        batch: &mut Batch,
        rng: &mut dyn Rng,
    ) {
        let size = self.columns.sizes[variable];
        let out = &mut batch.columns[self.columns.first(variable)..];
        // Each uniform gives way to the sum of its sample's row.
        let mut uniforms = vec![0.0; BATCH];
        fill_uniform(rng, &mut uniforms);
        // Arrays of a known length let the compiler unroll the commonest cases.
        match size {
            2 => draw_each(&mut [0.0; 2], parts, &batch.rows, &mut uniforms, out),
            3 => draw_each(&mut [0.0; 3], parts, &batch.rows, &mut uniforms, out),
            4 => draw_each(&mut [0.0; 4], parts, &batch.rows, &mut uniforms, out),
            _ => draw_each(&mut vec![0.0; size], parts, &batch.rows, &mut uniforms, out),
        }
        math::ln_in_place(&mut uniforms);
        batch.ln_weights.iter_mut().zip(uniforms).for_each(|(ln_weight, ln)| *ln_weight += ln);
    }
}

#[inline(always)]
fn draw_each(
    weights: &mut [f64],
    parts: &[(Index, Vec<f64>)],
    rows: &[[u32; BATCH]],
    uniforms: &mut [f64],
    out: &mut [Column],
) {
    for (sample, uniform) in uniforms.iter_mut().enumerate() {
        weights.fill(1.0);
        for ((_, table), rows) in parts.iter().zip(rows) {
            let row = &table[rows[sample] as usize * weights.len()..][..weights.len()];
            weights.iter_mut().zip(row).for_each(|(weight, value)| *weight *= value);
        }
        let total: f64 = weights.iter().sum();
        store(out, weights.len(), sample, pick(weights, *uniform * total));
        *uniform = total;
    }
}

/// The position whose stretch of the running sum of `weights` holds `point`, which is below their sum.
#[inline(always)]
pub(crate) fn pick(weights: &[f64], point: f64) -> usize {
    let mut sum = 0.0;
    let passed = weights[..weights.len() - 1].iter().map(|weight| {
        sum += weight;
        usize::from(sum <= point)
    });
    passed.sum()
}
