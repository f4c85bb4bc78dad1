//! Holding the panels against points that they were not fitted to.
//!
//! A panel judges its own error from nine values, and these can all miss a step or a narrow mode.
//! Where a fresh value contradicts a panel, it is split at that point, which makes the point a node.

use alloc::vec::Vec;

use super::gaps::{Gaps, Stretch};
use super::panel::{Panel, has_room};
use super::scan::merged;
use crate::Error;

/// Points that are shared among the stretches by their mass.
const POINTS_BY_MASS: f64 = 16_384.0;
/// Points for each stretch of about the widths that the bulk has, so that tails are searched too.
const POINTS_BY_STRETCH: f64 = 32.0;
/// 1 / φ, whose multiples keep clear of any regular pattern.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// Splits the panels, which are in order, at each point that they miss by more than `tolerance` of
/// the `total` mass, and returns one such point. The points are the survey's, and fresh ones that no
/// other `round` has.
pub(super) fn split_where_wrong(
    gaps: &Gaps<'_>,
    panels: &mut Vec<Panel>,
    round: u32,
    total: f64,
    tolerance: f64,
) -> Result<Option<f64>, Error> {
    let (survey, density) = (&gaps.survey, gaps.survey.density);
    let mut seen = survey.dense_points().peekable();
    let mut shift = 0.5 + f64::from(round) * core::f64::consts::LN_2;
    let (mut cuts, mut overlooked) = (Vec::new(), Vec::new());
    gaps.each_stretch(panels, &mut |stretch| {
        let Stretch { start, end, curve, is_kept } = stretch;
        let width = end - start;
        let is_ordinary = (1e-3..1e6).contains(&(width / survey.typical_step));
        let count = 1.0
            + f64::from(is_ordinary) * POINTS_BY_STRETCH
            + POINTS_BY_MASS * stretch.mass() / total;
        let count = if has_room(start, end) { count as u32 } else { 0 };
        shift += GOLDEN;
        shift -= libm::floor(shift);
        let fresh = (0..count).map(|i| start + (f64::from(i) + shift) / f64::from(count) * width);
        let old = core::iter::from_fn(|| seen.next_if(|&x| x < end));
        let cuts_before = cuts.len();
        for x in merged([start].into_iter().chain(fresh), old)
            .filter(|&x| curve.panel.start < x && x < end)
        {
            if curve.is_contradicted(density, survey.probe(x), tolerance * total)? {
                cuts.push(x);
            }
        }
        overlooked.extend((!is_kept && cuts.len() > cuts_before).then_some(curve.panel));
        Ok(())
    })?;

    panels.append(&mut overlooked);
    for index in 0..panels.len() {
        let Panel { mut start, end, .. } = panels[index];
        let later = &cuts[cuts.partition_point(|&cut| cut <= start)..];
        for &cut in later.iter().take_while(|&&cut| cut < end) {
            panels.push(Panel::fit(density, start, cut)?);
            start = cut;
        }
        if start > panels[index].start {
            panels[index] = Panel::fit(density, start, end)?;
        }
    }
    Ok(cuts.last().copied())
}
