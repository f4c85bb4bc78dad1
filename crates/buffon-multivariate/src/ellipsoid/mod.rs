//! A centre and a positive semi-definite matrix: the shape of a normal or a t distribution.

mod conditioning;
mod factoring;
mod rounding;
mod sampling;

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector};

use crate::linear::{add_product, norm, zeros};

/// Which matrix an ellipsoid was built from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Covariance,
    Precision,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ellipsoid<D: Dim>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    pub centre: OVector<f64, D>,
    pub form: Form,
    /// As it was given.
    pub matrix: OMatrix<f64, D, D>,
    /// F with F Fᵀ the covariance. Its columns from `rank` on are zero.
    pub factor: OMatrix<f64, D, D>,
    is_lower_triangular: bool,
    /// A left inverse of those columns.
    pub whitening: OMatrix<f64, D, D>,
    pub rank: usize,
    /// The logarithm of the volume that those columns span.
    pub ln_volume: f64,
    /// The directions that were taken as flat have a spread up to this, in each coordinate.
    thickness: OVector<f64, D>,
    /// For a conditional of a singular normal, how far each coordinate may be off since its parent
    /// was flattened. That can be more than all the spread that is left. Otherwise 0.
    pub blur: OVector<f64, D>,
}

impl<D: Dim> Ellipsoid<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    pub fn dimension(&self) -> D {
        self.centre.shape_generic().0
    }

    pub fn with_blur(mut self, blur: OVector<f64, D>) -> Self {
        self.thickness.iter_mut().zip(&blur).for_each(|(own, &blur)| *own = own.max(blur));
        Self { blur, ..self }
    }

    pub fn covariance(&self) -> OMatrix<f64, D, D> {
        match self.form {
            Form::Covariance => self.matrix.clone(),
            Form::Precision => conditioning::gram(&self.factor, self.dimension(), |i| i),
        }
    }

    /// The Mahalanobis distance: infinite off the support, and NaN for a point that is none.
    /// `error` is how far each coordinate may be off, beyond its own rounding.
    pub fn distance(&self, point: &[f64], error: f64) -> f64 {
        if point.len() != self.centre.len() || point.iter().any(|x| x.is_nan()) {
            return f64::NAN;
        }
        let mut offset = self.centre.clone();
        offset.iter_mut().zip(point).for_each(|(centre, x)| *centre = x - *centre);
        let mut white = zeros(self.dimension());
        add_product(white.as_mut_slice(), self.whitening.as_slice(), offset.as_slice());
        // Overflow on the way gives NaN, which `min` passes over.
        let distance = norm(white.as_slice()).min(f64::INFINITY);
        if self.rank < point.len() {
            white.iter_mut().for_each(|z| *z = -*z);
            add_product(offset.as_mut_slice(), self.factor.as_slice(), white.as_slice());
            let rounding: f64 = self.centre_rounding();
            let slack = |i: usize| {
                self.thickness[i] * (6.0 + distance + rounding) + 1e-14 * point[i].abs() + error
            };
            if (0..point.len()).any(|i| !(offset[i].abs() <= slack(i))) {
                return f64::INFINITY;
            }
        }
        distance
    }

    /// How many thicknesses the rounding of a draw near the centre amounts to.
    fn centre_rounding(&self) -> f64 {
        let pairs = self.centre.iter().zip(self.thickness.iter()).filter(|pair| *pair.1 > 0.0);
        pairs.map(|(centre, thickness)| 1e-14 * centre.abs() / thickness).sum()
    }
}
