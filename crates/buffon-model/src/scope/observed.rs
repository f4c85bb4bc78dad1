//! Observations that are exact, censored or missing. Each is known to lie between two ends, which are
//! equal where it is exact, and NaN where it is missing.

use alloc::format;

use buffon_autodiff::{Operand, Tape, kernel_in_lanes};

use crate::error::Fault;
use crate::laws::{Domain, Law, require, require_shape, sum};

/// What [`Scope::observe`](crate::Scope::observe) takes: any [`Operand`], or the result of
/// [`right_censored`], [`left_censored`] or [`interval_censored`]. In data of `Option<f64>`, a `None` is
/// missing: it adds nothing to the density, and is predicted like the rest.
#[derive(Clone, Copy, Debug)]
pub struct Observed<'a, 't> {
    pub(super) values: Operand<'a, 't>,
    censoring: Option<(Censoring, Operand<'a, 't>)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Censoring {
    Right,
    Left,
    Interval,
}

impl<'a, 't, T: Into<Operand<'a, 't>>> From<T> for Observed<'a, 't> {
    #[inline]
    fn from(values: T) -> Self {
        Self { values: values.into(), censoring: None }
    }
}

/// Values that were `seen` where that is 1 or `true`, and elsewhere are only known to be at least so
/// large, as when a study ends before the event.
///
/// ```
/// use buffon_model::prelude::*;
///
/// let (years, failed) = ([2.0, 5.0, 5.0], [true, false, false]);
/// let model = Model::new(|m| {
///     let rate = m.scalar("rate", flat().above(0.0));
///     m.observe("years", right_censored(&years, &failed), exponential(rate));
/// })?;
/// assert!((model.ln_density(&[0.1])? - (0.1_f64.ln() - 0.1 * 12.0)).abs() < 1e-14);
/// # Ok::<(), buffon_model::Error>(())
/// ```
pub fn right_censored<'a, 't>(
    values: impl Into<Operand<'a, 't>>,
    seen: impl Into<Operand<'a, 't>>,
) -> Observed<'a, 't> {
    Observed { values: values.into(), censoring: Some((Censoring::Right, seen.into())) }
}

/// Values that were `seen` where that is 1 or `true`, and elsewhere are only known to be at most so
/// large, as below a limit of detection.
pub fn left_censored<'a, 't>(
    values: impl Into<Operand<'a, 't>>,
    seen: impl Into<Operand<'a, 't>>,
) -> Observed<'a, 't> {
    Observed { values: values.into(), censoring: Some((Censoring::Left, seen.into())) }
}

/// Values that are known to lie from `low` to `high`. Equal ends are an exact value, and an end may be
/// infinite.
pub fn interval_censored<'a, 't>(
    low: impl Into<Operand<'a, 't>>,
    high: impl Into<Operand<'a, 't>>,
) -> Observed<'a, 't> {
    Observed { values: low.into(), censoring: Some((Censoring::Interval, high.into())) }
}

kernel_in_lanes! {
    /// `exact` where the ends are equal, and `other` elsewhere.
    ByEnds: |exact, other, low, high| if low == high { (exact, [1.0, 0.0]) } else { (other, [0.0, 1.0]) }
}

kernel_in_lanes! {
    /// An end, unless it is missing or equal to the other, where no mass need be found.
    Needed: |end, open, other| if (end == other) | end.is_nan() { (open, [0.0]) } else { (end, [1.0]) }
}

impl<'a, 't: 'a> Observed<'a, 't> {
    /// The log-likelihood of each independent part.
    pub(super) fn terms(
        &self,
        tape: Tape<'t>,
        law: &Law<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault> {
        let exact = law.terms(tape, &self.values)?;
        if self.is_exact() {
            return Ok(exact);
        }
        if exact.shape() != self.values.shape() {
            return Err(Fault::mistake(
                "entries of a random vector cannot be missing or censored; `impute` those that are missing",
            ));
        }
        let [low, high] = &self.ends(tape)?;
        let other = match self.censoring {
            None => 0.0.into(),
            Some(_) => {
                let from = tape.apply(&Needed, &[low, &f64::NEG_INFINITY.into(), high]);
                let to = tape.apply(&Needed, &[high, &f64::INFINITY.into(), low]);
                law.ln_mass(tape, [&from, &to])?
            }
        };
        Ok(tape.apply(&ByEnds, &[&exact, &other, low, high]))
    }

    /// Adds their sum to the tape's result, and returns it.
    #[inline]
    pub(super) fn add_total(&self, tape: Tape<'t>, law: &Law<'_, 't>) -> Result<f64, Fault> {
        match self.is_exact() {
            true => law.add_total(tape, &self.values, false),
            false => Ok(tape.add_term(sum(tape, &self.terms(tape, law)?, 1))),
        }
    }

    /// That it could have been observed: whatever the parameters with `only_data`, and else at these.
    pub(super) fn check(
        &self,
        tape: Tape<'t>,
        law: &Law<'_, 't>,
        only_data: bool,
    ) -> Result<(), Fault> {
        let (shape, is_data) = (self.values.shape(), self.values.is_data());
        if only_data && !is_data {
            return Ok(());
        }
        let second = self.censoring.map(|(_, second)| second);
        for given in
            [Some(self.values), second].iter().flatten().filter(|given| given.options().is_none())
        {
            if let Some((index, _)) = tape.vector(*given).position(f64::is_nan) {
                let advice = if is_data {
                    "; give a missing value as the `None` of an `Option<f64>`"
                } else {
                    ""
                };
                return Err(Fault::new(is_data, format!("it is NaN{advice}")).at(shape, index));
            }
        }
        if let Some((Censoring::Right | Censoring::Left, seen)) = &self.censoring {
            require(tape, seen, Domain::Flag, "whether it was seen")?;
        }
        let [low, high] = &self.ends(tape)?;
        if let Some((index, _)) = tape.vector(tape.minus(high, low)).position(|width| width < 0.0) {
            return Err(Fault::new(is_data, "the ends of its interval are the wrong way round")
                .at(shape, index));
        }
        law.check_support(tape, [low, high], is_data, only_data)
    }

    /// Whether nothing is known of an entry.
    pub(super) fn is_missing(&self, index: usize) -> bool {
        let is_none = |given: &Operand<'_, '_>| {
            given.options().is_some_and(|all| all.get(index) == Some(&None))
        };
        is_none(&self.values)
            && !matches!(&self.censoring, Some((Censoring::Interval, high)) if !is_none(high))
    }

    #[inline]
    fn is_exact(&self) -> bool {
        self.censoring.is_none() && self.values.options().is_none()
    }

    fn ends(&self, tape: Tape<'t>) -> Result<[Operand<'a, 't>; 2], Fault> {
        let (values, shape) = (self.values, self.values.shape());
        let Some((censoring, second)) = self.censoring else { return Ok([values; 2]) };
        require_shape(second.shape() == shape, shape, "censoring", &second)?;
        let unless_seen =
            |open: f64| tape.apply(&ByEnds, &[&values, &open.into(), &second, &1.0.into()]);
        Ok(match censoring {
            Censoring::Right => [values, unless_seen(f64::INFINITY)],
            Censoring::Left => [unless_seen(f64::NEG_INFINITY), values],
            Censoring::Interval => [values, second],
        })
    }
}
