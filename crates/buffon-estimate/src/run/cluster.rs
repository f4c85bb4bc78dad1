//! Joining and leaving MPI, and the one way in which ranks exchange words.
//!
//! Every exchange opens with the same roll call, in which each rank says what it has come for. A
//! rank that is leaving, by an error or a panic too, answers roll calls until all are. So a rank
//! that waits for one that will never come gets an error.

use alloc::string::String;
use alloc::{format, vec, vec::Vec};
use core::fmt;
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};

use mpi::Threading;
use mpi::environment::{self, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Root};

use crate::Error;

/// What this process's clusters share, while there are any.
static SESSION: Mutex<Option<Session>> = Mutex::new(None);

struct Session {
    clusters: usize,
    thread: ThreadId,
    /// Finalises MPI when it is dropped. There is none if the program initialised MPI.
    _universe: Option<Universe>,
}

/// All the processes that `mpirun` started; or this one alone, without it.
///
/// Use it from the thread that made it. A process may join more than once. Dropping its last
/// cluster waits until the other ranks drop theirs, and makes their runs fail meanwhile. It then
/// finalises MPI, unless the program had initialised MPI itself.
pub struct Cluster {
    world: SimpleCommunicator,
    rank: usize,
    size: usize,
}

/// What a rank comes to a roll call for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Leave,
    Share,
    Start,
    Draw,
    Decide,
}

/// A rank's words, or the cause of its failure.
pub(super) type Message = Result<Vec<u64>, String>;

/// A rank's answer to a roll call.
#[derive(Clone, Copy)]
struct Answer {
    purpose: u64,
    failed: bool,
    length: usize,
}

impl Cluster {
    /// Joins the other ranks, initialising MPI if that has not been done.
    ///
    /// # Errors
    /// When MPI has already been finalised, or belongs to another thread.
    pub fn join() -> Result<Self, Error> {
        let mut session = SESSION.lock().unwrap_or_else(PoisonError::into_inner);
        require_running()?;
        let thread = thread::current().id();
        let session = session.get_or_insert_with(|| {
            let started = mpi::initialize_with_threading(Threading::Funneled);
            Session { clusters: 0, thread, _universe: started.map(|(universe, _)| universe) }
        });
        if session.thread != thread && environment::threading_support() < Threading::Serialized {
            return Err(Error::Parallel("MPI was joined on another thread".into()));
        }
        session.clusters += 1;
        let world = SimpleCommunicator::world();
        Ok(Self { rank: world.rank() as usize, size: world.size() as usize, world })
    }

    /// This process's number. Usually rank 0 prints the results.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The number of processes.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The `value` that rank 0 gave, such as a fresh seed. Every rank must make this call; if one
    /// leaves or makes another in its place, all get `None`.
    pub fn share(&self, value: Option<u64>) -> Option<u64> {
        let words = Vec::from_iter(value.filter(|_| self.rank == 0));
        self.exchange(Purpose::Share, Ok(words)).ok()?.next()?.ok()?.pop()
    }

    #[cfg(feature = "rayon")]
    pub(super) fn require_threads(&self) -> Result<(), Error> {
        require_running()?;
        if environment::threading_support() == Threading::Single {
            let cause = "MPI granted a single thread: use threads(1), or initialise MPI with \
                         MPI_THREAD_FUNNELED";
            return Err(Error::Parallel(cause.into()));
        }
        Ok(())
    }

    /// Gives every rank's message to all, in the order of the ranks.
    pub(super) fn exchange(
        &self,
        purpose: Purpose,
        message: Message,
    ) -> Result<Messages<'_>, Error> {
        require_running()?;
        let failed = message.is_err();
        let own = message.unwrap_or_else(|cause| cause.bytes().map(u64::from).collect());
        let answers = self.call_roll(purpose, failed, own.len());
        if let Some(rank) = answers.iter().position(|other| other.purpose == Purpose::Leave as u64)
        {
            let cause = format!("rank {rank} has left the cluster: it failed or finished early");
            return Err(Error::Parallel(cause));
        }
        if let Some(rank) = answers.iter().position(|other| other.purpose != answers[0].purpose) {
            return Err(Error::Parallel(format!("ranks 0 and {rank} made different calls")));
        }
        Ok(Messages { cluster: self, answers, own, from: 0 })
    }

    fn call_roll(&self, purpose: Purpose, failed: bool, length: usize) -> Vec<Answer> {
        let (own, mut all) =
            ([purpose as u64, failed.into(), length as u64], vec![0; 3 * self.size]);
        self.world.all_gather_into(&own[..], &mut all[..]);
        let answer = |&[purpose, failed, length]: &[u64; 3]| Answer {
            purpose,
            failed: failed == 1,
            length: length as usize,
        };
        all.as_chunks().0.iter().map(answer).collect()
    }
}

fn require_running() -> Result<(), Error> {
    match environment::is_finalized() {
        true => Err(Error::Parallel("MPI has been finalised and cannot start again".into())),
        false => Ok(()),
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        let mut session = SESSION.lock().unwrap_or_else(PoisonError::into_inner);
        let ended = session.take_if(|session| {
            session.clusters -= 1;
            session.clusters == 0
        });
        if ended.is_some() && require_running().is_ok() {
            let stays = |answer: &Answer| answer.purpose != Purpose::Leave as u64;
            while self.call_roll(Purpose::Leave, false, 0).iter().any(stays) {}
        }
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("rank", &self.rank).field("size", &self.size).finish()
    }
}

/// The messages of an exchange. Each is sent as it is asked for, which bounds the memory.
pub(super) struct Messages<'a> {
    cluster: &'a Cluster,
    answers: Vec<Answer>,
    own: Vec<u64>,
    from: usize,
}

impl Iterator for Messages<'_> {
    type Item = Result<Vec<u64>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (from, answer) = (self.from, *self.answers.get(self.from)?);
        self.from += 1;
        let is_own = from == self.cluster.rank;
        let mut words =
            if is_own { core::mem::take(&mut self.own) } else { vec![0; answer.length] };
        if !words.is_empty() {
            self.cluster.world.process_at_rank(from as i32).broadcast_into(&mut words[..]);
        }
        if !answer.failed {
            return Some(Ok(words));
        }
        let cause = Vec::from_iter(words.into_iter().map(|byte| byte as u8));
        Some(Err(Error::Parallel(format!("rank {from}: {}", String::from_utf8_lossy(&cause)))))
    }
}

impl Drop for Messages<'_> {
    /// The other ranks need this one for every broadcast, even if it has stopped reading.
    fn drop(&mut self) {
        self.for_each(drop);
    }
}
