//! A gamma or beta distribution whose first shape is raised by a Poisson variate.
//!
//! The terms of each sum rise to one peak. In the bulk of a small mean they follow by recurrence
//! from the first. Otherwise they are summed outwards from the peak, and where that is wide only
//! every so many are taken, which for so smooth a sequence changes nothing above rounding.

use buffon_core::math::sqrt;
use libm::{exp, floor, hypot, log};

use super::gamma::GammaPoint;
use super::saddle::ln_add_exp;
use crate::law::tails::{Side, Tails};

/// A mixture at one point. Both closures take the raised shape.
pub(crate) struct PoissonMixture<'a> {
    pub mean: f64,
    pub shape: f64,
    /// At shape + j, the next kernel over this one is (`rise[0]` + j `rise[1]`) / (shape + j).
    pub rise: [f64; 2],
    /// The logarithm of the density of ln X.
    pub ln_kernel: &'a dyn Fn(f64) -> f64,
    pub tails: &'a dyn Fn(f64) -> Tails,
}

impl PoissonMixture<'_> {
    pub fn ln_kernel(&self) -> f64 {
        let peak = floor(self.peak());
        if peak > 2000.0 {
            return self.ln_sum(peak, self.ln_kernel);
        }
        let ratio = |j: f64| self.mean * self.rise_at(j) / ((j + 1.0) * (self.shape + j));
        let mut sum = 1.0;
        for step in [1.0, -1.0] {
            let (mut term, mut j) = (1.0, peak);
            while term > 1e-17 * sum && j + step >= 0.0 {
                term *= if step > 0.0 { ratio(j) } else { 1.0 / ratio(j - 1.0) };
                (sum, j) = (sum + term, j + step);
            }
        }
        self.ln_weight(peak) + (self.ln_kernel)(self.shape + peak) + log(sum)
    }

    pub fn tails(&self) -> Tails {
        if self.mean == 0.0 {
            return (self.tails)(self.shape);
        } else if let Some(tails) = self.by_recurrence() {
            return tails;
        }
        let peak = self.peak();
        let tail = |side: Side| {
            let start = if side == Side::Lower { peak.min(self.mean) } else { peak.max(self.mean) };
            Tails::from_ln(side, self.ln_sum(floor(start), &|shape| (self.tails)(shape).ln(side)))
        };
        let side = Side::of(peak - self.mean);
        Some(tail(side)).filter(|tails| tails.get(side) < 0.7).unwrap_or_else(|| tail(side.other()))
    }

    fn rise_at(&self, j: f64) -> f64 {
        self.rise[0] + j * self.rise[1]
    }

    fn ln_weight(&self, j: f64) -> f64 {
        if j == 0.0 {
            -self.mean
        } else {
            GammaPoint::with_gap(j, self.mean, j - self.mean).ln_mass()
        }
    }

    /// The j at which the density's terms stop rising, from a quadratic.
    fn peak(&self) -> f64 {
        let half = 0.5 * (self.shape - 1.0 - self.mean * self.rise[1]);
        let root = sqrt(self.mean) * sqrt((self.rise[0] - self.rise[1]).max(0.0));
        let length = hypot(half, root);
        if half > 0.0 { root * (root / (length + half)) } else { length - half }
    }

    /// Each step raises the upper tail by a gap. The lower tail is the sum of the gaps above, so its
    /// mixture weighs each gap by the Poisson masses up to it. No term is negative.
    fn by_recurrence(&self) -> Option<Tails> {
        let mut gap = exp((self.ln_kernel)(self.shape)) / self.shape;
        if !(self.mean <= 100.0 && gap > 1e-70) {
            return None;
        }
        let (mut weight, mut tail) = (exp(-self.mean), (self.tails)(self.shape).get(Side::Upper));
        let (mut below, mut above, mut weights, mut j) = (0.0, 0.0, 0.0, 0.0);
        while j <= self.mean || weight > 1e-17 * above {
            weights += weight;
            (below, above) = (below + gap * weights, above + weight * tail);
            tail += gap;
            gap *= self.rise_at(j) / (self.shape + j + 1.0);
            j += 1.0;
            weight *= self.mean / j;
        }
        Some(match above {
            ..0.5 => Tails::new(Side::Upper, above),
            _ => Tails::new(Side::Lower, below + (self.tails)(self.shape + j).get(Side::Lower)),
        })
    }

    /// The logarithm of the mixture of `exp(ln_value)`, whose largest term is near `start`.
    fn ln_sum(&self, start: f64, ln_value: &dyn Fn(f64) -> f64) -> f64 {
        let stride = if start < 128.0 { 1.0 } else { floor(sqrt(start / 8.0)) };
        let ln_term = |j: f64| self.ln_weight(j) + ln_value(self.shape + j);
        let (first, mut rest) = (ln_term(start), 0.0);
        // Beyond this the terms' rounding is larger than their differences.
        if !(first > -1e15) {
            return first;
        }
        for step in [stride, -stride] {
            for j in (1..400).map(|i| start + step * f64::from(i)).take_while(|&j| j >= 0.0) {
                let term = ln_term(j) - first;
                rest = ln_add_exp(rest, term);
                if !(term > rest - 40.0) {
                    break;
                }
            }
        }
        first + (rest + log(stride))
    }
}
