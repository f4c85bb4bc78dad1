//! Finding where a density has its mass.
//!
//! The density is evaluated at every scale around each anchor: the ends of the support, the hints,
//! zero, and then the peaks that this reveals. It is not evaluated on an anchor, which may be a pole.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use libm::{exp, log};

use super::panel::Scaled;
use super::scan::{self, pairs};
use crate::Error;
use crate::error::sample::LOGARITHM;
use crate::search::peak::{Probe, climb};

const MAX_PEAKS: usize = 64;
/// The scan around a peak can reveal others, this many times over.
const LATER_SEARCHES: usize = 3;
/// So many steps of the dense scan make about one of the ordinary scan.
const STRIDE: usize = 33;

pub(super) struct Survey<'a> {
    /// Its unit is about the largest mass between two probes.
    pub density: Scaled<'a>,
    pub ends: [f64; 2],
    /// In order.
    pub anchors: Vec<f64>,
    /// The distance between those two probes.
    pub typical_step: f64,
    /// Seldom more than the whole mass.
    pub least_mass: f64,
    /// On each side where the support has no end, the furthest probe of positive density.
    pub last_seen: [Option<Probe<f64>>; 2],
    /// Those that the dense scan was made around.
    first_anchors: Vec<f64>,
}

impl<'a> Survey<'a> {
    /// A mass below `negligible` units does not matter.
    pub fn new(
        ln_density: &'a dyn Fn(f64) -> f64,
        ends: [f64; 2],
        hints: &[f64],
        negligible: f64,
    ) -> Result<Self, Error> {
        let inside = hints.iter().copied().chain([0.0_f64.clamp(ends[0], ends[1])]);
        let first_anchors = in_order(inside.chain(ends).filter(|x| x.is_finite()).collect());
        let mut anchors = first_anchors.clone();
        let mut found = peaks(ln_density, &mut scan::dense(&anchors, ends), &anchors, is_sharp);
        for _ in 0..=LATER_SEARCHES {
            anchors = in_order([anchors, found].concat());
            found = peaks(ln_density, &mut scan::around(&anchors, ends), &anchors, is_unresolved);
            found.truncate(MAX_PEAKS / 4);
            if found.is_empty() {
                break;
            }
        }
        let probes = || scan::around(&anchors, ends).map(|x| (x, ln_density(x)));
        let ln_mass = |[[left, middle], [_, right]]: [[Probe<f64>; 2]; 2]| {
            let step = (middle.0 - left.0).min(right.0 - middle.0);
            (middle.1 + log(step), step)
        };
        let masses = pairs(pairs(probes())).map(ln_mass).filter(|(ln, _)| ln.is_finite());
        let Some((ln_unit, typical_step)) = masses.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Err(probes()
                .find(|probe| !is_valid(probe))
                .map_or(Error::NoMass, |at| refusal(&at)));
        };
        let (density, least_mass, last_seen) = (Scaled { ln_density, ln_unit }, 0.0, [None; 2]);
        let mut survey =
            Self { density, ends, anchors, typical_step, least_mass, last_seen, first_anchors };
        let bulk = survey.weigh(negligible)?;
        survey.check_breakdowns(bulk)?;
        survey.check_tails(negligible)?;
        Ok(survey)
    }

    /// The points of the ordinary scan.
    pub fn points(&self) -> impl Iterator<Item = f64> {
        scan::around(&self.anchors, self.ends)
    }

    /// Those of the scan that looked for peaks.
    pub fn dense_points(&self) -> impl Iterator<Item = f64> {
        scan::dense(&self.first_anchors, self.ends)
    }

    /// The logarithm may be anything.
    pub fn probe(&self, x: f64) -> Probe<f64> {
        (x, (self.density.ln_density)(x))
    }

    /// At most about the mass between two neighbouring probes.
    pub fn rough_mass(&self, left: Probe<f64>, right: Probe<f64>) -> f64 {
        let highest = excused(left).1.max(excused(right).1);
        exp(highest - self.density.ln_unit + log(right.0 - left.0))
    }

    /// Finds the least mass and the last probes seen, and returns the ends of the mass that matters.
    fn weigh(&mut self, negligible: f64) -> Result<[f64; 2], Error> {
        let (mut bulk, mut least_mass, mut seen) = ([f64::MAX, f64::MIN], 0.0, [None; 2]);
        for pair @ [left, right] in pairs(self.points().map(|x| self.probe(x))) {
            for probe in pair.into_iter().filter(|probe| probe.1.is_finite()) {
                seen = [seen[0].or(Some(probe)), Some(probe)];
            }
            let mass = self.rough_mass(left, right);
            if mass > negligible {
                if let Some(invalid) = pair.iter().find(|probe| !is_valid(probe)) {
                    return Err(refusal(invalid));
                }
                bulk = [bulk[0].min(left.0), right.0];
                least_mass +=
                    exp(left.1.min(right.1) - self.density.ln_unit + log(right.0 - left.0));
            }
        }
        self.least_mass = least_mass;
        self.last_seen = [0, 1].map(|side| seen[side].filter(|_| self.ends[side].is_infinite()));
        Ok(bulk)
    }

    /// Formulas give ∞ - ∞ or 0 / 0 far beyond the mass, and right beside an anchor. There the
    /// density is [`excused`]. Anywhere else it is an error.
    fn check_breakdowns(&self, [low, high]: [f64; 2]) -> Result<(), Error> {
        let width = high - low;
        let is_beside_anchor =
            |x: f64| self.anchors.iter().any(|at| (x - at).abs() < 1e-30 * width);
        let near = self.points().filter(|x| (low - width..=high + width).contains(x));
        let mut probes = near.map(|x| self.probe(x));
        let broken = probes.find(|probe| !is_valid(probe) && !is_beside_anchor(probe.0));
        broken.map_or(Ok(()), |probe| Err(refusal(&probe)))
    }

    /// Refuses a tail that still has mass where the floats end, or where a formula overflows.
    fn check_tails(&self, negligible: f64) -> Result<(), Error> {
        for (end, last) in self.ends.into_iter().zip(self.last_seen) {
            if let Some((x, ln)) = last
                && x * end.signum() > 1e30
                && exp(ln - self.density.ln_unit + log(x.abs())) > 1e3 * negligible
            {
                return Err(Error::InfiniteMass { near: x });
            }
        }
        Ok(())
    }
}

/// With a density of zero where the formula broke down.
pub(super) fn excused(probe: Probe<f64>) -> Probe<f64> {
    if is_valid(&probe) { probe } else { (probe.0, f64::NEG_INFINITY) }
}

fn is_valid(probe: &Probe<f64>) -> bool {
    probe.1 < f64::INFINITY
}

pub(super) fn refusal(&(point, value): &Probe<f64>) -> Error {
    if value.is_nan() {
        Error::Function { name: "log-density", point, value, allowed: LOGARITHM }
    } else {
        Error::InfiniteMass { near: point }
    }
}

fn in_order(mut points: Vec<f64>) -> Vec<f64> {
    points.sort_unstable_by(f64::total_cmp);
    points.dedup();
    points
}

/// Whether probe `i` of the dense scan is a peak that the ordinary scan might not resolve.
fn is_sharp(probes: &VecDeque<Probe<f64>>, i: usize) -> bool {
    let [left, middle, right] = [i - 1, i, i + 1].map(|j| probes[j].1);
    let further =
        [i.saturating_sub(STRIDE), (i + STRIDE).min(probes.len() - 1)].map(|j| probes[j].1);
    let lowest = left.min(right).min(further[0]).min(further[1]);
    middle >= left && middle > right && middle > lowest + 0.1
}

/// Whether probe `i` is a peak that is narrower than the steps to its neighbours.
fn is_unresolved(probes: &VecDeque<Probe<f64>>, i: usize) -> bool {
    let [left, middle, right] = [i - 1, i, i + 1].map(|j| probes[j].1);
    middle > left && middle > right && middle > left.min(right) + 1.0
}

/// The tops of the highest peaks that are `wanted`, away from the anchors.
fn peaks(
    ln_density: &dyn Fn(f64) -> f64,
    points: &mut dyn Iterator<Item = f64>,
    anchors: &[f64],
    wanted: fn(&VecDeque<Probe<f64>>, usize) -> bool,
) -> Vec<f64> {
    let mut probes = points.map(|x| (x, ln_density(x))).fuse();
    let (mut window, mut i) = (VecDeque::from_iter(probes.by_ref().take(STRIDE + 2)), 1);
    let mut peaks = Vec::new();
    while i + 1 < window.len() {
        let three @ [left, _, right] = [window[i - 1], window[i], window[i + 1]];
        if wanted(&window, i) && !anchors.iter().any(|x| (left.0..=right.0).contains(x)) {
            peaks.push(climb(three, 1e-3, ln_density));
        }
        if i < STRIDE {
            i += 1;
        } else {
            window.pop_front();
        }
        window.extend(probes.next());
    }
    peaks.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
    peaks.iter().take(MAX_PEAKS).map(|peak| peak.0).collect()
}
