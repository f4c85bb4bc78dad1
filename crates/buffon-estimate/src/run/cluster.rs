//! Sharing a round's blocks among MPI ranks.
//!
//! Each rank draws a stretch of the round and sends its tallies to all, so every rank merges the
//! same tallies in the same order. Rank 0 alone reads the clock, calls back and keeps the
//! checkpoint. A failure travels in place of a result, so no rank is left waiting.

use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};
use core::fmt;
use core::ops::{ControlFlow, Range};
use std::panic::{AssertUnwindSafe, catch_unwind};

use mpi::Threading;
use mpi::environment::{self, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Root};

use super::execute::{Sink, Task, Work, Workers};
use super::{Fingerprint, Job};
use crate::Error;
use crate::accumulate::{restore, save};

/// All the processes that `mpirun` started; or this one alone, without it.
///
/// Use it from the thread that made it. Dropping it finalises MPI, unless the program had
/// initialised MPI itself.
pub struct Cluster {
    world: SimpleCommunicator,
    _universe: Option<Universe>,
}

impl Cluster {
    /// Joins the other ranks, initialising MPI if that has not been done.
    ///
    /// # Errors
    /// When MPI has already been finalised.
    pub fn join() -> Result<Self, Error> {
        if environment::is_finalized() {
            return Err(Error::Parallel("MPI has been finalised and cannot start again".into()));
        }
        let universe =
            mpi::initialize_with_threading(Threading::Funneled).map(|(universe, _)| universe);
        Ok(Self { world: SimpleCommunicator::world(), _universe: universe })
    }

    /// This process's number. Usually rank 0 prints the results.
    pub fn rank(&self) -> usize {
        self.world.rank() as usize
    }

    /// The number of processes.
    pub fn size(&self) -> usize {
        self.world.size() as usize
    }

    /// The `value` that rank 0 gave, such as a fresh seed. Every rank must make this call.
    pub fn share(&self, value: Option<u64>) -> Option<u64> {
        self.broadcast(0, Vec::from_iter(value)).pop()
    }

    /// Gives every rank the `words` of rank `from`.
    fn broadcast(&self, from: usize, mut words: Vec<u64>) -> Vec<u64> {
        let root = self.world.process_at_rank(from as i32);
        let mut length = words.len() as u64;
        root.broadcast_into(&mut length);
        words.resize(length as usize, 0);
        root.broadcast_into(&mut words[..]);
        words
    }

    /// Gives every rank the failure of rank `from`, if it had one.
    fn broadcast_failure(&self, from: usize, failure: Option<String>) -> Option<Error> {
        let words = failure.map_or(Vec::new(), |cause| {
            format!("rank {from}: {cause}").chars().map(u64::from).collect()
        });
        let cause: String = self
            .broadcast(from, words)
            .iter()
            .filter_map(|&code| char::from_u32(code as u32))
            .collect();
        (!cause.is_empty()).then_some(Error::Parallel(cause))
    }

    fn gather(&self, word: u64) -> Vec<u64> {
        let mut words = vec![0; self.size()];
        self.world.all_gather_into(&word, &mut words[..]);
        words
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("rank", &self.rank()).field("size", &self.size()).finish()
    }
}

pub(super) struct Ranks<'a, J> {
    cluster: &'a Cluster,
    local: &'a dyn Workers<J>,
    workers: u64,
}

impl<'a, J: Job> Ranks<'a, J> {
    /// Fails on every rank unless all were given the same run.
    pub(super) fn new(
        cluster: &'a Cluster,
        local: &'a dyn Workers<J>,
        settings: Fingerprint,
    ) -> Result<Self, Error> {
        if cluster.gather(settings.finish()).iter().any(|&other| other != settings.finish()) {
            return Err(Error::Parallel(
                "the ranks were given different seeds, counts or problems".into(),
            ));
        }
        Ok(Self { cluster, local, workers: cluster.gather(local.count()).iter().sum() })
    }
}

/// Turns a panic into a failure that the other ranks can be told of.
fn guarded<T, E: From<Error>>(task: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(task))
        .unwrap_or_else(|_| Err(Error::Parallel("a function panicked".into()).into()))
}

impl<J: Job> Workers<J> for Ranks<'_, J> {
    fn count(&self) -> u64 {
        self.workers
    }

    fn draw(
        &self,
        work: &Work<'_, J>,
        blocks: Range<u64>,
        sink: Sink<'_, J>,
    ) -> Result<(), J::Error> {
        let (rank, size) = (self.cluster.rank(), self.cluster.size());
        let start_of =
            |rank: usize| blocks.start + (blocks.end - blocks.start) * rank as u64 / size as u64;
        let mut message = Vec::new();
        let mut outcome = guarded(|| {
            self.local.draw(work, start_of(rank)..start_of(rank + 1), &mut |tally| {
                let state = save(tally);
                message.push(state.len() as u64);
                message.extend(state);
                ControlFlow::Continue(())
            })
        });

        for from in 0..size {
            let mine = if from == rank { core::mem::take(&mut message) } else { Vec::new() };
            let mut words = &self.cluster.broadcast(from, mine)[..];
            while let [length, rest @ ..] = words {
                let state;
                (state, words) = rest.split_at(*length as usize);
                let mut tally = work.job.empty();
                restore(&mut tally, state);
                if sink(&mut tally).is_break() {
                    return Ok(());
                }
            }
            let failure = outcome.as_ref().err().map(ToString::to_string);
            if let Some(reported) = self.cluster.broadcast_failure(from, failure) {
                if from != rank {
                    // Drawing the same blocks gives the same typed error, unless the cause was local.
                    let again = start_of(from)..start_of(from + 1);
                    outcome = guarded(|| {
                        self.local.draw(work, again, &mut |_| ControlFlow::Continue(()))
                    });
                }
                return outcome.and(Err(reported.into()));
            }
        }
        Ok(())
    }

    fn decide(&self, task: Task<'_>) -> Result<Vec<u64>, Error> {
        let outcome = if self.cluster.rank() == 0 { guarded(task) } else { Ok(Vec::new()) };
        let reported =
            self.cluster.broadcast_failure(0, outcome.as_ref().err().map(ToString::to_string));
        let words = outcome?;
        reported.map_or_else(|| Ok(self.cluster.broadcast(0, words)), Err)
    }
}
