//! The mean and variance of the density itself.
//!
//! The table cuts off tails of negligible mass, but a moment can rest on just those: every table
//! has a mean, and a Cauchy density has none. So moments are summed over the panels, far beyond
//! the cut, and the power at which the density then falls tells whether they exist.

use core::f64::consts::LN_2;

use libm::{ldexp, log};

use super::gaps::{Gaps, Stretch};
use super::panel::Panel;
use crate::Error;
use crate::law::{Moments, moments_about};
use crate::special::power_tail::rest_of_integral;

/// Panels are summed to 2 to this power times the distance at which their mass stops mattering.
const REACH: i32 = 200;
/// The power is measured this many octaves inside the last positive value, which underflow blurs,
/// and over steps of a third as many.
const MARGIN: i32 = 30;

/// `panels` are in order, and their masses sum to `total`.
pub(super) fn moments(
    gaps: &Gaps<'_>,
    panels: &[Panel],
    total: f64,
    median: f64,
) -> Result<Moments, Error> {
    let density = gaps.survey.density;
    let reach_of = |stretch: &Stretch<'_>| (stretch.end - median).max(median - stretch.start);
    let mut unit = 0.0_f64;
    gaps.each_stretch(panels, &mut |stretch| {
        unit = if stretch.curve.panel.mass > 1e-20 * total {
            unit.max(reach_of(&stretch))
        } else {
            unit
        };
        Ok(())
    })?;
    let mut sides = [(-1.0, 0), (1.0, 1)].map(|(sign, side)| {
        // A density that stops short of 1e30 has ended, and has not just underflowed.
        let limit = (gaps.survey.last_seen[side].filter(|(x, _)| sign * x > 1e30))
            .map(|(x, _)| ldexp(x.abs(), -MARGIN).min(ldexp(unit, REACH)))
            .filter(|&limit| limit > ldexp(median.abs(), MARGIN));
        Side { sign, limit, sums: [0.0; 2], reached: 0.0 }
    });
    let mut add = |stretch: Stretch<'_>| {
        let (side, reach) = (&mut sides[usize::from(stretch.end > median)], reach_of(&stretch));
        if side.limit.is_none_or(|limit| reach <= limit) {
            let parts = stretch.curve.moments_about(density, median, [stretch.start, stretch.end]);
            side.sums = [side.sums[0] + side.sign * parts[0], side.sums[1] + parts[1]];
            side.reached = side.reached.max(reach);
        }
        Ok(())
    };
    gaps.each_stretch(panels, &mut add)?;
    for panel in &gaps.poles {
        add(Stretch {
            start: panel.start,
            end: panel.end,
            curve: &panel.curve(density),
            is_kept: true,
        })?;
    }
    let [below, above] = sides.map(|Side { sign, limit, sums, reached }| {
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
    Ok(moments_about(median, first, second))
}

/// The sums on one side of the median.
struct Side {
    sign: f64,
    /// The distance beyond which they are extrapolated.
    limit: Option<f64>,
    sums: [f64; 2],
    reached: f64,
}
