//! Draws many samples at once, one variable at a time.
//!
//! A [`Plan`] is a list of steps, each a table and the columns that index it. It fills a [`Batch`],
//! which holds each variable's states in a column of bytes.

mod batch;
mod histograms;
mod plan;
mod thresholds;

pub(crate) use batch::{BATCH, Batch};
pub(crate) use histograms::{Histograms, Sums};
pub(crate) use plan::{Plan, pick};
