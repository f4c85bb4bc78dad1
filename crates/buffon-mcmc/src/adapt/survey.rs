//! Measuring a target's scales without a gradient, by searching along lines.
//!
//! A random walk learns a scale only as fast as it diffuses, which is far too slow where scales
//! differ by orders of magnitude. Doubling and halving find each in a few dozen evaluations, and
//! bring the chain in from afar on the way. Conjugate directions (Powell 1964) do the same for
//! correlations, and are exact for a normal target.

use buffon_core::math::sqrt;

use super::matrix::{Matrix, add_scaled};
use crate::Error;
use crate::coordinates::BOUNDLESS;

const MOST_SWEEPS: usize = 30;
const MOST_TRIALS: usize = 1000;
/// A rise in log-density that is rare from a typical state. Only that sets the state moving.
const GREAT_RISE: f64 = 3.0;
/// Once it moves, it goes on while it rises by this much.
const SMALL_RISE: f64 = 0.5;
/// The share of a log-density that may be rounding.
const ROUNDING: f64 = 1e-13;

pub(crate) struct Survey<'a> {
    pub(crate) ln_density_at: &'a mut dyn FnMut(&[f64]) -> f64,
    pub(crate) state: &'a mut [f64],
    pub(crate) ln_density: f64,
    pub(crate) probe: &'a mut [f64],
}

impl Survey<'_> {
    /// Makes each of `sds` the standard deviation of its coordinate, given the others.
    pub(crate) fn along_axes(&mut self, sds: &mut [f64], axis: &mut [f64]) -> Result<(), Error> {
        axis.fill(0.0);
        for _ in 0..MOST_SWEEPS {
            let before = self.ln_density;
            for (at, sd) in sds.iter_mut().enumerate() {
                axis[at] = *sd;
                *sd *= self.search(axis)?;
                axis[at] = 0.0;
            }
            if self.ln_density == before {
                break;
            }
        }
        Ok(())
    }

    /// Makes the rows the columns of the covariance's lower Cholesky factor. They must come as those
    /// of a guess at it. A sweep takes twice their number squared in evaluations.
    pub(crate) fn along_conjugates(
        &mut self,
        rows: &mut Matrix,
        spare: &mut [f64],
    ) -> Result<(), Error> {
        let size = rows.width();
        for _ in 0..MOST_SWEEPS {
            let (before, mut greatest_gain) = (self.ln_density, 1.0);
            for at in (0..size).rev() {
                let (row, later) = rows.entries_mut()[at * size..].split_at_mut(size);
                let length = self.search(row)?;
                row.iter_mut().for_each(|entry| *entry *= length);
                spare.copy_from_slice(row);
                for other in later.chunks_exact(size) {
                    add_scaled(spare, -self.coupling(row, other), other);
                }
                let gain = if spare == row { 1.0 } else { self.search(spare)? };
                if gain > 1.0 {
                    row.iter_mut().zip(&*spare).for_each(|(entry, new)| *entry = gain * new);
                    greatest_gain = gain.max(greatest_gain);
                }
            }
            if self.ln_density == before && greatest_gain < 1.5 {
                break;
            }
        }
        Ok(())
    }

    fn ln_density_off(&mut self, moves: &[(f64, &[f64])]) -> f64 {
        self.probe.copy_from_slice(self.state);
        moves.iter().for_each(|&(length, direction)| add_scaled(self.probe, length, direction));
        (self.ln_density_at)(self.probe)
    }

    /// The mixed second difference of the energy. Along directions of unit curvature it is at most
    /// 1 where the energy is convex.
    fn coupling(&mut self, a: &[f64], b: &[f64]) -> f64 {
        let corners = [(0.5, 0.5), (-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5)];
        let [p, q, r, s] = corners.map(|(x, y)| self.ln_density_off(&[(x, a), (y, b)]));
        let coupling = (r - p) + (s - q);
        if coupling.is_finite() { coupling.clamp(-1.0, 1.0) } else { 0.0 }
    }

    /// Climbs along `direction` if the state is far from the line's peak, and returns the standard
    /// deviation along it, in its units.
    fn search(&mut self, direction: &[f64]) -> Result<f64, Error> {
        let reach = BOUNDLESS / direction.iter().fold(0.0, |most, entry| entry.abs().max(most));
        let (mut length, mut wanted_rise, mut last_factor) = (1.0, GREAT_RISE, 1.0);
        for _ in 0..MOST_TRIALS {
            let ends = [length, -length].map(|step| self.ln_density_off(&[(step, direction)]));
            let (lower, higher) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
            let noise = ROUNDING * self.ln_density.abs();
            if higher - self.ln_density > wanted_rise + noise {
                add_scaled(self.state, if higher == ends[0] { length } else { -length }, direction);
                (self.ln_density, wanted_rise, last_factor) = (higher, SMALL_RISE, 1.0);
                length *= 2.0;
                if length > reach {
                    return Err(Error::Improper);
                }
                continue;
            }
            // For a normal, this is (length / sd)². An edge of the support tells no scale.
            let bend =
                2.0 * self.ln_density - higher - if lower.is_finite() { lower } else { higher };
            let factor = match bend / (1.0 + noise) {
                ..0.5 => 2.0,
                0.5..=4.0 => return Ok(length / sqrt(bend / (1.0 + noise))),
                _ => 0.5,
            };
            if factor * last_factor == 1.0 {
                return Ok(length.min(factor * length));
            }
            (length, last_factor) = (factor * length, factor);
            if length > reach {
                break;
            }
        }
        Ok(1.0)
    }
}
