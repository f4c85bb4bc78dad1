//! Finding what is wrong with a law or its values, and saying it in words.
//!
//! A fault in data is a mistake. One in a value of the tape only rejects the point.

use alloc::{format, vec::Vec};
use core::fmt::Display;

use buffon_autodiff::{Operand, Shape, Tape};

use super::{Domain, Kind, Law};
use crate::error::Fault;

pub(crate) fn require<'t>(
    tape: Tape<'t>,
    given: &Operand<'_, 't>,
    domain: Domain,
    name: impl Display,
) -> Result<(), Fault> {
    match tape.vector(*given).position(|x| !domain.contains(x)) {
        Some((_, x)) => {
            Err(Fault::new(given.is_data(), format!("{name} must be {domain}, but is {x:?}")))
        }
        None => Ok(()),
    }
}

#[inline]
pub(crate) fn require_shape(
    fits: bool,
    shape: Shape,
    name: &str,
    given: &Operand<'_, '_>,
) -> Result<(), Fault> {
    if fits { Ok(()) } else { Err(misfit(shape, name, given.shape())) }
}

#[cold]
fn misfit(shape: Shape, name: &str, given: Shape) -> Fault {
    Fault::mistake(format!("it is {shape}, but has {given} for its {name}"))
}

impl<'t> Law<'_, 't> {
    /// That it suits a value of this shape. It is checked at every call, so it must be cheap.
    #[inline(always)]
    pub(crate) fn check_form(&self, shape: Shape) -> Result<(), Fault> {
        let fits =
            |given: &Operand<'_, '_>| given.shape() == Shape::Scalar || given.shape() == shape;
        for (name, bound) in ["lower bound", "upper bound"].into_iter().zip(&self.bounds) {
            require_shape(fits(bound), shape, name, bound)?;
        }
        match self.kind {
            Kind::Flat => Ok(()),
            Kind::Family(family) => match self.parameters.iter().position(|given| !fits(given)) {
                Some(at) => {
                    Err(misfit(shape, family.facts.parameters[at].0, self.parameters[at].shape()))
                }
                None => Ok(()),
            },
            _ if self.cuts() != [false; 2] => {
                Err(Fault::mistake("only a family of one variable can be truncated"))
            }
            Kind::Joint(_) => Ok(()),
            Kind::Mixture(components) => Self::check_components(components, shape),
        }
    }

    #[inline(never)]
    fn check_components(components: &[Self], shape: Shape) -> Result<(), Fault> {
        let first =
            components.first().ok_or_else(|| Fault::mistake("its mixture has no component"))?;
        components.iter().try_for_each(|one| {
            if matches!(one.kind, Kind::Flat | Kind::Joint(_)) || one.within.is_some() {
                return Err(Fault::mistake(
                    "a mixture's components must be families of one variable",
                ));
            }
            if one.is_discrete() != first.is_discrete() {
                return Err(Fault::mistake(
                    "a mixture cannot have both counts and continuous components",
                ));
            }
            require_shape(
                [shape, Shape::Scalar].contains(&one.weight.shape()),
                shape,
                "weight",
                &one.weight,
            )?;
            one.check_form(shape)
        })
    }

    /// That it suits an observation too.
    #[inline]
    pub(crate) fn check_observable(&self) -> Result<(), Fault> {
        match self.within.is_some() || matches!(self.kind, Kind::Flat) {
            true => {
                Err(Fault::mistake("`flat` and `within` are for parameters, not for observations"))
            }
            false => Ok(()),
        }
    }

    /// That its parameters and bounds are in range: all of them, or only those that are data.
    #[cold]
    pub(crate) fn check_parameters(&self, tape: Tape<'t>, only_data: bool) -> Result<(), Fault> {
        let check = |given: &Operand<'_, 't>, domain: Domain, name: &dyn Display| {
            let wrong = tape.vector(*given).position(|x| !domain.contains(x));
            match wrong.filter(|_| given.is_data() || !only_data) {
                Some((index, _)) => require(tape, given, domain, name)
                    .map_err(|fault| fault.at(given.shape(), index)),
                None => Ok(()),
            }
        };
        match self.kind {
            Kind::Family(family) => {
                let facts = &family.facts;
                for (&(name, domain), given) in facts.parameters.iter().zip(&self.parameters) {
                    check(given, domain, &format_args!("the {name} of its {}", facts.name))?;
                }
            }
            Kind::Mixture(components) => {
                for component in components {
                    check(&component.weight, Domain::NotNegative, &"each weight of its mixture")?;
                    component.check_parameters(tape, only_data)?;
                }
            }
            Kind::Flat | Kind::Joint(_) => {}
        }
        let ends = Ends::of(self, tape);
        let is_empty = |&index: &usize| match ends.at(index) {
            [low, high] if self.is_discrete() => !(low <= high),
            [low, high] => !(low < high),
        };
        match (0..ends.shape.entries())
            .find(is_empty)
            .filter(|_| ends.are_data == [true; 2] || !only_data)
        {
            Some(index) => {
                let [low, high] = ends.at(index);
                let cause =
                    format!("its lower bound {low:?} is not below its upper bound {high:?}");
                Err(Fault::new(ends.are_data == [true; 2], cause).at(ends.shape, index))
            }
            None => Ok(()),
        }
    }

    /// That each entry of an observation, which lies from `low` to `high`, can happen. An entry with NaN
    /// on both sides is missing. With `only_data`, bounds that depend on parameters are left out.
    #[cold]
    pub(crate) fn check_support(
        &self,
        tape: Tape<'t>,
        sides: [&Operand<'_, 't>; 2],
        is_data: bool,
        only_data: bool,
    ) -> Result<(), Fault> {
        let mut supports = Vec::new();
        self.gather_supports(tape, &mut supports);
        let [lows, highs] = sides.map(|side| tape.values(side));
        for (index, (&low, &high)) in lows.iter().zip(&highs).enumerate() {
            let objection = |(name, domain, ends): &(&str, Domain, Ends)| {
                let [least, greatest] = ends.at(index);
                let shown = if low == high {
                    format_args!("{low:?}")
                } else {
                    format_args!("all from {low:?} to {high:?}")
                };
                let (is_fixed, cause) = match () {
                    _ if low == high && !domain.contains(low) => (
                        true,
                        format!(
                            "{shown} is outside the support of its {name}: it must be {domain}"
                        ),
                    ),
                    _ if high < least => (
                        ends.are_data[0],
                        format!("{shown} is below {least:?}, where its {name} starts"),
                    ),
                    _ if low > greatest => (
                        ends.are_data[1],
                        format!("{shown} is above {greatest:?}, where its {name} ends"),
                    ),
                    _ => return None,
                };
                (is_fixed || !only_data).then(|| Fault::new(is_fixed && is_data, cause))
            };
            let objections: Option<Vec<Fault>> = supports.iter().map(objection).collect();
            if let Some(fault) =
                objections.and_then(|all| all.into_iter().min_by_key(|one| one.is_mistake()))
            {
                return Err(fault.at(sides[0].shape(), index));
            }
        }
        Ok(())
    }

    fn gather_supports(&self, tape: Tape<'t>, found: &mut Vec<(&'static str, Domain, Ends)>) {
        match self.kind {
            Kind::Family(family) => {
                found.push((family.facts.name, family.facts.support, Ends::of(self, tape)))
            }
            Kind::Mixture(components) => {
                components.iter().for_each(|one| one.gather_supports(tape, found))
            }
            Kind::Flat => found.push(("range", Domain::Real, Ends::of(self, tape))),
            Kind::Joint(_) => {}
        }
    }
}

/// The ends of a support, as plain numbers.
struct Ends {
    values: [Vec<f64>; 2],
    are_data: [bool; 2],
    shape: Shape,
}

impl Ends {
    fn of<'t>(law: &Law<'_, 't>, tape: Tape<'t>) -> Self {
        let ends = law.ends(tape);
        let shape =
            if ends[0].shape() == Shape::Scalar { ends[1].shape() } else { ends[0].shape() };
        Self {
            values: ends.map(|end| tape.values(&end)),
            are_data: ends.map(|end| end.is_data()),
            shape,
        }
    }

    fn at(&self, index: usize) -> [f64; 2] {
        self.values.each_ref().map(|values| super::draw::entry(values, index))
    }
}
