//! Slice sampling (Neal 2003): pick a level under the density at the state, then a point from where
//! the density is above that level.

mod direct;
mod line;

use buffon_core::transform::{exponential, uniform};
pub use direct::{BoundedSlice, SolvedSlice};
use line::Line;

use super::NOT_STARTED;
use crate::coordinates::{BOUNDLESS, check_start, refuse_improper};
use crate::{Context, Coordinates, Error, Kernel, Memory};

/// Shrinking ends at the state itself within about 3000 tries, even from the widest interval.
const MOST_SHRINKS: usize = 10_000;
const NEVER_SHRANK: Error = Error::Stuck("the log-density gave different values at the same state");
/// Warm-up sets a width to this many mean jumps, about the length of a typical slice and a half.
const JUMPS_IN_WIDTH: f64 = 4.0;
/// A box cannot grow to follow a slope, so in warm-up one that lands this far above its level is
/// followed by stepping out. Once a chain has arrived, that height is a standard exponential.
const STEEP_HEIGHT: f64 = 20.0;

fn draw_level<S>(state: &S, context: &mut Context<'_, S>) -> Result<f64, Error> {
    Ok(context.ln_density_of_state(state)? - exponential(context.rng()))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    SteppingOut,
    Doubling,
    ShrinkingBox,
}

/// Slice sampling that finds the slice by trial, and needs only the log-density.
///
/// A width is a guess at the slice's length, and affects only speed. Each coordinate's is tuned in
/// warm-up. The chain fails on a width that is not positive, and on a target that does not fall off.
#[derive(Clone, Debug)]
pub struct Slice<S> {
    method: Method,
    first_width: f64,
    adaptations: u64,
    /// Widths, the state before the step, and a box's two corners.
    room: Option<[S; 4]>,
}

impl<S> Slice<S> {
    fn new(method: Method, first_width: f64) -> Self {
        Self { method, first_width, adaptations: 0, room: None }
    }

    /// Updates each coordinate in turn, stepping out by `width` until the slice is passed (at most
    /// 1000 steps), then shrinking. This is the usual choice.
    pub fn stepping_out(width: f64) -> Self {
        Self::new(Method::SteppingOut, width)
    }

    /// Updates each coordinate in turn, doubling an interval of `width` and then shrinking. It suits
    /// heavy tails, where the slice's length varies widely.
    pub fn doubling(width: f64) -> Self {
        Self::new(Method::Doubling, width)
    }

    /// Updates all coordinates at once, by shrinking a box whose sides are `width`.
    pub fn shrinking_box(width: f64) -> Self {
        Self::new(Method::ShrinkingBox, width)
    }
}

impl<S: Coordinates> Kernel<S> for Slice<S> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        Error::require_positive("the slice's width", self.first_width)?;
        check_start(state, context)?;
        let [widths, ..] = self.room.insert(core::array::from_fn(|_| state.clone()));
        widths.coordinates_mut().fill(self.first_width);
        refuse_improper(state, context)
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let room = self
            .room
            .as_mut()
            .filter(|room| room[0].coordinates().len() == state.coordinates().len());
        let [widths, before, low, high] =
            room.ok_or(NOT_STARTED)?.each_mut().map(S::coordinates_mut);
        before.copy_from_slice(state.coordinates());
        let outcome = match self.method {
            Method::ShrinkingBox => shrink_box(state, context, [widths, before], [low, high])
                .and_then(|height| match height > STEEP_HEIGHT && context.warmup().is_some() {
                    true => sweep(state, context, widths, Method::SteppingOut),
                    false => Ok(()),
                }),
            method => sweep(state, context, widths, method),
        };
        if outcome.is_err() {
            state.coordinates_mut().copy_from_slice(before);
            context.moved(None);
        } else if context.warmup().is_some() {
            self.adaptations += 1;
            // A mean that forgets, so that a poor first width does not linger.
            let share = 4.0 / (self.adaptations as f64 + 8.0);
            for ((width, old), new) in widths.iter_mut().zip(before).zip(state.coordinates()) {
                let jump = (new - *old).abs().max(f64::EPSILON * new.abs());
                *width += share * (JUMPS_IN_WIDTH * jump - *width);
                if !(*width < BOUNDLESS) {
                    return Err(Error::Improper);
                }
            }
        }
        outcome
    }

    fn visit_memory(&mut self, memory: &mut Memory<'_, S>) {
        memory.name("slice");
        memory.count(&mut self.adaptations);
        self.room.iter_mut().for_each(|[widths, ..]| memory.floats(widths.coordinates_mut()));
    }
}

fn sweep<S: Coordinates>(
    state: &mut S,
    context: &mut Context<'_, S>,
    widths: &[f64],
    method: Method,
) -> Result<(), Error> {
    widths.iter().enumerate().try_for_each(|(axis, &width)| {
        let line = Line::through(state, axis, context)?;
        if method == Method::Doubling { line.double(width) } else { line.step_out(width) }
    })
}

/// Neal's section 5.1. Returns how far the new state's log-density is above the slice's level.
fn shrink_box<S: Coordinates>(
    state: &mut S,
    context: &mut Context<'_, S>,
    [widths, centre]: [&[f64]; 2],
    [low, high]: [&mut [f64]; 2],
) -> Result<f64, Error> {
    let level = draw_level(state, context)?;
    for axis in 0..centre.len() {
        low[axis] = centre[axis] - widths[axis] * uniform(context.rng());
        high[axis] = (low[axis] + widths[axis]).max(centre[axis]);
    }
    for _ in 0..MOST_SHRINKS {
        for (axis, x) in state.coordinates_mut().iter_mut().enumerate() {
            *x = low[axis] + (high[axis] - low[axis]) * uniform(context.rng());
        }
        let ln_density = context.ln_density_at(state);
        if ln_density >= level {
            context.moved(Some(ln_density));
            return Ok(ln_density - level);
        }
        for (axis, &x) in state.coordinates().iter().enumerate() {
            *(if x < centre[axis] { &mut low[axis] } else { &mut high[axis] }) = x;
        }
    }
    Err(NEVER_SHRANK)
}
