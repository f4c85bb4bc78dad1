//! Walker's (1977) alias table, one word a column, built in place in linear time.
//!
//! A column holds a threshold in its high bits and its alias in the low ones. One random word picks
//! the column and, with what is left of it, the side of the threshold. Probabilities are resolved
//! to about 2⁻⁶², and an outcome of weight zero is never drawn.

use core::hint::select_unpredictable;

use buffon_core::dispatch;
use buffon_core::lanes::fearless_simd::{prelude::*, u64x8};
use buffon_core::lanes::fill_words;
use rand::Rng;

use super::block::BLOCK;

/// Marks the columns that are settled, while the others still hold a float that is not negative.
const SETTLED: u64 = 1 << 63;

/// A view of columns that [`build`] has made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AliasTable<'a> {
    columns: &'a [u64],
    alias_mask: u64,
}

impl<'a> AliasTable<'a> {
    #[inline]
    pub fn new(columns: &'a [u64]) -> Self {
        Self { columns, alias_mask: alias_mask(columns.len()) }
    }

    /// Whether there are columns, and every alias is one of them.
    pub fn is_sound(&self) -> bool {
        let count = self.columns.len() as u64;
        count > 0 && self.columns.iter().all(|column| column & self.alias_mask < count)
    }

    pub fn fill(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        for block in out.chunks_mut(2 * BLOCK) {
            fill_words(rng, block);
            block.iter_mut().for_each(|slot| *slot = self.pick(*slot));
        }
    }

    /// The outcome that a random word picks.
    #[inline(always)]
    pub fn pick(&self, word: u64) -> u64 {
        let product = u128::from(word) * self.columns.len() as u128;
        let index = (product >> 64) as u64;
        let column = self.columns[index as usize];
        select_unpredictable(
            product as u64 | self.alias_mask < column,
            index,
            column & self.alias_mask,
        )
    }

    /// Replaces each word by an outcome plus `shift`, wrapping, in a table whose length is a power
    /// of two. The low bits of the word pick the column.
    pub fn pick_all(&self, words: &mut [u64], shift: u64) {
        let (index_mask, alias_mask) = (self.columns.len() - 1, self.alias_mask);
        let columns = &self.columns[..=index_mask];
        let (rounds, rest) = words.as_chunks_mut::<8>();
        dispatch!(simd => for round in rounds {
            let mut picked = [0; 8];
            for (column, &word) in picked.iter_mut().zip(&*round) {
                *column = columns[word as usize & index_mask];
            }
            let (word, column) = (u64x8::load_array(simd, *round), u64x8::load_array(simd, picked));
            let stays = (word | alias_mask).simd_lt(column);
            *round = (stays.select(word & index_mask as u64, column & alias_mask) + shift).to_array();
        });
        for word in rest {
            *word = self.pick(word.rotate_right(columns.len().ilog2())).wrapping_add(shift);
        }
    }
}

#[inline]
fn alias_mask(columns: usize) -> u64 {
    u64::MAX >> (columns as u64 | 1).leading_zeros()
}

/// Turns the bits of weights, scaled to a mean of 1, into the columns of their table.
///
/// One index sweeps the light columns and another the heavy ones, so no work list is needed.
pub(crate) fn build(columns: &mut [u64]) {
    let mask = alias_mask(columns.len());
    let settle = |share: f64, alias: usize| {
        SETTLED | ((share * SETTLED as f64) as i64 as u64 & !mask) | alias as u64
    };
    let (mut lights, mut heavies) = (Sweep::<false>::default(), Sweep::<true>::default());
    if let Some(mut heavy) = heavies.next(columns) {
        let mut left = f64::from_bits(columns[heavy]);
        while let Some(light) = lights.next(columns) {
            let share = f64::from_bits(columns[light]);
            columns[light] = settle(share, heavy);
            left -= 1.0 - share;
            while left < 1.0
                && let Some(next) = heavies.next(columns)
            {
                columns[heavy] = settle(left, next);
                left = f64::from_bits(columns[next]) - (1.0 - left);
                heavy = next;
            }
        }
    }
    // What is not settled by now is full, up to rounding, and is its own alias.
    for (column, index) in columns.iter_mut().zip(0..) {
        *column =
            if *column & SETTLED == 0 { index } else { (*column & !mask) << 1 | *column & mask };
    }
}

/// The light or the heavy columns in order. It marks 64 at a time, which saves a mispredicted
/// branch on each.
#[derive(Default)]
struct Sweep<const HEAVY: bool> {
    end: usize,
    marks: u64,
}

impl<const HEAVY: bool> Sweep<HEAVY> {
    #[inline(always)]
    fn next(&mut self, columns: &[u64]) -> Option<usize> {
        while self.marks == 0 {
            self.marks = Self::marks_of(columns.get(self.end..)?);
            self.end += 64;
        }
        let index = self.end - 64 + self.marks.trailing_zeros() as usize;
        self.marks &= self.marks - 1;
        Some(index)
    }

    #[inline(never)]
    fn marks_of(columns: &[u64]) -> u64 {
        const FULL: u64 = 1.0_f64.to_bits();
        dispatch!(_ => columns.iter().zip(0..64).fold(0, #[inline(always)] |marks, (&column, i)| {
            let is_marked = if HEAVY { column as i64 >= FULL as i64 } else { column < FULL };
            marks | u64::from(is_marked) << i
        }))
    }
}
