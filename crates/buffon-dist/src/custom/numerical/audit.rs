//! Holding the panels against points that they were not fitted to.
//!
//! A panel judges its own error from nine values, and these can all miss a step or a narrow mode.
//! Where a fresh value contradicts a panel, it is split at that point, which makes the point a node.

use alloc::vec::Vec;

use super::panel::{Panel, Scaled};
use crate::Error;
use crate::search::peak::Probe;

/// Points that are shared among the panels by their mass.
const POINTS_BY_MASS: f64 = 16_384.0;
/// Points for each panel of about the widths that the bulk has, so that tails are searched too.
const POINTS_BY_PANEL: f64 = 32.0;
/// 1 / φ, whose multiples keep clear of any regular pattern.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// Splits the panels at each point that they miss by more than `tolerance` of the `total` mass, and
/// returns one such point. The points are those `seen`, and fresh ones that no other `round` has.
/// Both lists are in order.
pub(super) fn split_where_wrong(
    density: Scaled<'_>,
    panels: &mut Vec<Panel>,
    (mut seen, round): (&[Probe<f64>], u32),
    total: f64,
    tolerance: f64,
) -> Result<Option<f64>, Error> {
    let heaviest = panels.iter().max_by(|a, b| a.mass.total_cmp(&b.mass));
    let typical = heaviest.map_or(0.0, |panel| panel.end - panel.start);
    // One panel's probes at a time, since all would not fit a small chip's heap.
    let (mut probes, mut shift) = (Vec::new(), 0.5 + f64::from(round) * core::f64::consts::LN_2);
    let mut wrong_at = None;
    for index in 0..panels.len() {
        let (panel, inside) = (panels[index], seen.partition_point(|x| x.0 < panels[index].end));
        probes.clear();
        if panel.has_room() {
            let width = panel.end - panel.start;
            let by_panel = f64::from((1e-3..1e6).contains(&(width / typical))) * POINTS_BY_PANEL;
            let count = (1.0 + by_panel + POINTS_BY_MASS * panel.mass / total) as u32;
            shift += GOLDEN;
            shift -= libm::floor(shift);
            let points =
                (0..count).map(|i| panel.start + (f64::from(i) + shift) / f64::from(count) * width);
            probes.extend(points.filter(|&x| x < panel.end).map(|x| (x, (density.ln_density)(x))));
        }
        probes.extend(seen[..inside].iter().filter(|probe| probe.1 < f64::INFINITY));
        probes.sort_by(|a, b| a.0.total_cmp(&b.0));
        seen = &seen[inside..];
        let mut start = panel.start;
        for &probe in &probes {
            if probe.0 > start && panel.is_contradicted(density, probe, tolerance * total)? {
                panels.push(Panel::fit(density, start, probe.0)?);
                (start, wrong_at) = (probe.0, Some(probe.0));
            }
        }
        if start > panel.start {
            panels[index] = Panel::fit(density, start, panel.end)?;
        }
    }
    Ok(wrong_at)
}
