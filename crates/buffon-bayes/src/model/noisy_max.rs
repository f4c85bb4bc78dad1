//! The noisy-MAX gate (Díez 1993), of which noisy-OR is the case of two states.
//!
//! Each parent, and a leak, independently proposes a state, and the strongest proposal wins.
//! States run from the strongest to the last, which means "off".

use alloc::vec::Vec;

use super::for_each_combination;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NoisyMax {
    /// For each parent, one row for each of its states: the distribution of its proposal.
    pub effects: Vec<Vec<f64>>,
    /// The distribution of the proposal that is made whatever the parents are.
    pub leak: Vec<f64>,
}

impl NoisyMax {
    pub fn parent_sizes(&self) -> impl Iterator<Item = usize> {
        self.effects.iter().map(|rows| rows.len() / self.leak.len())
    }

    /// The distribution of the gate given its parents' states.
    pub fn row(&self, parent_states: &[usize]) -> Vec<f64> {
        let size = self.leak.len();
        let mut row = self.leak.clone();
        for (rows, state) in self.effects.iter().zip(parent_states) {
            keep_stronger(&mut row, &rows[state * size..][..size]);
        }
        row
    }

    pub fn table(&self) -> Vec<f64> {
        let sizes: Vec<usize> = self.parent_sizes().collect();
        let mut table = Vec::new();
        for_each_combination(&sizes, |states| table.extend(self.row(states)));
        table
    }
}

/// Turns `row` into the distribution of the stronger of two independent proposals. It only adds
/// and multiplies: differences of distribution functions would lose small probabilities.
pub(crate) fn keep_stronger(row: &mut [f64], other: &[f64]) {
    let (mut weaker, mut other_weaker) = (0.0, 0.0);
    for (entry, &rival) in row.iter_mut().zip(other).rev() {
        let own = *entry;
        *entry = own * (rival + other_weaker) + weaker * rival;
        weaker += own;
        other_weaker += rival;
    }
}
