//! Uniform points on and in the unit sphere, as the direction of a normal vector (Muller 1959).

use core::f64::consts::PI;

use buffon_core::{math, transform};
use libm::{lgamma, log};
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OVector};
use rand::Rng;

use crate::linear::{dot, norm, zeros};
use crate::{BulkSample, Density, Distribution, Error};

/// A uniform direction: a vector of length 1 (Muller 1959). Its density is that on the surface.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_multivariate::{Distribution, OnSphere, nalgebra::U3};
///
/// let direction = OnSphere::new(U3)?.sample(&mut Xoshiro256x8::seed_from_u64(1));
/// assert!((direction.norm() - 1.0).abs() < 1e-15);
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OnSphere<D>(D);

/// A uniform point of the unit ball: a direction, times a root of a uniform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InSphere<D>(D);

macro_rules! sphere {
    ($type:ident, radius = $radius:expr, ln_density = $ln_density:expr) => {
        impl<D: Dim> $type<D> {
            /// In a space of this dimension, such as `U3`, `Const::<3>` or `Dyn(3)`.
            ///
            /// # Errors
            /// When the dimension is 0.
            pub fn new(dimension: D) -> Result<Self, Error> {
                Error::check_dimension(dimension.value())?;
                Ok(Self(dimension))
            }
        }

        impl<D: Dim> Distribution<OVector<f64, D>> for $type<D>
        where
            DefaultAllocator: Allocator<D>,
        {
            fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> OVector<f64, D> {
                let mut point = zeros(self.0);
                let radius = $radius(&mut *rng, point.len() as f64);
                draw_at(rng, radius, point.as_mut_slice());
                point
            }
        }

        impl<D: Dim> BulkSample<OVector<f64, D>> for $type<D> where DefaultAllocator: Allocator<D> {}

        impl<D: Dim> Density<OVector<f64, D>> for $type<D>
        where
            DefaultAllocator: Allocator<D>,
        {
            fn ln_density(&self, x: &OVector<f64, D>) -> f64 {
                if x.len() != self.0.value() || x.iter().any(|x| x.is_nan()) {
                    return f64::NAN;
                }
                $ln_density(norm(x.as_slice()), x.len() as f64)
            }
        }
    };
}

sphere!(OnSphere, radius = |_, _| 1.0, ln_density = ln_density_on);
sphere!(InSphere, radius = draw_radius, ln_density = ln_density_in);

/// A normal variate is never 0, so neither is the length.
fn draw_at<R: Rng + ?Sized>(rng: &mut R, radius: f64, point: &mut [f64]) {
    if point.len() < 64 {
        point.fill_with(|| transform::normal(rng));
    } else {
        transform::fill_normal(rng, point);
    }
    let divisor = math::sqrt(dot(point, point)) / radius;
    point.iter_mut().for_each(|x| *x /= divisor);
}

fn draw_radius<R: Rng + ?Sized>(rng: &mut R, dimension: f64) -> f64 {
    math::exp(math::ln(transform::uniform_open(rng)) / dimension)
}

fn ln_volume(dimension: f64) -> f64 {
    0.5 * dimension * log(PI) - lgamma(0.5 * dimension + 1.0)
}

fn ln_density_on(length: f64, dimension: f64) -> f64 {
    if (length - 1.0).abs() <= 1e-9 {
        -ln_volume(dimension) - log(dimension)
    } else {
        f64::NEG_INFINITY
    }
}

fn ln_density_in(length: f64, dimension: f64) -> f64 {
    if length <= 1.0 + 1e-14 { -ln_volume(dimension) } else { f64::NEG_INFINITY }
}
