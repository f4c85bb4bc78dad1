//! A law's log-density, with its truncation, mixing and constraint.

use core::f64::consts::LN_2;

use buffon_autodiff::kernel::{Inputs, Kernel, Larger, LnAddExp, Smaller};
use buffon_autodiff::{Operand, Scalar, Shape, Tape, kernel_in_lanes};
use buffon_core::math::ln;
use buffon_dist::special::lanes::{LN_SQRT_TAU, ln_factorial};
use buffon_mcmc::Constraint;

use super::continuous::is_normal;
use super::family::Family;
use super::vectors::{as_rows, rows_and_columns};
use super::{Kind, Law};
use crate::error::Fault;

kernel_in_lanes! {
    /// A term where x is within two bounds, and -∞ elsewhere.
    Inside: |term, x, low, high| {
        if (x < low) | (x > high) { (f64::NEG_INFINITY, [0.0]) } else { (term, [1.0]) }
    }
}

kernel_in_lanes! {
    Logarithm: |x| (ln(x), [1.0 / x])
}

struct Mass(&'static Family);

impl Kernel for Mass {
    fn at(&self, inputs: Inputs, active: u8) -> (f64, Inputs) {
        self.0.functions.ln_mass(inputs, active)
    }
}

impl<'t> Law<'_, 't> {
    /// The log-density of each independent part of `x`.
    pub(crate) fn terms(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault> {
        let ([a, b, c], [low, high]) = (&self.parameters, &self.bounds);
        let whole = match self.kind {
            Kind::Flat => 0.0.into(),
            Kind::Family(family) => {
                tape.apply(family.functions, &[x, a, b, c][..family.facts.parameters.len() + 1])
            }
            Kind::Joint(joint) => return joint.terms(tape, x, self),
            Kind::Mixture(components) => return mixed(tape, components, |one| one.terms(tape, x)),
        };
        let terms = match self.ln_normaliser(tape) {
            Some(ln_normaliser) => tape.minus(&whole, &ln_normaliser),
            None if matches!(self.kind, Kind::Flat) => whole,
            None => return Ok(whole),
        };
        Ok(tape.apply(&Inside, &[&terms, x, low, high]))
    }

    /// Adds the sum of those to the tape's result, and returns it. `is_inside` promises that `x` is within
    /// the bounds.
    #[inline(always)]
    pub(crate) fn add_total(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
        is_inside: bool,
    ) -> Result<f64, Fault> {
        let ([a, b, c], is_cut) = (&self.parameters, self.cuts() != [false; 2]);
        let mut total = match self.kind {
            Kind::Flat if is_inside => return Ok(0.0),
            Kind::Family(family) if is_inside || !is_cut => {
                let whole = tape.add_sum_of(
                    family.functions,
                    &[x, a, b, c][..family.facts.parameters.len() + 1],
                );
                match is_cut.then(|| self.ln_normaliser(tape)).flatten() {
                    Some(terms) => whole + tape.add_term(-sum(tape, &terms, x.shape().entries())),
                    None => whole,
                }
            }
            _ => tape.add_term(sum(tape, &self.terms(tape, x)?, 1)),
        };
        if let Some(constraint) = self.within {
            total += tape.add_term(-self.ln_mass_within(tape, constraint, x.shape()));
        }
        Ok(total)
    }

    /// The logarithm of the mass from `low` to `high`, both included.
    pub(crate) fn ln_mass(
        &self,
        tape: Tape<'t>,
        [low, high]: [&Operand<'_, 't>; 2],
    ) -> Result<Operand<'t, 't>, Fault> {
        match (self.kind, self.ln_normaliser(tape)) {
            (Kind::Family(family), None) => Ok(self.ln_whole_mass(tape, family, [low, high])),
            (Kind::Family(family), Some(ln_normaliser)) => {
                let low = tape.apply(&Larger, &[low, &self.bounds[0]]);
                let high = tape.apply(&Smaller, &[high, &self.bounds[1]]);
                Ok(tape.minus(&self.ln_whole_mass(tape, family, [&low, &high]), &ln_normaliser))
            }
            (Kind::Mixture(components), _) => {
                mixed(tape, components, |one| one.ln_mass(tape, [low, high]))
            }
            _ => Err(Fault::mistake(
                "only a family of one variable, or a mixture of them, can be censored",
            )),
        }
    }

    #[inline(never)]
    fn ln_whole_mass(
        &self,
        tape: Tape<'t>,
        family: &'static Family,
        [low, high]: [&Operand<'_, 't>; 2],
    ) -> Operand<'t, 't> {
        let [a, b, c] = &self.parameters;
        tape.apply(&Mass(family), &[low, high, a, b, c][..family.facts.parameters.len() + 2])
    }

    /// The logarithm of the mass that truncation leaves, if there is any truncation.
    #[inline(always)]
    fn ln_normaliser(&self, tape: Tape<'t>) -> Option<Operand<'t, 't>> {
        let (Kind::Family(family), cuts) = (self.kind, self.cuts()) else { return None };
        let facts = &family.facts;
        let is_halved = |side: usize| {
            let centre = self.parameters[facts.regressed].number();
            centre.is_some() && centre == self.bounds[side].number()
        };
        match cuts {
            [false, false] => None,
            [low, high] if low != high && facts.is_symmetric && is_halved(high.into()) => {
                Some((-LN_2).into())
            }
            _ => Some(self.ln_whole_mass(tape, family, self.bounds.each_ref())),
        }
    }

    /// What the density integrates to within a constraint, where that is known.
    fn ln_mass_within(&self, tape: Tape<'t>, constraint: Constraint, shape: Shape) -> Scalar<'t> {
        let [rows, size] = rows_and_columns(shape).map(|count| count as f64);
        match constraint {
            Constraint::Ordered if self.is_exchangeable() => {
                tape.scalar(-rows * ln_factorial(size).0)
            }
            // The density at 0 of each row's sum over the root of its length.
            Constraint::SumToZero if is_normal(self) => {
                let zeros = super::vectors::in_shape(
                    tape.collect((0..shape.entries()).map(|_| 0.0)),
                    shape,
                );
                let [mean, sd] =
                    [0, 1].map(|at| as_rows(tape, &tape.plus(&zeros, &self.parameters[at])));
                let variance = sd.square().sum_of_rows();
                let twice = mean.sum_of_rows().square() / variance + (variance / size).ln();
                -0.5 * twice.sum() - rows * LN_SQRT_TAU
            }
            _ => tape.scalar(0.0),
        }
    }

    /// That of the terms of a value of this shape.
    pub(crate) fn shape_of_terms(&self, shape: Shape) -> Shape {
        let Kind::Joint(joint) = self.kind else { return shape };
        match (joint.constraint(), shape) {
            (None, _) => shape,
            (Some(constraint), Shape::Matrix(rows, _)) if !constraint.is_matrix() => {
                Shape::Vector(rows)
            }
            _ => Shape::Scalar,
        }
    }

    /// The shape of a value, where one number is repeated to fit a family's parameters.
    pub(crate) fn shape_with(&self, shape: Shape) -> Shape {
        let repeats = matches!(self.kind, Kind::Family(_)) && shape == Shape::Scalar;
        self.parameters
            .iter()
            .map(Operand::shape)
            .find(|&other| repeats && other != shape)
            .unwrap_or(shape)
    }

    /// Whether all entries have one distribution, independently.
    pub(super) fn is_exchangeable(&self) -> bool {
        let mut operands = self.parameters.iter().chain(&self.bounds).chain([&self.weight]);
        operands.all(|operand| operand.shape() == Shape::Scalar)
            && match self.kind {
                Kind::Family(_) => true,
                Kind::Mixture(components) => components.iter().all(Self::is_exchangeable),
                Kind::Flat | Kind::Joint(_) => false,
            }
    }
}

/// The sum of terms, of which a single number stands for `count`.
#[inline]
pub(crate) fn sum<'t>(tape: Tape<'t>, terms: &Operand<'_, 't>, count: usize) -> Scalar<'t> {
    match terms.shape() {
        Shape::Scalar => tape.scalar(*terms) * count as f64,
        _ => tape.vector(*terms).sum(),
    }
}

/// The logarithm of the weighted mean of the components' densities or masses.
fn mixed<'a, 't>(
    tape: Tape<'t>,
    components: &[Law<'a, 't>],
    ln_part: impl Fn(&Law<'a, 't>) -> Result<Operand<'t, 't>, Fault>,
) -> Result<Operand<'t, 't>, Fault> {
    let (mut weights, mut ln_sum): (Operand<'t, 't>, _) = (0.0.into(), None);
    for component in components {
        let term = tape.plus(&ln_part(component)?, &tape.apply(&Logarithm, &[&component.weight]));
        ln_sum = Some(ln_sum.map_or(term, |earlier| tape.apply(&LnAddExp, &[&earlier, &term])));
        weights = tape.plus(&weights, &component.weight);
    }
    Ok(tape.minus(&ln_sum.unwrap_or(f64::NAN.into()), &tape.apply(&Logarithm, &[&weights])))
}
