//! One transition of NUTS, without recursion or allocation.
//!
//! The leaves of a doubling are counted in binary: each 1 bit stands for a finished subtree that
//! waits for its right half. The trajectory so far waits at the top level, so one loop makes every
//! U-turn check.

use alloc::{vec, vec::Vec};
use core::mem::swap;

use buffon_core::Rng;
use buffon_core::math::exp;
use buffon_core::transform::uniform;

use super::Host;
use super::dynamics::{Particle, Place};
use super::lanes::*;
use super::metric::Whitening;
use crate::context::Trajectory;

/// Weights are rescaled before they can overflow, as when a chain first falls into its target.
const LARGEST_LN_WEIGHT: f64 = 300.0;

/// The momenta of a stretch of trajectory, in the order of integration.
#[derive(Clone, Debug, Default)]
struct Span {
    first: Vector,
    last: Vector,
    sum: Vector,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    /// The backward end, then the forward one.
    ends: [Particle; 2],
    waiting: Vec<Span>,
    /// The stretch that ends with the newest leaf. Its `last` is that leaf's own momentum.
    newest: Span,
    candidate: Place,
}

#[derive(Default)]
struct Weights {
    ln_scale: f64,
    kept: f64,
    added: f64,
}

impl Tree {
    pub(super) fn new(size: usize, max_depth: u32) -> Self {
        let span = Span { first: zeros(size), last: zeros(size), sum: zeros(size) };
        let ends = [Particle::new(size), Particle::new(size)];
        Self {
            ends,
            waiting: vec![span.clone(); max_depth as usize + 1],
            newest: span,
            candidate: Place::new(size),
        }
    }

    /// Replaces `current` by the next draw.
    #[inline(always)]
    pub(super) fn transition<V: Simd>(
        &mut self,
        simd: V,
        current: &mut Place,
        (step_size, max_depth): (f64, usize),
        metric: &Whitening,
        host: &mut dyn Host,
    ) -> Trajectory {
        let [backward, forward] = &mut self.ends;
        let first_energy = forward.launch(simd, (current, step_size), metric, host);
        backward.oppose(simd, forward);
        swap(&mut self.waiting[0].first, &mut forward.momentum);
        let directions = host.rng().next_u64();
        let (mut weights, mut acceptance, mut leaves) =
            (Weights { kept: 1.0, ..Weights::default() }, 0.0, 0);
        let (mut chosen_error, mut candidate_error, mut worst) = (0.0, 0.0, 0.0);
        let noted =
            |error: f64, depth: usize, acceptance: f64, leaves: u32, greatest_error: f64| {
                Trajectory {
                    energy: first_energy + error,
                    depth: depth as u32,
                    leapfrog_steps: leaves,
                    step_size,
                    acceptance: acceptance / f64::from(leaves),
                    greatest_error,
                    arrival: None,
                }
            };

        for depth in 0..max_depth {
            let side = (directions >> depth & 1) as usize;
            if depth > 0 && side != (directions >> (depth - 1) & 1) as usize {
                let Span { first, last, .. } = &mut self.waiting[depth];
                swap(first, last);
            }
            let mut turned = false;
            for leaf in 0..1usize << depth {
                let end = &mut self.ends[side];
                let error = end.leapfrog(simd, metric, host) - first_energy;
                (leaves, worst) = (leaves + 1, error.max(worst));
                if end.has_diverged(error, host) {
                    return noted(chosen_error, depth, acceptance, leaves, worst);
                }
                // In this order, the exponential overlaps the next gradient.
                let turn = self.absorb(simd, side, leaf | 1 << depth);
                let (end, weight) = (&mut self.ends[side], weights.add(-error));
                acceptance += if weights.ln_scale == 0.0 {
                    weight.min(1.0)
                } else {
                    super::dynamics::acceptance(error)
                };
                if leaf == 0 || uniform(host.rng()) * weights.added < weight {
                    self.candidate.position.copy_from_slice(&end.place.position);
                    swap(&mut self.candidate.gradient, &mut end.place.gradient);
                    (self.candidate.ln_density, candidate_error) = (end.place.ln_density, error);
                }
                match turn {
                    Some(level) if level < depth => {
                        return noted(chosen_error, depth, acceptance, leaves, worst);
                    }
                    turn => turned = turn.is_some(),
                }
            }
            // Favouring the new half carries the draw further from the start.
            if uniform(host.rng()) * weights.kept < weights.added {
                swap(current, &mut self.candidate);
                chosen_error = candidate_error;
            }
            if turned {
                return noted(chosen_error, depth + 1, acceptance, leaves, worst);
            }
            (weights.kept, weights.added) = (weights.kept + weights.added, 0.0);
        }
        host.counts().depth_limits += 1;
        noted(chosen_error, max_depth, acceptance, leaves, worst)
    }

    /// Joins the newest leaf to each span that `count`'s trailing 1 bits stand for, and leaves the
    /// result waiting. It returns the level of a U-turn.
    #[inline(always)]
    fn absorb<V: Simd>(&mut self, simd: V, side: usize, count: usize) -> Option<usize> {
        let (momentum, levels) = (&mut self.ends[side].momentum, count.trailing_ones() as usize);
        if levels == 0 {
            swap(&mut self.waiting[0].first, momentum);
            return None;
        }
        if pair_turns(simd, &self.waiting[0].first, momentum, &mut self.newest.sum) {
            return Some(0);
        }
        swap(&mut self.newest.first, &mut self.waiting[0].first);
        for level in 1..levels {
            if spans_turn(simd, &self.waiting[level], &mut self.newest, momentum) {
                return Some(level);
            }
            swap(&mut self.newest.first, &mut self.waiting[level].first);
        }
        swap(&mut self.newest.last, momentum);
        swap(&mut self.newest, &mut self.waiting[levels]);
        None
    }
}

impl Weights {
    #[inline(always)]
    fn add(&mut self, ln_weight: f64) -> f64 {
        if ln_weight > self.ln_scale + LARGEST_LN_WEIGHT {
            let factor = exp(self.ln_scale - ln_weight);
            *self =
                Self { ln_scale: ln_weight, kept: self.kept * factor, added: self.added * factor };
        }
        let weight = exp(ln_weight - self.ln_scale);
        self.added += weight;
        weight
    }
}

/// The criterion for two leaves. It writes their `sum`.
#[inline(always)]
fn pair_turns<V: Simd>(simd: V, first: &[Row], last: &[Row], sum: &mut [Row]) -> bool {
    let mut along = [f64x8::splat(simd, 0.0); 2];
    for (sum, (first, last)) in sum.iter_mut().zip(first.iter().zip(last)) {
        let (first, last) = (load(simd, first), load(simd, last));
        *sum = (first + last).to_array();
        along = [along[0] + (first + last) * first, along[1] + (first + last) * last];
    }
    opposes(along)
}

/// Whether either end of a stretch points against its summed momentum: for the two spans together,
/// and for each with the other's nearest leaf. Without those two, a turn between the spans can be
/// missed. If none does, it adds `left` to the sum of `right`.
#[inline(always)]
fn spans_turn<V: Simd>(simd: V, left: &Span, right: &mut Span, right_last: &[Row]) -> bool {
    // The first test ends most trajectories, and all three at once would not fit in the registers.
    let [mut whole, mut early, mut late] = [[f64x8::splat(simd, 0.0); 2]; 3];
    let ends = || left.first.iter().zip(right_last).zip(&*left.sum);
    for (((a, d), left_sum), right_sum) in ends().zip(&*right.sum) {
        let sum = load(simd, left_sum) + load(simd, right_sum);
        whole = [whole[0] + sum * load(simd, a), whole[1] + sum * load(simd, d)];
    }
    if opposes(whole) {
        return true;
    }
    let inner = left.last.iter().zip(&*right.first).zip(&mut *right.sum);
    for (((a, d), left_sum), ((b, c), right_sum)) in ends().zip(inner) {
        let (a, b, c, d) = (load(simd, a), load(simd, b), load(simd, c), load(simd, d));
        let (left, right) = (load(simd, left_sum), load(simd, right_sum));
        *right_sum = (left + right).to_array();
        early = [early[0] + (left + c) * a, early[1] + (left + c) * c];
        late = [late[0] + (right + b) * b, late[1] + (right + b) * d];
    }
    opposes(early) | opposes(late)
}

#[inline(always)]
fn opposes<V: Simd>([first, last]: [f64x8<V>; 2]) -> bool {
    (total(first) <= 0.0) | (total(last) <= 0.0)
}
