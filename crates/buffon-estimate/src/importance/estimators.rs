//! The importance-sampling estimators (Owen 2013, "Monte Carlo theory, methods and examples",
//! chapter 9).

use buffon_core::Xoshiro256x8;
use buffon_core::math::{exp, sqrt};
use buffon_dist::{Density, Distribution};

use super::Proposed;
use crate::accumulate::{Caution, ScaledMean, rows, with_column};
use crate::estimators::{Estimator, Reader, Scrutiny, batches};
use crate::{Accumulator, Error, Estimate, Run, WeightedMean};

/// The weighted mean, and the weights and weighted deviations for the sake of their tails.
pub(super) type SelfNormalised<const KEPT: usize = 256> = (WeightedMean, [ScaledMean<KEPT>; 2]);

pub(super) fn no_draws<const KEPT: usize>() -> SelfNormalised<KEPT> {
    (WeightedMean::new(), [const { ScaledMean::new() }; 2])
}

pub(super) fn push_weighted<const KEPT: usize>(
    (mean, [weights, deviations]): &mut SelfNormalised<KEPT>,
    first: u64,
    [ln_weights, values]: [&[f64]; 2],
) {
    ln_weights.iter().zip(values).for_each(|(&ln_weight, &value)| mean.push(ln_weight, value));
    weights.push_all(first, ln_weights, |_| 1.0);
    deviations.push_all(first, ln_weights, |row| values[row] - mean.centre());
}

pub(super) fn read_self_normalised<const KEPT: usize>(
    (mean, tails): &SelfNormalised<KEPT>,
    scrutiny: Scrutiny,
) -> Result<Estimate, Error> {
    with_tails(mean.unexamined()?, tails, scrutiny)
}

fn with_tails<const KEPT: usize>(
    estimate: Estimate,
    tails: &[ScaledMean<KEPT>],
    scrutiny: Scrutiny,
) -> Result<Estimate, Error> {
    let cautions = tails.iter().map(ScaledMean::caution);
    scrutiny.examine(estimate, || cautions.fold(Caution::default(), Caution::and))
}

/// The value is not asked for where it has no weight, since it may be undefined there.
#[inline]
pub(super) fn weighted_value(
    ln_weight: f64,
    value: impl FnOnce() -> f64,
    number: u64,
) -> Result<[f64; 2], Error> {
    let value = if ln_weight > f64::NEG_INFINITY { Error::finite(value(), number)? } else { 0.0 };
    Ok([ln_weight, value])
}

/// From the mean weights a and b and their mean product, by the delta method.
fn read_ln_ratio<const KEPT: usize>(
    tally: &[ScaledMean<KEPT>; 3],
    scrutiny: Scrutiny,
) -> Result<Estimate, Error> {
    let (a, b) = (tally[0].ln_mean()?, tally[1].ln_mean()?);
    let overlap = tally[2].ln_mean().map_or(0.0, |ab| exp(ab.value() - a.value() - b.value()));
    let covariance = (overlap - 1.0) / (a.samples() - 1) as f64;
    let variance = a.std_error() * a.std_error() + b.std_error() * b.std_error() - 2.0 * covariance;
    let effective = a.effective_samples().min(b.effective_samples());
    let mut ratio = Estimate::new(a.value() - b.value(), sqrt(variance.abs()), a.samples())?
        .with_effective_samples(effective);
    for part in [a, b].iter().filter(|part| part.std_error() > 0.0) {
        ratio = ratio.with_warnings(part.warnings());
    }
    with_tails(ratio, &tally[..2], scrutiny)
}

impl<const KEPT: usize> Run<'_, KEPT> {
    /// The integral of `function` × exp(`ln_target`) by simple importance sampling: the expectation
    /// of `function`, if the target is normalised. It is unbiased.
    ///
    /// The proposal's density must be normalised, and positive wherever the integrand is not zero.
    /// `function` is not called where the target is zero. The effective samples are Kong's, taken
    /// over weight × |`function`|.
    ///
    /// # Errors
    /// When the proposal's density is zero at its own draw, a log-density is NaN or +∞, or the
    /// result is beyond the range of `f64`; and see [`Run`].
    pub fn importance_mean<T>(
        &self,
        proposal: &(impl Distribution<T> + Density<T> + Sync),
        ln_target: impl Fn(&T) -> f64 + Sync,
        function: impl Fn(&T) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        self.over_pairs(
            ("importance mean", None),
            &|| [ScaledMean::<KEPT>::new()],
            &|tally, scrutiny| with_tails(tally[0].mean()?, tally, scrutiny),
            weighted_values(proposal, ln_target, function),
            |[mean], first, [ln_weights, values]| {
                mean.push_all(first, ln_weights, |row| values[row])
            },
        )
    }

    /// The expectation of `function` under the target, by self-normalised importance sampling.
    /// Either density may be unnormalised. It is biased by O(1/n), and consistent.
    ///
    /// # Errors
    /// When no draw had weight, and as for [`importance_mean`](Self::importance_mean).
    pub fn self_normalised_mean<T>(
        &self,
        proposal: &(impl Distribution<T> + Density<T> + Sync),
        ln_target: impl Fn(&T) -> f64 + Sync,
        function: impl Fn(&T) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        let draw = weighted_values(proposal, ln_target, function);
        self.self_normalised(draw)
    }

    /// The self-normalised mean of draws that come with their own weights, as in likelihood
    /// weighting. `draw` returns `(ln_weight, value)`.
    ///
    /// # Errors
    /// When no draw had weight or a log-weight is NaN or +∞, and see [`Run`].
    pub fn weighted_mean(
        &self,
        draw: impl Fn(&mut Xoshiro256x8) -> (f64, f64) + Sync,
    ) -> Result<Estimate, Error> {
        let draw = |rng: &mut Xoshiro256x8, number| {
            let (ln_weight, value) = draw(rng);
            weighted_value(Error::logarithm("the log-weight", ln_weight, number)?, || value, number)
        };
        self.self_normalised(draw)
    }

    /// The logarithm of the integral of exp(`ln_target`), however large or small. With an
    /// unnormalised proposal it is the logarithm of the ratio of the two integrals.
    ///
    /// # Errors
    /// As for [`self_normalised_mean`](Self::self_normalised_mean).
    pub fn ln_normaliser<T>(
        &self,
        proposal: &(impl Distribution<T> + Density<T> + Sync),
        ln_target: impl Fn(&T) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        self.over_pairs(
            ("normaliser", None),
            &|| [ScaledMean::<KEPT>::new()],
            &|tally, scrutiny| with_tails(tally[0].ln_mean()?, tally, scrutiny),
            weighted_values(proposal, ln_target, |_| 1.0),
            |[mean], first, [ln_weights, _]| mean.push_all(first, ln_weights, |_| 1.0),
        )
    }

    /// The logarithm of the ratio of two targets' integrals, such as a Bayes factor, from the same
    /// draws. The proposal may be unnormalised.
    ///
    /// # Errors
    /// As for [`self_normalised_mean`](Self::self_normalised_mean).
    pub fn ln_normaliser_ratio<T>(
        &self,
        proposal: &(impl Distribution<T> + Density<T> + Sync),
        ln_numerator: impl Fn(&T) -> f64 + Sync,
        ln_denominator: impl Fn(&T) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        let draw = |rng: &mut Xoshiro256x8, number| {
            let proposed = Proposed::draw(proposal, rng, number)?;
            Ok([proposed.ln_weight(&ln_numerator)?, proposed.ln_weight(&ln_denominator)?])
        };
        let push = |tally: &mut [ScaledMean<KEPT>; 3], first, [a, b]: [&[f64]; 2]| {
            with_column::<KEPT, _>(0.0, |products| {
                let products = &mut products[..a.len()];
                products.iter_mut().zip(a.iter().zip(b)).for_each(|(ab, (a, b))| *ab = a + b);
                for (mean, ln_weights) in tally.iter_mut().zip([a, b, products]) {
                    mean.push_all(first, ln_weights, |_| 1.0);
                }
            })
        };
        let empty = || [const { ScaledMean::new() }; 3];
        self.over_pairs(("normaliser ratio", None), &empty, &read_ln_ratio, draw, push)
    }

    fn self_normalised(
        &self,
        draw: impl Fn(&mut Xoshiro256x8, u64) -> Result<[f64; 2], Error> + Sync,
    ) -> Result<Estimate, Error> {
        let upgrade: fn(&mut SelfNormalised<KEPT>) =
            |(_, [_, deviations])| deviations.forget_if_tame();
        self.over_pairs(
            ("weighted mean", Some(upgrade)),
            &no_draws,
            &read_self_normalised,
            draw,
            push_weighted,
        )
    }

    /// Gathers two numbers from each draw into columns, and hands them to the tally.
    fn over_pairs<A: Accumulator>(
        &self,
        (name, upgrade): (&'static str, Option<fn(&mut A)>),
        empty: &(dyn Fn() -> A + Sync),
        read: Reader<'_, A>,
        draw: impl Fn(&mut Xoshiro256x8, u64) -> Result<[f64; 2], Error> + Sync,
        push: impl Fn(&mut A, u64, [&[f64]; 2]) + Sync,
    ) -> Result<Estimate, Error> {
        Estimator::new(name, empty, read, |block, rng, tally| {
            with_column::<KEPT, _>(0.0, |left| {
                with_column::<KEPT, _>(0.0, |right| {
                    for (first, count) in batches(block, rows::<KEPT>()) {
                        for row in 0..count {
                            [left[row], right[row]] = draw(rng, first + row as u64)?;
                        }
                        push(tally, first, [&left[..count], &right[..count]]);
                    }
                    Ok(())
                })
            })
        })
        .upgrading(upgrade)
        .run(self)
    }
}

fn weighted_values<T>(
    proposal: &(impl Distribution<T> + Density<T> + Sync),
    ln_target: impl Fn(&T) -> f64 + Sync,
    function: impl Fn(&T) -> f64 + Sync,
) -> impl Fn(&mut Xoshiro256x8, u64) -> Result<[f64; 2], Error> + Sync {
    move |rng, number| {
        let proposed = Proposed::draw(proposal, rng, number)?;
        weighted_value(proposed.ln_weight(&ln_target)?, || function(&proposed.value), number)
    }
}
