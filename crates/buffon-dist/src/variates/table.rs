//! Long fills of a count, from an alias table on the stack.
//!
//! The table has a column for each count in the bulk of the distribution and one for each tail
//! beyond. A draw that lands in a tail is made by inversion there, so nothing is cut off.

use buffon_core::lanes::fill_words;
use buffon_core::math::sqrt;
use buffon_core::{dispatch, transform};
use rand::Rng;

use super::alias::{self, AliasTable};
use super::block::BLOCK;
use crate::law::Law;
use crate::law::tails::Side;

/// 4 KiB of stack.
const COLUMNS: usize = 512;
/// A shorter fill does not repay the table.
const SHORTEST_FILL: usize = 64;
/// The table starts this many standard deviations below the mean.
const REACH: f64 = 4.3;

/// Fills `out` and returns true, unless the distribution is too wide for a table or for so short a
/// fill. `ratio(k)` is the mass at k + 1 over the mass at k.
#[inline(never)]
pub(crate) fn fill_from_table(
    law: &dyn Law<Point = u64>,
    ratio: impl Fn(u64) -> f64,
    rng: &mut dyn Rng,
    out: &mut [u64],
) -> bool {
    let (least, greatest) = law.bounds().into_inner();
    if least == greatest {
        out.fill(least);
        return true;
    }
    if out.len() < SHORTEST_FILL {
        return false;
    }
    let (Some(mean), Some(variance)) = law.moments() else { return false };
    let reach = REACH * sqrt(variance.max(0.0));
    let width = (2.0 * reach + 4.0).min((greatest - least) as f64 + 3.0);
    if width > COLUMNS.min(out.len() / 2) as f64 || mean > 1e15 {
        return false;
    }

    let first = ((mean - reach) as u64).clamp(least, greatest);
    let mut columns = [0; COLUMNS];
    let (mut used, mut last, mut mass, mut sum) = (1, first, 1.0_f64, 0.0);
    loop {
        columns[used] = mass.to_bits();
        sum += mass;
        used += 1;
        if last == greatest || used == COLUMNS - 1 || mass < 1e-6 * sum {
            break;
        }
        mass *= ratio(last);
        last += 1;
    }
    let below = if first == least { 0.0 } else { law.careful_tails(first - 1).get(Side::Lower) };
    let above = law.careful_tails(last).get(Side::Upper);
    if below + above > 1e-3 {
        return false;
    }
    let columns = &mut columns[..(used + 1).next_power_of_two()];
    let count = columns.len() as f64;
    let scale = count * (1.0 - below - above) / sum;
    columns.iter_mut().for_each(|mass| *mass = (f64::from_bits(*mass) * scale).to_bits());
    (columns[0], columns[used]) = ((below * count).to_bits(), (above * count).to_bits());
    alias::build(columns);
    Bulk { first, last, below, above }.fill(law, AliasTable::new(columns), rng, out);
    true
}

/// The counts that have columns of their own, and the masses beyond them.
struct Bulk {
    first: u64,
    last: u64,
    below: f64,
    above: f64,
}

impl Bulk {
    fn fill(
        &self,
        law: &dyn Law<Point = u64>,
        table: AliasTable<'_>,
        rng: &mut dyn Rng,
        out: &mut [u64],
    ) {
        let Self { first, last, .. } = *self;
        for block in out.chunks_mut(2 * BLOCK) {
            fill_words(rng, block);
            table.pick_all(block, first.wrapping_sub(1));
            // The top bit of one term or the other is set for a count beyond the bulk.
            let stray = |k: u64| k.wrapping_sub(first) | last.wrapping_sub(k);
            if dispatch!(_ => block.iter().fold(0, #[inline(always)] |any, &k| any | stray(k)))
                >> 63
                == 1
            {
                for k in block.iter_mut().filter(|k| stray(**k) >> 63 == 1) {
                    *k = self.draw_beyond(law, *k == first.wrapping_sub(1), rng);
                }
            }
        }
    }

    #[cold]
    fn draw_beyond(&self, law: &dyn Law<Point = u64>, below: bool, rng: &mut dyn Rng) -> u64 {
        let u = transform::uniform_open(rng);
        if below {
            law.point_at(Side::Lower, u * self.below)
        } else {
            law.point_at(Side::Upper, u * self.above).max(self.last + 1)
        }
    }
}
