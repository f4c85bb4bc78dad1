//! Tests through the public API. `cargo xtask verify` tests the fit of the draws in more ways.

mod chain_rule;
mod copulas;
mod draws;
mod matrices;
mod near_singular;
mod normal;
mod refusals;
#[cfg(feature = "serde")]
mod saved;
mod simplex;
mod single_precision;
