//! Checking a covariance or a precision, and taking its square root.
//!
//! The matrix is first scaled to a unit diagonal, so that nothing depends on each coordinate's unit.

use buffon_core::math::sqrt;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector, U1};

use super::rounding::{
    EVIDENT_NOISE, Grain, LOST, NOISE, Tolerance, check_finite, check_symmetry, scattered_asymmetry,
};
use super::{Ellipsoid, Form};
use crate::Error;
use crate::linear::{invert_lower, ln_volume, lower_factor, symmetric_eigen, zeros};

/// After a smaller pivot, rounding could hide that a later one is zero.
const LEAST_PIVOT: f64 = 1e-6;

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
        let largest = check_finite(matrix.as_slice(), n, name)?;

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
            blur: zeros(dimension),
        };
        let grain = Grain::of(this.matrix.as_slice(), n, largest);
        let asymmetry = scattered_asymmetry(this.matrix.as_slice(), n, largest);
        let factored = this.factor_in_best_units(largest, grain, asymmetry);
        check_symmetry(this.matrix.as_slice(), n, name, |i, j| {
            LOST * largest + grain.error + asymmetry + this.thickness[i] * this.thickness[j]
        })?;
        factored.map_err(|value| Error::NegativeEigenvalue { name, value })?;
        if form == Form::Precision {
            if this.rank < n {
                return Err(Error::Singular { name });
            }
            (this.factor, this.whitening) = (this.whitening.transpose(), this.factor.transpose());
            this.ln_volume = -this.ln_volume;
        }
        Ok(this)
    }

    /// Tries the explanations of a negative eigenvalue, from the one that flattens least. If none
    /// fits, it gives that eigenvalue.
    fn factor_in_best_units(
        &mut self,
        largest: f64,
        grain: Grain,
        asymmetry: f64,
    ) -> Result<(), f64> {
        let n = self.centre.len() as f64;
        let units_from = |least_variance: f64| {
            let unit = |i, _| sqrt(self.matrix[(i, i)].max(least_variance));
            OVector::from_fn_generic(self.dimension(), U1, unit)
        };
        let before_cancelling = grain.step / f64::EPSILON;
        let [own, uncancelled, common] = [0.0, before_cancelling, largest].map(units_from);
        let has_own_units = self.matrix.column_iter().zip(&own).all(|(column, &unit)| {
            unit > 0.0 || column.iter().all(|entry| entry.abs() <= LOST * largest)
        });
        let loose = Tolerance { always: NOISE, if_scattered: 0.1 * EVIDENT_NOISE };
        for (applies, units, tolerance) in [
            (has_own_units, &own, Tolerance::of(1e-10 * n)),
            (grain.step > 0.0, &uncancelled, Tolerance::of(grain.error / before_cancelling)),
            (has_own_units, &own, loose),
        ] {
            if applies && self.factor_in(units, tolerance).is_ok() {
                return Ok(());
            }
        }
        let always = (n * asymmetry / largest).clamp(LOST * n, EVIDENT_NOISE);
        self.factor_in(&common, Tolerance { always, if_scattered: EVIDENT_NOISE })
            .map_err(|least| least * largest)
    }

    /// Factors the matrix with each coordinate in its unit, or gives the least eigenvalue in those
    /// units if that is not tolerated.
    fn factor_in(&mut self, units: &OVector<f64, D>, tolerance: Tolerance) -> Result<(), f64> {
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
            if is_sound { (n, 0.0) } else { self.factor_by_eigenvalues(scaled, tolerance)? };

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
        tolerance: Tolerance,
    ) -> Result<(usize, f64), f64> {
        let (mut values, mut work) = (zeros(self.dimension()), zeros(self.dimension()));
        let (n, vectors) = (values.len(), self.factor.as_mut_slice());
        let largest = (0..n).map(|i| scaled[(i, i)]).fold(0.0, f64::max);
        symmetric_eigen(scaled.as_mut_slice(), values.as_mut_slice(), vectors, work.as_mut_slice());
        let least = values.iter().copied().fold(0.0, f64::min);
        if !tolerance.admits(values.as_slice(), least) {
            return Err(least);
        }
        // A negative eigenvalue shows the size of the noise in the positive ones too.
        let greatest = values.iter().copied().fold(0.0, f64::max);
        let flat = (-4.0 * least).max(16.0 * f64::EPSILON * (greatest + n as f64 * largest));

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
