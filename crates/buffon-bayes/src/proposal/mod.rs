//! Plans that draw weighted samples, and the choice among them.
//!
//! No one proposal wins on all networks, so each gets a short pilot run. Pilots have random numbers
//! of their own, which are fixed: the choice depends on the query alone, and on no seed or count.

pub(crate) mod forward;
mod propagation;

use alloc::vec::Vec;

use buffon_core::math::exp;
use buffon_core::{Streams, Xoshiro256x8};

use crate::Error;
use crate::elimination::Order;
use crate::elimination::mini_buckets::Partition;
use crate::lanes::{BATCH, Batch, Plan};
use crate::problem::Problem;
use crate::sampling::Weights;

const PILOT_BATCHES: usize = 32;
/// The search ends at a proposal whose samples are worth this share of independent ones,
const GOOD_SHARE: f64 = 0.5;
/// and whose weights cannot pass their mean by more than this logarithm.
const GOOD_LN_SLACK: f64 = 4.0;
/// The first limit on mini-buckets' tables, and the factor by which it grows.
const FIRST_LIMIT: u64 = 1 << 10;
const GROWTH: u64 = 8;
/// The tables of a proposal have at most this many entries in all, about 300 MB.
const MAX_ENTRIES: u64 = 1 << 25;
/// An exact proposal of this many entries costs less than looking for another.
const CHEAP_ENTRIES: u64 = 1 << 20;

/// A plan with what its pilot run showed.
pub(crate) struct Proposal {
    pub plan: Plan,
    /// The effective share of its samples.
    pub share: f64,
    ln_evidence: f64,
}

impl Proposal {
    fn piloted(plan: Plan) -> Self {
        if plan.is_exact() {
            return Self { share: 1.0, ln_evidence: plan.ln_weight_bound(), plan };
        }
        let mut rng = Xoshiro256x8::from_stream(u64::MAX, u64::MAX);
        let (mut batch, mut weights) = (Batch::new(&plan.columns), Weights::new());
        for _ in 0..PILOT_BATCHES {
            plan.run(&mut batch, &mut rng);
            batch.ln_weights.iter().for_each(|&ln_weight| weights.merge(&Weights::one(ln_weight)));
        }
        let share = weights.effective() / (PILOT_BATCHES * BATCH) as f64;
        Self { plan, share, ln_evidence: weights.ln_mean() }
    }

    /// The logarithm of the largest weight possible over the mean. A pilot run is too short to
    /// meet rare, heavy weights, and only a small slack rules them out.
    fn ln_slack(&self) -> f64 {
        (self.plan.ln_weight_bound() - self.ln_evidence).max(0.0)
    }

    fn is_good(&self) -> bool {
        self.share >= GOOD_SHARE && self.ln_slack() <= GOOD_LN_SLACK
    }

    /// A proposal that misses part of the posterior can have even weights, but gives itself away by
    /// its slack, and by finding less evidence than its rival.
    fn or_better(self, rival: Self) -> Self {
        let most = self.ln_evidence.max(rival.ln_evidence);
        let merit = |p: &Self| match p.share {
            0.0 => 0.0,
            share => share * exp(2.0 * (p.ln_evidence - most)) / (1.0 + p.ln_slack()),
        };
        if rival.plan.is_exact() || merit(&rival) >= merit(&self) { rival } else { self }
    }

    /// The best proposal found with tables of at most `max_table` entries. With `prefer_exact`, one
    /// that is the posterior itself is built whenever it fits, whatever that costs.
    pub fn choose(problem: &Problem, max_table: u64, prefer_exact: bool) -> Result<Self, Error> {
        let scopes: Vec<&[usize]> = problem.informed_factors().map(|f| &f.scope[..]).collect();
        let order = Order::search(&scopes, &problem.sizes, max_table);
        let partition = |limit: u64| Partition::new(problem, &order, limit);
        let build = |partition: Partition| partition.plan(problem).map(Self::piloted);
        let affordable = if prefer_exact { MAX_ENTRIES.max(2 * max_table) } else { CHEAP_ENTRIES };
        if order.largest <= max_table && order.total <= affordable {
            return build(partition(max_table));
        }

        let mut limit = FIRST_LIMIT.min(max_table);
        let mut best = build(partition(limit))?;
        if !best.is_good() {
            best = best.or_better(Self::piloted(forward::plan(problem, &[])));
            let tilted = forward::plan(problem, &propagation::likelihoods(problem));
            best = best.or_better(Self::piloted(tilted));
        }
        let mut ceiling = max_table.min(order.largest);
        while !best.is_good() && limit < ceiling {
            let next = (limit * GROWTH).min(ceiling);
            match partition(next) {
                fitting if fitting.entries <= MAX_ENTRIES => {
                    best = best.or_better(build(fitting)?);
                    limit = next;
                }
                _ => ceiling = next / 2,
            }
        }
        Ok(best)
    }
}
