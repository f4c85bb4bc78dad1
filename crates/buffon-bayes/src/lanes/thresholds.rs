//! Draws a variable by inversion, with 16 random bits for nearly every sample.
//!
//! The state is the number of the row's cumulative probabilities that lie below a uniform. Its
//! first 16 bits settle that, unless they equal those of a cumulative probability; only then are 53
//! more drawn. So a state of probability zero never occurs, and one of 1e-12 occurs at that rate.
//!
//! Small tables are looked up by byte shuffles, a vector of samples at a time. In others, a row is
//! compared as one vector, or else searched. All give the same states from the same words.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::Rng;
use buffon_core::lanes::fearless_simd::prelude::*;
use buffon_core::lanes::fearless_simd::{u8x16, u16x16};
use buffon_core::transform::uniform_from_word;

use super::batch::{BATCH, Batch, Column, Index, store};

const RESOLUTION: f64 = 65536.0;
/// The rows that one shuffle looks up.
const PAGE: usize = 16;
/// Shuffling pays up to this many comparisons and look-ups for each vector.
const MAX_SHUFFLES: usize = 64;
/// The thresholds that one comparison takes.
const WINDOW: usize = 16;
/// With more thresholds than this, a table is unlikely to be in the cache when its turn comes.
const UNCACHED: usize = 1 << 12;

#[derive(Clone, Debug)]
pub(super) struct Thresholds {
    index: Index,
    column: usize,
    size: usize,
    /// For each row, `size - 1` cumulative probabilities times [`RESOLUTION`].
    cumulative: Vec<f64>,
    /// Their whole parts, at most 65535, and padding for the last row's windows.
    coarse: Vec<u16>,
    /// The high and low bytes of `coarse`, by state and then by page; empty for a large table.
    pages: Vec<[[u8; PAGE]; 2]>,
}

impl Thresholds {
    /// Takes rows of `size` weights, of any sum. A row of zeros gives state 0.
    pub fn new(index: Index, column: usize, size: usize, weights: &[f64]) -> Self {
        let mut cumulative = Vec::with_capacity(index.rows * (size - 1));
        for row in weights.chunks(size) {
            // The running sum reaches the total exactly, so zeros at the end get no room either.
            let (total, mut sum) = (row.iter().sum::<f64>(), 0.0);
            cumulative.extend(row[..size - 1].iter().map(|weight| {
                sum += weight;
                if total > 0.0 { sum / total * RESOLUTION } else { RESOLUTION }
            }));
        }
        let whole_parts = cumulative.iter().map(|&scaled| scaled as u16);
        let coarse: Vec<u16> = whole_parts.chain([0; WINDOW]).collect();

        let per_state = index.rows.div_ceil(PAGE);
        let mut pages = Vec::new();
        if index.fits_a_byte() && (size - 1) * (per_state + 1) <= MAX_SHUFFLES {
            pages = vec![[[0; PAGE]; 2]; (size - 1) * per_state];
            for (at, threshold) in coarse[..cumulative.len()].iter().enumerate() {
                let (row, state) = (at / (size - 1), at % (size - 1));
                let [high, low] = &mut pages[state * per_state + row / PAGE];
                [high[row % PAGE], low[row % PAGE]] = threshold.to_be_bytes();
            }
        }
        Self { index, column, size, cumulative, coarse, pages }
    }

    #[inline(always)]
    pub fn draw<S: Simd>(&self, simd: S, can_shuffle: bool, batch: &mut Batch, rng: &mut dyn Rng) {
        let [high, low, rows] = &mut batch.bytes[..] else { unreachable!("a batch has three") };
        rng.fill_bytes(&mut high.0);
        rng.fill_bytes(&mut low.0);
        if can_shuffle && !self.pages.is_empty() {
            self.index.bytes(&batch.columns, rows);
            let states = &mut batch.columns[self.column];
            // A literal count lets the compiler unroll the commonest case.
            match self.index.rows.div_ceil(PAGE) {
                1 => self.shuffle(simd, 1, [high, low, rows], states, rng),
                pages => self.shuffle(simd, pages, [high, low, rows], states, rng),
            }
        } else {
            self.index.words(&batch.columns, &mut batch.rows[0]);
            let (rows, out) = (&batch.rows[0], &mut batch.columns[self.column..]);
            if self.coarse.len() > UNCACHED {
                // Loads that nothing waits for let the cache misses overlap.
                let touch = |all, &row| all ^ self.coarse[row as usize * (self.size - 1)];
                core::hint::black_box(rows.iter().fold(0, touch));
            }
            match (self.size - 1).div_ceil(WINDOW) {
                1 if can_shuffle && self.size <= 5 => {
                    self.gather([high, low], rows, &mut out[0], rng)
                }
                1 if can_shuffle => self.compare(simd, 1, [high, low], rows, &mut out[0], rng),
                2 if can_shuffle => self.compare(simd, 2, [high, low], rows, &mut out[0], rng),
                _ => self.search_any([high, low], rows, out, rng),
            }
        }
    }

    /// Copies each sample's row of at most four thresholds, so that all can be compared in lanes.
    #[inline(always)]
    fn gather(
        &self,
        [high, low]: [&Column; 2],
        rows: &[u32; BATCH],
        states: &mut Column,
        rng: &mut dyn Rng,
    ) {
        const STRETCH: usize = 64;
        let (coarse, count) = (&self.coarse[..], self.size - 1);
        for start in (0..BATCH).step_by(STRETCH) {
            let (rows, states) = (&rows[start..][..STRETCH], &mut states.0[start..][..STRETCH]);
            let (mut packed, mut bits) = ([0u64; STRETCH], [0u16; STRETCH]);
            for (packed, &row) in packed.iter_mut().zip(rows) {
                let limits = &coarse[row as usize * count..][..4];
                *packed = limits.iter().rev().fold(0, |word, &limit| word << 16 | u64::from(limit));
            }
            for (lane, bits) in bits.iter_mut().enumerate() {
                *bits = u16::from_be_bytes([high.0[start + lane], low.0[start + lane]]);
            }
            states.fill(0);
            let mut any_tied = false;
            for state in 0..count {
                for lane in 0..STRETCH {
                    let limit = (packed[lane] >> (16 * state)) as u16;
                    states[lane] += u8::from(limit < bits[lane]);
                    any_tied |= limit == bits[lane];
                }
            }
            for lane in (0..STRETCH).filter(|_| any_tied) {
                let row = rows[lane] as usize;
                if coarse[row * count..][..count].contains(&bits[lane]) {
                    states[lane] = self.break_tie(row, bits[lane], rng) as u8;
                }
            }
        }
    }

    #[inline(always)]
    fn compare<S: Simd>(
        &self,
        simd: S,
        windows: usize,
        [high, low]: [&Column; 2],
        rows: &[u32; BATCH],
        states: &mut Column,
        rng: &mut dyn Rng,
    ) {
        let (coarse, count) = (&self.coarse[..], self.size - 1);
        for (sample, &row) in rows.iter().enumerate() {
            let bits = u16::from_be_bytes([high.0[sample], low.0[sample]]);
            let limits = &coarse[row as usize * count..][..windows * WINDOW];
            let mut not_below = 1u64 << count;
            for (number, window) in limits.chunks_exact(WINDOW).enumerate() {
                let window = u16x16::from_slice(simd, window);
                not_below |= window.simd_ge(bits).to_bitmask() << (number * WINDOW);
            }
            let mut state = not_below.trailing_zeros() as usize;
            if limits[state.min(count - 1)] == bits {
                state = self.break_tie(row as usize, bits, rng);
            }
            states.0[sample] = state as u8;
        }
    }

    #[inline(always)]
    fn shuffle<S: Simd>(
        &self,
        simd: S,
        pages_per_state: usize,
        [high, low, rows]: [&Column; 3],
        states: &mut Column,
        rng: &mut dyn Rng,
    ) {
        let width = S::u8s::LEN;
        for start in (0..BATCH).step_by(width) {
            let lanes = start..start + width;
            let high_bits = S::u8s::from_slice(simd, &high.0[lanes.clone()]);
            let low_bits = S::u8s::from_slice(simd, &low.0[lanes.clone()]);
            let row = S::u8s::from_slice(simd, &rows.0[lanes.clone()]);
            let place = row & (PAGE as u8 - 1);
            let (zero, one) = (S::u8s::splat(simd, 0), S::u8s::splat(simd, 1));
            let (mut state, mut tied) = (zero, zero.simd_eq(one));
            for pages in self.pages.chunks_exact(pages_per_state) {
                let (mut high_limit, mut low_limit) = look_up(simd, &pages[0], place);
                for (number, page) in pages.iter().enumerate().skip(1) {
                    let (high_here, low_here) = look_up(simd, page, place);
                    let here = (row ^ place).simd_eq((number * PAGE) as u8);
                    high_limit = here.select(high_here, high_limit);
                    low_limit = here.select(low_here, low_limit);
                }
                let level = high_bits.simd_eq(high_limit);
                let above = high_bits.simd_gt(high_limit) | (level & low_bits.simd_gt(low_limit));
                state += above.select(one, zero);
                tied |= level & low_bits.simd_eq(low_limit);
            }
            state.store_slice(&mut states.0[lanes]);
            if tied.any_true() {
                for lane in (0..width).filter(|lane| tied.to_bitmask() >> lane & 1 == 1) {
                    let sample = start + lane;
                    let bits = u16::from_be_bytes([high.0[sample], low.0[sample]]);
                    states.0[sample] = self.break_tie(rows.0[sample].into(), bits, rng) as u8;
                }
            }
        }
    }

    /// Scalar code gains nothing from being compiled for each instruction set.
    #[inline(never)]
    fn search_any(
        &self,
        bits: [&Column; 2],
        rows: &[u32; BATCH],
        out: &mut [Column],
        rng: &mut dyn Rng,
    ) {
        match self.size {
            2 => self.search(2, bits, rows, out, rng),
            3 => self.search(3, bits, rows, out, rng),
            4 => self.search(4, bits, rows, out, rng),
            size => self.search(size, bits, rows, out, rng),
        }
    }

    #[inline(always)]
    fn search(
        &self,
        size: usize,
        [high, low]: [&Column; 2],
        rows: &[u32; BATCH],
        out: &mut [Column],
        rng: &mut dyn Rng,
    ) {
        for (sample, &row) in rows.iter().enumerate() {
            let bits = u16::from_be_bytes([high.0[sample], low.0[sample]]);
            let limits = &self.coarse[row as usize * (size - 1)..][..size - 1];
            let mut state = if size <= 4 {
                limits.iter().map(|&limit| usize::from(limit < bits)).sum()
            } else {
                limits.partition_point(|&limit| limit < bits)
            };
            if limits[state.min(size - 2)] == bits {
                state = self.break_tie(row as usize, bits, rng);
            }
            store(out, size, sample, state);
        }
    }

    #[cold]
    fn break_tie(&self, row: usize, bits: u16, rng: &mut dyn Rng) -> usize {
        let fraction = uniform_from_word(rng.next_u64());
        let limits = &self.cumulative[row * (self.size - 1)..][..self.size - 1];
        limits.partition_point(|&limit| limit - f64::from(bits) <= fraction)
    }
}

#[inline(always)]
fn look_up<S: Simd>(simd: S, [high, low]: &[[u8; PAGE]; 2], place: S::u8s) -> (S::u8s, S::u8s) {
    let high = S::u8s::block_splat(u8x16::from_slice(simd, high));
    let low = S::u8s::block_splat(u8x16::from_slice(simd, low));
    (high.swizzle_dyn_within_blocks(place), low.swizzle_dyn_within_blocks(place))
}

#[cfg(test)]
mod tests {
    use super::super::batch::Columns;
    use super::*;
    use buffon_core::rand_core::{Infallible, TryRng};

    /// Gives the same word for ever.
    struct Constant(u64);

    impl TryRng for Constant {
        type Error = Infallible;

        fn try_next_u32(&mut self) -> Result<u32, Infallible> {
            Ok(self.0 as u32)
        }

        fn try_next_u64(&mut self) -> Result<u64, Infallible> {
            Ok(self.0)
        }

        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
            bytes.fill(self.0 as u8);
            Ok(())
        }
    }

    /// The state for a word, whose low byte fills the first 16 bits and whose top is the rest.
    fn drawn(weights: &[f64], word: u64) -> usize {
        let columns = Columns::new(&[weights.len()]);
        let thresholds = Thresholds::new(columns.index(&[]), 1, weights.len(), weights);
        let [shuffled, searched] = [true, false].map(|can_shuffle| {
            let (batch, rng) = (&mut Batch::new(&columns), &mut Constant(word));
            buffon_core::dispatch!(simd => thresholds.draw(simd, can_shuffle, batch, rng));
            batch.state(&columns, 0, BATCH - 1)
        });
        assert_eq!(shuffled, searched);
        shuffled
    }

    #[test]
    fn the_extreme_words_never_give_a_state_of_probability_zero() {
        assert_eq!(drawn(&[0.0, 0.6000001, 0.4, 0.0], 0), 1);
        assert_eq!(drawn(&[0.0, 0.6000001, 0.4, 0.0], u64::MAX), 2);
    }

    #[test]
    fn a_state_of_probability_1e_minus_12_has_that_much_room() {
        let room = |share: f64| (share * 1e-12 * RESOLUTION * u64::MAX as f64) as u64 & !0xff;
        assert_eq!(drawn(&[1e-12, 1.0], room(0.999)), 0);
        assert_eq!(drawn(&[1e-12, 1.0], room(1.001)), 1);
        assert_eq!(drawn(&[1.0, 1e-12], !room(0.999)), 1);
        assert_eq!(drawn(&[1.0, 1e-12], !room(1.001)), 0);
    }
}
