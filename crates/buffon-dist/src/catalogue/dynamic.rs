//! Distributions behind a pointer.

use alloc::boxed::Box;
use core::fmt::Debug;

use rand::Rng;

use crate::{BulkSample, Density, Univariate};

/// A family and its parameters behind one pointer type.
pub trait Dynamic<T>: Univariate<Value = T> + Density<T> + Debug + Send + Sync {
    /// `sample`.
    fn draw_one(&self, rng: &mut dyn Rng) -> T;

    /// `fill`.
    fn draw_many(&self, rng: &mut dyn Rng, out: &mut [T]);
}

impl<T, D: Univariate<Value = T> + Density<T> + BulkSample<T> + Debug + Send + Sync> Dynamic<T>
    for D
{
    fn draw_one(&self, rng: &mut dyn Rng) -> T {
        self.sample(rng)
    }

    fn draw_many(&self, rng: &mut dyn Rng, out: &mut [T]) {
        self.fill(rng, out);
    }
}

/// A distribution of either kind.
#[derive(Debug)]
pub enum Any {
    /// Its values are real numbers.
    Real(Box<dyn Dynamic<f64>>),
    /// Its values are counts.
    Count(Box<dyn Dynamic<u64>>),
}

impl From<Box<dyn Dynamic<f64>>> for Any {
    fn from(distribution: Box<dyn Dynamic<f64>>) -> Self {
        Self::Real(distribution)
    }
}

impl From<Box<dyn Dynamic<u64>>> for Any {
    fn from(distribution: Box<dyn Dynamic<u64>>) -> Self {
        Self::Count(distribution)
    }
}
