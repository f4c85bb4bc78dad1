#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod chain_rule;
mod copula;
mod dirichlet;
mod ellipsoid;
mod error;
mod indices;
mod linear;
mod lkj;
mod marginals;
mod multinomial;
mod normal;
mod normal_f32;
#[cfg(feature = "serde")]
mod saved;
mod sphere;
mod student_t;
mod wishart;

pub use buffon_dist::{BulkSample, Density, Distribution};
pub use chain_rule::ChainRule;
pub use copula::Copula;
pub use dirichlet::Dirichlet;
pub use error::Error;
pub use indices::Indices;
pub use lkj::Lkj;
pub use marginals::{ContinuousMarginals, Marginals};
pub use multinomial::Multinomial;
pub use nalgebra;
pub use normal::MultivariateNormal;
pub use normal_f32::MultivariateNormalF32;
pub use sphere::{InSphere, OnSphere};
pub use student_t::MultivariateT;
pub use wishart::{InverseWishart, Wishart};
