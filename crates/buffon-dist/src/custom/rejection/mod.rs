//! Rejection sampling (von Neumann 1951), and the methods that are cases of it.

mod acceptance;
mod adaptive;
mod attempts;
mod bound;
mod conditioned;
mod hull;
mod posterior;
mod scan;
mod target;

pub use acceptance::Acceptance;
pub use adaptive::AdaptiveRejection;
pub use conditioned::Conditioned;
pub use posterior::Posterior;
pub use target::Rejection;
