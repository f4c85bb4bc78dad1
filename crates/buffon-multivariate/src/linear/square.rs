//! Products and roots of square matrices, for the distributions whose draws are matrices.

use buffon_core::math::sqrt;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix};

use super::{add_product, lower_factor, zeros};

pub(crate) fn product<D: Dim>(a: &OMatrix<f64, D, D>, b: &OMatrix<f64, D, D>) -> OMatrix<f64, D, D>
where
    DefaultAllocator: Allocator<D, D>,
{
    let (mut result, n) = (a.map(|_| 0.0), a.nrows());
    for (sum, column) in result.as_mut_slice().chunks_exact_mut(n).zip(b.as_slice().chunks_exact(n))
    {
        add_product(sum, a.as_slice(), column);
    }
    result
}

/// A Aᵀ, which is symmetric to the last bit. A large one is scaled down first, so that an overflow gives
/// an infinity and no NaN.
pub(crate) fn times_transpose<D: Dim>(a: &OMatrix<f64, D, D>) -> OMatrix<f64, D, D>
where
    DefaultAllocator: Allocator<D, D>,
{
    const SHRINK: f64 = f64::from_bits((1023 - 512) << 52);
    if a.iter().any(|entry| entry.is_finite() && entry.abs() > 1e150) {
        return times_transpose(&(a * SHRINK)).map(|entry| entry / SHRINK / SHRINK);
    }
    product(a, &a.transpose())
}

/// The lower Cholesky factor of a point that should have n rows. For one that has none, the error is
/// its log-density: NaN if it is no point at all, and otherwise negative infinity.
pub(crate) fn root_of<D: Dim>(x: &OMatrix<f64, D, D>, n: usize) -> Result<OMatrix<f64, D, D>, f64>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    if x.shape() != (n, n) || x.iter().any(|entry| entry.is_nan()) {
        return Err(f64::NAN);
    }
    let matches = |i, j| (x[(i, j)] - x[(j, i)]).abs() <= 1e-9 * sqrt(x[(i, i)]) * sqrt(x[(j, j)]);
    let (mut root, mut pivots) = (x.clone(), zeros(x.shape_generic().0));
    let is_symmetric = (0..n).all(|i| (0..i).all(|j| matches(i, j)));
    match is_symmetric && lower_factor(root.as_mut_slice(), pivots.as_mut_slice(), 0.0) {
        true => Ok(root),
        false => Err(f64::NEG_INFINITY),
    }
}
