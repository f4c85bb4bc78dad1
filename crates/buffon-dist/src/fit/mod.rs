//! Fitting a family to data by maximum likelihood, and tests of fit.
//!
//! ```
//! use buffon_core::{SeedableRng, Xoshiro256x8};
//! use buffon_dist::fit::Test;
//! use buffon_dist::{BulkSample, Weibull};
//!
//! let (mut rng, mut lifetimes) = (Xoshiro256x8::seed_from_u64(1), [0.0; 500]);
//! Weibull::new(1.5, 900.0)?.fill(&mut rng, &mut lifetimes);
//!
//! let fit = Weibull::fit(&lifetimes)?;
//! assert!((fit.distribution().shape() - 1.5).abs() < 0.25 && fit.warnings().is_empty());
//! assert!(fit.test(Test::AndersonDarling, &lifetimes, &mut rng)?.p_value() > 0.001);
//!
//! let constant_hazard = Weibull::fitter().fix("shape", 1.0).fit(&lifetimes)?;
//! assert!(fit.aic() < constant_hazard.aic());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Data
//!
//! | a family fitted to | takes |
//! |---|---|
//! | `Real` | finite numbers |
//! | `Positive`; `NonNegative` | those above 0; and 0 as well |
//! | `Shares` | those strictly between 0 and 1 |
//! | `Angles` | radians within one turn of each other, wherever that turn starts |
//! | `Counts`; `CountsFromOne`; `Binary` | whole numbers from 0; from 1; only 0 and 1 |

mod climb;
mod condense;
mod domain;
mod error;
mod fitter;
mod goodness;
mod maximum;
mod plan;
mod result;
mod sample;

#[doc(hidden)]
pub use domain::Domain;
pub use error::{FitError, FitWarning};
pub use fitter::Fitter;
pub use goodness::{Test, TestResult, chi_squared_of_counts, kolmogorov_smirnov_of_two};
pub(crate) use plan::{Plan, Unknown};
pub use result::{Fit, FittedParameter};
pub(crate) use sample::Sample;
