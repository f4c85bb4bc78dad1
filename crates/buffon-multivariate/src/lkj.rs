//! The distribution of correlation matrices of Lewandowski, Kurowicka and Joe (2009).

use core::f64::consts::PI;

use buffon_core::transform;
use buffon_dist::Chi;
use buffon_dist::special::{ln_beta, ln_gamma};
use libm::log;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix};
use rand::Rng;

use crate::linear::{norm, root_of, times_transpose};
use crate::{BulkSample, Density, Distribution, Error};

/// Correlation matrices with density in proportion to their determinant to the power `eta` - 1.
///
/// An `eta` of 1 makes all equally likely, and a larger one favours weak correlations. Each row of
/// a draw's Cholesky factor is normals and one chi variate, scaled to length 1.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_multivariate::nalgebra::U3;
/// use buffon_multivariate::{Distribution, Lkj};
///
/// let correlation = Lkj::new(U3, 2.0)?.sample(&mut Xoshiro256x8::seed_from_u64(1));
/// assert!(correlation[(1, 1)] == 1.0 && correlation[(0, 2)].abs() < 1.0);
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lkj<D: Dim> {
    dimension: D,
    eta: f64,
}

impl<D: Dim> Lkj<D> {
    /// Of matrices with `dimension` rows.
    ///
    /// # Errors
    /// Unless the dimension is at least 1, and `eta` from 1e-300 to 1e299.
    pub fn new(dimension: D, eta: f64) -> Result<Self, Error> {
        Error::check_dimension(dimension.value())?;
        Error::check_parameter(
            (1e-300..=1e299).contains(&eta),
            "eta",
            eta,
            "positive, from 1e-300 to 1e299",
        )?;
        Ok(Self { dimension, eta })
    }

    /// The number of rows.
    pub fn dimension(&self) -> usize {
        self.dimension.value()
    }

    /// The parameter `eta`.
    pub fn eta(&self) -> f64 {
        self.eta
    }

    /// Half the degrees of freedom of the chi variate in row i.
    fn shape(&self, i: usize) -> f64 {
        self.eta + 0.5 * (self.dimension() - 1 - i) as f64
    }
}

impl<D: Dim> Lkj<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// The lower Cholesky factor of a draw, which keeps its digits where the matrix is nearly singular.
    pub fn sample_factor<R: Rng + ?Sized>(&self, rng: &mut R) -> OMatrix<f64, D, D> {
        let mut rows = OMatrix::from_element_generic(self.dimension, self.dimension, 0.0);
        for (i, row) in rows.as_mut_slice().chunks_exact_mut(self.dimension()).enumerate() {
            row[..i].fill_with(|| transform::normal(rng));
            let chi = Chi::new(2.0 * self.shape(i)).expect("`new` has checked eta");
            row[i] = chi.sample(rng).max(f64::MIN_POSITIVE);
            let length = norm(row);
            row.iter_mut().for_each(|entry| *entry /= length);
        }
        rows.transpose()
    }

    /// The logarithm of the density of the entries below the diagonal; negative infinity unless `x`
    /// is symmetric and positive definite, with a diagonal within 1e-9 of 1.
    pub fn ln_pdf(&self, x: &OMatrix<f64, D, D>) -> f64 {
        let n = self.dimension();
        let root = match root_of(x, n) {
            Ok(root) if (0..n).all(|i| (x[(i, i)] - 1.0).abs() <= 1e-9) => root,
            other => return other.err().unwrap_or(f64::NEG_INFINITY),
        };
        let term = |i: usize| {
            let (half, explained) =
                (0.5 * i as f64, (0..i).map(|j| root[(i, j)] * root[(i, j)]).sum::<f64>());
            let ln_pivot =
                if explained < 0.5 { libm::log1p(-explained) } else { 2.0 * log(root[(i, i)]) };
            let ln_volume =
                half * log(PI) + ln_beta(self.shape(i), half).unwrap_or(f64::NAN) - ln_gamma(half);
            (self.eta - 1.0) * ln_pivot - ln_volume
        };
        (1..n).map(term).sum()
    }
}

impl<D: Dim> Distribution<OMatrix<f64, D, D>> for Lkj<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> OMatrix<f64, D, D> {
        let mut matrix =
            times_transpose(&self.sample_factor(rng)).map(|entry| entry.clamp(-1.0, 1.0));
        matrix.fill_diagonal(1.0);
        matrix
    }
}

impl<D: Dim> BulkSample<OMatrix<f64, D, D>> for Lkj<D> where
    DefaultAllocator: Allocator<D> + Allocator<D, D>
{
}

impl<D: Dim> Density<OMatrix<f64, D, D>> for Lkj<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn ln_density(&self, x: &OMatrix<f64, D, D>) -> f64 {
        self.ln_pdf(x)
    }
}
