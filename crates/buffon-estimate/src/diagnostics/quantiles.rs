//! Quantiles of chains, with their Monte Carlo errors.

use alloc::vec::Vec;

use buffon_dist::Beta;
use libm::{ceil, floor};

use super::Pooled;
use crate::{Error, Estimate, Warning, Warnings};

/// The standard errors from the middle of a 95% interval to its end, rounded down.
const REACH: f64 = 1.959;

/// The quantiles of one or more chains of equal length, interpolated linearly.
///
/// The share of draws below a quantile is a chain's average, with an error and warnings. The
/// quantile's interval is made to cover the draws within that share's interval, so it holds for
/// skewed and discrete quantities too, and is somewhat wider than ArviZ's.
///
/// # Errors
/// Unless each probability is strictly between 0 and 1, and as for [`Summary::of`](super::Summary::of).
pub fn quantiles(
    chains: &[impl AsRef<[f64]>],
    probabilities: &[f64],
) -> Result<Vec<Estimate>, Error> {
    let pooled = Pooled::of(chains)?;
    let sorted = in_order(&pooled.draws);
    probabilities.iter().map(|&probability| estimate(&pooled, &sorted, probability)).collect()
}

fn estimate(pooled: &Pooled, sorted: &[f64], probability: f64) -> Result<Estimate, Error> {
    let inside = probability > 0.0 && probability < 1.0;
    Error::require(inside, "a quantile's probability", probability, "between 0 and 1")?;
    let value = quantile(sorted, probability);
    let at_top = sorted.last() == Some(&value);
    let share = pooled.mean_of(|x| f64::from(x < value || (x == value && !at_top)))?;

    let (below, reach) = (share.value(), 0.5 * (share.interval().end() - share.interval().start()));
    let effective =
        if reach > 0.0 { below * (1.0 - below) * (REACH / reach) * (REACH / reach) } else { 1.0 };
    let [low, high] = bracket(sorted, probability, effective, [0.025, 0.975])?;
    let std_error = (value - low).max(high - value).max(0.0) / REACH;
    // A share has no heavy tail: what looks like one is a few long visits.
    let visits = share.warnings().contains(Warning::InfiniteVariance);
    let few = visits || effective * probability.min(1.0 - probability) < 3.0;
    Ok(Estimate::new(value * pooled.unit, std_error * pooled.unit, share.samples())?
        .with_effective_samples(share.effective_samples())
        .with_warnings(share.without_warning(Warning::InfiniteVariance).warnings())
        .with_warnings(Warnings::when(few && reach > 0.0, Warning::FewEffectiveSamples)))
}

pub(super) fn in_order(draws: &[f64]) -> Vec<f64> {
    let mut sorted = draws.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

/// Rounded as NumPy's median is, since a last bit there decides ties among the folded draws.
pub(super) fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let place = probability * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[floor(place) as usize], sorted[ceil(place) as usize]);
    if probability == 0.5 {
        0.5 * (low + high)
    } else {
        low + (high - low) * (place - floor(place))
    }
}

/// The draws that the true quantile is below with the two `chances`, if all are worth `effective`
/// independent ones.
pub(super) fn bracket(
    sorted: &[f64],
    probability: f64,
    effective: f64,
    chances: [f64; 2],
) -> Result<[f64; 2], buffon_dist::Error> {
    let share = Beta::new(probability * effective + 1.0, (1.0 - probability) * effective + 1.0)?;
    let place = |p: f64| share.quantile(p).map(|share| share * sorted.len() as f64 - 1.0);
    let (low, high) = (floor(place(chances[0])?) as usize, ceil(place(chances[1])?) as usize);
    Ok([sorted[low], sorted[high.min(sorted.len() - 1)]])
}
