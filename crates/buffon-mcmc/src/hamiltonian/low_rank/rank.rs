//! How many of the fitted axes are worth correcting.
//!
//! On a normal with variances λ, a trajectory's length must go as √max λ, and its step size as
//! (Σ λ⁻²)^-¼ (Langmore, Dikovsky, Geraedts, Norgaard and Von Behren 2019). That gives the steps that
//! a correction saves, to be set against what it adds to each.

use buffon_core::math::sqrt;

use super::subspace::{Axis, Squares};

/// Correcting this many directions is taken to double the cost of a step.
pub(super) const DOUBLING_RANK: f64 = 32.0;
/// A correction must promise this factor, since noise alone promises a little.
const LEAST_GAIN: f64 = 1.25;
/// Up to this size, a whole matrix is applied faster than a few directions.
const ALWAYS_WHOLE: usize = 16;
/// The variance that the fit gives an axis is within this factor of what the test draws show.
const MOST_OVERFIT: f64 = 1.5;
/// Nor is it more than this many times that of the draws, as it would be for a constant gradient.
const MOST_EXTRAPOLATION: f64 = 10.0;

fn variance([draws, gradients]: Squares) -> f64 {
    sqrt(draws) / sqrt(gradients)
}

impl Axis {
    /// The variance to be given to the metric, from `draws` draws.
    pub(super) fn fitted(&self, draws: usize) -> f64 {
        let (pooled, tested) =
            ([0, 1].map(|side| self.training[side] + self.test[side]), variance(self.test));
        (variance(pooled).max(tested / MOST_OVERFIT).min(tested * MOST_OVERFIT))
            .min(MOST_EXTRAPOLATION * pooled[0] / draws as f64)
    }

    /// The ratio of its variance to `bulk`, as far as training and test agree on it.
    fn agreed(&self, bulk: f64) -> f64 {
        let (trained, tested) = (variance(self.training) / bulk, variance(self.test) / bulk);
        trained.min(tested).max(1.0) * trained.max(tested).min(1.0)
    }
}

/// The variance of the directions that are left alone.
pub(super) fn bulk_variance(axes: &mut [Axis], outside: Squares, size: usize, draws: usize) -> f64 {
    if axes.len() < size {
        return variance(outside);
    }
    let by_variance = |a: &Axis, b: &Axis| a.fitted(draws).total_cmp(&b.fitted(draws));
    sort(axes, by_variance);
    axes[size / 2].fitted(draws)
}

/// Puts the axes that are furthest from `bulk` first, and returns how many to correct.
pub(super) fn best_rank(axes: &mut [Axis], bulk: f64, size: usize) -> usize {
    let distance = |axis: &Axis| axis.agreed(bulk).max(1.0 / axis.agreed(bulk));
    sort(axes, |a, b| distance(b).total_cmp(&distance(a)));
    let is_whole = |rank| axes.len() == size && (2 * rank >= size || size <= ALWAYS_WHOLE);
    let cost = |rank: usize, longest: f64, stiffness: f64| {
        (1.0 + rank.min(size / 2) as f64 / DOUBLING_RANK) * sqrt(longest * sqrt(stiffness))
    };
    let (mut longest, mut stiffness) = (1.0, size as f64);
    let mut best = (axes.len(), cost(axes.len(), longest, stiffness));
    for (rank, axis) in axes.iter().enumerate().rev() {
        let ratio = axis.agreed(bulk);
        (longest, stiffness) = (ratio.max(longest), stiffness + 1.0 / (ratio * ratio) - 1.0);
        let cost = cost(rank, longest, stiffness) / if rank == 0 { LEAST_GAIN } else { 1.0 };
        if cost < best.1 {
            best = (rank, cost);
        }
    }
    if best.0 > 0 && is_whole(best.0) { size } else { best.0 }
}

/// Ties go by index, so that the order does not depend on the standard library's method.
fn sort(axes: &mut [Axis], order: impl Fn(&Axis, &Axis) -> core::cmp::Ordering) {
    axes.sort_unstable_by(|a, b| order(a, b).then(a.index.cmp(&b.index)));
}
