#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod catalogue;
mod companions;
mod compose;
mod custom;
mod error;
#[doc(hidden)]
pub mod families;
#[cfg(feature = "alloc")]
pub mod fit;
pub mod flash;
mod law;
mod search;
pub mod special;
mod traits;
mod variates;

#[cfg(feature = "alloc")]
#[doc(inline)]
pub use catalogue::{AnyFamily, ParseFamilyError};
pub use companions::*;
pub use compose::*;
pub use custom::*;
pub use error::Error;
#[doc(hidden)]
pub use error::display::WithError;
pub use error::sample::SampleError;
#[doc(inline)]
pub use families::*;
pub use rand::distr::Distribution;
pub use traits::value::Value;
pub use traits::{BulkSample, Continuous, Density, Discrete, InvalidProbability, Univariate};
