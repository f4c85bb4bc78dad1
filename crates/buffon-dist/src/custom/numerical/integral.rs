//! The distribution function of a density, by globally adaptive quadrature.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cell::Cell;

use super::audit::split_where_wrong;
use super::gaps::{Gap, Gaps};
use super::moments::moments;
use super::panel::{Curve, Panel, Scaled};
use super::survey::Survey;
use crate::Error;
use crate::law::Moments;
use crate::search::roots::least_value;

const MAX_PANELS: usize = 200_000;
/// A density that still surprises in this many rounds of fresh points is refused.
const MAX_AUDITS: u32 = 16;
/// A joined panel may have this share of the error allowed.
const JOINED_ERROR: f64 = 1.0 / 256.0;

pub(super) struct Integral<'a> {
    gaps: Gaps<'a>,
    /// In order. There are none where the mass is negligible.
    panels: Vec<Panel>,
    /// The mass before each.
    before: Vec<f64>,
    total: f64,
    last_used: Cell<Option<Curve>>,
}

impl<'a> Integral<'a> {
    /// The distribution function gets an absolute error below `tolerance`.
    pub fn new(
        ln_density: &'a dyn Fn(f64) -> f64,
        ends: [f64; 2],
        hints: &[f64],
        tolerance: f64,
    ) -> Result<Self, Error> {
        let negligible = 1e-5 * tolerance;
        let gaps = Gaps::new(Survey::new(ln_density, ends, hints, negligible)?)?;
        let (mut panels, poles) = (first_panels(&gaps, negligible, tolerance)?, &gaps.poles);
        let total = settle(&gaps, &mut panels, tolerance)?;
        if let Some(pole) = poles.iter().find(|pole| pole.error > tolerance * total) {
            return Err(Error::Unresolved { near: pole.start });
        } else if !(total > 1e-3) {
            return Err(Error::NoMass);
        }

        poles.iter().for_each(|&pole| push_sparingly(&mut panels, pole));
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
        Ok(Self { gaps, panels, before, total, last_used: Cell::new(None) })
    }

    pub fn moments(&self) -> Result<Moments, Error> {
        let [first, last] = self.ends();
        let median = least_value(first..=last, |x| self.cdf(x, 0.0) >= 0.5);
        moments(&self.gaps, &self.panels, self.total, median)
    }

    pub fn ln_normaliser(&self) -> f64 {
        self.gaps.survey.density.ln_unit + libm::log(self.total)
    }

    /// The first and last points that the panels cover.
    pub fn ends(&self) -> [f64; 2] {
        [self.panels[0].start, self.panels[self.panels.len() - 1].end]
    }

    /// The distribution function at `base + offset`, without rounding that sum.
    pub fn cdf(&self, base: f64, offset: f64) -> f64 {
        let after = self.panels.partition_point(|panel| panel.start - base <= offset);
        let index = after.saturating_sub(1);
        let panel = self.panels[index];
        let known = self.last_used.get().filter(|curve| curve.panel.start == panel.start);
        let curve = known.unwrap_or_else(|| panel.curve(self.gaps.survey.density));
        self.last_used.set(Some(curve));
        (self.before[index] + curve.mass_below(base, offset)) / self.total
    }
}

/// A panel for each gap that matters, joined to its neighbour where one polynomial serves both.
fn first_panels(gaps: &Gaps<'_>, negligible: f64, tolerance: f64) -> Result<Vec<Panel>, Error> {
    let (survey, density) = (&gaps.survey, gaps.survey.density);
    let allowance = JOINED_ERROR * tolerance * survey.least_mass;
    let (mut panels, mut can_join) = (Vec::<Panel>::new(), false);
    gaps.each(&mut |Gap { left, right, touches_anchor }| {
        let matters = survey.rough_mass(left, right) > negligible;
        if matters && touches_anchor {
            push_sparingly(&mut panels, Panel::flat(density, left, right));
        } else if matters {
            let panel = Panel::fit(density, left.0, right.0)?;
            if let Some(last) = panels.last_mut().filter(|last| can_join && last.end == left.0)
                && let Some(joined) = last.joined(&panel, density, allowance)?
            {
                *last = joined;
            } else {
                push_sparingly(&mut panels, panel);
            }
        }
        can_join = matters && !touches_anchor;
        Ok(())
    })?;
    Ok(panels)
}

/// Grows the list by a quarter at a time, for the sake of a small heap.
pub(super) fn push_sparingly<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        list.reserve_exact(16 + list.len() / 4);
    }
    list.push(item);
}

/// Refines the panels until the survey's points and a round of fresh ones agree with them, and
/// returns the total mass.
fn settle(gaps: &Gaps<'_>, panels: &mut Vec<Panel>, tolerance: f64) -> Result<f64, Error> {
    let (pole_mass, mut near) = (gaps.poles.iter().map(|pole| pole.mass).sum(), 0.0);
    for round in 0..MAX_AUDITS {
        let total = refine(gaps.survey.density, panels, pole_mass, tolerance)?;
        panels.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
        match split_where_wrong(gaps, panels, round, total, tolerance)? {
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
            push_sparingly(panels, Panel::fit(density, middle, end)?);
            worst_first.extend([entry(panels, index), entry(panels, panels.len() - 1)]);
        }
        if worst_first.peek().is_none_or(|worst| worst.0 == 0) {
            return Ok(other_mass + panels.iter().map(|panel| panel.mass).sum::<f64>());
        }
    }
}
