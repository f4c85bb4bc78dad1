//! The block runner: a run's settings.
//!
//! Block i draws from stream (seed, i), and blocks merge in order with the precision checked after
//! each. Threads, ranks, the clock and checkpoints decide only who draws a block and when.

#[cfg(feature = "std")]
mod checkpoint;
#[cfg(feature = "std")]
mod claimed_file;
#[cfg(feature = "mpi")]
mod cluster;
mod execute;
mod job;
mod precision;
#[cfg(feature = "mpi")]
mod ranks;
mod stopwatch;
#[cfg(feature = "rayon")]
mod threads;

use core::fmt;
use core::ops::ControlFlow;
use core::time::Duration;

use buffon_core::Philox4x64;
#[cfg(feature = "mpi")]
pub use cluster::Cluster;
pub use job::{Block, Fingerprint, Job, Outcome};
pub use precision::Precision;
pub use stopwatch::Stopwatch;

use crate::Estimate;

const DEFAULT_SAMPLES: u64 = 1_000_000;
pub(crate) const DEFAULT_BLOCK_SIZE: u64 = 8192;
const DEFAULT_BUDGET: u64 = 1_000_000_000;

type Callback<'a> = &'a dyn Fn(&Progress) -> ControlFlow<()>;

/// A seed, a rule for stopping, and where to compute. Its other methods are the estimators.
///
/// The result depends on the seed, the number of draws and the block size, and on nothing else. A
/// run stopped by precision, by the clock or by its callback is repeated by asking for the
/// [`samples`](Estimate::samples) that it reports.
///
/// Functions given to estimators must be `Sync` whether or not threads are used, and must take all
/// their randomness from the generator that they are handed.
///
/// `KEPT` is the number of extreme values that it keeps in each tail; see [`small`](Self::small).
///
/// # Errors
/// Every estimator fails on a setting that is out of range, on a checkpoint that it cannot use, and
/// when the user's function returns NaN or an infinity; that error names the draw.
#[derive(Clone, Copy)]
#[must_use]
pub struct Run<'a, const KEPT: usize = 256> {
    seed: u64,
    samples: Option<u64>,
    precision: Option<Precision>,
    time_limit: Option<Duration>,
    block_size: Option<u64>,
    progress: Option<Callback<'a>>,
    #[cfg(feature = "std")]
    checkpoint: Option<(&'a std::path::Path, Duration)>,
    #[cfg(feature = "rayon")]
    threads: usize,
    #[cfg(feature = "mpi")]
    cluster: Option<&'a Cluster>,
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The draws made so far.
    pub samples: u64,
    /// The most that will be made.
    pub budget: u64,
    /// The estimate so far, once there is one.
    pub estimate: Option<Estimate>,
}

impl<'a> Run<'a> {
    /// A run of a million draws on the calling thread.
    pub const fn new(seed: u64) -> Self {
        Self {
            seed,
            samples: None,
            precision: None,
            time_limit: None,
            block_size: None,
            progress: None,
            #[cfg(feature = "std")]
            checkpoint: None,
            #[cfg(feature = "rayon")]
            threads: 1,
            #[cfg(feature = "mpi")]
            cluster: None,
        }
    }

    /// The same run in 8 KiB of stack, for a small chip. It has the means of one value, the
    /// probabilities, the integrals and the importance estimators.
    ///
    /// It keeps 64 values of each tail, so its warnings see a little less, and takes its draws in
    /// shorter batches, which changes their bits.
    pub const fn small(self) -> Run<'a, 64> {
        self.keeping()
    }
}

impl<'a, const KEPT: usize> Run<'a, KEPT> {
    pub(crate) const fn keeping<const OTHER: usize>(&self) -> Run<'a, OTHER> {
        Run {
            seed: self.seed,
            samples: self.samples,
            precision: self.precision,
            time_limit: self.time_limit,
            block_size: self.block_size,
            progress: self.progress,
            #[cfg(feature = "std")]
            checkpoint: self.checkpoint,
            #[cfg(feature = "rayon")]
            threads: self.threads,
            #[cfg(feature = "mpi")]
            cluster: self.cluster,
        }
    }

    /// Makes this many draws; with a precision or a time limit, at most this many.
    pub const fn samples(mut self, samples: u64) -> Self {
        self.samples = Some(samples);
        self
    }

    /// Stops after the first block at which `precision` is met. Unless a count or a time is set
    /// too, the budget is 10⁹ draws; an estimate that exhausts it carries a warning.
    pub const fn until(mut self, precision: Precision) -> Self {
        self.precision = Some(precision);
        self
    }

    /// Stops at the end of a block once `limit` has passed. At least one block is drawn.
    ///
    /// A browser gives Rust no clock, so there the run is refused. Break from
    /// [`on_progress`](Self::on_progress) by a clock of your own instead.
    #[cfg(feature = "std")]
    pub const fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Sets the draws in a block, 8192 for most estimators. A block is the unit of parallel work
    /// and of stopping, so choose fewer for a slow function. It changes the draws.
    pub const fn block_size(mut self, draws: u64) -> Self {
        self.block_size = Some(draws);
        self
    }

    /// Calls `callback` on the calling thread (of rank 0) between blocks, often enough for a
    /// progress bar. If it breaks, the run ends with the estimate so far and a warning.
    pub const fn on_progress(mut self, callback: &'a dyn Fn(&Progress) -> ControlFlow<()>) -> Self {
        self.progress = Some(callback);
        self
    }

    /// Resumes from the file at `path` if there is one, and replaces it atomically whenever
    /// `interval` has passed, and at the end. The result has the bits of an unbroken run.
    ///
    /// A file that is damaged, or from a run with another seed, count, precision, block size or
    /// function, is refused and left alone, as is one that another run is using. Functions are
    /// told apart by their first block. A symbolic link stays, and its target is written.
    #[cfg(feature = "std")]
    pub fn checkpoint(
        mut self,
        path: &'a (impl AsRef<std::path::Path> + ?Sized),
        interval: Duration,
    ) -> Self {
        self.checkpoint = Some((path.as_ref(), interval));
        self
    }

    /// Draws on this many threads, at most 1024. With 0 it uses the current rayon pool, which by
    /// default has a thread for each core.
    #[cfg(feature = "rayon")]
    pub const fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Shares the blocks among MPI ranks. Every rank must make the same call, and each gets the
    /// whole result, or the same error.
    #[cfg(feature = "mpi")]
    pub const fn on_cluster(mut self, cluster: &'a Cluster) -> Self {
        self.cluster = Some(cluster);
        self
    }

    /// A run of `samples` draws for tuning, on the same threads and ranks. Its streams are
    /// independent of this run's and of pilots with another `index`. It has no other stopping rule,
    /// no callback and no checkpoint.
    pub fn pilot(&self, index: u64, samples: u64) -> Self {
        let seed = Philox4x64::block([self.seed, index], [0, 0, 0, u64::MAX])[0];
        Self {
            #[cfg(feature = "rayon")]
            threads: self.threads,
            #[cfg(feature = "mpi")]
            cluster: self.cluster,
            ..Run::new(seed).samples(samples).keeping()
        }
    }

    /// The seed.
    pub const fn seed(&self) -> u64 {
        self.seed
    }

    /// The precision at which the run stops, if one is set.
    pub const fn precision(&self) -> Option<Precision> {
        self.precision
    }

    /// The most draws that the run will make.
    pub const fn budget(&self) -> u64 {
        match self.samples {
            Some(samples) => samples,
            None if self.time_limit.is_some() => u64::MAX,
            None if self.precision.is_some() => DEFAULT_BUDGET,
            None => DEFAULT_SAMPLES,
        }
    }

    pub(crate) fn block_size_or(&self, default: u64) -> u64 {
        self.block_size.unwrap_or(default)
    }
}

impl<const KEPT: usize> fmt::Debug for Run<'_, KEPT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run")
            .field("seed", &self.seed)
            .field("budget", &self.budget())
            .field("precision", &self.precision)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}
