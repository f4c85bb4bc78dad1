//! The standard variates of which most families are a function.

use buffon_core::lanes::{bytemuck, fill_words, fill_words_u32};
use rand::Rng;

use super::block::map_each;
use crate::special::real::Real;

/// Variates that can be drawn into the memory of a slice of `T`, and turned into `T` in place.
pub(crate) trait Source<T> {
    type Variate: Copy;

    fn draw<R: Rng + ?Sized>(rng: &mut R) -> Self::Variate;

    fn fill(rng: &mut dyn Rng, out: &mut [T]);

    fn read(slot: T) -> Self::Variate;
}

pub(crate) struct Words;
pub(crate) struct ShortWords;
pub(crate) struct Uniforms;
pub(crate) struct Normals;
pub(crate) struct Exponentials;

impl<T: bytemuck::Pod> Source<T> for Words {
    type Variate = u64;

    #[inline(always)]
    fn draw<R: Rng + ?Sized>(rng: &mut R) -> u64 {
        rng.next_u64()
    }

    fn fill(rng: &mut dyn Rng, out: &mut [T]) {
        fill_words(rng, bytemuck::cast_slice_mut(out));
    }

    #[inline(always)]
    fn read(slot: T) -> u64 {
        bytemuck::cast(slot)
    }
}

impl Source<f32> for ShortWords {
    type Variate = u32;

    #[inline(always)]
    fn draw<R: Rng + ?Sized>(rng: &mut R) -> u32 {
        rng.next_u32()
    }

    fn fill(rng: &mut dyn Rng, out: &mut [f32]) {
        fill_words_u32(rng, bytemuck::cast_slice_mut(out));
    }

    #[inline(always)]
    fn read(slot: f32) -> u32 {
        slot.to_bits()
    }
}

macro_rules! sources {
    ($($source:ty: $draw:ident $fill:ident;)*) => {$(
        impl<F: Real> Source<F> for $source {
            type Variate = F;

            #[inline(always)]
            fn draw<R: Rng + ?Sized>(rng: &mut R) -> F {
                F::$draw(rng)
            }

            fn fill(rng: &mut dyn Rng, out: &mut [F]) {
                F::$fill(rng, out);
            }

            #[inline(always)]
            fn read(slot: F) -> F {
                slot
            }
        }
    )*};
}

sources! {
    Uniforms: uniform uniforms;
    Normals: normal normals;
    Exponentials: exponential exponentials;
}

/// How a family draws. `sample` and `fill` call these.
pub(crate) trait Sampler<T> {
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> T;

    /// It takes `dyn Rng`, so that its kernels are compiled once, and not for each generator.
    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [T]) {
        out.fill_with(|| self.draw(rng));
    }
}

/// A sampler that maps one variate to one draw.
pub(crate) trait Transform<T>: Copy {
    type Of: Source<T>;

    /// Free of branches, so that it runs in lanes.
    fn transform(&self, variate: <Self::Of as Source<T>>::Variate) -> T;

    /// For single draws, where a branch or a table may be faster.
    #[inline(always)]
    fn transform_one(&self, variate: <Self::Of as Source<T>>::Variate) -> T {
        self.transform(variate)
    }
}

impl<T: Copy, F: Transform<T>> Sampler<T> for F {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> T {
        self.transform_one(F::Of::draw(rng))
    }

    /// In pieces that stay in the first-level cache.
    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [T]) {
        let this = *self;
        for piece in out.chunks_mut(1024) {
            F::Of::fill(rng, piece);
            map_each(
                piece,
                #[inline(always)]
                move |slot| this.transform(F::Of::read(slot)),
            );
        }
    }
}
