#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod error;
mod evaluator;
mod fit;
pub mod laws;
mod leave_one_out;
mod model;
mod sampler;
mod scope;
mod start;

#[doc(no_inline)]
pub use buffon_autodiff::{
    DataMatrix, Matrix, Operand, Scalar, Tape, Vector, hidden_markov, solve_ode,
};
#[doc(no_inline)]
pub use buffon_mcmc::{ChainsProgress, Constraint, Draws, Estimate, Warning, Warnings, Warns};
pub use error::Error;
pub use fit::Fit;
pub use leave_one_out::LeaveOneOut;
pub use model::Model;
pub use sampler::Sampler;
pub use scope::{Observed, Scope, interval_censored, left_censored, right_censored};

/// All that a model is written with.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::laws::*;
    #[doc(no_inline)]
    pub use crate::{
        Constraint, DataMatrix, Matrix, Model, Scalar, Scope, Vector, Warns, hidden_markov,
        interval_censored, left_censored, right_censored, solve_ode,
    };
}
