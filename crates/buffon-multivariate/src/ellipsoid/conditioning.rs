//! Marginals and conditionals. Projecting the factor, in place of subtracting from the covariance,
//! keeps the result positive semi-definite under any rounding.
//!
//! The factor of a singular matrix lacks the directions that were taken as flat, so given values
//! miss it by a little. Fitting them exactly would blow that up. So the value that says most comes
//! first, and one that says little more than that error counts as measured with it, by Potter's
//! square-root form of the Kalman update. Where the spectrum fades into rounding, all values do.

use buffon_core::math::hypot;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector, U1};

use super::{Ellipsoid, Form};
use crate::linear::{add_product, add_scaled, norm, zeros};
use crate::{Error, Indices};

/// A coordinate that keeps less than this share of its standard deviation has been determined.
const DETERMINED: f64 = 1e-9;
/// About the share of a standard deviation that a singular covariance resolves.
const RESOLUTION: f64 = 1e-6;
/// A value is fitted exactly if its standard deviation is this many thicknesses.
const CLEAR: f64 = 1e3;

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
        let (indices, size) = (keep.indices(), keep.dimension());
        let mut all = indices.iter().chain(given.iter().map(|(index, _)| index));
        all.try_for_each(|&index| Error::check_index(index, self.centre.len()))?;
        if let Some(&pair) = given.iter().find(|&&(i, x)| !(x - self.centre[i]).is_finite()) {
            return Err(refusal(pair, "finite"));
        }
        let kept = |all: &OVector<f64, D>| {
            OVector::<f64, K::Dimension>::from_fn_generic(size, U1, |i, _| all[indices[i]])
        };
        let build = |centre, covariance| {
            Ellipsoid::new(kept(centre), covariance, Form::Covariance, "covariance")
        };
        if given.is_empty() && self.form == Form::Covariance {
            let entry = |i: usize, j: usize| self.matrix[(indices[i], indices[j])];
            // A part may lack the signs of rounding for which the whole was accepted.
            if let Ok(marginal) = build(&self.centre, OMatrix::from_fn_generic(size, size, entry)) {
                return Ok(marginal.with_blur(kept(&self.blur)));
            }
        }

        let mut update = Update::new(self);
        update.observe_all(given);
        update.check(given)?;
        let Update { origin, mean, mut factor, blur, carried, .. } = update;
        let mut centre = origin + mean;
        for &(i, value) in given {
            centre[i] = value;
            factor.row_mut(i).fill(0.0);
        }
        for &i in indices {
            if norm(self.row(&factor, i).as_slice()) <= DETERMINED * self.spread(i) {
                factor.row_mut(i).fill(0.0);
            }
        }
        let blur = blur.zip_map(&carried, f64::max);
        Ok(build(&centre, gram(&factor, size, |i| indices[i]))?.with_blur(kept(&blur)))
    }

    fn row(&self, factor: &OMatrix<f64, D, D>, i: usize) -> OVector<f64, D> {
        OVector::from_fn_generic(self.dimension(), U1, |j, _| factor[(i, j)])
    }

    fn spread(&self, i: usize) -> f64 {
        norm(self.row(&self.factor, i).as_slice())
    }
}

fn refusal((row, value): (usize, f64), allowed: &'static str) -> Error {
    Error::Entry { name: "given value", row, column: None, value, allowed }
}

/// A normal that takes in values one by one.
struct Update<'a, D: Dim>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    prior: &'a Ellipsoid<D>,
    /// What `mean` is measured from.
    origin: OVector<f64, D>,
    mean: OVector<f64, D>,
    factor: OMatrix<f64, D, D>,
    /// How far a true value may lie off the prior's factor; all 0 if that lacks nothing.
    thickness: &'a OVector<f64, D>,
    /// That, with the rounding of the value itself.
    blur: OVector<f64, D>,
    /// Whether the factor ends far above that. Only then are values fitted exactly, which keeps
    /// the rank of a conditional exact.
    has_gap: bool,
    /// How far exact fits may have carried those errors into each mean.
    carried: OVector<f64, D>,
    /// The sum of the surprises so far, in standard deviations.
    distance: f64,
}

impl<'a, D: Dim> Update<'a, D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn new(prior: &'a Ellipsoid<D>) -> Self {
        // Exact constants have no thickness, and cost no accuracy.
        let is_flattened = prior.rank < prior.thickness.iter().filter(|&&size| size > 0.0).count();
        let thickness = if is_flattened { &prior.thickness } else { &prior.blur };
        let (mut origin, mut mean) = (zeros(prior.dimension()), prior.centre.clone());
        if thickness.iter().any(|&thickness| thickness > 0.0) {
            core::mem::swap(&mut origin, &mut mean);
        }
        let blur = thickness.zip_map(&origin, |own, x| own.max(4.0 * f64::EPSILON * x.abs()));
        let is_clear = |column: &[f64]| {
            column.iter().zip(thickness).any(|(entry, thickness)| entry.abs() > CLEAR * thickness)
        };
        let has_gap =
            prior.factor.as_slice().chunks_exact(mean.len()).take(prior.rank).all(is_clear);
        let (factor, carried) = (prior.factor.clone(), zeros(prior.dimension()));
        Self { prior, origin, mean, factor, thickness, blur, has_gap, carried, distance: 0.0 }
    }

    fn observe_all(&mut self, given: &[(usize, f64)]) {
        if self.blur.iter().all(|&blur| blur == 0.0) {
            return given.iter().for_each(|&(i, value)| self.observe(i, value));
        }
        let mut waiting = self.mean.map(|_| None);
        given.iter().rev().for_each(|&(i, value)| waiting[i] = Some(value));
        loop {
            let clarity = self.clarity();
            let values = waiting.iter().enumerate().filter_map(|(i, value)| Some((i, (*value)?)));
            let Some((i, value)) = values.max_by(|a, b| clarity[a.0].total_cmp(&clarity[b.0]))
            else {
                return;
            };
            waiting[i] = None;
            self.observe(i, value);
        }
    }

    /// Each coordinate's variance, over its squared blur.
    fn clarity(&self) -> OVector<f64, D> {
        let weights = self.blur.map(|blur| if blur > 0.0 { 1.0 / blur } else { 0.0 });
        let mut sums = zeros(self.prior.dimension());
        for column in self.factor.as_slice().chunks_exact(sums.len()).take(self.prior.rank) {
            let terms = column.iter().zip(weights.as_slice()).map(|(x, weight)| x * weight);
            sums.as_mut_slice().iter_mut().zip(terms).for_each(|(sum, x)| *sum += x * x);
        }
        sums
    }

    fn observe(&mut self, i: usize, value: f64) {
        let mut row = self.prior.row(&self.factor, i);
        let direction = &mut row.as_mut_slice()[..self.prior.rank];
        let (sd, spread) = (norm(direction), self.prior.spread(i));
        if sd <= DETERMINED * spread {
            return;
        }
        let rounding_passed_on = f64::EPSILON * self.origin[i].abs() * (spread / sd);
        let is_clear = self.has_gap
            && sd > CLEAR * self.thickness[i]
            && rounding_passed_on <= self.thickness[i];
        let error = if is_clear { 0.0 } else { 0.25 * self.blur[i] };
        let total = hypot(sd, error);
        let surprise = (value - self.origin[i] - self.mean[i]) / total;

        direction.iter_mut().for_each(|x| *x /= sd);
        let mut gain = zeros(self.prior.dimension());
        add_product(gain.as_mut_slice(), self.factor.as_slice(), direction);
        add_scaled(self.mean.as_mut_slice(), surprise * (sd / total), gain.as_slice());
        let columns = self.factor.as_mut_slice().chunks_exact_mut(gain.len());
        for (column, &share) in columns.zip(&*direction) {
            add_scaled(column, -share * (1.0 - error / total), gain.as_slice());
        }
        if is_clear {
            let share = self.thickness[i] / sd;
            self.carried.zip_apply(&gain, |most, gain| *most = most.max(share * gain.abs()));
        }
        self.distance += surprise.abs();
    }

    /// Refuses the value that the fit misses most, if that is by more than rounding.
    fn check(&self, given: &[(usize, f64)]) -> Result<(), Error> {
        let prior = self.prior;
        // Where earlier values took the spread away, the thickness still tells how large it was.
        let in_spreads = |&(i, value): &(usize, f64)| {
            (value - prior.centre[i]).abs() / prior.spread(i).max(self.thickness[i] / RESOLUTION)
        };
        let size = given.iter().map(in_spreads).filter(|x| x.is_finite()).fold(1.0, f64::max);
        // What the factor lacks grows with the surprises. But values that it cannot follow make
        // vast surprises too, and must not excuse themselves.
        let reach = (1.0 + self.distance).min(100.0 * size);
        let miss = |&(i, value): &(usize, f64)| {
            let lacking = self.thickness[i].max(RESOLUTION * prior.spread(i));
            let slack = lacking * reach + 6.0 * self.blur[i] + 1e-13 * value.abs();
            (value - self.origin[i] - self.mean[i]).abs() / slack.max(f64::MIN_POSITIVE)
        };
        match given
            .iter()
            .filter(|pair| !(miss(pair) <= 1.0))
            .max_by(|a, b| miss(a).total_cmp(&miss(b)))
        {
            Some(&pair) => Err(refusal(pair, "the one that the others determine")),
            None => Ok(()),
        }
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
