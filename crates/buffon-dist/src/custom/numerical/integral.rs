//! The distribution function of a density, by globally adaptive quadrature.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use super::audit::split_where_wrong;
use super::moments::moments;
use super::panel::{Panel, Scaled};
use super::survey::Survey;
use crate::Error;
use crate::law::Moments;
use crate::search::peak::Probe;
use crate::search::roots::least_value;

const MAX_PANELS: usize = 200_000;
/// A density that still surprises in this many rounds of fresh points is refused.
const MAX_AUDITS: u32 = 16;

pub(super) struct Integral {
    /// In order.
    panels: Vec<Panel>,
    /// The mass before each.
    before: Vec<f64>,
    total: f64,
    ln_unit: f64,
    last_seen: [Option<f64>; 2],
}

impl Integral {
    /// The distribution function gets an absolute error below `tolerance`.
    pub fn new(
        ln_density: &dyn Fn(f64) -> f64,
        ends: [f64; 2],
        hints: &[f64],
        tolerance: f64,
    ) -> Result<Self, Error> {
        let negligible = 1e-5 * tolerance;
        let survey = Survey::new(ln_density, ends, hints, negligible)?;
        let density = Scaled { ln_density, ln_unit: survey.ln_unit };
        let poles = poles(density, &survey.anchors, ends)?;
        let mut panels = first_panels(density, &survey, &poles, negligible)?;
        let pole_mass: f64 = poles.iter().map(|pole| pole.mass).sum();
        let total = settle(density, &mut panels, &survey.dense, pole_mass, tolerance)?;
        if let Some(pole) = poles.iter().find(|pole| pole.error > tolerance * total) {
            return Err(Error::Unresolved { near: pole.start });
        } else if !(total > 1e-3) {
            return Err(Error::NoMass);
        }

        panels.extend(poles);
        panels.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
        // Compensated, since a hundred thousand roundings would add up to more than the tolerance.
        let (mut total, mut lost) = (0.0, 0.0);
        let accumulate = |panel: &Panel| {
            let (before, term) = (total, panel.mass + lost);
            total += term;
            lost = term - (total - before);
            before
        };
        let before = panels.iter().map(accumulate).collect();
        Ok(Self {
            panels,
            before,
            total,
            ln_unit: survey.ln_unit,
            last_seen: survey.last_seen(ends).map(|last| Some(last?.0)),
        })
    }

    pub fn moments(&self, ln_density: &dyn Fn(f64) -> f64) -> Moments {
        let [first, last] = self.ends();
        let median = least_value(first..=last, |x| self.cdf(x, 0.0) >= 0.5);
        let density = Scaled { ln_density, ln_unit: self.ln_unit };
        moments(density, &self.panels, self.total, median, self.last_seen)
    }

    pub fn ln_normaliser(&self) -> f64 {
        self.ln_unit + libm::log(self.total)
    }

    /// The first and last points that the panels cover.
    pub fn ends(&self) -> [f64; 2] {
        [self.panels[0].start, self.panels[self.panels.len() - 1].end]
    }

    /// The distribution function at `base + offset`, without rounding that sum.
    pub fn cdf(&self, base: f64, offset: f64) -> f64 {
        let after = self.panels.partition_point(|panel| panel.start - base <= offset);
        let index = after.saturating_sub(1);
        (self.before[index] + self.panels[index].mass_below(base, offset)) / self.total
    }
}

fn poles(density: Scaled<'_>, anchors: &[f64], ends: [f64; 2]) -> Result<Vec<Panel>, Error> {
    let mut poles = Vec::new();
    for (i, &anchor) in anchors.iter().enumerate() {
        let neighbours = [anchors.get(i.wrapping_sub(1)), anchors.get(i + 1)];
        for (neighbour, end) in neighbours.into_iter().zip(ends) {
            poles.extend(Panel::pole(density, anchor, neighbour.unwrap_or(&end) - anchor)?);
        }
    }
    Ok(poles)
}

/// A panel for each gap between probes, outside the poles.
fn first_panels(
    density: Scaled<'_>,
    survey: &Survey,
    poles: &[Panel],
    negligible: f64,
) -> Result<Vec<Panel>, Error> {
    let in_pole = |x: f64| poles.iter().any(|pole| pole.start < x && x < pole.end);
    let outside = survey.probes.iter().copied().filter(|probe| !in_pole(probe.0));
    let pole_edges = poles.iter().flat_map(|pole| [pole.start, pole.end]);
    let pole_edges = pole_edges.filter(|x| !survey.anchors.contains(x));
    let mut probes: Vec<_> =
        outside.chain(pole_edges.map(|x| (x, (density.ln_density)(x)))).collect();
    probes.sort_by(|a, b| a.0.total_cmp(&b.0));
    probes.dedup_by_key(|probe| probe.0);

    let mut panels = Vec::with_capacity(probes.len());
    // An anchor is never evaluated: each side of it takes the value of the nearest probe.
    let mut anchors = survey.anchors.iter().copied().peekable();
    let mut previous = None;
    for probe in probes.into_iter().map(Some).chain([None]) {
        let mut add_flat = |left: (f64, f64), right: (f64, f64)| {
            if !poles.iter().any(|pole| pole.start == left.0) {
                panels.push(Panel::flat(density, left, right));
            }
        };
        let mut passed = None;
        while let Some(anchor) = anchors.next_if(|&x| probe.is_none_or(|probe| x < probe.0)) {
            previous.take().inspect(|&left: &(f64, f64)| add_flat(left, (anchor, left.1)));
            passed = Some(anchor);
        }
        match (previous, passed, probe) {
            (_, Some(anchor), Some(right)) => add_flat((anchor, right.1), right),
            (Some(left), _, Some(right)) if survey.rough_mass(left, right) > negligible => {
                panels.push(Panel::fit(density, left.0, right.0)?);
            }
            (Some(left), _, Some(right)) => add_flat(left, right),
            _ => {}
        }
        previous = probe;
    }
    Ok(panels)
}

/// Refines the panels until the points already `seen` and a round of fresh ones agree with them, and
/// returns the total mass.
fn settle(
    density: Scaled<'_>,
    panels: &mut Vec<Panel>,
    seen: &[Probe<f64>],
    other_mass: f64,
    tolerance: f64,
) -> Result<f64, Error> {
    let mut near = 0.0;
    for round in 0..MAX_AUDITS {
        let total = refine(density, panels, other_mass, tolerance)?;
        panels.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
        match split_where_wrong(density, panels, (seen, round), total, tolerance)? {
            Some(point) => near = point,
            None => return Ok(total),
        }
    }
    Err(Error::Unresolved { near })
}

/// Halves the worst panel until the errors sum to less than `tolerance` of the total mass, which it
/// returns.
fn refine(
    density: Scaled<'_>,
    panels: &mut Vec<Panel>,
    other_mass: f64,
    tolerance: f64,
) -> Result<f64, Error> {
    // Floats that are not negative sort as their bits do.
    let entry = |panels: &[Panel], index: usize| (panels[index].error.to_bits(), index);
    let mut worst_first: BinaryHeap<_> = (0..panels.len()).map(|i| entry(panels, i)).collect();
    loop {
        let total = other_mass + panels.iter().map(|panel| panel.mass).sum::<f64>();
        if panels.iter().map(|panel| panel.error).sum::<f64>() <= tolerance * total {
            return Ok(total);
        }
        for _ in 0..panels.len() / 100 + 1 {
            let Some((1.., index)) = worst_first.pop() else { break };
            let Panel { start, end, .. } = panels[index];
            if panels.len() >= MAX_PANELS {
                return Err(Error::Unresolved { near: start });
            }
            let middle = start.midpoint(end);
            panels[index] = Panel::fit(density, start, middle)?;
            panels.push(Panel::fit(density, middle, end)?);
            worst_first.extend([entry(panels, index), entry(panels, panels.len() - 1)]);
        }
        if worst_first.peek().is_none_or(|worst| worst.0 == 0) {
            return Ok(other_mass + panels.iter().map(|panel| panel.mass).sum::<f64>());
        }
    }
}
