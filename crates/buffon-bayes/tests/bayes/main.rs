//! Tests of the public API.

mod model;
mod reading;
mod refusals;
mod round_trips;
