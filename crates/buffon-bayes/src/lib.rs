#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod elimination;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod graph;
mod lanes;
mod model;
mod problem;
mod proposal;
mod query;
mod sampling;
mod simulation;

#[doc(no_inline)]
pub use buffon_estimate::{Estimate, Precision, Run, Warning, Warnings, Warns};
pub use error::Error;
pub use graph::{Graph, Node, NodeValue, Values};
pub use model::{Network, NetworkBuilder, Variable};
pub use query::{Answer, Method, Posterior, Query};
pub use simulation::{Rows, Simulation};
