//! Marginals and conditionals. Projecting the factor, in place of subtracting from the covariance,
//! keeps the result positive semi-definite under any rounding.

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector, U1};

use super::{Ellipsoid, Form};
use crate::linear::{add_product, add_scaled, norm, zeros};
use crate::{Error, Indices};

/// A coordinate that keeps less than this share of its standard deviation has been determined.
const DETERMINED: f64 = 1e-9;

impl<D: Dim> Ellipsoid<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// The shape of the coordinates `keep` of a normal, given the values of others.
    pub fn given<K: Indices>(
        &self,
        keep: K,
        given: &[(usize, f64)],
    ) -> Result<Ellipsoid<K::Dimension>, Error>
    where
        DefaultAllocator: Allocator<K::Dimension> + Allocator<K::Dimension, K::Dimension>,
    {
        let (n, indices, size) = (self.centre.len(), keep.indices(), keep.dimension());
        let mut all = indices.iter().chain(given.iter().map(|(index, _)| index));
        all.try_for_each(|&index| Error::check_index(index, n))?;
        let (mut centre, mut factor) = (self.centre.clone(), self.factor.clone());
        let row = |factor: &OMatrix<f64, D, D>, i| {
            OVector::from_fn_generic(self.dimension(), U1, |j, _| factor[(i, j)])
        };
        let spread = |i| norm(row(&self.factor, i).as_slice());
        let mut distance = 0.0;
        for &(i, value) in given {
            let mut direction = row(&factor, i);
            let (sd, offset) = (norm(direction.as_slice()), value - centre[i]);
            let is_free = sd > DETERMINED * spread(i);
            let slack = 1e-6 * spread(i) * (1.0 + distance) + 1e-13 * centre[i].abs();
            if !offset.is_finite() || !(is_free || offset.abs() <= slack) {
                let allowed = if is_free { "finite" } else { "the one that the others determine" };
                return Err(Error::Entry {
                    name: "given value",
                    row: i,
                    column: None,
                    value,
                    allowed,
                });
            }
            if is_free {
                direction.iter_mut().for_each(|x| *x /= sd);
                let mut gain = zeros(self.dimension());
                add_product(gain.as_mut_slice(), factor.as_slice(), direction.as_slice());
                add_scaled(centre.as_mut_slice(), offset / sd, gain.as_slice());
                for (column, &share) in
                    factor.as_mut_slice().chunks_exact_mut(n).zip(direction.iter())
                {
                    add_scaled(column, -share, gain.as_slice());
                }
                distance += (offset / sd).abs();
                centre[i] = value;
            }
        }
        for &i in indices {
            if norm(row(&factor, i).as_slice()) <= DETERMINED * spread(i) {
                factor.row_mut(i).fill(0.0);
            }
        }

        let centre = OVector::from_fn_generic(size, U1, |i, _| centre[indices[i]]);
        let covariance = if given.is_empty() && self.form == Form::Covariance {
            OMatrix::from_fn_generic(size, size, |i, j| self.matrix[(indices[i], indices[j])])
        } else {
            gram(&factor, size, |i| indices[i])
        };
        Ellipsoid::new(centre, covariance, Form::Covariance, "covariance")
    }
}

/// The inner products of some rows of `factor`.
pub(super) fn gram<D: Dim, K: Dim>(
    factor: &OMatrix<f64, D, D>,
    size: K,
    row: impl Fn(usize) -> usize,
) -> OMatrix<f64, K, K>
where
    DefaultAllocator: Allocator<D, D> + Allocator<K, K>,
{
    let columns = || factor.as_slice().chunks_exact(factor.nrows());
    OMatrix::from_fn_generic(size, size, |i, j| {
        columns().fold(0.0, |sum, column| sum + column[row(i)] * column[row(j)])
    })
}
