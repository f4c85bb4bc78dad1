//! The distribution that draws are held against, as cells between its quantiles.
//!
//! A draw becomes a uniform number by finding its cell and picking a random point of that cell's
//! probability. This is exact for counts, atoms and densities alike, and costs no `cdf` a draw.

use std::ops::RangeInclusive;

use buffon_core::{Xoshiro256x8, transform};
use buffon_dist::Univariate;

const CELLS: usize = 1024;
/// The probabilities beyond which tails are counted. A normal's last lies 4.6 sd out.
const TAILS: [f64; 4] = [5e-4, 1e-4, 2e-5, 2e-6];

/// A type of draw.
pub trait Value: Copy + PartialOrd + Default + std::fmt::Debug {
    /// The lowest and highest values that rounding might turn into this one.
    fn blur(self, epsilon: f64) -> [Self; 2];
    fn to_f64(self) -> f64;
}

impl Value for f64 {
    fn blur(self, epsilon: f64) -> [Self; 2] {
        let least =
            if epsilon > f64::EPSILON { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE };
        if epsilon > f64::EPSILON && self.abs() >= f32::MAX.into() {
            // Draws stop at the largest float.
            return [f64::NEG_INFINITY, f64::INFINITY];
        }
        let blur = (2.0 * epsilon * self.abs()).max(least);
        [self - blur, self + blur]
    }

    fn to_f64(self) -> f64 {
        self
    }
}

impl Value for u64 {
    fn blur(self, _: f64) -> [Self; 2] {
        [self; 2]
    }

    fn to_f64(self) -> f64 {
        self as f64
    }
}

pub struct Law<T> {
    /// Each cell's upper end, but for the last; the cell includes it.
    edges: Vec<T>,
    /// 0, the `cdf` at each edge, and 1.
    cumulative: Vec<f64>,
    pub(super) support: RangeInclusive<T>,
    /// The mean and variance, where the tails are light enough to test them.
    pub(super) moments: Option<(f64, f64)>,
}

impl<T: Value> Law<T> {
    pub fn of<D: Univariate<Value = T> + ?Sized>(law: &D) -> anyhow::Result<Self> {
        Self::rounded(law, f64::EPSILON)
    }

    /// For draws that were rounded to floats with this `epsilon`, such as `f32`'s.
    pub fn rounded<D: Univariate<Value = T> + ?Sized>(
        law: &D,
        epsilon: f64,
    ) -> anyhow::Result<Self> {
        let quantiles = levels().map(|p| law.quantile(p)).collect::<Result<_, _>>()?;
        let extremes = [law.quantile(1e-12)?, law.isf(1e-12)?];
        // Less than one sd if the variance comes from tails that no draw reaches.
        let bulk = law.isf(1e-4)?.to_f64() - law.quantile(1e-4)?.to_f64();
        // A z-test of the variance needs no single draw to matter, and rounding not to either.
        let moments = law.mean().zip(law.variance()).filter(|&(mean, variance)| {
            let sd = variance.sqrt();
            (1e-150..1e70).contains(&sd)
                && bulk > sd
                && sd > 1e6 * f64::EPSILON.max(epsilon / 100.0) * mean.abs()
                && extremes.iter().all(|x| (x.to_f64() - mean).abs() < 40.0 * sd)
        });
        Ok(Self { moments, ..Self::with_edges(quantiles, |x| law.cdf(x), law.support(), epsilon) })
    }

    /// Keeps the edges at which rounding moves a negligible mass, so that ties are pooled.
    fn with_edges(
        quantiles: Vec<T>,
        cdf: impl Fn(T) -> f64,
        support: RangeInclusive<T>,
        epsilon: f64,
    ) -> Self {
        let (mut edges, mut cumulative) = (Vec::new(), vec![0.0]);
        for edge in quantiles {
            let (below, [low, high]) = (cdf(edge), edge.blur(epsilon));
            let negligible = 1e-3 * below.min(1.0 - below).min(1.0 / CELLS as f64);
            let rises = below > cumulative[edges.len()] && below < 1.0;
            if rises && cdf(high) - cdf(low) <= negligible {
                edges.push(edge);
                cumulative.push(below);
            }
        }
        cumulative.push(1.0);
        Self { edges, cumulative, support, moments: None }
    }

    pub(super) fn cell_of(&self, value: T) -> usize {
        self.edges.partition_point(|&edge| edge < value)
    }

    pub(super) fn probabilities(&self) -> Vec<f64> {
        self.cumulative.windows(2).map(|ends| ends[1] - ends[0]).collect()
    }

    /// The randomised probability integral transform of a draw in `cell`.
    pub(super) fn uniform_in(&self, cell: usize, rng: &mut Xoshiro256x8) -> f64 {
        let (low, high) = (self.cumulative[cell], self.cumulative[cell + 1]);
        (low + (high - low) * transform::uniform_open(rng))
            .clamp(f64::MIN_POSITIVE, 1f64.next_down())
    }

    /// Each edge with the probability at or below it.
    pub(super) fn edges(&self) -> impl DoubleEndedIterator<Item = (T, f64)> + Clone {
        self.edges.iter().copied().zip(self.cumulative[1..=self.edges.len()].iter().copied())
    }
}

impl Law<f64> {
    /// From a distribution function alone, which may jump. The support's ends may be infinite.
    pub fn from_cdf(cdf: impl Fn(f64) -> f64, support: RangeInclusive<f64>) -> Self {
        let (start, end) = (support.start().max(-1e30), support.end().min(1e30));
        let quantile = |p: f64| {
            let (mut low, mut high) = (start, end);
            for _ in 0..170 {
                let middle = 0.5 * (low + high);
                *(if cdf(middle) < p { &mut low } else { &mut high }) = middle;
            }
            // Just past a jump, so that the edge is not taken for one that rounding blurs.
            high + 8.0 * f64::EPSILON * high.abs()
        };
        Self::with_edges(levels().map(quantile).collect(), &cdf, support, f64::EPSILON)
    }
}

fn levels() -> impl Iterator<Item = f64> {
    let bulk = (1..CELLS).map(|cell| cell as f64 / CELLS as f64);
    TAILS.into_iter().rev().chain(bulk).chain(TAILS.map(|tail| 1.0 - tail))
}
