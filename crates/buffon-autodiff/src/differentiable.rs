//! A closure together with the memory in which it is differentiated.

use core::fmt;

use crate::{Arena, Error, Scalar, Shape, Vector};

/// A function from a vector to a number, with its gradient.
///
/// With the feature `mcmc` it is a target for `Nuts` and the other kernels. They take an [`Error`]
/// for a log-density of NaN, so call [`value`](Self::value) at a start that they refuse.
#[derive(Clone)]
pub struct Differentiable<F> {
    function: F,
    arena: Arena,
}

impl<F: for<'t> FnMut(Vector<'t>) -> Scalar<'t>> Differentiable<F> {
    /// `function` is given the point.
    pub fn new(function: F) -> Self {
        Self { function, arena: Arena::default() }
    }

    /// The function's value at `point`.
    ///
    /// # Errors
    /// The first operation that was refused.
    pub fn value(&mut self, point: &[f64]) -> Result<f64, Error> {
        self.arena.evaluate(point, None, &mut self.function)
    }

    /// The value, with the derivative by each coordinate written to `gradient`.
    ///
    /// # Errors
    /// When the two slices differ in length, and as for [`value`](Self::value).
    pub fn gradient(&mut self, point: &[f64], gradient: &mut [f64]) -> Result<f64, Error> {
        if point.len() != gradient.len() {
            let shapes = [point.len(), gradient.len()].map(Shape::Vector);
            return Err(Error::Mismatch { operation: "a point and its gradient", shapes });
        }
        self.arena.evaluate(point, Some(gradient), &mut self.function)
    }
}

#[cfg(feature = "mcmc")]
impl<S, F> buffon_mcmc::Target<S> for Differentiable<F>
where
    S: buffon_mcmc::Coordinates,
    F: for<'t> FnMut(Vector<'t>) -> Scalar<'t>,
{
    fn ln_density(&mut self, state: &S) -> f64 {
        self.value(state.coordinates()).unwrap_or(f64::NAN)
    }

    fn ln_density_and_gradient(&mut self, state: &S, gradient: &mut [f64]) -> Option<f64> {
        Some(self.gradient(state.coordinates(), gradient).unwrap_or(f64::NAN))
    }
}

impl<F> fmt::Debug for Differentiable<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Differentiable").finish_non_exhaustive()
    }
}
