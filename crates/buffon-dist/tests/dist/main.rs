//! Tests of every family through the public API.

#[path = "../../../../tests/reference/harness.rs"]
mod harness;

mod draws;
mod pitfalls;
mod properties;
mod tables;
