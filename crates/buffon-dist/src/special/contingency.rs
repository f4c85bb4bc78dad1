//! The probability of a two-by-two table with fixed margins, and of those beyond it.

use buffon_core::math::sqrt;
use libm::log1p;

use super::double_length::DoubleLength;
use super::quadrature::bell_tail_integral;
use super::saddle::{deviance, ln_factorial_rest};

/// The cells by rows. A step up adds one to the first and last, and takes one from the others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table(pub [u64; 4]);

impl Table {
    /// The table in which a step up is this one's step down.
    pub fn mirrored(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([b, a, d, c])
    }

    /// The row and column totals of each cell.
    fn margins(self) -> [(u64, u64); 4] {
        let [a, b, c, d] = self.0;
        [(a + b, a + c), (a + b, b + d), (c + d, a + c), (c + d, b + d)]
    }

    fn total(self) -> u64 {
        self.0.iter().sum()
    }

    /// The total times the first cell's excess over its mean.
    fn determinant(self) -> i128 {
        let [a, b, c, d] = self.0.map(i128::from);
        a * d - b * c
    }

    /// The first cell less its mean.
    pub fn excess(self) -> f64 {
        self.determinant() as f64 / self.total() as f64
    }

    /// Whether the tables up to this one are not much more likely than those above it.
    pub fn lower_tail_is_short(self) -> bool {
        self.excess() < -0.5
    }

    /// The mass one step up over the mass here.
    pub fn step_ratio(self) -> f64 {
        let [a, b, c, d] = self.0.map(|cell| cell as f64);
        b * c / ((a + 1.0) * (d + 1.0))
    }

    /// The logarithm of the mass, up to a constant of the margins, to about 1e-14 near the mean.
    pub fn ln_weight(self) -> f64 {
        let (total, excess) = (self.total() as f64, self.excess());
        let cells = self.0.into_iter().zip(self.margins()).zip([excess, -excess, -excess, excess]);
        let term = |((cell, (row, column)), excess): ((u64, (u64, u64)), f64)| {
            let mean = row as f64 * column as f64 / total;
            deviance(cell as f64, mean, excess) + ln_factorial_rest(cell as f64)
        };
        -cells.map(term).sum::<f64>()
    }

    /// The logarithm of the mass. The parameters are exact, so nothing excuses the rounding of an
    /// exponent near -700, and the deviance is summed in double length.
    pub fn ln_mass(self) -> DoubleLength {
        let rest = |count: u64| DoubleLength::from(ln_factorial_rest(count as f64));
        let margins = self.margins();
        let [(top, left), .., (bottom, right)] = margins;
        let mut sum = rest(top) + rest(bottom) + rest(left) + rest(right) - rest(self.total());
        for (cell, (row, column)) in self.0.into_iter().zip(margins).filter(|(cell, _)| *cell > 0) {
            let over_mean = DoubleLength::from(cell) * DoubleLength::from(self.total())
                / (DoubleLength::from(row) * DoubleLength::from(column));
            sum = sum - DoubleLength::from(cell) * over_mean.ln() - rest(cell);
        }
        sum
    }

    /// The mass of this table and all above it, over the mass of this one, from about the mean on.
    pub fn upper_sum(self) -> f64 {
        let variance = 1.0 / self.0.iter().map(|&cell| 1.0 / (cell as f64 + 0.5)).sum::<f64>();
        if variance > 4e4 && self.step_ratio() > 0.98 {
            self.upper_integral(variance)
        } else {
            self.upper_terms()
        }
    }

    /// Either the spread is below 200 or the terms fall by 2% each: at most about 2000 of them.
    fn upper_terms(mut self) -> f64 {
        let (mut term, mut sum) = (1.0, 0.0);
        loop {
            term *= self.step_ratio();
            sum += term;
            if term <= 1e-18 * sum {
                return 1.0 + sum;
            }
            let [a, b, c, d] = self.0;
            self = Self([a + 1, b - 1, c - 1, d + 1]);
        }
    }

    /// The Euler-Maclaurin formula on the mass continued between the counts, in which
    /// ln Γ(m + 1/2) is m ln m - m - 1 / (24 m) and a constant.
    fn upper_integral(self, variance: f64) -> f64 {
        let [a, b, c, d] = self.0.map(i128::from);
        let middles = self.0.map(|cell| cell as f64 + 0.5);
        let difference = self.determinant() as f64 + 0.5 * (a + d - b - c) as f64;
        let linear = -log1p(difference / (middles[1] * middles[2]));
        let cells = || middles.into_iter().zip([1.0, -1.0, -1.0, 1.0]);
        let ln_ratio = |t: f64| {
            let bend = |(m, sign): (f64, f64)| {
                deviance(m + sign * t, m, sign * t) + sign * t / (24.0 * m * (m + sign * t))
            };
            linear * t - cells().map(bend).sum::<f64>()
        };
        let slope = linear - cells().map(|(m, sign)| sign / (24.0 * m * m)).sum::<f64>();
        let (square, curvature) = (slope * slope, -1.0 / variance);
        let third = slope * (square + 3.0 * curvature)
            + cells().map(|(m, sign)| sign / (m * m)).sum::<f64>();
        let fifth = slope * square * (square + 10.0 * curvature);
        bell_tail_integral(slope, sqrt(variance), ln_ratio) + 0.5 - slope / 12.0 + third / 720.0
            - fifth / 30_240.0
    }
}
