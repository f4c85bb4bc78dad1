//! Whether Markov chains have converged, and what their draws are worth.
//!
//! The figures follow Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021, "Rank-normalization,
//! folding, and localization"), and equal those of ArviZ. Where ArviZ calls a constant chain perfect,
//! they are absent instead; they do not depend on the draws' units; and one chain gets an R-hat.
//!
//! ```
//! use buffon_core::{Streams, Xoshiro256x8, transform::fill_normal};
//! use buffon_estimate::diagnostics::Summary;
//!
//! let mut chains = [[0.0; 1000]; 4];
//! for (index, chain) in (0..).zip(&mut chains) {
//!     fill_normal(&mut Xoshiro256x8::from_stream(1, index), chain);
//! }
//! let summary = Summary::of(&chains)?;
//! assert!(summary.rhat.unwrap() < 1.01 && summary.warnings().is_empty());
//! # Ok::<(), buffon_estimate::Error>(())
//! ```

mod autocovariance;
mod halves;
mod pooled;
mod quantiles;
mod summary;
mod table;

use alloc::vec::Vec;

use pooled::Pooled;
pub use quantiles::quantiles;
pub use summary::Summary;
pub use table::SummaryTable;

use crate::{Error, RunningMean};

/// The autocorrelation of a chain at every lag from 0, in O(n log n) time.
///
/// # Errors
/// With fewer than two draws, one that is not finite, or a chain that never moves.
pub fn autocorrelation(chain: &[f64]) -> Result<Vec<f64>, Error> {
    Error::require_samples(chain.len() as u64, 2)?;
    let unit = unit_of(chain)?;
    if is_constant(chain) {
        return Err(Error::Undefined("every draw is the same"));
    }
    let scaled: Vec<f64> = chain.iter().map(|x| x / unit).collect();
    let covariances = autocovariance::mean_autocovariance(&scaled, scaled.len());
    Ok(covariances.iter().map(|covariance| covariance / covariances[0]).collect())
}

/// The E-BFMI of one Hamiltonian chain (Betancourt 2016): the squared changes of its energy over
/// the squared deviations. Below 0.3, fresh momenta are too weak to carry it to the tails.
///
/// There is none if an energy is not finite, or all are the same.
pub fn energy_fraction(energies: &[f64]) -> Option<f64> {
    let unit = unit_of(energies).ok().filter(|_| !is_constant(energies))?;
    let scaled: Vec<f64> = energies.iter().map(|energy| energy / unit).collect();
    let changes: f64 =
        scaled.windows(2).map(|pair| (pair[1] - pair[0]) * (pair[1] - pair[0])).sum();
    Some(changes / (moments(&scaled).1 * (scaled.len() - 1) as f64))
}

/// The rank of each draw among them all, from 1, with ties averaged. Chains that agree have evenly
/// spread ranks. NaN ranks last.
pub fn ranks(draws: &[f64]) -> Vec<f64> {
    let comparable = |x: f64| if x.is_nan() { f64::NAN } else { x };
    let mut order: Vec<(f64, usize)> = draws.iter().map(|&x| comparable(x)).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut ranks, mut before) = (alloc::vec![0.0; draws.len()], 0.0);
    for tied in order.chunk_by(|a, b| a.0 == b.0) {
        tied.iter().for_each(|&(_, draw)| ranks[draw] = before + 0.5 * (tied.len() + 1) as f64);
        before += tied.len() as f64;
    }
    ranks
}

/// A power of two near the largest draw. Dividing by it is exact, and keeps powers in range.
fn unit_of(draws: &[f64]) -> Result<f64, Error> {
    let mut largest = f64::MIN_POSITIVE;
    for (&value, draw) in draws.iter().zip(0..) {
        if !value.is_finite() {
            return Err(Error::InvalidValue { source: "the chain", value, draw });
        }
        largest = largest.max(value.abs());
    }
    Ok(libm::scalbn(1.0, libm::ilogb(largest)))
}

fn is_constant(draws: &[f64]) -> bool {
    draws.iter().all(|&x| x == draws[0])
}

/// The mean and the variance.
fn moments(values: &[f64]) -> (f64, f64) {
    let mut moments = RunningMean::new();
    moments.push_all(values);
    (moments.mean().unwrap_or(0.0), moments.variance().unwrap_or(0.0))
}
