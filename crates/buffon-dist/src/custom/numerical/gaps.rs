//! Walking the gaps between a survey's probes, and the panels that lie over them.

use alloc::vec::Vec;

use super::panel::{Curve, Panel};
use super::scan::merged;
use super::survey::{Survey, excused};
use crate::Error;
use crate::search::peak::Probe;

/// All of the surveyed support but its poles.
pub(super) struct Gaps<'a> {
    pub survey: Survey<'a>,
    /// In order.
    pub poles: Vec<Panel>,
}

#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub left: Probe<f64>,
    pub right: Probe<f64>,
    /// An anchor is never evaluated, so such a gap has its other end's value at both.
    pub touches_anchor: bool,
}

/// What a gap and a panel have in common.
pub(super) struct Stretch<'p> {
    pub start: f64,
    pub end: f64,
    pub curve: &'p Curve,
    /// If not, the panel is the gap's own flat one, whose mass is negligible.
    pub is_kept: bool,
}

impl<'a> Gaps<'a> {
    pub fn new(survey: Survey<'a>) -> Result<Self, Error> {
        let (anchors, mut poles) = (&survey.anchors, Vec::new());
        for (i, &anchor) in anchors.iter().enumerate() {
            let neighbours = [anchors.get(i.wrapping_sub(1)), anchors.get(i + 1)];
            for (neighbour, end) in neighbours.into_iter().zip(survey.ends) {
                poles.extend(Panel::pole(
                    survey.density,
                    anchor,
                    neighbour.unwrap_or(&end) - anchor,
                )?);
            }
        }
        Ok(Self { survey, poles })
    }

    /// In order.
    pub fn each(&self, visit: &mut dyn FnMut(Gap) -> Result<(), Error>) -> Result<(), Error> {
        let Self { survey, poles } = self;
        let in_pole = |x: f64| poles.iter().any(|pole| pole.start < x && x < pole.end);
        let pole_edges = poles.iter().flat_map(|pole| [pole.start, pole.end]);
        let points = merged(
            survey.points().filter(|&x| !in_pole(x)),
            pole_edges.filter(|x| !survey.anchors.contains(x)),
        );
        let mut visit = |left: Probe<f64>, right, touches_anchor| {
            let is_pole = poles.iter().any(|pole| pole.start == left.0);
            if is_pole { Ok(()) } else { visit(Gap { left, right, touches_anchor }) }
        };
        let (mut anchors, mut previous) = (survey.anchors.iter().copied().peekable(), None);
        for probe in points.map(|x| Some(excused(survey.probe(x)))).chain([None]) {
            let mut passed = None;
            while let Some(anchor) = anchors.next_if(|&x| probe.is_none_or(|probe| x < probe.0)) {
                if let Some(left @ (_, height)) = previous.take() {
                    visit(left, (anchor, height), true)?;
                }
                passed = Some(anchor);
            }
            match (previous, passed, probe) {
                (_, Some(anchor), Some(right)) => visit((anchor, right.1), right, true)?,
                (Some(left), _, Some(right)) => visit(left, right, false)?,
                _ => {}
            }
            previous = probe;
        }
        Ok(())
    }

    /// In order, as `panels` must be. They cover each gap wholly or not at all.
    pub fn each_stretch(
        &self,
        mut panels: &[Panel],
        visit: &mut dyn FnMut(Stretch<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut last: Option<Curve> = None;
        self.each(&mut |Gap { left, right, .. }| {
            panels = &panels[panels.iter().take_while(|panel| panel.end <= left.0).count()..];
            let over = &panels[..panels.iter().take_while(|panel| panel.start < right.0).count()];
            let flat = over.is_empty().then(|| Panel::flat(self.survey.density, left, right));
            over.iter().chain(&flat).try_for_each(|panel| {
                let (start, end) = (panel.start.max(left.0), panel.end.min(right.0));
                last = last.filter(|curve| curve.panel.start == panel.start);
                let curve = last.get_or_insert_with(|| panel.curve(self.survey.density));
                visit(Stretch { start, end, curve, is_kept: flat.is_none() })
            })
        })
    }
}

impl Stretch<'_> {
    pub fn mass(&self) -> f64 {
        self.curve.mass_below(self.end, 0.0) - self.curve.mass_below(self.start, 0.0)
    }
}
