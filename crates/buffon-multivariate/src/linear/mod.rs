//! Dense linear algebra on slices, in a fixed order of operations. nalgebra's own routines change
//! their rounding with its features and its version.
//!
//! A square matrix of size n lies column after column.

mod eigen;
mod square;
mod triangular;

use buffon_core::math::{hypot, sqrt};
pub(crate) use eigen::symmetric_eigen;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OVector, U1};
pub(crate) use square::{product, root_of, times_transpose};
pub(crate) use triangular::{invert_lower, lower_factor};

pub(crate) fn zeros<D: Dim>(dimension: D) -> OVector<f64, D>
where
    DefaultAllocator: Allocator<D>,
{
    OVector::from_element_generic(dimension, U1, 0.0)
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// The Euclidean length, also where the squares leave the floats.
pub(crate) fn norm(x: &[f64]) -> f64 {
    let square = dot(x, x);
    if square > 1e-280 && square < f64::INFINITY {
        sqrt(square)
    } else {
        x.iter().fold(0.0, |length, &x| hypot(length, x))
    }
}

/// `sum += factor * x`.
#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, x: &[f64]) {
    sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += factor * x);
}

/// `sum += matrix * x`, over as many columns as `x` is long.
#[inline(always)]
pub(crate) fn add_product(sum: &mut [f64], matrix: &[f64], x: &[f64]) {
    for (column, &factor) in matrix.chunks_exact(sum.len()).zip(x) {
        add_scaled(sum, factor, column);
    }
}

/// The logarithm of the volume that columns of length n span, by modified Gram-Schmidt.
pub(crate) fn ln_volume(mut columns: &mut [f64], n: usize) -> f64 {
    let mut sum = 0.0;
    while let Some((column, rest)) = columns.split_at_mut_checked(n) {
        let length = norm(column);
        sum += libm::log(length);
        column.iter_mut().for_each(|x| *x /= length);
        rest.chunks_exact_mut(n).for_each(|other| add_scaled(other, -dot(column, other), column));
        columns = rest;
    }
    sum
}

/// Replaces an overflow by the largest float of its sign.
#[inline(always)]
pub(crate) fn finite(x: f64) -> f64 {
    x.clamp(f64::MIN, f64::MAX)
}
