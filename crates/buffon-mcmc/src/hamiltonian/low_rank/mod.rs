//! A low-rank correction to a diagonal metric (Seyboldt, Carlson and Carpenter), kept only where
//! it pays.
//!
//! At the end of each window of warm-up, older draws fit a new correction. Newer ones then judge
//! between it, the one in use, and none, by their Fisher divergence from a standard normal.

mod correction;
mod history;
mod rank;
mod subspace;

use alloc::{vec, vec::Vec};

use buffon_core::dispatch;
use buffon_core::math::sqrt;
pub(super) use correction::Correction;
use history::{History, Part};
use rank::{DOUBLING_RANK, best_rank, bulk_variance};
use subspace::Subspace;

use crate::Memory;
use crate::adapt::matrix::long_dot;

const FEWEST_DRAWS: usize = 10;
/// The draws that are kept: as many as have 2¹⁹ coordinates in all, within these limits.
const KEPT_DRAWS: [usize; 2] = [32, 320];
/// Directions that are always searched. Long trajectories make a wider search worth its time.
const LEAST_SEARCH: usize = 16;
/// So many directions cost too little to need a second argument.
const CHEAP_RANK: usize = 8;
/// The misfit of one direction whose variance is off by a factor of 2.
const HARMLESS_MISFIT: f64 = 0.5;
const MOST_REFINEMENTS: usize = 2;

fn kept_draws(size: usize) -> usize {
    ((1 << 19) / size).clamp(KEPT_DRAWS[0], KEPT_DRAWS[1]).min(size.saturating_mul(8).max(128))
}

/// The most directions that a correction can have.
pub(super) fn most_rank(size: usize) -> usize {
    let whole = KEPT_DRAWS[1] * 5 / 8;
    if size <= whole { size } else { kept_draws(size) / 2 }
}

#[derive(Clone, Debug)]
pub(super) struct LowRankFit {
    history: History,
    subspace: Subspace,
    candidate: Correction,
    /// For each coordinate, the squares of whitened draws and of whitened gradients.
    squares: [Vec<f64>; 2],
}

impl LowRankFit {
    pub(super) fn new(size: usize) -> Self {
        let (draws, rank) = (kept_draws(size), most_rank(size));
        Self {
            history: History::new(size, draws),
            subspace: Subspace::with_room(size, rank, draws),
            candidate: Correction::with_room(size, rank),
            squares: [vec![0.0; size], vec![0.0; size]],
        }
    }

    pub(super) fn push(&mut self, steps: u64, [draw, gradient]: [&[f64]; 2]) {
        self.history.push(steps, draw, gradient);
    }

    pub(super) fn start_window(&mut self) {
        self.history.start_window();
    }

    pub(super) fn forget(&mut self) {
        self.history.clear();
    }

    /// Keeps, replaces or drops the correction `in_use`, and says whether it changed. `scales` is
    /// the best diagonal metric, and `steps` the length of a trajectory of late.
    pub(super) fn choose(&mut self, scales: &[f64], steps: usize, in_use: &mut Correction) -> bool {
        if self.history.available() < FEWEST_DRAWS {
            return false;
        }
        let (size, old_rank) = (scales.len(), in_use.rank());
        let search = LEAST_SEARCH.max(steps.max(old_rank).saturating_mul(2)).min(most_rank(size));
        self.history.select(search.max(LEAST_SEARCH) * if old_rank > 0 { 8 } else { 4 });
        self.history.centre(Part::Test);
        self.candidate.set_rank(0);
        self.candidate.scales.copy_from_slice(scales);
        let plain = misfit(&mut self.history, &self.candidate);
        if plain < HARMLESS_MISFIT {
            in_use.set_rank(0);
            return old_rank > 0;
        }
        let old = if old_rank > 0 { misfit(&mut self.history, in_use) } else { f64::INFINITY };
        if old < HARMLESS_MISFIT {
            return false;
        }

        self.history.centre(Part::Training);
        let training = self.history.range(Part::Training).len();
        let spans_all = search == size && size < training - training / 8;
        // A long direction distorts the diagonal, from which a fit might not recover.
        if old < plain {
            self.candidate.copy_from(in_use);
        }
        let new = self.fit(if spans_all { size } else { search.min(2 * training / 3) });
        // Where a subspace holds only some of many bad directions, the others still set the pace.
        let pays = |rank: usize, misfit: f64| {
            let costly = if rank == size { 0 } else { rank.saturating_sub(CHEAP_RANK) };
            let cost = 1.0 + costly as f64 / DOUBLING_RANK;
            rank > 0 && misfit * cost * cost < plain
        };
        if pays(self.candidate.rank(), new) && !(old < new) {
            core::mem::swap(in_use, &mut self.candidate);
            return true;
        }
        let stays = pays(old_rank, if self.candidate.rank() > 0 { old } else { 2.0 * old });
        if !stays {
            in_use.set_rank(0);
        }
        !stays && old_rank > 0
    }

    /// Fits the candidate, and returns its misfit. A few long or short directions distort every
    /// coordinate's scale, so the scales are fitted again once those are known.
    fn fit(&mut self, search: usize) -> f64 {
        let mut last = f64::INFINITY;
        for _ in 0..=MOST_REFINEMENTS {
            self.fit_scales();
            self.fit_directions(search);
            let rank = self.candidate.rank();
            if rank == 0 {
                return f64::INFINITY;
            }
            let before = core::mem::replace(&mut last, misfit(&mut self.history, &self.candidate));
            if 4 * rank > self.candidate.scales.len()
                || last < HARMLESS_MISFIT
                || last > 0.5 * before
            {
                break;
            }
        }
        last
    }

    fn fit_scales(&mut self) {
        self.squares.iter_mut().for_each(|squares| squares.fill(0.0));
        dispatch!(_ => for index in self.history.range(Part::Training) {
            let pair = self.history.whiten(Part::Training, index, &self.candidate);
            for (squares, vector) in self.squares.iter_mut().zip(pair) {
                for (square, entry) in squares.iter_mut().zip(vector) {
                    *square += entry * entry;
                }
            }
        });
        let [draws, gradients] = &self.squares;
        for (scale, (&draws, &gradients)) in
            self.candidate.scales.iter_mut().zip(draws.iter().zip(gradients))
        {
            if draws > 0.0 && gradients > 0.0 {
                *scale *= sqrt(sqrt(draws) / sqrt(gradients));
            }
        }
        self.candidate.set_rank(0);
    }

    fn fit_directions(&mut self, search: usize) {
        let Self { history, subspace, candidate, .. } = self;
        let (size, draws) = (candidate.scales.len(), history.range(Part::Training).end);
        let found = subspace.fit(history, candidate, search);
        let axes = &mut subspace.axes[..found];
        let bulk = bulk_variance(axes, subspace.outside, size, draws);
        let is_sound = |variance: f64| variance > 0.0 && variance.is_finite();
        if found == 0 || !is_sound(bulk) || !axes.iter().all(|axis| is_sound(axis.fitted(draws))) {
            return;
        }
        candidate.set_rank(best_rank(axes, bulk, size));
        candidate.scales.iter_mut().for_each(|scale| *scale *= sqrt(bulk));
        let slots = candidate.directions.rows_mut().zip(&mut candidate.stretches);
        for ((direction, stretch), axis) in slots.zip(&subspace.axes) {
            subspace.write_direction(axis, direction);
            *stretch = sqrt(axis.fitted(draws) / bulk);
        }
    }

    pub(super) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        self.history.visit_memory(memory);
    }
}

/// The Fisher divergence of the test draws under `metric` at its best overall scale. For a normal
/// whose variances are λ in the metric's units, it is about Σ (λ + 1/λ - 2).
fn misfit(history: &mut History, metric: &Correction) -> f64 {
    let [mut draws, mut gradients, mut pull] = [0.0; 3];
    dispatch!(_ => for index in history.range(Part::Test) {
        let [draw, gradient] = history.whiten(Part::Test, index, metric);
        draws += long_dot(draw, draw);
        gradients += long_dot(gradient, gradient);
        pull -= long_dot(draw, gradient);
    });
    // The pull is the same under every metric. A few draws of a heavy tail can make it negative.
    2.0 * metric.scales.len() as f64 * (sqrt(draws) * sqrt(gradients) / pull.abs() - 1.0)
}
