//! Finding where a density has its mass.
//!
//! The density is evaluated at every scale around each anchor: the ends of the support, the hints,
//! zero, and then the peaks that this reveals. It is not evaluated on an anchor, which may be a pole.

use alloc::vec::Vec;

use libm::{exp, ldexp, log};

use crate::Error;
use crate::error::sample::LOGARITHM;
use crate::search::peak::{Probe, climb};

/// Distances with these binary exponents get 16 points to the octave, and the others one.
const FINE_SCALES: core::ops::Range<i32> = -30..40;
/// Equally spaced points, shared among the stretches between anchors.
const EVEN_POINTS: usize = 2048;
/// The search for peaks has 512 points to the octave at magnitudes with these binary exponents.
const DENSE_SCALES: core::ops::Range<i32> = -20..24;
const MAX_PEAKS: usize = 64;
/// The scan around a peak can reveal others, this many times over.
const LATER_SEARCHES: usize = 3;

pub(super) struct Survey {
    /// In order.
    pub anchors: Vec<f64>,
    /// In order. Each logarithm is finite or negative infinity.
    pub probes: Vec<Probe<f64>>,
    /// The denser scan that looked for peaks. The logarithms may be anything.
    pub dense: Vec<Probe<f64>>,
    /// The logarithm of the unit in which masses are counted: about the largest between two probes.
    pub ln_unit: f64,
}

impl Survey {
    /// A mass below `negligible` units does not matter.
    pub fn new(
        ln_density: &dyn Fn(f64) -> f64,
        ends: [f64; 2],
        hints: &[f64],
        negligible: f64,
    ) -> Result<Self, Error> {
        let inside = hints.iter().copied().chain([0.0_f64.clamp(ends[0], ends[1])]);
        let mut anchors = in_order(inside.chain(ends).filter(|x| x.is_finite()).collect());
        let dense = scan(ln_density, ends, &anchors, dense_points(ends));
        let mut found = peaks(ln_density, &dense, &anchors, is_sharp);
        let mut probes = Vec::new();
        for _ in 0..=LATER_SEARCHES {
            anchors = in_order([anchors, found].concat());
            probes = scan(ln_density, ends, &anchors, Vec::new());
            found = peaks(ln_density, &probes, &anchors, is_unresolved);
            found.truncate(MAX_PEAKS / 4);
            if found.is_empty() {
                break;
            }
        }
        let ln_mass = |three: &[Probe<f64>]| {
            three[1].1 + log((three[1].0 - three[0].0).min(three[2].0 - three[1].0))
        };
        let ln_unit = probes.windows(3).map(ln_mass).filter(|ln| ln.is_finite()).reduce(f64::max);
        let Some(ln_unit) = ln_unit else {
            let invalid = probes.iter().find(|probe| !is_valid(probe));
            return Err(invalid.map_or(Error::NoMass, refusal));
        };
        let mut survey = Self { anchors, probes, dense, ln_unit };
        survey.excuse_breakdowns(negligible)?;
        survey.check_tails(ends, negligible)?;
        Ok(survey)
    }

    /// At most about the mass between two neighbouring probes.
    pub fn rough_mass(&self, left: Probe<f64>, right: Probe<f64>) -> f64 {
        let highest = [left, right].into_iter().filter(is_valid).map(|probe| probe.1);
        exp(highest.fold(f64::NEG_INFINITY, f64::max) - self.ln_unit + log(right.0 - left.0))
    }

    /// Formulas give ∞ - ∞ or 0 / 0 far beyond the mass, and right beside an anchor. There the
    /// density is taken as zero. Anywhere else it is an error.
    fn excuse_breakdowns(&mut self, negligible: f64) -> Result<(), Error> {
        let matters = |pair: &&[Probe<f64>]| self.rough_mass(pair[0], pair[1]) > negligible;
        let (mut low, mut high) = (f64::MAX, f64::MIN);
        for pair in self.probes.windows(2).filter(matters) {
            if let Some(invalid) = pair.iter().find(|probe| !is_valid(probe)) {
                return Err(refusal(invalid));
            }
            (low, high) = (low.min(pair[0].0), pair[1].0);
        }
        let width = high - low;
        for probe in self.probes.iter_mut().filter(|probe| !is_valid(probe)) {
            let beside_anchor = self.anchors.iter().any(|x| (probe.0 - x).abs() < 1e-30 * width);
            if !beside_anchor && (low - width..=high + width).contains(&probe.0) {
                return Err(refusal(probe));
            }
            probe.1 = f64::NEG_INFINITY;
        }
        Ok(())
    }

    /// On each side where the support has no end, the furthest probe of positive density.
    pub fn last_seen(&self, ends: [f64; 2]) -> [Option<Probe<f64>>; 2] {
        let positive = || self.probes.iter().copied().filter(|probe| probe.1.is_finite());
        let outermost = [positive().next(), positive().next_back()];
        [0, 1].map(|side| outermost[side].filter(|_| ends[side].is_infinite()))
    }

    /// Refuses a tail that still has mass where the floats end, or where a formula overflows.
    fn check_tails(&self, ends: [f64; 2], negligible: f64) -> Result<(), Error> {
        for (end, last) in ends.into_iter().zip(self.last_seen(ends)) {
            if let Some((x, ln)) = last
                && x * end.signum() > 1e30
                && exp(ln - self.ln_unit + log(x.abs())) > 1e3 * negligible
            {
                return Err(Error::InfiniteMass { near: x });
            }
        }
        Ok(())
    }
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

fn dense_points([low, high]: [f64; 2]) -> Vec<f64> {
    let octave = |scale| (0..512).map(move |step| ldexp(1.0 + f64::from(step) / 512.0, scale));
    DENSE_SCALES.flat_map(octave).flat_map(|x| [-x, x]).filter(|&x| low < x && x < high).collect()
}

/// Evaluates around the anchors, and at `points` besides.
fn scan(
    ln_density: &dyn Fn(f64) -> f64,
    ends: [f64; 2],
    anchors: &[f64],
    mut points: Vec<f64>,
) -> Vec<Probe<f64>> {
    let mut ray = |from: f64, to: f64| {
        let least = libm::ilogb(from).saturating_sub(53).max(f64::MIN_EXP - 1);
        let distances = (least..f64::MAX_EXP).flat_map(|scale| {
            let steps = if FINE_SCALES.contains(&scale) { 16 } else { 1 };
            (0..steps).map(move |step| ldexp(1.0 + f64::from(step) / 16.0, scale))
        });
        let reached = distances.take_while(|&distance| distance < (to - from).abs());
        points.extend(reached.map(|distance| from + distance.copysign(to - from)));
    };
    ray(anchors[0], ends[0]);
    ray(anchors[anchors.len() - 1], ends[1]);
    for pair in anchors.windows(2) {
        pair.iter().for_each(|&anchor| ray(anchor, pair[0].midpoint(pair[1])));
    }
    let cells = (EVEN_POINTS / anchors.len()).max(64).next_power_of_two();
    for pair in anchors.windows(2) {
        let spacing = pair[1] / cells as f64 - pair[0] / cells as f64;
        points.extend((1..cells).map(|cell| pair[0] + cell as f64 * spacing));
    }
    points.retain(|x| ends[0] < *x && *x < ends[1] && !anchors.contains(x));
    in_order(points).into_iter().map(|x| (x, ln_density(x))).collect()
}

/// Whether probe `i` of the dense scan is a peak that the ordinary scan might not resolve.
fn is_sharp(probes: &[Probe<f64>], i: usize) -> bool {
    let [left, middle, right] = [i - 1, i, i + 1].map(|j| probes[j].1);
    // About one step of the ordinary scan away.
    let further = [i.saturating_sub(33), (i + 33).min(probes.len() - 1)].map(|j| probes[j].1);
    let lowest = left.min(right).min(further[0]).min(further[1]);
    middle >= left && middle > right && middle > lowest + 0.1
}

/// Whether probe `i` is a peak that is narrower than the steps to its neighbours.
fn is_unresolved(probes: &[Probe<f64>], i: usize) -> bool {
    let [left, middle, right] = [i - 1, i, i + 1].map(|j| probes[j].1);
    middle > left && middle > right && middle > left.min(right) + 1.0
}

/// The tops of the highest peaks that are `wanted`, away from the anchors.
fn peaks(
    ln_density: &dyn Fn(f64) -> f64,
    probes: &[Probe<f64>],
    anchors: &[f64],
    wanted: fn(&[Probe<f64>], usize) -> bool,
) -> Vec<f64> {
    let mut peaks = Vec::new();
    for (i, three) in probes.windows(3).enumerate() {
        let [left, middle, right] = [three[0], three[1], three[2]];
        if wanted(probes, i + 1) && !anchors.iter().any(|x| (left.0..=right.0).contains(x)) {
            peaks.push(climb([left, middle, right], 1e-3, ln_density));
        }
    }
    peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
    peaks.iter().take(MAX_PEAKS).map(|peak| peak.0).collect()
}
