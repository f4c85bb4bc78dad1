//! The types that a function is written with.

mod data_matrix;
mod functions;
mod matrix;
mod operators;
mod scalar;
mod tape;
mod vector;

pub use data_matrix::DataMatrix;
pub use matrix::Matrix;
pub use scalar::Scalar;
pub use tape::{Arena, Tape};
pub use vector::Vector;
