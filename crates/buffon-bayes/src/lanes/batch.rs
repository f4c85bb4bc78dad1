//! Samples held in columns.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::lanes::bytemuck::{cast_mut, cast_ref};

/// The samples in a batch. It decides which random word goes where, so it is the same everywhere.
pub(crate) const BATCH: usize = 512;

/// One byte of each sample, aligned for the widest vectors.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Column(pub [u8; BATCH]);

impl Column {
    pub const ZERO: Self = Self([0; BATCH]);
}

/// Where each variable's states are kept. One with over 256 states has a second column, for the
/// high byte. Column 0 stays zero, and serves all the variables that have a single state.
#[derive(Clone, Debug)]
pub(crate) struct Columns {
    pub sizes: Vec<usize>,
    first: Vec<usize>,
    count: usize,
}

impl Columns {
    pub(super) fn new(sizes: &[usize]) -> Self {
        let mut columns = Self { sizes: Vec::new(), first: Vec::new(), count: 1 };
        sizes.iter().for_each(|&size| _ = columns.add(size));
        columns
    }

    /// Makes room for one more variable, and returns its number.
    pub(super) fn add(&mut self, size: usize) -> usize {
        self.sizes.push(size);
        self.first.push(if size == 1 { 0 } else { self.count });
        self.count += usize::from(size > 1) + usize::from(size > 256);
        self.sizes.len() - 1
    }

    pub(super) fn first(&self, variable: usize) -> usize {
        self.first[variable]
    }

    /// How to number the combinations of `scope`, the last variable changing fastest.
    pub(super) fn index(&self, scope: &[usize]) -> Index {
        let mut index = Index { terms: Vec::new(), rows: 1 };
        for &variable in scope.iter().rev() {
            let (column, stride) = (self.first[variable], index.rows as u32);
            index.terms.push((column, stride));
            if self.sizes[variable] > 256 {
                index.terms.push((column + 1, stride * 256));
            }
            index.rows *= self.sizes[variable];
        }
        index
    }
}

/// Finds each sample's row in a table.
#[derive(Clone, Debug)]
pub(super) struct Index {
    /// Columns, and what each is multiplied by.
    terms: Vec<(usize, u32)>,
    pub rows: usize,
}

impl Index {
    pub fn fits_a_byte(&self) -> bool {
        self.rows <= 256
    }

    /// The rows of a table of at most 256. No byte can overflow into the next, so two samples share
    /// each 16-bit multiplication: CPUs have none for bytes.
    #[inline(always)]
    pub fn bytes(&self, columns: &[Column], rows: &mut Column) {
        let rows: &mut [u16; BATCH / 2] = cast_mut(&mut rows.0);
        rows.fill(0);
        for &(column, stride) in &self.terms {
            let states: &[u16; BATCH / 2] = cast_ref(&columns[column].0);
            for (row, state) in rows.iter_mut().zip(states) {
                *row = row.wrapping_add(state.wrapping_mul(stride as u16));
            }
        }
    }

    /// The rows of a table of any size.
    #[inline(always)]
    pub fn words(&self, columns: &[Column], rows: &mut [u32; BATCH]) {
        rows.fill(0);
        for &(column, stride) in &self.terms {
            for (row, &state) in rows.iter_mut().zip(&columns[column].0) {
                *row = row.wrapping_add(u32::from(state).wrapping_mul(stride));
            }
        }
    }
}

/// [`BATCH`] samples with their weights, and the room that drawing them needs.
pub(crate) struct Batch {
    pub(super) columns: Vec<Column>,
    pub ln_weights: Vec<f64>,
    /// The high and the low random bytes, and the rows.
    pub(super) bytes: Vec<Column>,
    pub(super) rows: Vec<[u32; BATCH]>,
}

impl Batch {
    pub fn new(columns: &Columns) -> Self {
        Self {
            columns: vec![Column::ZERO; columns.count],
            ln_weights: vec![0.0; BATCH],
            bytes: vec![Column::ZERO; 3],
            rows: vec![[0; BATCH]],
        }
    }

    #[inline]
    pub fn state(&self, columns: &Columns, variable: usize, sample: usize) -> usize {
        let byte =
            |offset: usize| usize::from(self.columns[columns.first[variable] + offset].0[sample]);
        if columns.sizes[variable] > 256 { byte(0) + 256 * byte(1) } else { byte(0) }
    }

    /// Overwrites the states of one sample with those of one from another batch.
    pub fn copy_from(&mut self, sample: usize, other: &Self, other_sample: usize) {
        for (column, source) in self.columns.iter_mut().zip(&other.columns) {
            column.0[sample] = source.0[other_sample];
        }
    }

    /// The weights, divided by a scale of finite logarithm.
    pub fn weights_over(&self, ln_scale: f64) -> Vec<f64> {
        let mut weights: Vec<f64> = self.ln_weights.iter().map(|ln| ln - ln_scale).collect();
        buffon_core::math::exp_in_place(&mut weights);
        weights
    }

    /// The largest of the weights' logarithms.
    pub fn ln_heaviest(&self) -> f64 {
        let mut lanes = [f64::NEG_INFINITY; 8];
        for group in self.ln_weights.as_chunks::<8>().0 {
            for (most, &value) in lanes.iter_mut().zip(group) {
                *most = if value > *most { value } else { *most };
            }
        }
        lanes.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }
}

/// Stores a state of a variable of `size` states, whose columns start `columns`.
#[inline(always)]
pub(super) fn store(columns: &mut [Column], size: usize, sample: usize, state: usize) {
    columns[0].0[sample] = state as u8;
    if size > 256 {
        columns[1].0[sample] = (state >> 8) as u8;
    }
}
