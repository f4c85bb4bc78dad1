//! The mean and variance of the density itself.
//!
//! The table cuts off tails of negligible mass, but a moment can rest on just those: every table
//! has a mean, and a Cauchy density has none. So moments are summed over the panels, far beyond
//! the cut, and the power at which the density then falls tells whether they exist.

use core::f64::consts::LN_2;

use libm::{ldexp, log};

use super::panel::{Panel, Scaled};
use crate::law::{Moments, moments_about};
use crate::special::power_tail::rest_of_integral;

/// Panels are summed to 2 to this power times the distance at which their mass stops mattering.
const REACH: i32 = 200;
/// The power is measured this many octaves inside the last positive value, which underflow blurs,
/// and over steps of a third as many.
const MARGIN: i32 = 30;

/// `panels` are in order, and their masses sum to `total`. On each side where the support has no
/// end, `last_seen` is the furthest point of positive density.
pub(super) fn moments(
    density: Scaled<'_>,
    panels: &[Panel],
    total: f64,
    median: f64,
    last_seen: [Option<f64>; 2],
) -> Moments {
    let weighty = panels.iter().filter(|panel| panel.mass > 1e-20 * total);
    let unit = weighty.fold(0.0, |unit: f64, panel| unit.max(panel.reach_from(median)));
    let split = panels.partition_point(|panel| panel.end <= median);
    let [below, above] = [(-1.0, last_seen[0]), (1.0, last_seen[1])].map(|(sign, last_seen)| {
        // A density that stops short of 1e30 has ended, and has not just underflowed.
        let limit = (last_seen.filter(|x| sign * x > 1e30))
            .map(|x| ldexp(x.abs(), -MARGIN).min(ldexp(unit, REACH)))
            .filter(|&limit| limit > ldexp(median.abs(), MARGIN));
        let side = if sign < 0.0 { &panels[..split] } else { &panels[split..] };
        let (mut sums, mut reached) = ([0.0; 2], 0.0_f64);
        for panel in
            side.iter().filter(|panel| limit.is_none_or(|limit| panel.reach_from(median) <= limit))
        {
            let parts = panel.moments_about(density, median);
            sums = [sums[0] + sign * parts[0], sums[1] + parts[1]];
            reached = reached.max(panel.reach_from(median));
        }
        [0, 1].map(|order| {
            let ln_term = |steps_back: i32| {
                let distance = ldexp(reached, -steps_back * MARGIN / 3);
                let ln_density =
                    (density.ln_density)(median + sign * distance).max(f64::NEG_INFINITY);
                ln_density - density.ln_unit + (order + 2) as f64 * log(distance)
            };
            let spacing = f64::from(MARGIN / 3) * LN_2;
            let rest = match limit {
                Some(_) => rest_of_integral([2, 1, 0].map(ln_term), spacing, sums[order])?,
                None => 0.0,
            };
            Some((sums[order] + rest) / total)
        })
    });
    let first = above[0].zip(below[0]).map(|(above, below)| above - below);
    let second = above[1].zip(below[1]).map(|(above, below)| above + below);
    moments_about(median, first, second)
}
