#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "alloc")]
mod adapt;
#[cfg(all(feature = "alloc", feature = "serde"))]
mod any_state;
mod chain;
mod context;
mod coordinates;
#[cfg(feature = "alloc")]
mod driver;
mod error;
#[cfg(feature = "alloc")]
mod finite;
#[cfg(feature = "alloc")]
mod gradient;
#[cfg(feature = "alloc")]
mod hamiltonian;
mod kernel;
mod kernels;
#[cfg(feature = "alloc")]
mod parameters;
mod report;
mod target;

#[doc(no_inline)]
pub use buffon_estimate::{ChainMean, Estimate, Warning, Warnings, Warns};
pub use chain::Chain;
pub use context::{Context, Warmup};
pub use coordinates::Coordinates;
pub use error::Error;
pub use kernel::{Kernel, Memory};
pub use kernels::*;
pub use report::{Counts, Report};
pub use target::{Implicit, Restricted, Target};
#[cfg(feature = "alloc")]
pub use {
    adapt::Metric,
    buffon_estimate::diagnostics,
    driver::{Chains, ChainsProgress, Draws, SavedChain},
    finite::MarkovChain,
    gradient::{WithGradient, check_gradient},
    hamiltonian::{Hmc, Nuts},
    parameters::{Constraint, Parameters, Unconstrained},
    report::Divergence,
};
