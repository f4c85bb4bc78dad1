//! The block runner's loop.
//!
//! Blocks are drawn in rounds, between which the clock, the callback and the checkpoint get their
//! turn. The size of a round never shows in a result.

use core::ops::{ControlFlow, Range};
use core::time::Duration;

use buffon_core::{Streams, Xoshiro256x8};

use super::{Block, Job, Outcome, Progress, Run, Stopwatch};
use crate::{Accumulator, Error, Warning, Warnings};

/// Rounds double until they take this long.
const ROUND_TIME: Duration = Duration::from_millis(20);
/// This bounds the tallies that wait to be merged, and so the memory.
const MOST_BLOCKS_PER_WORKER: u64 = 64;

/// Takes a round's tallies in order, and breaks when it needs no more.
pub(super) type Sink<'s, J> = &'s mut dyn FnMut(&mut <J as Job>::Tally) -> ControlFlow<()>;

/// A job with the numbers that fix its draws.
pub(super) struct Work<'j, J> {
    pub(super) job: &'j J,
    pub(super) seed: u64,
    pub(super) block_size: u64,
    pub(super) budget: u64,
}

impl<J: Job> Work<'_, J> {
    pub(super) fn blocks(&self) -> u64 {
        self.budget.div_ceil(self.block_size)
    }

    fn samples_in(&self, blocks: u64) -> u64 {
        blocks.saturating_mul(self.block_size).min(self.budget)
    }

    #[cfg(any(feature = "rayon", feature = "mpi"))]
    pub(super) fn draw(&self, index: u64) -> Result<J::Tally, J::Error> {
        let mut tally = self.job.empty();
        self.draw_into(index, &mut tally).map(|()| tally)
    }

    /// Not inlined, so that the generator has left the stack when the tally is merged and read.
    #[inline(never)]
    fn draw_into(&self, index: u64, empty: &mut J::Tally) -> Result<(), J::Error> {
        let block = Block { index, start: self.samples_in(index), end: self.samples_in(index + 1) };
        self.job.draw_block(block, &mut Xoshiro256x8::from_stream(self.seed, index), empty)
    }
}

/// Who draws the blocks of a round.
pub(super) trait Workers<J: Job> {
    fn count(&self) -> u64;

    /// Hands `sink` the tallies of `blocks` in order, up to the first that fails.
    fn draw(
        &self,
        work: &Work<'_, J>,
        blocks: Range<u64>,
        sink: Sink<'_, J>,
    ) -> Result<(), J::Error>;

    /// Lets one process do `task`, and gives all of them its result.
    #[cfg(feature = "std")]
    fn decide(&self, task: Task<'_>) -> Result<alloc::vec::Vec<u64>, Error> {
        task()
    }
}

#[cfg(feature = "std")]
pub(super) type Task<'t> = &'t mut dyn FnMut() -> Result<alloc::vec::Vec<u64>, Error>;

pub(super) struct ThisThread;

impl<J: Job> Workers<J> for ThisThread {
    fn count(&self) -> u64 {
        1
    }

    fn draw(
        &self,
        work: &Work<'_, J>,
        blocks: Range<u64>,
        sink: Sink<'_, J>,
    ) -> Result<(), J::Error> {
        for index in blocks {
            let mut tally = work.job.empty();
            work.draw_into(index, &mut tally)?;
            if sink(&mut tally).is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// What follows a round: more blocks, or none; and whether the callback cancelled.
type Verdict = (u64, bool);

impl Run<'_> {
    /// Runs a [`Job`] of your own.
    ///
    /// # Errors
    /// Those of the job, and those listed at [`Run`].
    pub fn execute<J: Job>(&self, job: &J) -> Result<Outcome<J::Tally>, J::Error> {
        let mut tally = job.empty();
        let Outcome { samples, warnings, .. } = self.execute_into(job, &mut tally)?;
        Ok(Outcome { tally, samples, warnings })
    }

    pub(crate) fn execute_into<J: Job>(
        &self,
        job: &J,
        empty: &mut J::Tally,
    ) -> Result<Outcome<()>, J::Error> {
        let block_size = self.block_size_or(job.block_size());
        let work = Work { job, seed: self.seed, block_size, budget: self.budget() };

        // An error waits until the other ranks have been told of it.
        let ready = self.check(block_size);
        let workers: &dyn Workers<J> = &ThisThread;
        #[cfg(feature = "rayon")]
        let threads = ready.and_then(|()| super::threads::Threads::start(self.threads));
        #[cfg(feature = "rayon")]
        let (ready, workers) = match &threads {
            Ok(threads) => (Ok(()), threads.as_ref().map_or(workers, |threads| threads)),
            Err(error) => (Err(error.clone()), workers),
        };
        #[cfg(feature = "mpi")]
        if let Some(cluster) = self.cluster {
            let ranks = super::ranks::Ranks::new(cluster, workers, ready, self, &work)?;
            return self.run_rounds(&work, &ranks, empty);
        }
        ready?;
        self.run_rounds(&work, workers, empty)
    }

    fn check(&self, block_size: u64) -> Result<(), Error> {
        Error::require(block_size > 0, "the block size", 0.0, "at least 1")?;
        Error::require(self.budget() > 0, "the number of samples", 0.0, "at least 1")?;
        #[cfg(feature = "std")]
        if let Some(limit) = self.time_limit {
            let allowed = "left out where there is no clock; break from `on_progress` instead";
            Error::require(Stopwatch::WORKS, "the time limit", limit.as_secs_f64(), allowed)?;
        }
        #[cfg(all(feature = "mpi", feature = "rayon"))]
        self.cluster.filter(|_| self.threads != 1).map_or(Ok(()), |on| on.require_threads())?;
        self.precision.map_or(Ok(()), |precision| precision.check())
    }

    /// All that fixes the result, as far as it can be known without drawing.
    #[cfg(feature = "std")]
    pub(super) fn fingerprint<J: Job>(&self, work: &Work<'_, J>) -> super::Fingerprint {
        let mut settings = super::Fingerprint::new();
        let precision =
            self.precision.map_or([0; 2], |goal| [goal.target.to_bits(), goal.relative.into()]);
        [work.seed, work.block_size, work.budget]
            .into_iter()
            .chain(precision)
            .for_each(|word| settings.word(word));
        work.job.identify(&mut settings);
        settings
    }

    fn run_rounds<J: Job>(
        &self,
        work: &Work<'_, J>,
        workers: &dyn Workers<J>,
        tally: &mut J::Tally,
    ) -> Result<Outcome<()>, J::Error> {
        let started = Stopwatch::start();
        let is_precise =
            |tally: &J::Tally| self.precision.is_some_and(|goal| work.job.is_precise(tally, &goal));
        let mut done = 0;
        #[cfg(feature = "std")]
        let mut checkpoint =
            super::checkpoint::Checkpoint::open(self, work, workers, tally, &mut done)?;

        let (mut round, mut cancelled) = (workers.count(), false);
        let mut precise = done > 0 && is_precise(tally);
        // Saving at once finds a place that cannot be written before any work is at stake.
        #[cfg(feature = "std")]
        if let Some(file) = checkpoint.as_mut().filter(|_| !precise && done < work.blocks()) {
            workers.decide(&mut || file.save_if_due(tally, done, true).map(|()| alloc::vec![]))?;
        }
        while round > 0 && !precise && done < work.blocks() {
            let round_started = Stopwatch::start();
            let blocks = done..done.saturating_add(round).min(work.blocks());
            workers.draw(work, blocks, &mut |block| {
                tally.merge(block);
                done += 1;
                precise = is_precise(tally);
                if precise { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;

            let finished = precise || done == work.blocks();
            let judge = |tally: &J::Tally| -> Verdict {
                let cancelled = self.progress.is_some_and(|callback| {
                    let (samples, budget) = (work.samples_in(done), work.budget);
                    callback(&Progress { samples, budget, estimate: work.job.estimate(tally) })
                        .is_break()
                });
                let late = self.time_limit.is_some_and(|limit| started.elapsed() >= limit);
                let grow = round_started.elapsed() < ROUND_TIME
                    && round < MOST_BLOCKS_PER_WORKER * workers.count();
                let next = if grow { 2 * round } else { round };
                (if finished || cancelled || late { 0 } else { next }, cancelled && !finished)
            };
            #[cfg(not(feature = "std"))]
            let verdict = judge(tally);
            #[cfg(feature = "std")]
            let verdict = {
                let words = workers.decide(&mut || {
                    let (next, cancelled) = judge(tally);
                    checkpoint
                        .as_mut()
                        .map_or(Ok(()), |file| file.save_if_due(tally, done, next == 0))?;
                    Ok(alloc::vec![next, cancelled.into()])
                })?;
                (words[0], words[1] == 1)
            };
            (round, cancelled) = verdict;
        }
        let warnings =
            Warnings::when(self.precision.is_some() && !precise, Warning::PrecisionNotReached)
                | Warnings::when(cancelled, Warning::Cancelled);
        Ok(Outcome { tally: (), samples: work.samples_in(done), warnings })
    }
}
