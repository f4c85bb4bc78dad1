//! Bayesian networks.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod model;

pub use error::Error;
pub use model::{Network, NetworkBuilder, Variable};
