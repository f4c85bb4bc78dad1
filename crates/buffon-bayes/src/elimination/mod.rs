//! Variable elimination: exact where its tables fit, and the source of a proposal where they do not.

mod contraction;
pub(crate) mod exact;
pub(crate) mod mini_buckets;
mod order;

pub(crate) use contraction::{Linear, contract};
pub(crate) use order::Order;
