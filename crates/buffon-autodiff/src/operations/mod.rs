//! The operations that take more than a few lines.

mod arithmetic;
mod blocks;
mod differential_equation;
mod indexing;
pub mod kernel;
mod markov;

pub(crate) use arithmetic::Arithmetic;
pub use differential_equation::solve_ode;
pub use markov::hidden_markov;
