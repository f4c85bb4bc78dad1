//! Newton's method on a log-likelihood of a few parameters, by differences.
//!
//! The differences are taken along the axes of the last curvature, each as long as a fixed fraction
//! of a standard error. So no scale, offset or correlation of the parameters makes them cancel.

use alloc::vec::Vec;

use buffon_core::math::sqrt;

use super::Unknown;

/// No family has more parameters.
pub(super) const MOST: usize = 4;
pub(super) type Vector = [f64; MOST];

/// The longest difference, and the longest step, in a logarithm.
const LONGEST_PROBE: f64 = 0.1;
const LONGEST_STEP: f64 = 2.0;
/// The likelihood is level in a logarithm whose standard error is above this.
const LEVEL_FROM: f64 = 15.0;

pub(super) struct Climb<'a> {
    /// Negative infinity where there is none.
    pub ln_likelihood: &'a dyn Fn(&Vector) -> f64,
    pub unknowns: &'a [Unknown],
    /// The parameters that move.
    pub free: Vec<usize>,
    pub point: Vector,
    pub height: f64,
    /// The fall of the log-likelihood over one difference.
    pub probe: f64,
    pub effort: Effort,
}

/// How hard to look for a maximum.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Effort {
    /// The search ends once it expects to gain less than this.
    pub tolerance: f64,
    pub most_rounds: u32,
    /// A sample this large is condensed, with groups of up to this share.
    pub condensing: (usize, f64),
}

impl Effort {
    pub const FULL: Self = Self { tolerance: 1e-6, most_rounds: 60, condensing: (2000, 0.02) };
    /// For a bootstrap, which needs the fitted distribution to a small part of its error.
    pub const QUICK: Self = Self { tolerance: 1e-2, most_rounds: 12, condensing: (300, 0.25) };
}

pub(super) enum Summit {
    /// With the covariance of the steps.
    Peak([Vector; MOST]),
    /// The likelihood has levelled off in these parameters.
    Plateau(Vec<usize>),
    /// It hardly rises any more, along a bent ridge that takes this parameter towards a limit.
    Ridge(usize),
    /// It is still rising.
    Slope,
}

/// A direction in which the curvature is apart from the others'.
struct Axis {
    /// Over this the log-likelihood bends by one half.
    step: Vector,
    slope: f64,
}

impl Climb<'_> {
    pub fn run(&mut self) -> Summit {
        let mut basis: Vec<Vector> = self.free.iter().map(|&index| along(index, 0.01)).collect();
        let (mut crawls, mut is_spent) = (0, false);
        for _ in 0..self.effort.most_rounds {
            let Some((axes, is_concave, is_resolved)) = self.survey(&mut basis) else { break };
            let expected = axes.iter().map(|axis| 0.5 * axis.slope * axis.slope).sum::<f64>();
            let newton = combine(axes.iter().map(|axis| (axis.slope, &axis.step)));
            let covariance: [Vector; MOST] = core::array::from_fn(|i| {
                combine(axes.iter().map(|axis| (axis.step[i], &axis.step)))
            });
            let is_level = |&i: &usize| {
                self.unknowns[i].is_relative() && covariance[i][i] > LEVEL_FROM * LEVEL_FROM
            };
            let level: Vec<usize> = self.free.iter().copied().filter(is_level).collect();
            if is_resolved && !level.is_empty() && expected < self.effort.tolerance.max(1e-4) {
                return Summit::Plateau(level);
            }
            // A start that is already the maximum keeps its bits.
            let gained = if expected > 1e-13 { self.advance(&newton, expected) } else { 0.0 };
            let is_done = expected < self.effort.tolerance || (gained == 0.0 && expected < 1e-2);
            if is_done && is_concave && is_resolved && level.is_empty() {
                return Summit::Peak(covariance);
            }
            crawls = if gained < 1e2 * self.effort.tolerance.min(1e-4) && is_resolved {
                crawls + 1
            } else {
                0
            };
            // Rounding can stop a climb that has much left to gain.
            is_spent = gained + f64::EPSILON * self.height.abs() < 0.02 && expected < 1.0;
            if crawls == 4 {
                break;
            }
            let length = sqrt(2.0 * self.probe);
            basis = axes.iter().map(|axis| axis.step.map(|x| length * x)).collect();
        }
        self.verdict_without_a_peak(is_spent)
    }

    /// After setting a parameter that the climb does not move.
    pub fn run_with(&mut self, index: usize, value: f64) -> Summit {
        self.point[index] = value;
        self.height = (self.ln_likelihood)(&self.point);
        self.run()
    }

    /// Whether a parameter can go much further from the peak than its error says, if the others
    /// follow it. `column` is its column of the covariance.
    pub fn is_lopsided(&self, index: usize, column: &Vector) -> bool {
        let falls_short = |errors: f64, least_fall: f64| {
            let point = self.moved(column, errors / sqrt(column[index]));
            let free = self.free.iter().copied().filter(|&other| other != index).collect();
            let height = (self.ln_likelihood)(&point);
            let mut profile = Climb { free, point, height, effort: Effort::QUICK, ..*self };
            if height.is_finite() {
                profile.run();
            }
            self.height - profile.height < least_fall
        };
        [1.0, -1.0].iter().any(|side| falls_short(2.0 * side, 0.9) || falls_short(4.0 * side, 2.0))
    }

    /// A search that gains little, and has gone far in some logarithm, is nearing a limit.
    fn verdict_without_a_peak(&self, is_spent: bool) -> Summit {
        let travel = |&i: &usize| self.unknowns[i].travel(self.point[i]).abs();
        let relative = self.free.iter().copied().filter(|&i| self.unknowns[i].is_relative());
        match relative.max_by(|a, b| travel(a).total_cmp(&travel(b))) {
            Some(furthest) if is_spent && travel(&furthest) > 1.0 => Summit::Ridge(furthest),
            _ => Summit::Slope,
        }
    }

    fn moved(&self, step: &Vector, factor: f64) -> Vector {
        let mut point = self.point;
        self.free
            .iter()
            .for_each(|&i| point[i] = self.unknowns[i].moved(point[i], factor * step[i]));
        point
    }

    /// The change of the log-likelihood.
    fn rise(&self, step: &Vector, factor: f64) -> f64 {
        (self.ln_likelihood)(&self.moved(step, factor)) - self.height
    }

    /// The largest part of `step` in a logarithm.
    fn reach(&self, step: &Vector) -> f64 {
        let relative = self.free.iter().filter(|&&i| self.unknowns[i].is_relative());
        relative.map(|&i| step[i].abs()).fold(0.0, f64::max)
    }

    /// Takes as much of `step` as pays, and returns the gain.
    fn advance(&mut self, step: &Vector, expected: f64) -> f64 {
        let longest = LONGEST_STEP / self.reach(step);
        let mut factor = longest.min(1.0);
        let mut gain = self.rise(step, factor);
        // Far from the peak the curvature often overstates what lies ahead.
        while gain > 1.15 * expected.min(1.0) && gain > 1e-5 && factor < (2.0 * longest).min(1e6) {
            let further = self.rise(step, 2.0 * factor);
            if further > gain { (factor, gain) = (2.0 * factor, further) } else { break }
        }
        for _ in 0..if expected < 1e-4 { 2 } else { 16 } {
            if gain > 0.0 {
                break;
            }
            factor *= 0.25;
            gain = self.rise(step, factor);
        }
        if !(gain > 0.0) {
            return 0.0;
        }
        self.point = self.moved(step, factor);
        self.height = (self.ln_likelihood)(&self.point);
        gain
    }

    /// Scales `direction` until the likelihood bends by about `probe` over it, and returns the rises
    /// at its two ends.
    fn calibrate(&self, direction: &mut Vector) -> Option<[f64; 2]> {
        let (wanted, mut longest) = (self.probe.max(1e-10 * self.height.abs()), f64::INFINITY);
        let mut factor: f64 = 1.0;
        for tries in 0..30 {
            factor = factor.min(LONGEST_PROBE / self.reach(direction)).min(longest);
            (*direction, longest) =
                (self.representable(direction.map(|x| factor * x)), longest / factor);
            let rises = [1.0, -1.0].map(|sign| self.rise(direction, sign));
            factor = sqrt(wanted / (0.5 * (rises[0] + rises[1]).abs())).clamp(1e-3, 1e3);
            if !(rises[0] + rises[1]).is_finite() {
                (factor, longest) = (0.1, 0.1);
            } else if factor > 0.4
                && (factor < 2.5
                    || tries > 8
                    || longest.min(LONGEST_PROBE / self.reach(direction)) < 1.5)
            {
                return Some(rises);
            }
        }
        None
    }

    /// The nearest direction whose half moves each location by a whole number of its ulps.
    fn representable(&self, mut direction: Vector) -> Vector {
        for &i in &self.free {
            if let Unknown::Location(_, unit) = self.unknowns[i] {
                let size = self.point[i].abs();
                let half = (size + 0.5 * unit * direction[i].abs()) - size;
                direction[i] = if half > 0.0 {
                    (2.0 * half / unit).copysign(direction[i])
                } else {
                    direction[i]
                };
            }
        }
        direction
    }

    /// The axes of the curvature; whether it is that of a peak; and whether the basis was close
    /// enough to them for the weakest to be measured.
    fn survey(&self, basis: &mut [Vector]) -> Option<(Vec<Axis>, bool, bool)> {
        let (mut slopes, mut bends, mut curvature) =
            ([0.0; MOST], [0.0; MOST], [[0.0; MOST]; MOST]);
        for i in 0..basis.len() {
            let ends = self.calibrate(&mut basis[i])?;
            let halves = [0.5, -0.5].map(|factor| self.rise(&basis[i], factor));
            slopes[i] = (8.0 * (halves[0] - halves[1]) - (ends[0] - ends[1])) / 6.0;
            bends[i] = halves[0] + halves[1];
            curvature[i][i] = ((ends[0] + ends[1]) - 16.0 * bends[i]) / 3.0;
            for j in 0..i {
                let both = combine([(1.0, &basis[i]), (1.0, &basis[j])].into_iter());
                let mixed = self.rise(&both, 0.5) + self.rise(&both, -0.5) - bends[i] - bends[j];
                (curvature[i][j], curvature[j][i]) = (-2.0 * mixed, -2.0 * mixed);
            }
        }
        if !curvature.as_flattened().iter().all(|entry| entry.is_finite()) {
            return None;
        }
        let noise = 4.0 * f64::EPSILON * (self.height.abs() + 1.0);
        let scales: Vector = core::array::from_fn(|i| 1.0 / sqrt(curvature[i][i].abs().max(noise)));
        let scaled = core::array::from_fn(|i| {
            core::array::from_fn(|j| curvature[i][j] * scales[i] * scales[j])
        });
        let (values, vectors) = eigen(scaled, basis.len());
        let axis = |(value, vector): (&f64, &Vector)| {
            let weights: Vector =
                core::array::from_fn(|i| vector[i] * scales[i] / sqrt(value.abs().max(1e-6)));
            let slope = weights.iter().zip(slopes).map(|(weight, slope)| weight * slope).sum();
            Axis { step: combine(weights.into_iter().zip(&*basis)), slope }
        };
        let values = &values[..basis.len()];
        let is_flat = |i: usize| curvature[i][i].abs() < noise;
        let is_resolved =
            values.iter().all(|value| value.abs() > 0.05) || (0..basis.len()).any(is_flat);
        Some((
            values.iter().zip(&vectors).map(axis).collect(),
            values.iter().all(|&value| value > 0.0),
            is_resolved,
        ))
    }
}

fn along(index: usize, length: f64) -> Vector {
    core::array::from_fn(|i| if i == index { length } else { 0.0 })
}

fn combine<'a>(terms: impl Iterator<Item = (f64, &'a Vector)>) -> Vector {
    terms.fold([0.0; MOST], |sum, (factor, vector)| {
        core::array::from_fn(|i| sum[i] + factor * vector[i])
    })
}

/// The eigenvalues and eigenvectors of a symmetric matrix, by Jacobi's rotations.
fn eigen(mut matrix: [Vector; MOST], size: usize) -> (Vector, [Vector; MOST]) {
    let mut vectors = core::array::from_fn(|i| along(i, 1.0));
    for (i, j) in (0..6).flat_map(|_| (0..size).flat_map(|i| (0..i).map(move |j| (i, j)))) {
        // A negligible entry between equal diagonals would turn the axes by 45 degrees for nothing.
        if matrix[i][j].abs() < 1e-9 {
            continue;
        }
        let (sine, cosine) =
            libm::sincos(0.5 * libm::atan(2.0 * matrix[i][j] / (matrix[i][i] - matrix[j][j])));
        let turn = |a: f64, b: f64| (cosine * a + sine * b, cosine * b - sine * a);
        for rows in [&mut matrix, &mut vectors] {
            (0..size).for_each(|k| (rows[i][k], rows[j][k]) = turn(rows[i][k], rows[j][k]));
        }
        matrix.iter_mut().for_each(|row| (row[i], row[j]) = turn(row[i], row[j]));
    }
    (core::array::from_fn(|i| matrix[i][i]), vectors)
}
