//! Distributions made from other distributions.

mod affine;
#[cfg(feature = "alloc")]
mod any;
pub(crate) mod base;
mod either;
mod extreme;
mod forward;
mod interval_mass;
#[cfg(feature = "alloc")]
mod mixture;
mod moments;
mod monotone;
mod monotone_range;
mod sum;
mod tail_inverse;
mod truncated;

pub use affine::Affine;
pub use either::Either;
pub use extreme::Extreme;
pub use monotone::Monotone;
pub use sum::{Combined, Sum};
pub use truncated::Truncated;
#[cfg(feature = "alloc")]
pub use {
    any::{AnyContinuous, AnyDiscrete},
    mixture::Mixture,
};
