//! The ziggurat method (Marsaglia and Tsang 2000), with separate bits of a word for the layer, the
//! sign and the position in the layer, which avoids the correlation that Doornik (2005) found.
//!
//! With 1024 layers in `f64`, over 99.3% of draws cost one word, one multiplication and one
//! comparison. `f32` has 256 layers, to fit a microcontroller.

use core::hint::select_unpredictable;

use fearless_simd::{f64x2, f64x4, f64x8, prelude::*, u64x8};
use rand_core::Rng;

use super::{BLOCK, in_blocks, layers, unit};
use crate::dispatch;
use crate::float::{Word, flip_sign};
use crate::math::{Elementary, exp_normal, ln_normal};

/// A density that decreases on the positive half-line.
pub(super) trait Shape<F: Elementary>: Tables<F> {
    const SYMMETRIC: bool;

    fn density(x: F) -> F {
        exp_normal(-Self::fall(F::of(0.0), x))
    }

    /// The logarithm of the density at `from` over that at `to`.
    fn fall(from: F, to: F) -> F;

    fn beyond<R: Rng + ?Sized>(start: F, rng: &mut R) -> F;
}

pub(super) trait Tables<F> {
    const LAYER_BITS: u32;

    fn edges() -> &'static [F];

    fn heights() -> &'static [F];
}

pub(super) struct Normal;
pub(super) struct Exponential;

impl<F: Elementary> Shape<F> for Normal
where
    Self: Tables<F>,
{
    const SYMMETRIC: bool = true;

    #[inline(always)]
    fn fall(from: F, to: F) -> F {
        F::of(0.5) * (to - from) * (to + from)
    }

    /// Rejection from an exponential (Marsaglia 1964).
    #[inline(always)]
    fn beyond<R: Rng + ?Sized>(start: F, rng: &mut R) -> F {
        loop {
            let excess = -ln_normal(unit::open::<F, R>(rng)) / start;
            if excess * excess < F::of(-2.0) * ln_normal(unit::open::<F, R>(rng)) {
                return start + excess;
            }
        }
    }
}

impl<F: Elementary> Shape<F> for Exponential
where
    Self: Tables<F>,
{
    const SYMMETRIC: bool = false;

    #[inline(always)]
    fn fall(from: F, to: F) -> F {
        to - from
    }

    /// The tail is the same distribution, shifted. Starting afresh after each further `start`
    /// removes the limit that one uniform would set.
    #[inline(always)]
    fn beyond<R: Rng + ?Sized>(start: F, rng: &mut R) -> F {
        let mut reached = start;
        loop {
            let excess = -ln_normal(unit::open::<F, R>(rng));
            if excess < start {
                return reached + excess;
            }
            reached += start;
        }
    }
}

macro_rules! tables {
    ($($shape:ty, $float:ty: $layers:expr, $bits:expr;)*) => {$(
        impl Tables<$float> for $shape {
            const LAYER_BITS: u32 = $bits;

            #[inline(always)]
            fn edges() -> &'static [$float] {
                &$layers.edges
            }

            #[inline(always)]
            fn heights() -> &'static [$float] {
                &$layers.heights
            }
        }
    )*};
}

tables! {
    Normal, f64: layers::NORMAL, 10;
    Normal, f32: layers::NORMAL_F32, 8;
    Exponential, f64: layers::EXPONENTIAL, 10;
    Exponential, f32: layers::EXPONENTIAL_F32, 8;
}

#[inline(always)]
fn layer_of<F: Elementary, Z: Shape<F>>(word: F::Word) -> usize {
    word.low_index() & ((1 << Z::LAYER_BITS) - 1)
}

/// The point that a word picks, and whether all of its layer's height there is under the density.
#[inline(always)]
fn candidate<F: Elementary, Z: Shape<F>>(word: F::Word) -> (F, bool) {
    let layer = layer_of::<F, Z>(word);
    let x = unit::open_from::<F>(word) * Z::edges()[layer];
    (x, x < Z::edges()[layer + 1])
}

#[inline(always)]
fn signed<F: Elementary, Z: Shape<F>>(x: F, word: F::Word) -> F {
    if Z::SYMMETRIC { flip_sign(x, word << (F::Word::BITS - 1 - Z::LAYER_BITS)) } else { x }
}

/// Settles a word whose point is in the tail or near the curve; `None` if it is above the curve.
#[inline(always)]
fn settle<F: Elementary, Z: Shape<F>, R: Rng + ?Sized>(
    rng: &mut R,
    word: F::Word,
    x: F,
) -> Option<F> {
    let layer = layer_of::<F, Z>(word);
    if layer == 0 {
        return Some(Z::beyond(Z::edges()[1], rng));
    }
    let (low, high) = (Z::heights()[layer], Z::heights()[layer + 1]);
    let height = low + unit::open::<F, R>(rng) * (high - low);
    // The density is `high` at the inner edge, and falls by the factor exp(-fall) from there.
    let fall = Z::fall(Z::edges()[layer + 1], x);
    let least = high - high * fall;
    let in_doubt = (height > least) & (height < least + F::of(0.5) * high * fall * fall);
    (height < if in_doubt { Z::density(x) } else { least }).then_some(x)
}

#[cold]
#[inline(never)]
fn finish_slowly<F: Elementary, Z: Shape<F>, R: Rng + ?Sized>(rng: &mut R, mut word: F::Word) -> F {
    loop {
        let (x, inside) = candidate::<F, Z>(word);
        if let Some(x) = if inside { Some(x) } else { settle::<F, Z, R>(rng, word, x) } {
            return signed::<F, Z>(x, word);
        }
        word = F::Word::draw(rng);
    }
}

#[inline(always)]
fn finish<F: Elementary, Z: Shape<F>, R: Rng + ?Sized>(rng: &mut R, word: F::Word) -> F {
    match candidate::<F, Z>(word) {
        (x, true) => signed::<F, Z>(x, word),
        _ => finish_slowly::<F, Z, R>(rng, word),
    }
}

#[inline(always)]
pub(super) fn draw<F: Elementary, Z: Shape<F>, R: Rng + ?Sized>(rng: &mut R) -> F {
    let word = F::Word::draw(rng);
    finish::<F, Z, R>(rng, word)
}

/// Words handled at a time: one for each bit of a mask.
const GROUP: usize = 64;

/// The part of [`finish`] that runs in lanes.
pub(super) trait Accept: Elementary {
    /// Turns words into draws, and returns the mask of those in doubt. It negates these: leaving
    /// them as they are would compile to a masked store, which is slow.
    fn accept<Z: Shape<Self>, S: Simd>(simd: S, words: &mut [Self::Word; GROUP]) -> u64;
}

impl Accept for f32 {
    #[inline(always)]
    fn accept<Z: Shape<f32>, S: Simd>(_: S, words: &mut [u32; GROUP]) -> u64 {
        let mut doubts = 0;
        for (i, word) in words.iter_mut().enumerate() {
            let (x, inside) = candidate::<f32, Z>(*word);
            let draw = signed::<f32, Z>(x, *word).to_bits();
            *word = select_unpredictable(inside, draw, word.wrapping_neg());
            doubts |= select_unpredictable(inside, 0, 1 << i);
        }
        doubts
    }
}

impl Accept for f64 {
    /// One load brings both edges of a layer, which beats the compiler's two gathers.
    #[inline(always)]
    fn accept<Z: Shape<f64>, S: Simd>(simd: S, words: &mut [u64; GROUP]) -> u64 {
        #[inline(always)]
        fn edges<Z: Shape<f64>, S: Simd>(simd: S, first: u64, second: u64) -> f64x4<S> {
            let first = f64x2::from_slice(simd, &Z::edges()[layer_of::<f64, Z>(first)..][..2]);
            first.combine(f64x2::from_slice(simd, &Z::edges()[layer_of::<f64, Z>(second)..][..2]))
        }

        let mut doubts = 0;
        for (round, w) in words.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let low = edges::<Z, S>(simd, w[0], w[1]).combine(edges::<Z, S>(simd, w[2], w[3]));
            let high = edges::<Z, S>(simd, w[4], w[5]).combine(edges::<Z, S>(simd, w[6], w[7]));
            let word = u64x8::load_array(simd, *w);
            let one_to_two: f64x8<S> = ((word >> 12) | 1.0_f64.to_bits()).bitcast();
            let x = (one_to_two - (1.0 - 0.5 * f64::EPSILON)) * low.unzip_low(high);
            let in_doubt = x.simd_ge(low.unzip_high(high));
            let sign = (word << (63 - Z::LAYER_BITS)) & (u64::from(Z::SYMMETRIC) << 63);
            *w = in_doubt.select(!word + 1, x.bitcast::<u64x8<S>>() ^ sign).to_array();
            doubts |= in_doubt.to_bitmask() << (8 * round);
        }
        doubts
    }
}

pub(super) fn fill<F: Accept, Z: Shape<F>>(rng: &mut dyn Rng, out: &mut [F]) {
    in_blocks(rng, out, |rng, words| {
        let (groups, rest) = words.as_chunks_mut::<GROUP>();
        let mut doubts = [0; BLOCK / GROUP];
        dispatch!(simd => for (group, doubts) in groups.iter_mut().zip(&mut doubts) {
            *doubts = F::accept::<Z, _>(simd, group);
        });
        for (group, mut doubts) in groups.iter_mut().zip(doubts) {
            while doubts != 0 {
                let word = &mut group[doubts.trailing_zeros() as usize];
                *word = finish_slowly::<F, Z, _>(rng, F::Word::from(0).minus(*word)).bits();
                doubts &= doubts - 1;
            }
        }
        for word in rest {
            *word = finish::<F, Z, _>(rng, *word).bits();
        }
    });
}
