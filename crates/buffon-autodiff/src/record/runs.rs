//! Indices that come in runs, as those of data sorted by group do. A run is filled, and summed, at once.

use alloc::vec::Vec;

use buffon_core::dispatch;

use super::sums::{LANES, sum};

/// Shorter runs, on average, are faster one entry at a time.
const LEAST_MEAN_LENGTH: usize = 5;

/// The runs of the indices that were last given, which seldom change between evaluations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Runs {
    indices: Vec<usize>,
    /// Each run's index and length; none if they are too short.
    runs: Vec<(usize, usize)>,
    largest: usize,
}

impl Runs {
    /// Whether these indices have long runs, and are all below `limit`.
    pub fn suit(&mut self, indices: &[usize], limit: usize) -> bool {
        if self.indices != indices {
            self.indices.clear();
            self.indices.extend(indices);
            self.largest = indices.iter().copied().max().unwrap_or(0);
            let runs = indices.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
            self.runs.clear();
            if runs.clone().count() * LEAST_MEAN_LENGTH <= indices.len() {
                self.runs.extend(runs);
            }
        }
        !self.runs.is_empty() && self.largest < limit
    }

    /// `out` has [`LANES`] places to spare, since each run is written in whole rounds.
    pub fn fill(&self, entries: &[f64], out: &mut [f64]) {
        let mut first = 0;
        dispatch!(_ => for &(index, length) in &self.runs {
            let (round, mut at) = ([entries[index]; LANES], first);
            first += length;
            while at < first {
                out[at..at + LANES].copy_from_slice(&round);
                at += LANES;
            }
        });
    }

    pub fn add_sums(&self, mut terms: &[f64], sums: &mut [f64]) {
        dispatch!(_ => for &(index, length) in &self.runs {
            let run;
            (run, terms) = terms.split_at(length);
            sums[index] += sum(run);
        });
    }
}
