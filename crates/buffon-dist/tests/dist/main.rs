//! Tests of the families and methods through the public API.

#[path = "../../../../xtask/src/reference.rs"]
mod harness;

mod composition;
mod draws;
mod fits;
mod flash;
mod functions;
mod goodness;
mod limits;
mod moments;
mod named;
mod numerical_inversion;
mod pitfalls;
mod properties;
mod refusals;
mod rejection;
#[cfg(feature = "serde")]
mod saved;
mod searches;
mod single_precision;
mod special_functions;
mod steps;
mod tables;
mod truncation;
