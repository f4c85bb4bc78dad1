//! Checking a covariance or a precision, and taking its square root.
//!
//! The matrix is first scaled to a unit diagonal, so that nothing depends on each coordinate's unit.

use buffon_core::math::sqrt;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector};

use super::{Ellipsoid, Form};
use crate::Error;
use crate::linear::{invert_lower, ln_volume, lower_factor, symmetric_eigen, zeros};

/// Asymmetry and negative eigenvalues up to this share are rounding.
const NOISE: f64 = 1e-10;
/// After a smaller pivot, rounding could hide that a later one is zero.
const LEAST_PIVOT: f64 = 1e-6;
/// A variance this far below the largest may be all rounding.
const LOST: f64 = 1e-14;

impl<D: Dim> Ellipsoid<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// `name` is what errors call the matrix.
    pub fn new(
        centre: OVector<f64, D>,
        matrix: OMatrix<f64, D, D>,
        form: Form,
        name: &'static str,
    ) -> Result<Self, Error> {
        Error::check_vector("mean", centre.as_slice(), "finite", f64::is_finite)?;
        let (n, dimension) = (centre.len(), centre.shape_generic().0);
        Error::check_size("the matrix's number of rows", matrix.nrows(), n)?;
        Error::check_size("the matrix's number of columns", matrix.ncols(), n)?;
        let largest = check_entries(matrix.as_slice(), n, name)?;

        let (factor, whitening, thickness) = (matrix.clone(), matrix.clone(), zeros(dimension));
        let mut this = Self {
            centre,
            form,
            matrix,
            factor,
            whitening,
            is_lower_triangular: false,
            rank: n,
            ln_volume: 0.0,
            thickness,
        };
        let mut units = zeros(dimension);
        units
            .iter_mut()
            .enumerate()
            .for_each(|(i, unit)| *unit = sqrt(this.matrix[(i, i)].max(0.0)));
        let constants_are_clean = (0..n).all(|i| {
            units[i] > 0.0
                || this.matrix.column(i).iter().all(|entry| entry.abs() <= LOST * largest)
        });
        if !constants_are_clean || this.factor_in(&units, NOISE).is_err() {
            // Beside the largest variance, the fault may still be rounding.
            units.fill(sqrt(largest));
            let refusal = |least| Error::NegativeEigenvalue { name, value: least * largest };
            this.factor_in(&units, LOST).map_err(refusal)?;
        }
        if form == Form::Precision {
            if this.rank < n {
                return Err(Error::Singular { name });
            }
            (this.factor, this.whitening) = (this.whitening.transpose(), this.factor.transpose());
            this.ln_volume = -this.ln_volume;
        }
        Ok(this)
    }

    /// Factors the matrix with each coordinate in its own unit, or gives the least eigenvalue in
    /// those units if it is below `-noise` times the dimension.
    fn factor_in(&mut self, units: &OVector<f64, D>, noise: f64) -> Result<(), f64> {
        let (n, dimension) = (units.len(), self.dimension());
        let per_unit = |x: f64, i: usize| if units[i] > 0.0 { x / units[i] } else { 0.0 };
        let scaled = OMatrix::from_fn_generic(dimension, dimension, |i, j| {
            per_unit(
                per_unit(self.matrix[(i, j)].midpoint(self.matrix[(j, i)]), i.max(j)),
                i.min(j),
            )
        });
        if scaled.iter().any(|entry| entry.abs() > 2.0) {
            return Err(-1.0);
        }
        self.factor.copy_from(&scaled);
        let is_triangular =
            lower_factor(self.factor.as_mut_slice(), zeros(dimension).as_mut_slice(), LEAST_PIVOT);
        if is_triangular {
            invert_lower(self.factor.as_slice(), n, self.whitening.as_mut_slice());
        }
        // Small pivots are not the only sign of a matrix that is nearly singular.
        let is_sound = is_triangular && self.whitening.iter().all(|entry| entry.abs() < 1e4);
        let (rank, flatness) =
            if is_sound { (n, 0.0) } else { self.factor_by_eigenvalues(scaled, noise)? };

        self.rank = rank;
        self.is_lower_triangular = is_sound && self.form == Form::Covariance;
        for i in 0..n {
            self.factor.row_mut(i).iter_mut().for_each(|entry| *entry *= units[i]);
            self.whitening.column_mut(i).iter_mut().for_each(|entry| *entry = per_unit(*entry, i));
            self.thickness[i] = flatness * units[i];
        }
        if is_sound {
            self.ln_volume = (0..n).map(|i| libm::log(self.factor[(i, i)])).sum();
        } else if rank < n {
            self.ln_volume = ln_volume(&mut self.factor.clone().as_mut_slice()[..rank * n], n);
        } else {
            self.ln_volume += units.iter().map(|&unit| libm::log(unit)).sum::<f64>();
        }
        Ok(())
    }

    /// Returns the rank, and the spread below which a direction was taken as flat.
    fn factor_by_eigenvalues(
        &mut self,
        mut scaled: OMatrix<f64, D, D>,
        noise: f64,
    ) -> Result<(usize, f64), f64> {
        let (mut values, mut work) = (zeros(self.dimension()), zeros(self.dimension()));
        let (n, vectors) = (values.len(), self.factor.as_mut_slice());
        symmetric_eigen(scaled.as_mut_slice(), values.as_mut_slice(), vectors, work.as_mut_slice());
        let least = values.iter().copied().fold(0.0, f64::min);
        if least < -noise * n as f64 {
            return Err(least);
        }
        // A negative eigenvalue shows the size of the noise in the positive ones too.
        let greatest = values.iter().copied().fold(0.0, f64::max);
        let flat = (-4.0 * least).max(16.0 * f64::EPSILON * (greatest + n as f64));

        let mut rank = 0;
        self.whitening.fill(0.0);
        self.ln_volume = 0.0;
        for (j, &value) in values.iter().enumerate().filter(|&(_, &value)| value > flat) {
            let root = sqrt(value);
            for i in 0..n {
                let entry = self.factor[(i, j)];
                (self.factor[(i, rank)], self.whitening[(rank, i)]) = (entry * root, entry / root);
            }
            self.ln_volume += libm::log(root);
            rank += 1;
        }
        self.factor.as_mut_slice()[rank * n..].fill(0.0);
        Ok((rank, sqrt(flat)))
    }
}

/// Checks that a matrix is finite and symmetric, and returns the size of its largest entry.
fn check_entries(matrix: &[f64], n: usize, name: &'static str) -> Result<f64, Error> {
    if let Some(at) = matrix.iter().position(|entry| !entry.is_finite()) {
        let (row, column, value) = (at % n, Some(at / n), matrix[at]);
        return Err(Error::Entry { name, row, column, value, allowed: "finite" });
    }
    let largest = matrix.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    let root = |i: usize| sqrt(matrix[i * n + i].abs());
    for (row, column) in (0..n).flat_map(|column| (0..column).map(move |row| (row, column))) {
        let values = [matrix[column * n + row], matrix[row * n + column]];
        if (values[0] - values[1]).abs() > NOISE * root(row) * root(column) + LOST * largest {
            return Err(Error::NotSymmetric { name, row, column, values });
        }
    }
    Ok(largest)
}
