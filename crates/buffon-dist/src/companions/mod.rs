//! A family's draws as another type, or without its parameters.

#[cfg(feature = "alloc")]
mod categorical_f32;
#[cfg(feature = "alloc")]
mod categorical_of;
mod standard_normal;
#[cfg(feature = "alloc")]
mod weighted_index;

pub use standard_normal::StandardNormal;
#[cfg(feature = "alloc")]
pub use {
    categorical_f32::CategoricalF32,
    categorical_of::CategoricalOf,
    weighted_index::{Weight, WeightedIndex},
};
