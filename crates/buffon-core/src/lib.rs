#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod any_float;
mod error;
mod float;
mod generators;
#[doc(hidden)]
pub mod lanes;
mod level;
#[doc(hidden)]
pub mod linear;
pub mod math;
mod mcg;
pub mod transform;

pub use error::Error;
pub use generators::{
    Pcg64Dxsm, Philox4x64, Streams, Xoshiro128PlusPlus, Xoshiro256PlusPlus, Xoshiro256x8,
};
pub use level::SimdLevel;
pub use mcg::{Mcg, McgRng};
pub use rand_core::{self, Rng, SeedableRng};
