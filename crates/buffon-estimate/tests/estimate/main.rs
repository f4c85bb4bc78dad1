//! The crate through its public API. `cargo xtask verify` checks the error bars themselves.

mod accumulators;
mod checkpoints;
#[cfg(feature = "mpi")]
mod cluster;
mod designs;
mod diagnostics;
mod importance;
mod plain;
mod runs;
mod small_chips;

use buffon_estimate::Estimate;

/// Five standard errors: a sound estimate fails once in two million.
#[track_caller]
fn assert_agrees(estimate: Estimate, truth: f64) {
    let allowed = 5.0 * estimate.std_error() + 1e-12 * truth.abs();
    assert!((estimate.value() - truth).abs() <= allowed, "{estimate} is not {truth}");
}
