//! The loop that every rejection sampler runs, and the public face that they share.

use buffon_core::transform;
use rand::Rng;

use crate::SampleError;
use crate::error::sample::LOGARITHM;

/// A bound may be too small by this share, beyond the rounding of the terms themselves.
const ROUNDING: f64 = 1e-9;

/// Keeps `point` with probability exp(`ln_target` - `ln_proposal` - `ln_bound`).
#[inline]
pub(super) fn judge<T, R: Rng + ?Sized>(
    rng: &mut R,
    point: T,
    (name, ln_target): (&'static str, f64),
    ln_proposal: f64,
    ln_bound: f64,
) -> Result<Option<T>, SampleError<T>> {
    let invalid =
        |name, point, value| SampleError::Function { name, point, value, allowed: LOGARITHM };
    if ln_target.is_nan() {
        return Err(invalid(name, point, ln_target));
    } else if ln_proposal.is_nan() {
        return Err(invalid("proposal's log-density", point, ln_proposal));
    } else if ln_target == f64::NEG_INFINITY {
        return Ok(None);
    }
    // NaN where a draw has rounded onto a pole of both densities; it is then kept.
    let ln_needed = ln_target - ln_proposal;
    let slack = ROUNDING + 8.0 * f64::EPSILON * ln_target.abs().min(f64::MAX);
    if ln_needed > ln_bound + slack {
        return Err(SampleError::BoundTooSmall { point, ln_needed, ln_bound });
    }
    Ok((!(transform::exponential(rng) < ln_bound - ln_needed)).then_some(point))
}

/// The first point that `attempt` keeps, and the number of attempts.
#[inline]
pub(super) fn first_kept<T>(
    budget: u64,
    mut attempt: impl FnMut() -> Result<Option<T>, SampleError<T>>,
) -> Result<(T, u64), SampleError<T>> {
    for failures in 0..budget {
        if let Some(point) = attempt()? {
            return Ok((point, failures + 1));
        }
    }
    Err(SampleError::Exhausted { attempts: budget })
}

/// Gives `sample`, `fill` and `with_budget` to a type that has the fields `budget` and `ln_bound`,
/// and a method `attempt`.
macro_rules! rejection_sampler {
    ($type:ident<P, F> where $($bounds:tt)+) => {
        impl<P, F> $type<P, F> {
            /// Allows this many proposals for each draw, in place of ten million.
            #[must_use]
            pub fn with_budget(self, budget: u64) -> Self {
                Self { budget, ..self }
            }

            /// Fills `out` with draws, and reports the share of the proposals that were kept.
            ///
            /// # Errors
            /// As soon as a draw fails. Discard `out` then.
            pub fn fill<T, R: rand::Rng + ?Sized>(&self, rng: &mut R, out: &mut [T]) -> Result<super::Acceptance, $crate::SampleError<T>>
            where $($bounds)+
            {
                let mut proposed = 0;
                for slot in out.iter_mut() {
                    let (point, attempts) = super::attempts::first_kept(self.budget, || self.attempt(rng))?;
                    *slot = point;
                    proposed += attempts;
                }
                Ok(super::Acceptance { accepted: out.len() as u64, proposed, ln_bound: self.ln_bound })
            }
        }

        impl<T, P, F> $crate::Distribution<Result<T, $crate::SampleError<T>>> for $type<P, F>
        where $($bounds)+
        {
            #[inline]
            fn sample<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Result<T, $crate::SampleError<T>> {
                super::attempts::first_kept(self.budget, || self.attempt(rng)).map(|kept| kept.0)
            }
        }
    };
}
pub(super) use rejection_sampler;
