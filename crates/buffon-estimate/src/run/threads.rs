//! Drawing a round's blocks on rayon's threads.

use alloc::{format, vec::Vec};
use core::ops::Range;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Job;
use super::execute::{Sink, Work, Workers};
use crate::Error;

const MOST_THREADS: usize = 1024;

/// A pool of the run's own, or else the current one.
pub(super) struct Threads(Option<ThreadPool>);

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
            0 => Ok(Some(Self(None))),
            1 => Ok(None),
            _ => match ThreadPoolBuilder::new().num_threads(count).build() {
                Ok(pool) => Ok(Some(Self(Some(pool)))),
                Err(cause) => {
                    Err(Error::Parallel(format!("cannot start {count} threads: {cause}")))
                }
            },
        }
    }
}

impl<J: Job> Workers<J> for Threads {
    fn count(&self) -> u64 {
        self.0.as_ref().map_or_else(rayon::current_num_threads, ThreadPool::current_num_threads)
            as u64
    }

    fn draw(
        &self,
        work: &Work<'_, J>,
        blocks: Range<u64>,
        sink: Sink<'_, J>,
    ) -> Result<(), J::Error> {
        let offsets = (0..(blocks.end - blocks.start) as usize).into_par_iter().with_max_len(1);
        let draw_all = || offsets.map(|offset| work.draw(blocks.start + offset as u64)).collect();
        let tallies: Vec<_> = match &self.0 {
            Some(pool) => pool.install(draw_all),
            None => draw_all(),
        };
        for tally in tallies {
            if sink(&mut tally?).is_break() {
                break;
            }
        }
        Ok(())
    }
}
