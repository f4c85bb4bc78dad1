#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod accumulate;
mod autocorrelation_time;
mod error;
mod estimate;
mod estimators;
mod pareto;
mod run;
mod warning;

pub use accumulate::{
    Accumulator, ChainMean, Proportion, RunningCovariance, RunningMean, StateVisitor, TailedMean,
    WeightedMean,
};
pub use error::Error;
pub use estimate::Estimate;
pub use estimators::Means;
#[cfg(feature = "mpi")]
pub use run::Cluster;
pub use run::{Block, Fingerprint, Job, Outcome, Precision, Progress, Run};
pub use warning::{Warning, Warnings};
