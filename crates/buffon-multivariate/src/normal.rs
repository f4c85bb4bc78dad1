//! The multivariate normal distribution.

use core::f64::consts::TAU;

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector};
use rand::Rng;

use crate::ellipsoid::{Ellipsoid, Form};
use crate::{BulkSample, Density, Distribution, Error, Indices};

/// The multivariate normal distribution, in a fixed or a run-time dimension.
///
/// Building takes cubic time and a draw quadratic. The square root of the covariance is its
/// Cholesky factor or, if it is singular or nearly so, comes from its eigenvectors (Golub and Van
/// Loan 2013). Draws of a singular normal lie in a subspace, and its density is the one within that.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_multivariate::nalgebra::{Matrix2, Vector2};
/// use buffon_multivariate::{Distribution, MultivariateNormal};
///
/// let twins = MultivariateNormal::with_covariance(Vector2::zeros(), Matrix2::repeat(1.0))?;
/// let x = twins.sample(&mut Xoshiro256x8::seed_from_u64(1));
/// assert!(twins.rank() == 1 && (x[0] - x[1]).abs() < 1e-14);
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct MultivariateNormal<D: Dim>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    pub(crate) shape: Ellipsoid<D>,
}

impl<D: Dim> MultivariateNormal<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// The covariance may be singular. Asymmetry and negative eigenvalues count as rounding up to
    /// 3e-7 of the variances, and further where the matrix shows signs of it, as the computed
    /// posterior of a Gaussian process does. Directions of no more variance than that are flat.
    ///
    /// # Errors
    /// When the sizes differ or are 0, an entry is not finite, or the covariance is not symmetric or
    /// has a negative eigenvalue.
    pub fn with_covariance(
        mean: OVector<f64, D>,
        covariance: OMatrix<f64, D, D>,
    ) -> Result<Self, Error> {
        Ok(Self { shape: Ellipsoid::new(mean, covariance, Form::Covariance, "covariance")? })
    }

    /// From the inverse of the covariance.
    ///
    /// # Errors
    /// As [`with_covariance`](Self::with_covariance), and when the precision is singular.
    pub fn with_precision(
        mean: OVector<f64, D>,
        precision: OMatrix<f64, D, D>,
    ) -> Result<Self, Error> {
        Ok(Self { shape: Ellipsoid::new(mean, precision, Form::Precision, "precision")? })
    }

    /// The mean.
    pub fn mean(&self) -> &OVector<f64, D> {
        &self.shape.centre
    }

    /// The covariance.
    pub fn covariance(&self) -> OMatrix<f64, D, D> {
        self.shape.covariance()
    }

    /// The dimension of the subspace in which draws lie.
    pub fn rank(&self) -> usize {
        self.shape.rank
    }

    /// The logarithm of the density; negative infinity off the subspace of a singular normal.
    pub fn ln_pdf(&self, x: &OVector<f64, D>) -> f64 {
        self.ln_density(x)
    }

    /// The log-density at a point whose coordinates may be off by `error`.
    pub(crate) fn ln_density_within(&self, x: &OVector<f64, D>, error: f64) -> f64 {
        let distance = self.shape.distance(x.as_slice(), error);
        -0.5 * (distance * distance + self.rank() as f64 * libm::log(TAU)) - self.shape.ln_volume
    }

    /// The density.
    pub fn pdf(&self, x: &OVector<f64, D>) -> f64 {
        libm::exp(self.ln_density(x))
    }

    /// The distribution of the coordinates `keep`, in that order.
    ///
    /// # Errors
    /// When there is no index, or one is out of range.
    pub fn marginal<K: Indices>(&self, keep: K) -> Result<MultivariateNormal<K::Dimension>, Error>
    where
        DefaultAllocator: Allocator<K::Dimension> + Allocator<K::Dimension, K::Dimension>,
    {
        self.conditional(keep, &[])
    }

    /// The distribution of the coordinates `keep`, given pairs of an index and a value.
    ///
    /// A singular covariance resolves about a millionth of each standard deviation. Values count as
    /// known to that, and may repeat what others say. The result can be conditioned again.
    ///
    /// # Errors
    /// As [`marginal`](Self::marginal), and when a value is not finite or contradicts the others.
    pub fn conditional<K: Indices>(
        &self,
        keep: K,
        given: &[(usize, f64)],
    ) -> Result<MultivariateNormal<K::Dimension>, Error>
    where
        DefaultAllocator: Allocator<K::Dimension> + Allocator<K::Dimension, K::Dimension>,
    {
        Ok(MultivariateNormal { shape: self.shape.given(keep, given)? })
    }
}

impl<D: Dim> Distribution<OVector<f64, D>> for MultivariateNormal<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> OVector<f64, D> {
        self.shape.draw_around(rng, self.shape.centre.clone())
    }
}

impl<D: Dim> BulkSample<OVector<f64, D>> for MultivariateNormal<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// Vectors of the right length are overwritten in place, and others replaced.
    fn fill<R: Rng + ?Sized>(&self, mut rng: &mut R, out: &mut [OVector<f64, D>]) {
        self.shape.fill_around(&mut rng, self.shape.centre.as_slice(), out);
    }
}

impl<D: Dim> Density<OVector<f64, D>> for MultivariateNormal<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn ln_density(&self, x: &OVector<f64, D>) -> f64 {
        self.ln_density_within(x, 0.0)
    }
}
