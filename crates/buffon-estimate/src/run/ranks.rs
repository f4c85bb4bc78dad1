//! Sharing a round's blocks among MPI ranks.
//!
//! Each rank draws a stretch of the round and sends its tallies to all, so every rank merges the
//! same tallies in the same order. Rank 0 alone reads the clock, calls back and keeps the
//! checkpoint. A failure travels in place of a result, so no rank is left waiting.

use alloc::string::ToString;
use alloc::{format, vec, vec::Vec};
use core::fmt::Display;
use core::ops::{ControlFlow, Range};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::cluster::{Cluster, Message, Purpose};
use super::execute::{Sink, Task, Work, Workers};
use super::{Fingerprint, Job, Run};
use crate::Error;
use crate::accumulate::{restore, save};

pub(super) struct Ranks<'a, J> {
    cluster: &'a Cluster,
    local: &'a dyn Workers<J>,
    workers: u64,
}

impl<'a, J: Job> Ranks<'a, J> {
    /// Fails on every rank unless all are `ready`, and were given the same run.
    pub(super) fn new(
        cluster: &'a Cluster,
        local: &'a dyn Workers<J>,
        ready: Result<(), Error>,
        run: &Run<'_>,
        work: &Work<'_, J>,
    ) -> Result<Self, J::Error> {
        let own = guarded(|| -> Result<_, J::Error> {
            ready?;
            let mut settings = run.fingerprint(work);
            settings.word(run.checkpoint.is_some().into());
            let first_block =
                if cluster.size() > 1 { save(&mut work.draw(0)?) } else { Vec::new() };
            Ok(vec![settings.finish(), Fingerprint::of_words(&first_block), local.count()])
        });
        let messages = cluster.exchange(Purpose::Start, message(&own));
        own?;
        let all = messages?.collect::<Result<Vec<_>, _>>()?;
        for (at, what) in ["seeds, counts, checkpoints or problems", "functions"].iter().enumerate()
        {
            if let Some(rank) = all.iter().position(|other| other[at] != all[0][at]) {
                let cause = format!("the ranks were given different {what}: compare 0 and {rank}");
                return Err(Error::Parallel(cause).into());
            }
        }
        Ok(Self { cluster, local, workers: all.iter().map(|words| words[2]).sum() })
    }
}

/// Turns a panic into a failure that the other ranks can be told of.
fn guarded<T, E: From<Error>>(task: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(task))
        .unwrap_or_else(|_| Err(Error::Parallel("a function panicked".into()).into()))
}

fn message(outcome: &Result<Vec<u64>, impl Display>) -> Message {
    outcome.as_ref().cloned().map_err(ToString::to_string)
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
        let stretch = |rank| start_of(rank)..start_of(rank + 1);
        let mut tallies = Vec::new();
        let outcome = guarded(|| {
            self.local.draw(work, stretch(rank), &mut |tally| {
                let state = save(tally);
                tallies.push(state.len() as u64);
                tallies.extend(state);
                ControlFlow::Continue(())
            })
        });

        // The tallies before a failure count, since the run may be precise enough with them.
        let own = message(&outcome.as_ref().map(|()| Vec::new()));
        let failures = self.cluster.exchange(Purpose::Draw, own)?;
        let failure = failures.enumerate().find_map(|(from, sent)| Some((from, sent.err()?)));
        let senders = failure.as_ref().map_or(size, |(from, _)| from + 1);
        for sent in self.cluster.exchange(Purpose::Draw, Ok(tallies))?.take(senders) {
            let mut words = &sent?[..];
            while let [length, rest @ ..] = words {
                let state;
                (state, words) = rest.split_at(*length as usize);
                let mut tally = work.job.empty();
                restore(&mut tally, state);
                if sink(&mut tally).is_break() {
                    return Ok(());
                }
            }
        }
        let Some((from, reported)) = failure else { return Ok(()) };
        // Drawing the same blocks gives the same typed error, unless the cause was local.
        let again = || self.local.draw(work, stretch(from), &mut |_| ControlFlow::Continue(()));
        (if from == rank { outcome } else { guarded(again) }).and(Err(reported.into()))
    }

    fn decide(&self, task: Task<'_>) -> Result<Vec<u64>, Error> {
        let own = if self.cluster.rank() == 0 { guarded(task) } else { Ok(Vec::new()) };
        let messages = self.cluster.exchange(Purpose::Decide, message(&own));
        own?;
        messages?.next().unwrap_or(Ok(Vec::new()))
    }
}
