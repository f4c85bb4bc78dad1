//! From random bits to uniform, normal and exponential variates, on any generator.
//!
//! Each transform has a form for one draw and a `fill_` form that runs in SIMD lanes, in `f64` and,
//! with the suffix `_f32`, in `f32`. A fill depends on the generator's state and the slice's length
//! alone, and need not equal repeated single draws. For normals, [`normal`] is the fastest.
//!
//! # How far each reaches
//!
//! | transform | `f64` | `f32` |
//! |---|---|---|
//! | [`uniform`] | multiples of 2⁻⁵² in [0, 1) | of 2⁻²³ |
//! | [`uniform_open`] | odd multiples of 2⁻⁵³ in (0, 1) | of 2⁻²⁴ |
//! | [`normal`] (ziggurat) | 12.6 sd | 9.4 sd |
//! | [`box_muller`] | 8.57 sd | 5.76 sd |
//! | [`polar`] | 11.9 sd | 7.89 sd |
//! | [`exponential`] (ziggurat) | no limit | no limit |
//!
//! The normal distribution has 8·10⁻⁹ of its mass beyond 5.76 sd, and 10⁻¹⁷ beyond 8.57.

mod integer;
mod layers;
mod pairs;
pub(crate) mod unit;
mod ziggurat;

pub use integer::{fill_integers_up_to, integer_between, integer_up_to, integer_up_to_u32};
use rand_core::Rng;

use crate::float::{Float, Word};

/// Values transformed at a time, few enough to stay in the first-level cache.
const BLOCK: usize = 512;

/// Overwrites `out` with random words, a block at a time, and lets `transform` turn each block
/// into variates where it lies.
#[inline(always)]
fn in_blocks<F: Float>(
    rng: &mut dyn Rng,
    out: &mut [F],
    mut transform: impl FnMut(&mut dyn Rng, &mut [F::Word]),
) {
    for block in bytemuck::cast_slice_mut(out).chunks_mut(BLOCK) {
        F::Word::fill(rng, block);
        transform(rng, block);
    }
}

/// Declares a transform in both precisions. Fills go through `dyn Rng`, so that their kernels are
/// compiled once here and not again for each generator in each user's crate.
macro_rules! transform {
    ($(#[$doc:meta])* $one:ident $one_f32:ident $fill:ident $fill_f32:ident
        -> $output:ty, $output_f32:ty = $draw:path, $draw_all:path) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $one<R: Rng + ?Sized>(rng: &mut R) -> $output {
            $draw(rng)
        }

        #[doc = concat!("[`", stringify!($one), "`] in `f32`, from 32-bit words.")]
        #[inline(always)]
        pub fn $one_f32<R: Rng + ?Sized>(rng: &mut R) -> $output_f32 {
            $draw(rng)
        }

        transform!(@fill $fill $one f64 $draw_all);
        transform!(@fill $fill_f32 $one_f32 f32 $draw_all);
    };
    (@fill $fill:ident $one:ident $float:ident $draw_all:path) => {
        #[doc = concat!("Fills `out` with draws distributed like those of [`", stringify!($one), "`].")]
        #[inline]
        pub fn $fill<R: Rng + ?Sized>(mut rng: &mut R, out: &mut [$float]) {
            #[inline(never)]
            fn kernel(rng: &mut dyn Rng, out: &mut [$float]) {
                $draw_all(rng, out);
            }
            kernel(&mut rng, out);
        }
    };
}

transform! {
    /// A uniform draw from [0, 1).
    uniform uniform_f32 fill_uniform fill_uniform_f32
        -> f64, f32 = unit::half_open, unit::fill_half_open
}
transform! {
    /// A uniform draw from (0, 1), symmetric about ½: safe to take logarithms and quantiles of.
    uniform_open uniform_open_f32 fill_uniform_open fill_uniform_open_f32
        -> f64, f32 = unit::open, unit::fill_open
}
transform! {
    /// A standard normal draw by the ziggurat method (Marsaglia and Tsang 2000). It is never 0.
    normal normal_f32 fill_normal fill_normal_f32
        -> f64, f32 = ziggurat::draw::<_, ziggurat::Normal, _>, ziggurat::fill::<_, ziggurat::Normal>
}
transform! {
    /// An exponential draw with rate 1 by the ziggurat method. It is never 0.
    exponential exponential_f32 fill_exponential fill_exponential_f32
        -> f64, f32 = ziggurat::draw::<_, ziggurat::Exponential, _>,
            ziggurat::fill::<_, ziggurat::Exponential>
}
transform! {
    /// Two independent standard normals from exactly two words (Box and Muller 1958).
    box_muller box_muller_f32 fill_box_muller fill_box_muller_f32
        -> [f64; 2], [f32; 2] = pairs::box_muller, pairs::fill_box_muller
}
transform! {
    /// Two independent standard normals from a point in the unit disc (Marsaglia and Bray 1964).
    polar polar_f32 fill_polar fill_polar_f32
        -> [f64; 2], [f32; 2] = pairs::polar, pairs::fill_polar
}

/// The draw that [`uniform`] makes of a word.
#[inline(always)]
pub fn uniform_from_word(word: u64) -> f64 {
    unit::half_open_from(word)
}

/// The draw that [`uniform_open`] makes of a word.
#[inline(always)]
pub fn uniform_open_from_word(word: u64) -> f64 {
    unit::open_from(word)
}
