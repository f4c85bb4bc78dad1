//! Walker's (1977) alias table, one word a column, built in place in linear time.
//!
//! A column holds a threshold in its high bits and its alias in the low ones. One random word picks
//! the column and, with what is left of it, the side of the threshold. Probabilities are resolved
//! to about 2⁻⁶², and an outcome of weight zero is never drawn.

use core::hint::select_unpredictable;

/// Marks the columns that are settled, while the others still hold a float that is not negative.
const SETTLED: u64 = 1 << 63;

/// A view of columns that [`build`] has made.
#[derive(Clone, Copy)]
pub(crate) struct AliasTable<'a> {
    columns: &'a [u64],
    alias_mask: u64,
}

impl<'a> AliasTable<'a> {
    #[inline]
    pub fn new(columns: &'a [u64]) -> Self {
        Self { columns, alias_mask: alias_mask(columns.len()) }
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
    let next_heavy = |columns: &[u64], from: usize| {
        (from..columns.len()).find(|&i| f64::from_bits(columns[i]) >= 1.0)
    };
    if let Some(mut heavy) = next_heavy(columns, 0) {
        let mut left = f64::from_bits(columns[heavy]);
        let mut heavies_remain = true;
        for light in 0..columns.len() {
            if columns[light] >= 1.0_f64.to_bits() {
                continue;
            }
            let share = f64::from_bits(columns[light]);
            columns[light] = settle(share, heavy);
            left -= 1.0 - share;
            while left < 1.0 && heavies_remain {
                match next_heavy(columns, heavy + 1) {
                    Some(next) => {
                        columns[heavy] = settle(left, next);
                        left = f64::from_bits(columns[next]) - (1.0 - left);
                        heavy = next;
                    }
                    None => heavies_remain = false,
                }
            }
        }
    }
    // What is not settled by now is full, up to rounding, and is its own alias.
    for (column, index) in columns.iter_mut().zip(0..) {
        *column =
            if *column & SETTLED == 0 { index } else { (*column & !mask) << 1 | *column & mask };
    }
}
