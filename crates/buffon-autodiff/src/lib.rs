#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod differentiable;
mod error;
mod operand;
mod operations;
mod record;
mod values;

pub use differentiable::Differentiable;
pub use error::Error;
pub use operand::{Numbers, Operand, Shape};
pub use operations::{hidden_markov, solve_ode};
pub use values::{DataMatrix, Matrix, Scalar, Tape, Vector};
#[doc(hidden)]
pub use {operations::kernel, values::Arena};
