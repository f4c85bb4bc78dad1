//! The kernels that need no gradient, and the ways to compose kernels.

mod block;
mod compose;
mod gibbs;
#[cfg(feature = "alloc")]
mod ladder;
mod local;
mod metropolis;
#[cfg(feature = "alloc")]
mod random_walk;
mod slice;
#[cfg(feature = "alloc")]
mod tempering;

pub use block::{InBlock, Part};
pub use compose::{Cycle, KernelMixture, Kernels};
pub use gibbs::Gibbs;
pub use local::LocalMetropolis;
pub use metropolis::{Hastings, Independence, Metropolis};
pub use slice::{BoundedSlice, Slice, SolvedSlice};
#[cfg(feature = "alloc")]
pub use {random_walk::RandomWalk, tempering::Tempering};

use crate::Error;

/// A kernel whose room was made for no state, or for one of another size.
pub(crate) const NOT_STARTED: Error =
    Error::Unsuited("the kernel was not started on a state of this size");
