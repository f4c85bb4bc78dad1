//! Drawing a round's blocks on rayon's threads.
//!
//! The calling thread draws too, so that a short round does not wait for it to be woken.

use alloc::{format, vec::Vec};
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::{Scope, ThreadPool, ThreadPoolBuilder};

use super::Job;
use super::execute::{Sink, Work, Workers};
use crate::Error;

const MOST_THREADS: usize = 1024;

pub(super) struct Threads {
    /// The run's own, or else the current one.
    pool: Option<ThreadPool>,
    /// The calling thread included.
    count: usize,
}

impl Threads {
    /// `None` where the calling thread does all the work.
    pub(super) fn start(count: usize) -> Result<Option<Self>, Error> {
        Error::require(
            count <= MOST_THREADS,
            "the number of threads",
            count as f64,
            "at most 1024",
        )?;
        match count {
            0 => Ok(Some(Self { pool: None, count: rayon::current_num_threads() })),
            1 => Ok(None),
            _ => match ThreadPoolBuilder::new().num_threads(count - 1).build() {
                Ok(pool) => Ok(Some(Self { pool: Some(pool), count })),
                Err(cause) => {
                    Err(Error::Parallel(format!("cannot start {count} threads: {cause}")))
                }
            },
        }
    }

    /// Calls `task` once for each index below `tasks`, on whichever thread is free.
    fn share(&self, tasks: usize, task: &(dyn Fn(usize) + Sync)) {
        let next = AtomicUsize::new(0);
        let take_turns = || {
            let turns = core::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            turns.take_while(|&index| index < tasks).for_each(task);
        };
        let helpers = self.count.min(tasks).saturating_sub(1);
        match &self.pool {
            Some(pool) => pool.in_place_scope(|scope| together(scope, helpers, &take_turns)),
            None => rayon::in_place_scope(|scope| together(scope, helpers, &take_turns)),
        }
    }
}

fn together<'s>(scope: &Scope<'s>, helpers: usize, work: &'s (dyn Fn() + Sync)) {
    (0..helpers).for_each(|_| scope.spawn(|_| work()));
    work();
}

impl<J: Job> Workers<J> for Threads {
    fn count(&self) -> u64 {
        self.count as u64
    }

    fn draw(
        &self,
        work: &Work<'_, J>,
        blocks: Range<u64>,
        sink: Sink<'_, J>,
    ) -> Result<(), J::Error> {
        let mut slots: Vec<_> = blocks.clone().map(|_| Mutex::new(None)).collect();
        self.share(slots.len(), &|offset| {
            let tally = work.draw(blocks.start + offset as u64);
            *slots[offset].lock().unwrap_or_else(PoisonError::into_inner) = Some(tally);
        });
        for tally in slots.iter_mut().filter_map(|slot| slot.get_mut().ok()?.take()) {
            if sink(&mut tally?).is_break() {
                break;
            }
        }
        Ok(())
    }
}
