//! Tests of the public API.

mod flash;
mod graph;
mod hard_cases;
mod model;
mod queries;
mod reading;
mod refusals;
mod reproducibility;
mod round_trips;
mod simulation;
