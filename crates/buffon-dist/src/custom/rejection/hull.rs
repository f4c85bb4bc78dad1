//! The piecewise exponential envelope of a log-concave density, made of secants (Gilks 1992).
//!
//! Between two known points the logarithm lies above their chord, and below the extensions of the
//! chords on either side.

use libm::{exp, expm1, log1p};

use crate::search::peak::Probe;

/// With this many points hardly one proposal in a hundred calls the density.
const CAPACITY: usize = 48;

/// A stretch of the envelope that runs from one of the points in one direction.
#[derive(Clone, Copy, Default)]
struct Stretch {
    /// In the direction of travel.
    slope: f64,
    length: f64,
    /// The mass up to the end of this stretch.
    cumulative: f64,
}

#[derive(Clone)]
pub(super) struct Hull {
    points: [Probe<f64>; CAPACITY],
    count: usize,
    /// The stretches to the left and to the right of each point.
    stretches: [[Stretch; 2]; CAPACITY],
    ends: [f64; 2],
    /// A secant between closer points would be mostly rounding.
    least_gap: f64,
}

/// A proposal, with the logarithms of the envelope and of the squeeze there.
pub(super) struct Candidate {
    pub x: f64,
    pub above: f64,
    pub below: f64,
}

impl Hull {
    /// `points` are in order, and fall towards each infinite end.
    pub fn new(points: &[Probe<f64>], ends: [f64; 2]) -> Self {
        let mut hull = Self {
            points: [(0.0, 0.0); CAPACITY],
            count: points.len(),
            stretches: [Default::default(); CAPACITY],
            ends,
            least_gap: 1e-3 * (points[1].0 - points[0].0),
        };
        hull.points[..points.len()].copy_from_slice(points);
        hull.rebuild();
        hull
    }

    pub fn point_count(&self) -> usize {
        self.count
    }

    /// Whether `x` lies between two points of positive density.
    pub fn surrounds(&self, x: f64) -> bool {
        self.points[0].0 < x && x < self.points[self.count - 1].0
    }

    /// Takes in a value of the logarithm. One of negative infinity moves an end inwards.
    pub fn learn(&mut self, (x, ln_density): Probe<f64>) {
        let known = &self.points[..self.count];
        let index = known.partition_point(|point| point.0 < x);
        if ln_density == f64::NEG_INFINITY {
            self.ends[usize::from(index > 0)] = x;
        } else if self.count < CAPACITY && known.iter().all(|p| (p.0 - x).abs() > self.least_gap) {
            self.points.copy_within(index..self.count, index + 1);
            self.points[index] = (x, ln_density);
            self.count += 1;
        } else {
            return;
        }
        self.rebuild();
    }

    /// The point of the envelope that two uniforms pick.
    pub fn propose(&self, u: f64, v: f64) -> Candidate {
        let stretches = self.stretches[..self.count].as_flattened();
        let level = u * stretches[stretches.len() - 1].cumulative;
        let index = stretches.partition_point(|stretch| stretch.cumulative < level);
        let Stretch { slope, length, .. } = stretches[index];
        let rise = slope * length;
        let travel = if rise.abs() < 1e-100 { v * length } else { log1p(v * expm1(rise)) / slope };

        let (point, rightwards) = (index / 2, index % 2 == 1);
        let (start, height) = self.points[point];
        let x = if rightwards { start + travel } else { start - travel };
        let chord = self.chord(if rightwards { point } else { point.wrapping_sub(1) });
        Candidate {
            x: x.clamp(self.ends[0], self.ends[1]),
            above: height + slope * (x - start).abs(),
            below: chord.map_or(f64::NEG_INFINITY, |slope| height + slope * (x - start)),
        }
    }

    /// The slope from point `index` to the next, if both exist.
    fn chord(&self, index: usize) -> Option<f64> {
        let [left, right, ..] = self.points[..self.count].get(index..)? else { return None };
        Some((right.1 - left.1) / (right.0 - left.0))
    }

    /// The shares of the gap after point `index` that the stretches from its two ends cover.
    fn shares(&self, index: usize) -> [f64; 2] {
        match [index.wrapping_sub(1), index, index + 1].map(|index| self.chord(index)) {
            [Some(before), Some(own), Some(after)] if before > own && own > after => {
                [own - after, before - own].map(|part| part / (before - after))
            }
            [Some(before), Some(own), Some(_)] if before > own => [0.0, 1.0],
            [Some(_), ..] => [1.0, 0.0],
            [None, ..] => [0.0, 1.0],
        }
    }

    fn rebuild(&mut self) {
        let points = &self.points[..self.count];
        let top = points.iter().map(|point| point.1).fold(f64::MIN, f64::max);
        let mut cumulative = 0.0;
        for (i, &(x, height)) in points.iter().enumerate() {
            let left = match i.checked_sub(1) {
                Some(before) => self.shares(before)[1] * (x - points[before].0),
                None => x - self.ends[0],
            };
            let right =
                points.get(i + 1).map_or(self.ends[1] - x, |next| self.shares(i)[0] * (next.0 - x));
            let (before, after) = (self.chord(i.wrapping_sub(1)), self.chord(i));
            let slopes = [-after.unwrap_or(0.0), before.unwrap_or(0.0)];
            self.stretches[i] = [(slopes[0], left), (slopes[1], right)].map(|(slope, length)| {
                let rise = slope * length;
                let extent = if rise.abs() < 1e-100 { length } else { expm1(rise) / slope };
                cumulative += exp(height - top) * extent;
                Stretch { slope, length, cumulative }
            });
        }
    }
}
