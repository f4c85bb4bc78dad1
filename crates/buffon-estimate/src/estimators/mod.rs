//! The estimators, as methods of [`Run`].

mod assessment;
pub(crate) mod controls;
pub(crate) mod integral;
pub(crate) mod joint;
pub(crate) mod mean;
mod probability;
#[cfg(feature = "alloc")]
mod quantile;
mod rao_blackwell;

pub use assessment::Assessment;
use buffon_core::Xoshiro256x8;
pub use joint::Means;

use crate::accumulate::Caution;
use crate::{Accumulator, Block, Error, Estimate, Fingerprint, Job, Outcome, Precision, Run};

/// Reads an estimate from a tally. With [`Scrutiny::Quick`] it may leave out the look at the tails.
pub(crate) type Reader<'r, T> = &'r (dyn Fn(&T, Scrutiny) -> Result<Estimate, Error> + Sync);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scrutiny {
    Quick,
    Full,
}

impl Scrutiny {
    pub(crate) fn examine(
        self,
        estimate: Estimate,
        caution: impl FnOnce() -> Caution,
    ) -> Result<Estimate, Error> {
        if self == Self::Full { caution().apply(estimate) } else { Ok(estimate) }
    }
}

/// A job made of closures, which is how every estimator here is run.
pub(crate) struct Estimator<'e, T, D> {
    name: &'static str,
    upgrade: Option<fn(&mut T)>,
    empty: &'e (dyn Fn() -> T + Sync),
    draw_block: D,
    read: Reader<'e, T>,
}

impl<'e, T: Accumulator, D> Estimator<'e, T, D>
where
    D: Fn(Block, &mut Xoshiro256x8, &mut T) -> Result<(), Error> + Sync,
{
    pub(crate) fn new(
        name: &'static str,
        empty: &'e (dyn Fn() -> T + Sync),
        read: Reader<'e, T>,
        draw_block: D,
    ) -> Self {
        Self { name, upgrade: None, empty, draw_block, read }
    }

    /// See [`Job::upgrade`].
    pub(crate) fn upgrading(self, upgrade: Option<fn(&mut T)>) -> Self {
        Self { upgrade, ..self }
    }

    pub(crate) fn tally(&self, run: &Run<'_>) -> Result<Outcome<T>, Error> {
        run.execute(self)
    }

    /// The tally stays where it is made, since each move would take its size in stack.
    pub(crate) fn run<const KEPT: usize>(&self, run: &Run<'_, KEPT>) -> Result<Estimate, Error> {
        let mut tally = (self.empty)();
        let outcome = run.keeping().execute_into(self, &mut tally)?;
        outcome.estimate(|()| (self.read)(&tally, Scrutiny::Full))
    }
}

impl<T: Accumulator, D> Job for Estimator<'_, T, D>
where
    D: Fn(Block, &mut Xoshiro256x8, &mut T) -> Result<(), Error> + Sync,
{
    type Tally = T;
    type Error = Error;

    fn empty(&self) -> T {
        (self.empty)()
    }

    fn draw_block(&self, block: Block, rng: &mut Xoshiro256x8, tally: &mut T) -> Result<(), Error> {
        (self.draw_block)(block, rng, tally)
    }

    fn estimate(&self, tally: &T) -> Option<Estimate> {
        (self.read)(tally, Scrutiny::Full).ok()
    }

    fn is_precise(&self, tally: &T, precision: &Precision) -> bool {
        [Scrutiny::Quick, Scrutiny::Full].into_iter().all(|scrutiny| {
            (self.read)(tally, scrutiny).is_ok_and(|estimate| precision.is_met_by(&estimate))
        })
    }

    fn identify(&self, fingerprint: &mut Fingerprint) {
        fingerprint.text(self.name);
    }

    fn upgrade(&self) -> Option<fn(&mut T)> {
        self.upgrade
    }
}

/// Cuts a block into stretches of at most `length` draws: the first draw's number, and how many.
pub(crate) fn batches(block: Block, length: usize) -> impl Iterator<Item = (u64, usize)> {
    let end = block.draws().end;
    block
        .draws()
        .step_by(length)
        .map(move |first| (first, (end - first).min(length as u64) as usize))
}

/// The estimate that decides whether to go on: the first that falls short, or else the last.
fn deciding(
    estimates: impl Iterator<Item = Result<Estimate, Error>>,
    precision: Option<Precision>,
) -> Result<Estimate, Error> {
    let mut last = Err(Error::Undefined("nothing was asked for"));
    for estimate in estimates {
        let estimate = estimate?;
        if !precision.is_some_and(|precision| precision.is_met_by(&estimate)) {
            return Ok(estimate);
        }
        last = Ok(estimate);
    }
    last
}
