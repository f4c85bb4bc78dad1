#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod catalogue;
mod continuous;
mod discrete;
#[cfg(feature = "alloc")]
mod empirical;
mod error;
mod family;
mod law;
mod roots;
mod sampling;
pub mod special;
mod tails;
mod traits;

pub use continuous::*;
pub use discrete::*;
#[cfg(feature = "alloc")]
pub use empirical::Empirical;
pub use error::Error;
pub use rand::distr::Distribution;
pub use traits::{BulkSample, Continuous, Density, Discrete, InvalidProbability, Univariate};
