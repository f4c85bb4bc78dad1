//! The samplers, as jobs for a [`Run`].

mod blankets;
mod chains;
mod readout;
mod tally;
mod weighted;

use alloc::borrow::Cow;

use buffon_core::Xoshiro256x8;
use buffon_estimate::{Block, Estimate, Fingerprint, Job, Precision, Run};
pub(crate) use tally::{Average, Tally, Weights};

use crate::lanes::Plan;
use crate::problem::Problem;
use crate::proposal::{Proposal, forward};
use crate::query::resolved::Resolved;
use crate::{Answer, Error, Method};
use blankets::Blankets;
use readout::Readout;

/// Answers a query by any of the sampling methods.
pub(crate) fn answer(
    query: &Resolved<'_>,
    method: Method,
    max_table: u64,
    rao_blackwell: bool,
    run: &Run<'_>,
) -> Result<Answer, Error> {
    let Resolved { whole, reduced, .. } = query;
    let problem = match method {
        Method::Rejection => Cow::Borrowed(whole),
        Method::Weighting => {
            Cow::Owned(whole.restrict(&whole.possible_states(whole.findings.iter())?))
        }
        _ => Cow::Borrowed(reduced),
    };
    let plan = match method {
        Method::Rejection => forward::rejection_plan(&problem),
        Method::Weighting => forward::plan(&problem, &[]),
        _ => Proposal::choose(&problem, max_table, false)?.plan,
    };
    let blankets = (rao_blackwell || is_chain(method)).then(|| Blankets::new(&problem));
    let readout = Readout::new(query, &problem, &plan, method);
    let sampler =
        Sampler { query, problem: &problem, plan, method, rao_blackwell, blankets, readout };
    sampler.readout.answer(&run.execute(&sampler)?)
}

fn is_chain(method: Method) -> bool {
    matches!(method, Method::Gibbs | Method::Metropolis)
}

struct Sampler<'a> {
    query: &'a Resolved<'a>,
    problem: &'a Problem,
    plan: Plan,
    method: Method,
    rao_blackwell: bool,
    blankets: Option<Blankets<'a>>,
    readout: Readout<'a>,
}

impl Job for Sampler<'_> {
    type Tally = Tally;
    type Error = Error;

    fn empty(&self) -> Tally {
        Tally::new(self.readout.cells(), self.query.statistics.len())
    }

    fn draw_block(
        &self,
        block: Block,
        rng: &mut Xoshiro256x8,
        tally: &mut Tally,
    ) -> Result<(), Error> {
        match &self.blankets {
            Some(blankets) if is_chain(self.method) => {
                self.run_chains(blankets, block.samples(), rng, tally)
            }
            _ => self.draw_weighted(block.samples(), rng, tally),
        }
    }

    fn estimate(&self, tally: &Tally) -> Option<Estimate> {
        let estimates = self.readout.stopping_estimates(tally)?;
        estimates.into_iter().max_by(|a, b| a.std_error().total_cmp(&b.std_error()))
    }

    fn is_precise(&self, tally: &Tally, precision: &Precision) -> bool {
        let estimates = self.readout.stopping_estimates(tally);
        estimates.is_some_and(|all| all.iter().all(|estimate| precision.is_met_by(estimate)))
    }

    fn block_size(&self) -> u64 {
        if is_chain(self.method) { 4 * chains::SWEEPS } else { 16_384 }
    }

    fn identify(&self, fingerprint: &mut Fingerprint) {
        fingerprint.word(self.method as u64);
        for factor in self.query.whole.factors() {
            factor.scope.iter().for_each(|&variable| fingerprint.word(variable as u64));
            factor.values.iter().for_each(|value| fingerprint.word(value.to_bits()));
        }
    }
}
