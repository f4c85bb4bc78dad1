//! A family's draws as another type, or without its parameters.

#[cfg(feature = "alloc")]
mod categorical_of;
mod single_precision;
mod standard_normal;
#[cfg(feature = "alloc")]
mod weighted_index;

pub use single_precision::{ExponentialF32, NormalF32, UniformF32};
pub use standard_normal::StandardNormal;
#[cfg(feature = "alloc")]
pub use {
    categorical_of::CategoricalOf,
    weighted_index::{Weight, WeightedIndex},
};
