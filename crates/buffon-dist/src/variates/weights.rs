//! Lists of weights, as the samplers that take one check them.

use alloc::vec::Vec;
use core::borrow::Borrow;

use crate::Error;

/// The weights, if all are finite and not negative.
pub(crate) fn checked(weights: impl IntoIterator<Item: Borrow<f64>>) -> Result<Vec<f64>, Error> {
    let weights: Vec<f64> = weights.into_iter().map(|weight| *weight.borrow()).collect();
    let holds = |weight| (0.0..=f64::MAX).contains(&weight);
    Error::check_entries("weight", &weights, "finite and not negative", holds)?;
    Ok(weights)
}

/// The logarithms less the largest of them.
pub(crate) fn relative_logarithms(
    ln_weights: impl IntoIterator<Item: Borrow<f64>>,
) -> Result<Vec<f64>, Error> {
    let mut values: Vec<f64> = ln_weights.into_iter().map(|ln| *ln.borrow()).collect();
    let holds = |ln| ln < f64::INFINITY;
    Error::check_entries("log-weight", &values, "finite or negative infinity", holds)?;
    let largest = values.iter().copied().fold(f64::MIN, f64::max);
    values.iter_mut().for_each(|ln| *ln -= largest);
    Ok(values)
}

/// Weights in proportion to the exponentials, the largest of them 1.
pub(crate) fn from_logarithms(
    ln_weights: impl IntoIterator<Item: Borrow<f64>>,
) -> Result<Vec<f64>, Error> {
    let mut values = relative_logarithms(ln_weights)?;
    buffon_core::math::exp_in_place(&mut values);
    Ok(values)
}
