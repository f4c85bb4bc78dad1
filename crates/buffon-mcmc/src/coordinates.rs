//! States that are lists of real numbers.

use buffon_core::math::ln;

use crate::{Context, Error};

/// A scale or a coordinate this large means that the chain is running off to infinity.
pub(crate) const BOUNDLESS: f64 = 1e150;

/// A state made of real numbers, as slice, random-walk and Hamiltonian kernels need.
pub trait Coordinates: Clone {
    /// The numbers. Their count must never change.
    fn coordinates(&self) -> &[f64];

    /// The same numbers, to be overwritten.
    fn coordinates_mut(&mut self) -> &mut [f64];
}

impl Coordinates for f64 {
    fn coordinates(&self) -> &[f64] {
        core::slice::from_ref(self)
    }

    fn coordinates_mut(&mut self) -> &mut [f64] {
        core::slice::from_mut(self)
    }
}

impl<const N: usize> Coordinates for [f64; N] {
    fn coordinates(&self) -> &[f64] {
        self
    }

    fn coordinates_mut(&mut self) -> &mut [f64] {
        self
    }
}

#[cfg(feature = "alloc")]
impl Coordinates for alloc::vec::Vec<f64> {
    fn coordinates(&self) -> &[f64] {
        self
    }

    fn coordinates_mut(&mut self) -> &mut [f64] {
        self
    }
}

/// Checks a start, and returns its number of coordinates.
pub(crate) fn check_start<S: Coordinates>(
    state: &S,
    context: &mut Context<'_, S>,
) -> Result<usize, Error> {
    let start = state.coordinates();
    Error::require(!start.is_empty(), "the number of coordinates", 0.0, "at least 1")?;
    Error::require_finite("the state", start)?;
    context.ln_density_of_state(state)?;
    Ok(start.len())
}

/// Whether a log-density, as a function of distance, ends by falling faster than 1 / distance. From
/// high on a steep wall, a proper tail may lie above the state's density all the way out, and its fall
/// may be lost in the rounding of another coordinate's term.
pub(crate) fn has_finite_tail(mut ln_density: impl FnMut(f64) -> f64) -> bool {
    let (far, near) = (ln_density(BOUNDLESS), ln_density(1e-10 * BOUNDLESS));
    far - near < ln(1e-10) - 4.0 * f64::EPSILON * near.min(0.0)
}

/// Refuses a density that never falls, all the way out along an axis. Adaptation would
/// find that too, but perhaps not within a short warm-up.
pub(crate) fn refuse_improper<S: Coordinates>(
    state: &S,
    context: &mut Context<'_, S>,
) -> Result<(), Error> {
    let (level, mut probe) = (context.ln_density_of_state(state)?, state.clone());
    // So high on a wall in one coordinate, the fall of a tail in another is lost in rounding.
    if level < -1e15 {
        return Ok(());
    }
    for (axis, &start) in state.coordinates().iter().enumerate() {
        for sign in [1.0, -1.0] {
            let mut at = |distance: f64| {
                probe.coordinates_mut()[axis] = start + sign * distance;
                context.target.ln_density(&probe)
            };
            // The first alone clears most axes.
            let distances = [1e3, 1e-3, 1.0, 1e10, 1e50, BOUNDLESS];
            if distances.into_iter().all(|distance| at(distance) >= level) && !has_finite_tail(at) {
                return Err(Error::Improper);
            }
        }
        probe.coordinates_mut()[axis] = start;
    }
    Ok(())
}
