//! Sums weights by state.
//!
//! Adding a weight to a cell costs about as much as drawing a variable. So variables are packed into
//! groups of at most 256 combinations, each sample adds to one cell of each group, and the
//! marginals are summed out of the groups afterwards.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::dispatch;

use super::batch::{BATCH, Batch, Column, Columns, Index};
use crate::model::combinations;

/// Groups filled side by side, so that the CPU need not wait when samples hit the same cell.
const INTERLEAVED: usize = 4;

/// A sum of weights and the sum of their squares.
pub(crate) type Sums = [f64; 2];

struct Group {
    index: Index,
    /// The scopes in the group, by their numbers, each with its number of combinations.
    members: Vec<(usize, usize)>,
}

/// One histogram for each of some scopes.
pub(crate) struct Histograms {
    small: Vec<Group>,
    small_cells: Vec<[Sums; 256]>,
    large: Vec<(Group, Vec<Sums>)>,
    codes: Vec<Column>,
}

impl Histograms {
    /// Takes scopes of variables that have several states each.
    pub fn new(columns: &Columns, scopes: &[Vec<usize>]) -> Self {
        let count =
            |scope: &[usize]| combinations(scope.iter().map(|&v| columns.sizes[v])) as usize;
        let mut pending: Vec<(usize, usize)> =
            scopes.iter().map(|s| count(s)).enumerate().collect();
        pending.sort_by_key(|&(_, count)| count);
        let (mut small, mut large) = (Vec::new(), Vec::new());
        let mut pending = &pending[..];
        // The largest that is left starts a group, and the smallest fill it up.
        while let Some(&largest) = pending.split_off_last() {
            let (mut members, mut cells) = (vec![largest], largest.1);
            while let Some(&next) =
                pending.first().filter(|next| cells.saturating_mul(next.1) <= 256)
            {
                members.push(next);
                cells *= next.1;
                pending = &pending[1..];
            }
            let scope: Vec<usize> =
                members.iter().flat_map(|m| scopes[m.0].iter().copied()).collect();
            let group = Group { index: columns.index(&scope), members };
            if cells <= 256 {
                small.push(group)
            } else {
                large.push((group, vec![[0.0; 2]; cells]))
            }
        }
        let small_cells = vec![[[0.0; 2]; 256]; small.len()];
        Self { small, small_cells, large, codes: vec![Column::ZERO; INTERLEAVED] }
    }

    /// Adds each sample's weight and its square.
    pub fn add(&mut self, batch: &mut Batch, weights: &[Sums]) {
        dispatch!(_ => {
            let cells = self.small_cells.chunks_mut(INTERLEAVED);
            for (groups, cells) in self.small.chunks(INTERLEAVED).zip(cells) {
                for (group, codes) in groups.iter().zip(&mut self.codes) {
                    group.index.bytes(&batch.columns, codes);
                }
                match cells.len() {
                    1 => scatter::<1>(cells, &self.codes, weights),
                    2 => scatter::<2>(cells, &self.codes, weights),
                    3 => scatter::<3>(cells, &self.codes, weights),
                    _ => scatter::<INTERLEAVED>(cells, &self.codes, weights),
                }
            }
            for (group, cells) in &mut self.large {
                group.index.words(&batch.columns, &mut batch.rows[0]);
                for (&code, &weight) in batch.rows[0].iter().zip(weights) {
                    add_to(&mut cells[code as usize], weight);
                }
            }
        });
    }

    /// Calls `visit` with a scope's number, one of its combinations and sums that belong to that
    /// combination, until all that was added has been handed over.
    pub fn drain(&mut self, mut visit: impl FnMut(usize, usize, Sums)) {
        let small = self.small.iter().zip(self.small_cells.iter_mut().map(|cells| &mut cells[..]));
        let large = self.large.iter_mut().map(|(group, cells)| (&*group, &mut cells[..]));
        for (group, cells) in small.chain(large) {
            // The first member changes slowest. Once read, it is summed out into the first slab.
            let mut length = group.index.rows;
            for &(scope, count) in &group.members {
                length /= count;
                for combination in 0..count {
                    let mut total = [0.0; 2];
                    for at in 0..length {
                        let sums = core::mem::take(&mut cells[combination * length + at]);
                        add_to(&mut total, sums);
                        add_to(&mut cells[at], sums);
                    }
                    visit(scope, combination, total);
                }
            }
            cells[0] = [0.0; 2];
        }
    }
}

#[inline(always)]
fn add_to(cell: &mut Sums, [weight, square]: Sums) {
    *cell = [cell[0] + weight, cell[1] + square];
}

#[inline(never)]
fn scatter<const N: usize>(cells: &mut [[Sums; 256]], codes: &[Column], weights: &[Sums]) {
    let (cells, codes) = (&mut cells[..N], &codes[..N]);
    for (sample, &weight) in weights[..BATCH].iter().enumerate() {
        for group in 0..N {
            add_to(&mut cells[group][usize::from(codes[group].0[sample])], weight);
        }
    }
}
