//! The normal vector of a fixed size, in `f32`.

use core::array;

use buffon_core::linear::{Summation, cholesky};
use buffon_core::math::{ln_f32, sqrt_f32};
use buffon_core::transform::normal_f32;
use nalgebra::{SMatrix, SVector};
use rand::Rng;

use crate::{BulkSample, Density, Distribution, Error};

/// ln √(2π).
const LN_SQRT_TAU: f32 = 0.918_938_5;

/// [`MultivariateNormal`](crate::MultivariateNormal) of a fixed size in `f32`, for chips without
/// double precision. It needs no heap.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro128PlusPlus};
/// use buffon_multivariate::nalgebra::{Matrix2, Vector2};
/// use buffon_multivariate::{Distribution, MultivariateNormalF32};
///
/// let noise = MultivariateNormalF32::with_covariance(Vector2::zeros(), Matrix2::new(4.0, 1.0, 1.0, 1.0))?;
/// let x = noise.sample(&mut Xoshiro128PlusPlus::seed_from_u64(1));
/// assert!(noise.ln_pdf(&x) < noise.ln_pdf(noise.mean()));
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MultivariateNormalF32<const N: usize> {
    mean: SVector<f32, N>,
    factor: Factor<N>,
    ln_peak: f32,
}

/// A matrix as its diagonal's roots and the Cholesky factor of its correlations.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Factor<const N: usize> {
    scales: [f32; N],
    lower: [[f32; N]; N],
    is_widened: bool,
}

impl<const N: usize> MultivariateNormalF32<N> {
    /// `f32` cannot tell a singular covariance from its neighbours, so the variances of one are
    /// widened by N millionths. A coordinate of variance 0 is held at its mean.
    ///
    /// # Errors
    /// When the size is 0, an entry is not finite, or the covariance is not symmetric or has a
    /// negative eigenvalue.
    pub fn with_covariance(
        mean: SVector<f32, N>,
        covariance: SMatrix<f32, N, N>,
    ) -> Result<Self, Error> {
        Error::check_dimension(N)?;
        if let Some(row) = mean.iter().position(|x| !x.is_finite()) {
            let value = mean[row].into();
            return Err(Error::Entry { name: "mean", row, column: None, value, allowed: "finite" });
        }
        let factor = Factor::of(&covariance, "covariance")?;
        let ln_width = |i: usize| LN_SQRT_TAU + ln_f32(factor.scales[i] * factor.lower[i][i]);
        let ln_peak = -(0..N).filter(|&i| factor.scales[i] > 0.0).map(ln_width).sum::<f32>();
        Ok(Self { mean, factor, ln_peak })
    }

    /// From the inverse of the covariance.
    ///
    /// # Errors
    /// As [`with_covariance`](Self::with_covariance), and when the precision is singular.
    pub fn with_precision(
        mean: SVector<f32, N>,
        precision: SMatrix<f32, N, N>,
    ) -> Result<Self, Error> {
        let factor = Factor::of(&precision, "precision")?;
        if factor.is_widened || factor.scales.contains(&0.0) {
            return Err(Error::Singular { name: "precision" });
        }
        let unit = |i: usize| array::from_fn(|j| f32::from(i == j));
        let columns: [[f32; N]; N] = array::from_fn(|i| factor.solve(unit(i)));
        let product = |i: usize, j: usize| dot(&columns[i], &columns[j]);
        Self::with_covariance(mean, SMatrix::from_fn(product))
    }

    /// The mean.
    pub fn mean(&self) -> &SVector<f32, N> {
        &self.mean
    }

    /// The logarithm of the density, computed in `f32`.
    pub fn ln_pdf(&self, x: &SVector<f32, N>) -> f32 {
        if x.iter().any(|x| x.is_nan()) {
            return f32::NAN;
        }
        let white = self.factor.solve(array::from_fn(|i| x[i] - self.mean[i]));
        // Overflow on the way gives NaN, which `min` passes over.
        self.ln_peak - 0.5 * dot(&white, &white).min(f32::INFINITY)
    }
}

impl<const N: usize> Factor<N> {
    fn of(matrix: &SMatrix<f32, N, N>, name: &'static str) -> Result<Self, Error> {
        let rounding = N as f32 * 1e-6;
        let scales: [f32; N] = array::from_fn(|i| sqrt_f32(matrix[(i, i)].abs()));
        let mut correlations = [[0.0; N]; N];
        for (row, column) in (0..N).flat_map(|row| (0..N).map(move |column| (row, column))) {
            let (value, mirrored) = (matrix[(row, column)], matrix[(column, row)]);
            let size = scales[row] * scales[column];
            let refusal = |allowed| Error::Entry {
                name,
                row,
                column: Some(column),
                value: value.into(),
                allowed,
            };
            if !value.is_finite() || (row == column && value < 0.0) {
                return Err(refusal("finite, and on the diagonal not negative"));
            } else if value.abs() > size + rounding * size {
                return Err(refusal(
                    "no larger than its row's and column's diagonal entries allow",
                ));
            } else if mirrored.is_finite() && (value - mirrored).abs() > rounding * size {
                return Err(Error::NotSymmetric {
                    name,
                    row,
                    column,
                    values: [value.into(), mirrored.into()],
                });
            }
            correlations[row][column] =
                if value == 0.0 { 0.0 } else { value / scales[row] / scales[column] };
        }
        let widened_by = |widening: f32| {
            let mut lower = correlations;
            (0..N).for_each(|i| lower[i][i] = 1.0 + widening);
            let is_clear = |_, _, pivot| pivot > 0.25 * rounding;
            cholesky(lower.as_flattened_mut(), N, Summation::InOrder, is_clear).map(|()| Self {
                scales,
                lower,
                is_widened: widening > 0.0,
            })
        };
        widened_by(0.0).or_else(|_| widened_by(rounding)).map_err(|row| Error::Entry {
            name,
            row,
            column: Some(row),
            value: matrix[(row, row)].into(),
            allowed: "large enough to leave no negative eigenvalue",
        })
    }

    /// The standard normals that give this offset.
    fn solve(&self, mut offset: [f32; N]) -> [f32; N] {
        for i in 0..N {
            let score = if offset[i] == 0.0 { 0.0 } else { offset[i] / self.scales[i] };
            offset[i] = (score - dot(&self.lower[i][..i], &offset)) / self.lower[i][i];
        }
        offset
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl<const N: usize> Distribution<SVector<f32, N>> for MultivariateNormalF32<N> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> SVector<f32, N> {
        let (Factor { scales, lower, .. }, mut normals) = (&self.factor, [0.0; N]);
        normals.fill_with(|| normal_f32(rng));
        SVector::from_fn(|i, _| self.mean[i] + scales[i] * dot(&lower[i][..=i], &normals))
    }
}

impl<const N: usize> BulkSample<SVector<f32, N>> for MultivariateNormalF32<N> {}

impl<const N: usize> Density<SVector<f32, N>> for MultivariateNormalF32<N> {
    fn ln_density(&self, x: &SVector<f32, N>) -> f64 {
        self.ln_pdf(x).into()
    }
}
