//! Evaluating the pieces, one probability at a time or in lanes.

use alloc::vec::Vec;

use buffon_core::lanes::fearless_simd::{f64x8, prelude::*, u64x8};
use buffon_core::{dispatch, transform};

use super::piece::Piece;

const GUIDE_BITS: u32 = 12;
const SLICES: usize = 1 << GUIDE_BITS;

#[derive(Clone, PartialEq)]
pub(super) struct Table {
    pub pieces: Vec<Piece>,
    pub ends: [f64; 2],
    /// The probability at which each piece ends; infinite for the last.
    tops: Vec<f64>,
    /// The first piece in each equal slice of (0, 1).
    guide: Vec<u16>,
}

impl Table {
    pub fn new(pieces: Vec<Piece>, ends: [f64; 2]) -> Self {
        let tops: Vec<f64> = pieces[1..].iter().map(Piece::level).chain([f64::INFINITY]).collect();
        let first = |slice| tops.partition_point(|&top| top < slice as f64 / SLICES as f64) as u16;
        Self { guide: (0..SLICES).map(first).collect(), pieces, ends, tops }
    }

    /// The probability at which piece `index` ends.
    pub fn top(&self, index: usize) -> f64 {
        self.tops[index].min(1.0)
    }

    pub fn quantile(&self, p: f64) -> f64 {
        self.value(self.piece(((p * SLICES as f64) as usize).min(SLICES - 1), p), p)
    }

    #[inline(always)]
    pub fn draw_from(&self, word: u64) -> f64 {
        self.value(self.piece_for(word), transform::uniform_open_from_word(word))
    }

    /// Replaces each word by the bits of [`draw_from`](Self::draw_from) it.
    pub fn draw_from_all(&self, words: &mut [u64]) {
        let (rounds, rest) = words.as_chunks_mut();
        dispatch!(simd => for round in rounds {
            self.draw_in_lanes(simd, round);
        });
        rest.iter_mut().for_each(|word| *word = self.draw_from(*word).to_bits());
    }

    #[inline(always)]
    fn value(&self, piece: &Piece, p: f64) -> f64 {
        crate::variates::block::at_most(piece.quantile(p), self.ends[1])
    }

    #[inline(always)]
    fn piece(&self, slice: usize, p: f64) -> &Piece {
        let mut index = usize::from(self.guide[slice]);
        while self.tops[index] < p {
            index += 1;
        }
        &self.pieces[index]
    }

    #[inline(always)]
    fn piece_for(&self, word: u64) -> &Piece {
        self.piece((word >> (64 - GUIDE_BITS)) as usize, transform::uniform_open_from_word(word))
    }

    /// Loads eight pieces whole and transposes them, which beats eight gathers.
    #[inline(always)]
    fn draw_in_lanes<S: Simd>(&self, simd: S, words: &mut [u64; 8]) {
        let mut rows = [f64x8::splat(simd, 0.0); 8];
        for (row, &word) in rows.iter_mut().zip(&*words) {
            *row = f64x8::load_array(simd, self.piece_for(word).0);
        }
        let [level, per_mass, start, a, b, c, d, e] = unshuffle(unshuffle(unshuffle(rows)));
        let one_to_two: f64x8<S> =
            ((u64x8::load_array(simd, *words) >> 12) | 1.0_f64.to_bits()).bitcast();
        let s = (one_to_two - (1.0 - 0.5 * f64::EPSILON) - level) * per_mass;
        let x = ((((e * s + d) * s + c) * s + b) * s + a) * s + start;
        let last = f64x8::splat(simd, self.ends[1]);
        *words = x.simd_lt(last).select(x, last).bitcast::<u64x8<S>>().to_array();
    }
}

/// The even elements of all the rows, then the odd ones. Three times over is a transposition.
#[inline(always)]
fn unshuffle<S: Simd>([a, b, c, d, e, f, g, h]: [f64x8<S>; 8]) -> [f64x8<S>; 8] {
    [
        a.unzip_low(b),
        c.unzip_low(d),
        e.unzip_low(f),
        g.unzip_low(h),
        a.unzip_high(b),
        c.unzip_high(d),
        e.unzip_high(f),
        g.unzip_high(h),
    ]
}
