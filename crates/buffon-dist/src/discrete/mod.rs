//! Families on the counts, one a file.

mod bernoulli;
mod binomial;
#[cfg(feature = "alloc")]
mod categorical;
#[cfg(feature = "alloc")]
mod categorical_of;
mod discrete_uniform;
mod geometric;
mod hypergeometric;
mod negative_binomial;
mod poisson;
mod zipf;

pub use bernoulli::Bernoulli;
pub use binomial::Binomial;
#[cfg(feature = "alloc")]
pub use categorical::Categorical;
#[cfg(feature = "alloc")]
pub use categorical_of::CategoricalOf;
pub use discrete_uniform::DiscreteUniform;
pub use geometric::Geometric;
pub use hypergeometric::Hypergeometric;
pub use negative_binomial::NegativeBinomial;
pub use poisson::Poisson;
pub use zipf::Zipf;
