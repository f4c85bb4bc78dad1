//! Slice samplers that draw from the whole slice at once.

use buffon_core::Xoshiro256x8;
use buffon_core::transform::uniform;

use super::draw_level;
use crate::coordinates::check_start;
use crate::kernels::NOT_STARTED;
use crate::{Context, Coordinates, Error, Kernel};

const MOST_TRIES: usize = 10_000_000;

/// Slice sampling on any state, where the user can solve for the slice (Neal 2003).
///
/// A step fails when the user's point lies outside the slice by more than rounding.
///
/// ```
/// use buffon_core::{math::sqrt, transform::uniform};
/// use buffon_mcmc::SolvedSlice;
///
/// // For the log-density -x²/2, the slice is |x| ≤ √(-2 level).
/// let kernel = SolvedSlice::new(|x: &mut f64, level, rng| *x = sqrt(-2.0 * level) * (2.0 * uniform(rng) - 1.0));
/// ```
#[derive(Clone, Debug)]
pub struct SolvedSlice<F>(F);

impl<F> SolvedSlice<F> {
    /// `redraw` overwrites the state with a uniform draw from where the log-density is at least the
    /// level that it is given.
    pub fn new<S>(redraw: F) -> Self
    where
        F: FnMut(&mut S, f64, &mut Xoshiro256x8),
    {
        Self(redraw)
    }
}

impl<S, F: FnMut(&mut S, f64, &mut Xoshiro256x8)> Kernel<S> for SolvedSlice<F> {
    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let level = draw_level(state, context)?;
        (self.0)(state, level / context.power()?, context.rng());
        context.moved(None);
        match context.ln_density_of_state(state)? >= level - 1e-9 * (1.0 + level.abs()) {
            true => Ok(()),
            false => Err(Error::Stuck("the point drawn for the slice lies outside it")),
        }
    }
}

/// Slice sampling by rejection: uniform points in a box are tried until one lies in the slice.
///
/// The chain follows the target restricted to the box. It fails on a state outside the box, and
/// after ten million tries in one step.
#[derive(Clone, Debug)]
pub struct BoundedSlice<S> {
    low: S,
    high: S,
    proposed: S,
}

impl<S: Coordinates> BoundedSlice<S> {
    /// From the box's lowest and highest corners, which must be finite.
    pub fn new(low: S, high: S) -> Self {
        Self { proposed: low.clone(), low, high }
    }

    fn check(&self, state: &S) -> Result<(), Error> {
        let [low, x, high] = [&self.low, state, &self.high].map(S::coordinates);
        if low.len() != x.len() || high.len() != x.len() {
            return Err(NOT_STARTED);
        }
        (0..x.len()).try_for_each(|axis| {
            Error::require_positive("a side of the box", high[axis] - low[axis])?;
            Error::require(
                (low[axis]..=high[axis]).contains(&x[axis]),
                "a coordinate",
                x[axis],
                "within the box",
            )
        })
    }
}

impl<S: Coordinates> Kernel<S> for BoundedSlice<S> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        check_start(state, context)?;
        self.check(state)
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.check(state)?;
        let level = draw_level(state, context)?;
        self.proposed.clone_from(state);
        for _ in 0..MOST_TRIES {
            let sides = self.low.coordinates().iter().zip(self.high.coordinates());
            for (x, (low, &high)) in self.proposed.coordinates_mut().iter_mut().zip(sides) {
                *x = (low + (high - low) * uniform(context.rng())).min(high);
            }
            let ln_density = context.ln_density_at(&self.proposed);
            if ln_density >= level {
                core::mem::swap(state, &mut self.proposed);
                context.moved(Some(ln_density));
                return Ok(());
            }
        }
        Err(Error::Stuck(
            "ten million points of the box missed the slice: narrow it, or step out instead",
        ))
    }
}
