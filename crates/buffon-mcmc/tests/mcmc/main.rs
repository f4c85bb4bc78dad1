//! The crate through its public API. `cargo xtask verify` checks the kernels' distributions.

mod draws;
mod driver;
mod finite;
mod kernels;
mod parameters;
mod pitfalls;
mod saved_floats;
mod structured;
mod supports;
mod warmup;
