#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod catalogue;
mod compose;
mod continuous;
mod discrete;
#[cfg(feature = "alloc")]
mod empirical;
mod error;
mod family;
mod law;
mod methods;
mod peak;
mod roots;
mod sample_error;
mod sampling;
pub mod special;
mod steps;
mod tails;
mod traits;
mod value;
#[cfg(feature = "alloc")]
mod weights;

pub use compose::*;
pub use continuous::*;
pub use discrete::*;
#[cfg(feature = "alloc")]
pub use empirical::Empirical;
pub use error::Error;
pub use methods::*;
pub use rand::distr::Distribution;
pub use sample_error::SampleError;
pub use traits::{BulkSample, Continuous, Density, Discrete, InvalidProbability, Univariate};
pub use value::Value;
