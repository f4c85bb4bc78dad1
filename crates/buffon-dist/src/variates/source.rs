//! The standard variates of which most families are a function.

use buffon_core::lanes::{bytemuck, fill_words};
use buffon_core::transform;
use rand::Rng;

use super::block::map_each;

/// Variates that can be drawn into the memory of a slice of `T`, and turned into `T` in place.
pub(crate) trait Source<T> {
    type Variate: Copy;

    fn draw<R: Rng + ?Sized>(rng: &mut R) -> Self::Variate;

    fn fill(rng: &mut dyn Rng, out: &mut [T]);

    fn read(slot: T) -> Self::Variate;
}

pub(crate) struct Words;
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

macro_rules! sources {
    ($($source:ty, $float:ty: $draw:ident $fill:ident;)*) => {$(
        impl Source<$float> for $source {
            type Variate = $float;

            #[inline(always)]
            fn draw<R: Rng + ?Sized>(rng: &mut R) -> $float {
                transform::$draw(rng)
            }

            fn fill(rng: &mut dyn Rng, out: &mut [$float]) {
                transform::$fill(rng, out);
            }

            #[inline(always)]
            fn read(slot: $float) -> $float {
                slot
            }
        }
    )*};
}

sources! {
    Normals, f64: normal fill_normal;
    Exponentials, f64: exponential fill_exponential;
    Uniforms, f32: uniform_f32 fill_uniform_f32;
    Normals, f32: normal_f32 fill_normal_f32;
    Exponentials, f32: exponential_f32 fill_exponential_f32;
}

/// How a family draws. `sample` and `fill` call these.
pub(crate) trait Sampler<T> {
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> T;

    /// It takes `dyn Rng`, so that its kernels are compiled once, and not for each generator.
    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [T]);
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

pub(crate) fn uniforms(rng: &mut dyn Rng, out: &mut [f64]) {
    transform::fill_uniform(rng, out);
}

pub(crate) fn normals(rng: &mut dyn Rng, out: &mut [f64]) {
    transform::fill_normal(rng, out);
}

pub(crate) fn exponentials(rng: &mut dyn Rng, out: &mut [f64]) {
    transform::fill_exponential(rng, out);
}
