//! A model's density on free coordinates.
//!
//! Floats end before the coordinates do: Beta(1, 0.05) has a sixth of its mass within 1e-16 of 1. To cut
//! the density off there would lose that mass, stop trajectories at a wall, and make an improper target
//! look proper. So the model is asked at the edge, and its tail is continued from there. A power of the
//! distance to a bound is a straight line in the log-density of a free coordinate.

use alloc::{vec, vec::Vec};
use core::f64::consts::LN_2;

use super::{Group, constrain};
use crate::Target;

/// A tail counts as a power if its slopes over two steps differ by less than this.
const MOST_BEND: f64 = 1e-3;

/// A model on free coordinates, from [`Parameters::target`](super::Parameters::target). It has a
/// gradient if the model has. Its log-density is NaN for a state of the wrong length.
#[derive(Clone, Debug)]
pub struct Unconstrained<T> {
    model: T,
    groups: Vec<Group>,
    values: Vec<f64>,
    slopes: Vec<f64>,
    /// The state, with coordinates past their edges brought back to them.
    held: Vec<f64>,
}

impl<T: Target<Vec<f64>>> Unconstrained<T> {
    pub(super) fn new(model: T, groups: Vec<Group>, free: usize, values: usize) -> Self {
        let (values, slopes, held) = (vec![0.0; values], vec![0.0; values], vec![0.0; free]);
        Self { model, groups, values, slopes, held }
    }

    /// The model on the values.
    pub fn model(&self) -> &T {
        &self.model
    }

    #[inline]
    fn evaluate(&mut self, free: &[f64], mut gradient: Option<&mut [f64]>) -> Option<f64> {
        if free.len() != self.held.len() {
            return Some(f64::NAN);
        }
        let mut is_past_edge = false;
        let ln_jacobian = constrain(&self.groups, free, &mut self.values, |index, edge| {
            if !core::mem::replace(&mut is_past_edge, true) {
                self.held.copy_from_slice(free);
            }
            self.held[index] = edge;
        });
        if !are_finite(&self.values) {
            return Some(f64::NEG_INFINITY);
        }
        let ln_model = match gradient.as_deref_mut() {
            None => self.model.ln_density(&self.values),
            Some(gradient) => {
                let ln_model =
                    self.model.ln_density_and_gradient(&self.values, &mut self.slopes)?;
                let free = if is_past_edge { &self.held } else { free };
                for Group { constraint, free: at, values } in &self.groups {
                    let constrained =
                        [&mut self.values[values.clone()], &mut self.slopes[values.clone()]];
                    constraint.pull_back(&free[at.clone()], constrained, &mut gradient[at.clone()]);
                }
                ln_model
            }
        };
        let ln_density = ln_jacobian + ln_model;
        Some(if is_past_edge { self.continued(ln_density, free, gradient) } else { ln_density })
    }

    /// The log-density at `free`, from that at the held coordinates.
    #[cold]
    fn continued(&mut self, at_edge: f64, free: &[f64], mut gradient: Option<&mut [f64]>) -> f64 {
        let mut ln_density = at_edge;
        for (index, y) in free.iter().enumerate() {
            let excess = y - self.held[index];
            if excess != 0.0 && ln_density.is_finite() {
                let slope = self.outward_slope(at_edge, index, excess.signum());
                ln_density += slope * excess.abs();
                gradient.iter_mut().for_each(|gradient| gradient[index] = slope * excess.signum());
            }
        }
        // The state is not where the model was asked, so a NaN is no fault to report.
        if ln_density.is_finite() { ln_density } else { f64::NEG_INFINITY }
    }

    fn outward_slope(&mut self, at_edge: f64, index: usize, outwards: f64) -> f64 {
        let edge = self.held[index];
        // Twice and four times the least gap to a bound are floats too, so rounding adds nothing.
        let [near, far] = [LN_2, 2.0 * LN_2].map(|step| {
            self.held[index] = edge - outwards * step;
            let ln_jacobian = constrain(&self.groups, &self.held, &mut self.values, |_, _| ());
            match are_finite(&self.values) {
                true => ln_jacobian + self.model.ln_density(&self.values),
                false => f64::NAN,
            }
        });
        self.held[index] = edge;
        let slope = (at_edge - near) / LN_2;
        let rounding = 1e-10 + 8.0 * f64::EPSILON * at_edge.abs();
        match (slope - (near - far) / LN_2).abs() + rounding {
            // A level tail must stay level all the way out, to be known as improper.
            doubt if doubt < MOST_BEND => {
                if slope.abs() > 2.0 * doubt {
                    slope
                } else {
                    0.0
                }
            }
            // Any other tail falls at least as it would if the model kept its value at the edge.
            _ => slope.min(-1.0),
        }
    }
}

/// Without an early exit, so that it runs in lanes.
#[inline]
fn are_finite(values: &[f64]) -> bool {
    values.iter().fold(true, |all, x| all & x.is_finite())
}

impl<T: Target<Vec<f64>>> Target<Vec<f64>> for Unconstrained<T> {
    fn ln_density(&mut self, free: &Vec<f64>) -> f64 {
        self.evaluate(free, None).unwrap_or(f64::NAN)
    }

    fn ln_density_and_gradient(&mut self, free: &Vec<f64>, gradient: &mut [f64]) -> Option<f64> {
        self.evaluate(free, Some(gradient))
    }
}
