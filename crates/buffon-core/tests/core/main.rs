//! Tests of buffon-core through its public API.

mod generators;
mod linear;
mod math;
mod mcg;
#[cfg(feature = "serde")]
mod saved_states;
mod transforms;
