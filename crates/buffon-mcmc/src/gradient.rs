//! Targets that come with a gradient, and checking one.

use alloc::{vec, vec::Vec};

use crate::{Coordinates, Error, Target};

/// A target from a function that writes the gradient and returns the log-density.
///
/// The gradient's buffer starts as zeros, so terms can be added to it.
#[derive(Clone, Debug)]
pub struct WithGradient<F> {
    function: F,
    unused: Vec<f64>,
}

impl<F: FnMut(&[f64], &mut [f64]) -> f64> WithGradient<F> {
    /// `function` is given the coordinates and the gradient's buffer.
    pub fn new(function: F) -> Self {
        Self { function, unused: Vec::new() }
    }
}

impl<S: Coordinates, F: FnMut(&[f64], &mut [f64]) -> f64> Target<S> for WithGradient<F> {
    fn ln_density(&mut self, state: &S) -> f64 {
        self.unused.clear();
        self.unused.resize(state.coordinates().len(), 0.0);
        (self.function)(state.coordinates(), &mut self.unused)
    }

    #[inline]
    fn ln_density_and_gradient(&mut self, state: &S, gradient: &mut [f64]) -> Option<f64> {
        gradient.fill(0.0);
        Some((self.function)(state.coordinates(), gradient))
    }
}

/// Compares the target's gradient at `point` with central differences of its log-density.
///
/// Each component must match the steadiest difference, over steps from 10⁻¹² to 10⁴, to five digits
/// or to within that difference's own error. Check a few typical points, since any gradient is 0 at a mode.
///
/// # Errors
/// [`Error::WrongGradient`] for the first component that does not pass;
/// and when the target has no gradient, or no finite log-density at `point`.
pub fn check_gradient<S: Coordinates>(target: &mut impl Target<S>, point: &S) -> Result<(), Error> {
    let mut gradient = vec![f64::NAN; point.coordinates().len()];
    let ln_density = (target.ln_density_and_gradient(point, &mut gradient))
        .ok_or(Error::Unsuited("the target has no gradient"))?;
    if !ln_density.is_finite() {
        return Err(Error::InvalidState { ln_density });
    }
    let mut probe = point.clone();
    for (index, (&given, &x)) in gradient.iter().zip(point.coordinates()).enumerate() {
        let mut slope_over = |step: f64| {
            let [low, high] = [x - step, x + step].map(|end| {
                probe.coordinates_mut()[index] = end;
                target.ln_density(&probe)
            });
            let width = (x + step) - (x - step);
            ((high - low) / width, 64.0 * f64::EPSILON * (low.abs() + high.abs() + 1.0) / width)
        };
        // The best difference is the one that changes least with its step, rounding counted.
        let (mut expected, mut doubt, mut finer) = (f64::NAN, f64::INFINITY, slope_over(1e-13));
        for step in (-24..=8).map(|half_decades| libm::exp10(0.5 * f64::from(half_decades))) {
            let coarser = slope_over(step);
            let uncertainty = (coarser.0 - finer.0).abs() + finer.1;
            if uncertainty < doubt {
                (expected, doubt) = (finer.0, uncertainty);
            } else if uncertainty > 1e3 * doubt {
                break;
            }
            finer = coarser;
        }
        probe.coordinates_mut()[index] = x;
        if !((given - expected).abs() <= 1e-5 * expected.abs() + 4.0 * doubt) {
            return Err(Error::WrongGradient { index, given, expected });
        }
    }
    Ok(())
}
