//! Means and covariances of several quantities in one pass (Pébay 2008).

use core::array;

use buffon_core::math::sqrt;

use super::{Accumulator, StateVisitor};
use crate::{Error, Estimate, Warning, Warnings};

/// What is left of a variance when its terms cancel to this share is mostly rounding.
const CANCELLED: f64 = 1e-13;

/// Running means and covariances of `N` quantities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunningCovariance<const N: usize> {
    count: u64,
    means: [f64; N],
    products: [[f64; N]; N],
}

impl<const N: usize> RunningCovariance<N> {
    /// An accumulator that has seen nothing.
    pub const fn new() -> Self {
        Self { count: 0, means: [0.0; N], products: [[0.0; N]; N] }
    }

    /// Adds the quantities of one draw.
    #[inline]
    pub fn push(&mut self, values: [f64; N]) {
        self.move_towards(values, 1);
    }

    /// Takes in `count` draws at `means`, leaving out their own spread.
    #[inline]
    fn move_towards(&mut self, means: [f64; N], count: u64) {
        let share = count as f64 / (self.count + count) as f64;
        let weight = share * self.count as f64;
        self.count += count;
        let gaps: [f64; N] = array::from_fn(|i| means[i] - self.means[i]);
        for ((mean, row), gap) in self.means.iter_mut().zip(&mut self.products).zip(gaps) {
            *mean += gap * share;
            row.iter_mut().zip(gaps).for_each(|(product, other)| *product += gap * weight * other);
        }
    }

    /// The number of draws.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The means, given at least one draw and only finite values.
    pub fn means(&self) -> Option<[f64; N]> {
        (self.count > 0 && self.means.iter().all(|mean| mean.is_finite())).then_some(self.means)
    }

    /// The sample covariances, with divisor n - 1, given at least two draws and only finite values.
    pub fn covariance(&self) -> Option<[[f64; N]; N]> {
        (self.count > 1 && self.products.as_flattened().iter().all(|product| product.is_finite()))
            .then(|| self.products.map(|row| row.map(|product| product / (self.count - 1) as f64)))
    }

    /// The estimate of a smooth function of the means, by the delta method. `function` gets the
    /// means, and returns its value and gradient there.
    ///
    /// # Errors
    /// With fewer than two draws, or a result that is not finite.
    pub fn estimate_of(
        &self,
        function: impl FnOnce([f64; N]) -> (f64, [f64; N]),
    ) -> Result<Estimate, Error> {
        Error::require_samples(self.count, 2)?;
        let (value, gradient) = function(self.means);
        let dot = |row: &[f64; N]| row.iter().zip(gradient).map(|(a, b)| a * b).sum::<f64>();
        // Rounding can leave a variance of zero slightly negative.
        let spread = dot(&self.products.each_ref().map(dot)).abs();
        let n = self.count as f64;
        let terms: f64 = (0..N).map(|i| gradient[i] * gradient[i] * self.products[i][i]).sum();
        Ok(Estimate::new(value, sqrt(spread / (n - 1.0) / n), self.count)?
            .with_degrees_of_freedom(n - 1.0)
            .with_warnings(Warnings::when(spread <= CANCELLED * terms, Warning::NoVariation)))
    }
}

impl<const N: usize> Default for RunningCovariance<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> Accumulator for RunningCovariance<N> {
    fn merge(&mut self, later: &Self) {
        if later.count > 0 {
            self.move_towards(later.means, later.count);
            let products = self.products.as_flattened_mut().iter_mut();
            products.zip(later.products.as_flattened()).for_each(|(sum, term)| *sum += term);
        }
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        visitor.count(&mut self.count);
        visitor.floats(&mut self.means);
        visitor.floats(self.products.as_flattened_mut());
    }
}
