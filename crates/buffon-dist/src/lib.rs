//! Probability distributions: sampling, densities, tails and quantiles.

#![no_std]
#![forbid(unsafe_code)]

mod traits;

pub use rand::distr::Distribution;
pub use traits::{BulkSample, Continuous, Density, Discrete, InvalidProbability, Univariate};
