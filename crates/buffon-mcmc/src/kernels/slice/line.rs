//! A slice along one coordinate: figures 3 to 6 of Neal (2003).

use buffon_core::transform::{integer_up_to, uniform};

use super::{MOST_SHRINKS, NEVER_SHRANK, draw_level};
use crate::coordinates::{BOUNDLESS, has_finite_tail};
use crate::{Context, Coordinates, Error};

const MOST_STEPS: u64 = 1000;
/// In warm-up, doubling stops at this many widths. The slice from a steep wall can be longer than any
/// float, and a point drawn from all of it would be no nearer to the mass.
const MOST_WARMUP_WIDTHS: f64 = 1e9;

pub(super) struct Line<'l, 'c, S> {
    state: &'l mut S,
    context: &'l mut Context<'c, S>,
    axis: usize,
    origin: f64,
    level: f64,
}

impl<'l, 'c, S: Coordinates> Line<'l, 'c, S> {
    pub(super) fn through(
        state: &'l mut S,
        axis: usize,
        context: &'l mut Context<'c, S>,
    ) -> Result<Self, Error> {
        let (origin, level) = (state.coordinates()[axis], draw_level(state, context)?);
        Ok(Self { state, context, axis, origin, level })
    }

    fn ln_density(&mut self, x: f64) -> f64 {
        self.state.coordinates_mut()[self.axis] = x;
        self.context.ln_density_at(self.state)
    }

    fn contains(&mut self, x: f64) -> bool {
        self.ln_density(x) >= self.level
    }

    fn first_interval(&mut self, width: f64) -> [f64; 2] {
        let low = self.origin - width * uniform(self.context.rng());
        [low, (low + width).max(self.origin)]
    }

    pub(super) fn step_out(mut self, width: f64) -> Result<(), Error> {
        let mut ends = self.first_interval(width);
        // The steps are shared out at random, which keeps the move reversible when they run out.
        let downwards = integer_up_to(self.context.rng(), MOST_STEPS);
        for (end, (mut left, step)) in
            ends.iter_mut().zip([(downwards, -width), (MOST_STEPS - downwards, width)])
        {
            let allowed = left;
            while left > 0 && self.contains(*end) {
                (*end, left) = (*end + step, left - 1);
            }
            if left == 0 && allowed > MOST_STEPS / 4 {
                self.refuse_endless(step)?;
            }
        }
        self.shrink(ends, |_, _| true)
    }

    /// Looks further out, only to tell a long slice from one without end.
    fn refuse_endless(&mut self, mut offset: f64) -> Result<(), Error> {
        while self.contains(self.origin + offset) {
            offset *= 16.0;
            if !(offset.abs() < BOUNDLESS && offset != 0.0) {
                let along =
                    |distance: f64| self.ln_density(self.origin + distance.copysign(offset));
                return if has_finite_tail(along) { Ok(()) } else { Err(Error::Improper) };
            }
        }
        Ok(())
    }

    pub(super) fn double(mut self, width: f64) -> Result<(), Error> {
        let mut ends = self.first_interval(width);
        let (mut inside, mut length) = (ends.map(|end| self.contains(end)), width);
        while inside[0] || inside[1] {
            if self.context.warmup().is_some() && length > MOST_WARMUP_WIDTHS * width {
                self.refuse_endless(-length)?;
                self.refuse_endless(length)?;
                break;
            }
            let side = usize::from(uniform(self.context.rng()) < 0.5);
            ends[side] += [-length, length][side];
            (inside[side], length) = (self.contains(ends[side]), 2.0 * length);
            if !(length < BOUNDLESS && length > 0.0) {
                return Err(Error::Improper);
            }
        }
        self.shrink(ends, |line, x| line.doubles_back(x, ends, (length / width).min(f64::MAX)))
    }

    /// Whether doubling from `x` could have given the same interval, of `widths` first widths.
    fn doubles_back(&mut self, x: f64, [mut low, mut high]: [f64; 2], mut widths: f64) -> bool {
        let mut parted = false;
        while widths > 1.5 {
            let middle = 0.5 * (low + high);
            parted |= (self.origin < middle) != (x < middle);
            *(if x < middle { &mut high } else { &mut low }) = middle;
            if parted && !self.contains(low) && !self.contains(high) {
                return false;
            }
            widths *= 0.5;
        }
        true
    }

    fn shrink(
        mut self,
        [mut low, mut high]: [f64; 2],
        allowed: impl Fn(&mut Self, f64) -> bool,
    ) -> Result<(), Error> {
        for _ in 0..MOST_SHRINKS {
            let x = low + (high - low) * uniform(self.context.rng());
            let ln_density = self.ln_density(x);
            if ln_density >= self.level && allowed(&mut self, x) {
                self.state.coordinates_mut()[self.axis] = x;
                self.context.moved(Some(ln_density));
                return Ok(());
            }
            *(if x < self.origin { &mut low } else { &mut high }) = x;
        }
        Err(NEVER_SHRANK)
    }
}
