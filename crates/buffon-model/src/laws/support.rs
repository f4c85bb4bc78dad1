//! From a prior's support to the constraint under which its parameter is sampled.
//!
//! The constraints of `buffon-mcmc` have fixed bounds. A parameter whose bounds vary, by entry or with
//! other parameters, is sampled as its distance from its one bound, or as its share of the way between two.

use alloc::format;

use buffon_autodiff::kernel::{Kernel, Larger, Smaller};
use buffon_autodiff::{Operand, Scalar, Shape, Tape, kernel_in_lanes};
use buffon_core::math::ln;
use buffon_mcmc::Constraint;

use super::density::sum;
use super::family::{Facts, Family};
use super::{Domain, Kind, Law};
use crate::error::Fault;

const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// How a parameter is sampled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sampling {
    pub constraint: Constraint,
    /// Whether the constraint holds for its place between bounds that vary.
    pub is_stretched: bool,
}

impl Sampling {
    pub const FREE: Self = Self { constraint: Constraint::Real, is_stretched: false };
}

kernel_in_lanes! {
    Stretch: |share, low, high| (low + share * (high - low), [high - low, 1.0 - share, share])
}

kernel_in_lanes! {
    Share: |x, low, high| ((x - low) / (high - low), [])
}

kernel_in_lanes! {
    LnWidth: |low, high| (ln(high - low), [-1.0 / (high - low), 1.0 / (high - low)])
}

fn is_open(bound: &Operand<'_, '_>, side: usize) -> bool {
    bound.number() == Some(UNBOUNDED[side])
}

impl<'a, 't: 'a> Law<'a, 't> {
    #[inline(always)]
    pub(crate) fn sampling(&self, tape: Tape<'t>) -> Result<Sampling, Fault> {
        use Constraint::*;
        let fixed = |constraint| Ok(Sampling { constraint, is_stretched: false });
        let varying = |constraint| Ok(Sampling { constraint, is_stretched: true });
        if self.is_discrete() {
            return Err(Fault::mistake(
                "a parameter must be continuous; sum a discrete one out, as `mixture` and `hidden_markov` do",
            ));
        }
        let numbers = match self.kind {
            Kind::Joint(joint) => return fixed(self.within.or(joint.constraint()).unwrap_or(Real)),
            // The usual case, without the tape.
            Kind::Family(Family {
                facts: Facts { support: Domain::Real, ends: [None, None], .. },
                ..
            })
            | Kind::Flat => [self.bounds[0].number(), self.bounds[1].number()],
            _ => self.ends(tape).each_ref().map(Operand::number),
        };
        let is_open = [numbers[0] == Some(UNBOUNDED[0]), numbers[1] == Some(UNBOUNDED[1])];
        match (self.within, numbers, is_open) {
            (Some(Ordered), _, [true, true]) => fixed(Ordered),
            (Some(Ordered), [Some(0.0), _], [_, true]) => fixed(PositiveOrdered),
            (Some(Ordered), _, [_, true]) if self.ends(tape)[0].shape() == Shape::Scalar => {
                varying(PositiveOrdered)
            }
            (Some(Ordered), ..) => Err(Fault::mistake(
                "an ordered parameter may have one lower bound, and no upper one; take cumulative sums of a simplex instead",
            )),
            (Some(constraint), ..) => fixed(constraint),
            (_, _, [true, true]) => fixed(Real),
            (_, [Some(low), Some(high)], _) if !(low < high) => Err(Fault::mistake(format!(
                "its lower bound {low:?} is not below its upper bound {high:?}"
            ))),
            (_, [Some(low), _], [_, true]) => fixed(if low == 0.0 { Positive } else { Above(low) }),
            (_, [_, Some(high)], [true, _]) => fixed(Below(high)),
            (_, [Some(low), Some(high)], _) => fixed(Between(low, high)),
            (_, _, [false, false]) => varying(Between(0.0, 1.0)),
            _ => varying(Positive),
        }
    }

    /// A parameter whose bounds vary, from what is sampled; and the logarithm of the Jacobian.
    pub(crate) fn stretch(
        &self,
        tape: Tape<'t>,
        sampled: &Operand<'t, 't>,
    ) -> (Operand<'t, 't>, Scalar<'t>) {
        match &self.ends(tape) {
            [low, high] if is_open(high, 1) => (tape.plus(low, sampled), tape.scalar(0.0)),
            [low, high] if is_open(low, 0) => (tape.minus(high, sampled), tape.scalar(0.0)),
            [low, high] => {
                let ln_jacobian =
                    sum(tape, &tape.apply(&LnWidth, &[low, high]), sampled.shape().entries());
                (tape.apply(&Stretch, &[sampled, low, high]), ln_jacobian)
            }
        }
    }

    /// The inverse of that, without derivatives.
    pub(crate) fn shrink(&self, tape: Tape<'t>, value: &Operand<'t, 't>) -> Operand<'t, 't> {
        match &self.ends(tape) {
            [low, high] if is_open(high, 1) => tape.minus(value, low),
            [low, high] if is_open(low, 0) => tape.minus(high, value),
            [low, high] => tape.apply(&Share, &[value, low, high]),
        }
    }

    #[inline(always)]
    pub(crate) fn is_discrete(&self) -> bool {
        match self.kind {
            Kind::Flat => false,
            Kind::Family(family) => family.facts.support.is_discrete(),
            Kind::Joint(joint) => joint.constraint().is_none(),
            Kind::Mixture(components) => {
                components.first().is_some_and(|first| first.is_discrete())
            }
        }
    }

    /// The least and the greatest value. Each is a plain number if all that it comes from are.
    pub(super) fn ends(&self, tape: Tape<'t>) -> [Operand<'a, 't>; 2] {
        let inner: [&dyn Kernel; 2] = [&Larger, &Smaller];
        [0, 1].map(|side| match self.kind {
            Kind::Flat | Kind::Joint(_) => self.bounds[side],
            Kind::Family(family) => {
                let facts = &family.facts;
                let own = facts.ends[side]
                    .map_or(facts.support.ends()[side].into(), |at| self.parameters[at]);
                match (is_open(&own, side), is_open(&self.bounds[side], side)) {
                    (true, _) => self.bounds[side],
                    (_, true) => own,
                    _ => extreme(tape, inner[side], [own, self.bounds[side]]),
                }
            }
            Kind::Mixture(components) => {
                let ends = components.iter().map(|component| component.ends(tape)[side]);
                let outer = |a, b| match is_open(&a, side) || is_open(&b, side) {
                    true => UNBOUNDED[side].into(),
                    false => extreme(tape, inner[1 - side], [a, b]),
                };
                ends.reduce(outer).unwrap_or(UNBOUNDED[side].into())
            }
        })
    }
}

fn extreme<'t>(
    tape: Tape<'t>,
    kernel: &dyn Kernel,
    [a, b]: [Operand<'_, 't>; 2],
) -> Operand<'t, 't> {
    let found = tape.apply(kernel, &[&a, &b]);
    if a.number().and(b.number()).is_some() { tape.scalar(found).value().into() } else { found }
}
