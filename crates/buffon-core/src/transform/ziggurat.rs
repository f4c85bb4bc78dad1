//! The ziggurat method (Marsaglia and Tsang 2000), with separate bits of a word for the layer, the
//! sign and the position in the layer, which avoids the correlation that Doornik (2005) found.
//!
//! With 1024 layers in `f64`, over 99.3% of draws cost one word, one multiplication and one
//! comparison. `f32` has 256 layers, to fit a microcontroller.

use rand_core::Rng;

use super::{in_blocks, layers, unit};
use crate::dispatch;
use crate::float::{Float, Word, flip_sign};
use crate::math::{Elementary, exp_normal, ln_normal};

/// A density that decreases on the positive half-line.
pub(super) trait Shape<F: Float>: Tables<F> {
    const SYMMETRIC: bool;

    fn density(x: F) -> F;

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
    fn density(x: F) -> F {
        exp_normal(F::of(-0.5) * x * x)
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
    fn density(x: F) -> F {
        exp_normal(-x)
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
            reached = reached + start;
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
fn layer_of<F: Float, Z: Shape<F>>(word: F::Word) -> usize {
    word.low_index() & ((1 << Z::LAYER_BITS) - 1)
}

/// The point that a word picks, and whether all of its layer's height there is under the density.
#[inline(always)]
fn candidate<F: Float, Z: Shape<F>>(word: F::Word) -> (F, bool) {
    let layer = layer_of::<F, Z>(word);
    let x = unit::open_from::<F>(word) * Z::edges()[layer];
    (x, x < Z::edges()[layer + 1])
}

#[inline(always)]
fn signed<F: Float, Z: Shape<F>>(x: F, word: F::Word) -> F {
    if Z::SYMMETRIC { flip_sign(x, word << (F::Word::BITS - 1 - Z::LAYER_BITS)) } else { x }
}

/// Settles a word whose point is in the tail or near the curve; `None` if it is above the curve.
#[inline(always)]
fn settle<F: Float, Z: Shape<F>, R: Rng + ?Sized>(rng: &mut R, word: F::Word, x: F) -> Option<F> {
    let layer = layer_of::<F, Z>(word);
    if layer == 0 {
        return Some(Z::beyond(Z::edges()[1], rng));
    }
    let (low, high) = (Z::heights()[layer], Z::heights()[layer + 1]);
    (low + unit::open::<F, R>(rng) * (high - low) < Z::density(x)).then_some(x)
}

#[cold]
#[inline(never)]
fn finish_slowly<F: Float, Z: Shape<F>, R: Rng + ?Sized>(rng: &mut R, mut word: F::Word) -> F {
    loop {
        let (x, inside) = candidate::<F, Z>(word);
        if let Some(x) = if inside { Some(x) } else { settle::<F, Z, R>(rng, word, x) } {
            return signed::<F, Z>(x, word);
        }
        word = F::Word::draw(rng);
    }
}

#[inline(always)]
fn finish<F: Float, Z: Shape<F>, R: Rng + ?Sized>(rng: &mut R, word: F::Word) -> F {
    match candidate::<F, Z>(word) {
        (x, true) => signed::<F, Z>(x, word),
        _ => finish_slowly::<F, Z, R>(rng, word),
    }
}

#[inline(always)]
pub(super) fn draw<F: Float, Z: Shape<F>, R: Rng + ?Sized>(rng: &mut R) -> F {
    let word = F::Word::draw(rng);
    finish::<F, Z, R>(rng, word)
}

pub(super) fn fill<F: Float, Z: Shape<F>>(rng: &mut dyn Rng, out: &mut [F]) {
    in_blocks(rng, out, |rng, words| {
        dispatch!(_ => for word in words {
            *word = finish::<F, Z, _>(rng, *word).bits();
        })
    });
}
