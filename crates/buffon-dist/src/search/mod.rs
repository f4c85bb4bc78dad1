//! Searches along one axis, each in bounded time.

pub(crate) mod peak;
pub(crate) mod roots;
pub(crate) mod steps;
