//! Pearson's chi-squared test.

use alloc::vec::Vec;

use super::{Pairing, TestResult};
use crate::error::Check;
use crate::fit::FitError;
use crate::variates::weights;
use crate::{ChiSquared, Error, Value};

/// The least count that a cell must expect for the statistic to be near its limit.
const LEAST_EXPECTED: f64 = 5.0;

/// Tests counts of exclusive outcomes against weights, which need not sum to 1.
///
/// The p-value is that of a large sample. So that it holds, outcomes that expect fewer than five
/// are pooled, from the rarest up.
///
/// ```
/// let peas = buffon_dist::fit::chi_squared_of_counts(&[315, 108, 101, 32], &[9.0, 3.0, 3.0, 1.0])?;
/// assert!((peas.statistic() - 0.470).abs() < 1e-3 && peas.p_value() > 0.9);
/// # Ok::<(), buffon_dist::fit::FitError>(())
/// ```
///
/// # Errors
/// Unless each count has a weight, finite and not negative; or when fewer than two cells are left.
pub fn chi_squared_of_counts(counts: &[u64], weights: &[f64]) -> Result<TestResult, FitError> {
    let (weights, matches) = (weights::checked(weights)?, counts.len() == weights.len());
    Check("chi-squared test").count(
        matches,
        "the number of weights",
        weights.len() as u64,
        "that of the counts",
    )?;
    let size: f64 = counts.iter().map(|&count| count as f64).sum();
    let largest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let total: f64 = weights.iter().map(|weight| weight / largest).sum();
    let expected = weights.iter().map(|weight| weight / largest / total * size);
    let mut cells: Vec<(f64, f64)> =
        counts.iter().map(|&count| count as f64).zip(expected).collect();
    if cells.iter().any(|&(seen, due)| seen > 0.0 && due == 0.0) {
        return Ok(TestResult::by_formula(f64::INFINITY, 0.0));
    }
    cells.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (statistic, cells) = pooled(cells)?;
    Ok(TestResult::by_formula(statistic, p_value(statistic, cells)))
}

/// Also gives the number of cells.
pub(super) fn statistic<V: Value>(pairing: &Pairing<'_, V>) -> Result<(f64, usize), FitError> {
    let Pairing { sample, distribution, .. } = pairing;
    let wanted =
        (2.0 * libm::pow(sample.size, 0.4)).min(sample.size / LEAST_EXPECTED).min(50.0) as u32;
    let (mut rest, mut cells, mut reached) = (sample.pairs().peekable(), Vec::new(), 0.0);
    for cell in 1..wanted {
        let edge =
            distribution.quantile(f64::from(cell) / f64::from(wanted)).map_err(Error::from)?;
        // A large step gets a cell of its own.
        for edge in pairing.before(edge).into_iter().chain([edge]) {
            let inside = core::iter::from_fn(|| rest.next_if(|&(x, _)| x <= edge.to_f64()));
            let up_to = distribution.cdf(edge).max(reached);
            cells.push((inside.map(|(_, count)| count).sum(), sample.size * (up_to - reached)));
            reached = up_to;
        }
    }
    cells.push((rest.map(|(_, count)| count).sum(), sample.size * (1.0 - reached)));
    pooled(cells)
}

/// Joins neighbours, given as what they have seen and what they expect, until each expects enough.
fn pooled(cells: Vec<(f64, f64)>) -> Result<(f64, usize), FitError> {
    let (mut full, mut open) = (Vec::<(f64, f64)>::new(), (0.0, 0.0));
    for (seen, due) in cells {
        open = (open.0 + seen, open.1 + due);
        if open.1 >= LEAST_EXPECTED - 1e-6 {
            full.push(core::mem::take(&mut open));
        }
    }
    let [_, .., last] = &mut full[..] else { return Err(FitError::TooFew) };
    *last = (last.0 + open.0, last.1 + open.1);
    Ok((full.iter().map(|(seen, due)| (seen - due) * (seen - due) / due).sum(), full.len()))
}

pub(super) fn p_value(statistic: f64, cells: usize) -> f64 {
    ChiSquared::new((cells - 1) as f64).map_or(f64::NAN, |law| law.sf(statistic))
}
