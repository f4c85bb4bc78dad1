#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod accumulate;
mod autocorrelation_time;
#[cfg(feature = "alloc")]
mod design;
#[cfg(feature = "alloc")]
pub mod diagnostics;
mod error;
mod estimate;
mod estimators;
mod importance;
mod interval;
mod pareto;
mod run;
mod warning;

pub use accumulate::{
    Accumulator, ChainMean, Proportion, RunningCovariance, RunningMean, RunningMeanF32,
    StateVisitor, TailedMean, WeightedMean, WeightedMeanF32,
};
#[cfg(feature = "alloc")]
pub use design::{Design, Point};
pub use error::Error;
pub use estimate::Estimate;
pub use estimators::{Assessment, Means};
#[cfg(feature = "alloc")]
pub use importance::{ProposalFamily, Tuned, WeightedSample};
pub use importance::{ProposalFn, Resampling};
#[cfg(feature = "mpi")]
pub use run::Cluster;
#[doc(hidden)]
pub use run::Stopwatch;
pub use run::{Block, Fingerprint, Job, Outcome, Precision, Progress, Run};
pub use warning::{Warning, Warnings, Warns};
