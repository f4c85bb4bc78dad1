//! Special functions, accurate at large and tiny arguments, in bounded time.
//!
//! They keep the crate's rules: a NaN point gives NaN, a probability that is NaN or outside [0, 1]
//! gives [`Error::Probability`], and a bad parameter gives [`Error::Parameter`]. At a pole, a
//! function gives its limit from the right. For the logarithms of the incomplete functions, use
//! `ln_cdf` and `ln_sf` of [`Gamma`] and [`Beta`].
//!
//! ```
//! use buffon_dist::special::{gamma_q, gamma_q_inv};
//!
//! let x = gamma_q_inv(2.5, 1e-200)?;
//! assert!((gamma_q(2.5, x)? / 1e-200 - 1.0).abs() < 1e-12);
//! # Ok::<(), buffon_dist::Error>(())
//! ```

pub(crate) mod bessel;
pub(crate) mod beta;
mod coefficients;
pub(crate) mod contingency;
pub(crate) mod double_length;
pub(crate) mod extreme_value;
mod fraction;
pub(crate) mod gamma;
pub(crate) mod gaussian;
#[doc(hidden)]
pub mod lanes;
pub(crate) mod marching;
pub(crate) mod noncentral;
mod one_variable;
pub(crate) mod polygamma;
pub(crate) mod polynomial;
pub(crate) mod power_sum;
pub(crate) mod power_tail;
pub(crate) mod quadrature;
pub(crate) mod real;
pub(crate) mod saddle;
pub(crate) mod short;

use core::f64::consts::{FRAC_1_SQRT_2, LN_2};

pub use one_variable::{digamma, erf, erfc, erfcx, gamma, ln_factorial, ln_gamma, trigamma};

use crate::error::Check;
use crate::{Beta, Error, Gamma};

/// The x with erf(x) = `y`.
///
/// # Errors
/// When `y` is NaN or outside [-1, 1].
pub fn erf_inv(y: f64) -> Result<f64, Error> {
    Check("erf_inv").that(y.abs() <= 1.0, "y", y, "between -1 and 1")?;
    if y.abs() <= 0.6 {
        Ok(gaussian::central_erf_inv(y))
    } else {
        Ok(erfc_inv(1.0 - y.abs())?.copysign(y))
    }
}

/// The x with erfc(x) = `y`, accurate down to the smallest float.
///
/// # Errors
/// When `y` is NaN or outside [0, 2].
pub fn erfc_inv(y: f64) -> Result<f64, Error> {
    Check("erfc_inv").that((0.0..=2.0).contains(&y), "y", y, "between 0 and 2")?;
    let tail = y.min(2.0 - y);
    if tail >= 0.4 {
        return Ok(gaussian::central_erf_inv(1.0 - y));
    }
    Ok((FRAC_1_SQRT_2 * gaussian::isf_of_ln(libm::log(tail) - LN_2)).copysign(1.0 - y))
}

/// ln B(a, b), without the cancellation of three `lgamma`s at large arguments.
///
/// # Errors
/// Unless `a` and `b` are positive and at most 1e300.
pub fn ln_beta(a: f64, b: f64) -> Result<f64, Error> {
    Check("ln_beta").shape("a", a)?;
    Check("ln_beta").shape("b", b)?;
    Ok(saddle::ln_beta(a, b))
}

/// The logarithm of the number of ways to choose `k` of `n`; negative infinity if `k` is above `n`.
pub fn ln_choose(n: u64, k: u64) -> f64 {
    match n.checked_sub(k) {
        None => f64::NEG_INFINITY,
        Some(rest) if rest.min(k) == 0 => 0.0,
        Some(rest) => {
            let (small, large) = (rest.min(k) as f64, rest.max(k) as f64);
            -libm::log(small) - saddle::ln_beta(small, large + 1.0)
        }
    }
}

/// Riemann's ζ(s).
///
/// # Errors
/// Unless `s` is above 1 and finite.
pub fn zeta(s: f64) -> Result<f64, Error> {
    Check("zeta").that(s > 1.0 && s.is_finite(), "s", s, "above 1 and finite")?;
    Ok(power_sum::power_sum(1, None, s))
}

/// The error of Stirling's formula, ln x! - ln(√(2πx) (x/e)ˣ) (Loader 2000).
///
/// # Errors
/// Unless `x` is positive and finite.
pub fn stirling_error(x: f64) -> Result<f64, Error> {
    Check("stirling_error").positive("x", x)?;
    Ok(saddle::stirling_error(x))
}

/// x ln(x / mean) + mean - x, accurate where x is close to the mean (Loader 2000). With
/// [`stirling_error`] it gives Poisson and binomial masses of any size.
///
/// # Errors
/// Unless `x` is finite and not negative, and `mean` positive and finite.
pub fn deviance(x: f64, mean: f64) -> Result<f64, Error> {
    Check("deviance").that(x >= 0.0 && x.is_finite(), "x", x, "finite and not negative")?;
    Check("deviance").positive("mean", mean)?;
    Ok(saddle::deviance(x, mean, x - mean))
}

/// The regularised lower incomplete gamma function P(a, x); 0 for negative x.
///
/// # Errors
/// Unless `a` is positive and at most 1e300.
pub fn gamma_p(a: f64, x: f64) -> Result<f64, Error> {
    Ok(gamma_of(a)?.cdf(x))
}

/// The regularised upper incomplete gamma function Q(a, x) = 1 - P(a, x).
///
/// # Errors
/// As [`gamma_p`].
pub fn gamma_q(a: f64, x: f64) -> Result<f64, Error> {
    Ok(gamma_of(a)?.sf(x))
}

/// The x with P(a, x) = `p`.
///
/// # Errors
/// As [`gamma_p`], and when `p` is no probability.
pub fn gamma_p_inv(a: f64, p: f64) -> Result<f64, Error> {
    Ok(gamma_of(a)?.quantile(p)?)
}

/// The x with Q(a, x) = `q`.
///
/// # Errors
/// As [`gamma_p`], and when `q` is no probability.
pub fn gamma_q_inv(a: f64, q: f64) -> Result<f64, Error> {
    Ok(gamma_of(a)?.isf(q)?)
}

/// The regularised incomplete beta function Iₓ(a, b); 0 below x = 0 and 1 above x = 1.
///
/// # Errors
/// Unless `a` and `b` are positive and at most 1e300.
pub fn beta_p(a: f64, b: f64, x: f64) -> Result<f64, Error> {
    Ok(beta_of(a, b)?.cdf(x))
}

/// The complement 1 - Iₓ(a, b).
///
/// # Errors
/// As [`beta_p`].
pub fn beta_q(a: f64, b: f64, x: f64) -> Result<f64, Error> {
    Ok(beta_of(a, b)?.sf(x))
}

/// The x with Iₓ(a, b) = `p`.
///
/// # Errors
/// As [`beta_p`], and when `p` is no probability.
pub fn beta_p_inv(a: f64, b: f64, p: f64) -> Result<f64, Error> {
    Ok(beta_of(a, b)?.quantile(p)?)
}

/// The x with 1 - Iₓ(a, b) = `q`.
///
/// # Errors
/// As [`beta_p`], and when `q` is no probability.
pub fn beta_q_inv(a: f64, b: f64, q: f64) -> Result<f64, Error> {
    Ok(beta_of(a, b)?.isf(q)?)
}

/// The family also takes limits, at which the function is not defined.
fn gamma_of(a: f64) -> Result<Gamma, Error> {
    Check("gamma").shape("shape", a)?;
    Gamma::with_rate(a, 1.0)
}

/// As [`gamma_of`].
fn beta_of(a: f64, b: f64) -> Result<Beta, Error> {
    Check("beta").shape("a", a)?;
    Check("beta").shape("b", b)?;
    Beta::new(a, b)
}
