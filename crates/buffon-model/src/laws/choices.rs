//! A choice among categories, which are numbered from 0.

use alloc::{format, vec::Vec};

use buffon_autodiff::{Matrix, Operand, Shape, Tape, Vector, kernel_in_lanes};
use buffon_core::Xoshiro256x8;
use buffon_core::math::ln;
use buffon_dist::special::lanes::{exp_m1, ln_1p_exp};
use buffon_dist::{Categorical, Distribution, Logistic};
use buffon_mcmc::Constraint;

use super::faults::{require, require_shape};
use super::vectors::{as_rows, in_shape};
use super::{Domain, Joint, Kind, Law};
use crate::error::Fault;

/// Category k, counted from 0, with a chance in proportion to `chances[k]`. A matrix has a row of
/// chances for each observation.
pub fn categorical<'a, 't>(chances: impl Into<Operand<'a, 't>>) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Unordered { has_logarithms: false }), [chances.into()])
}

/// A [`categorical`] from the logarithms of its chances, as in softmax regression.
pub fn categorical_logit<'a, 't>(ln_chances: impl Into<Operand<'a, 't>>) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Unordered { has_logarithms: true }), [ln_chances.into()])
}

/// The number of the increasing `cuts` that lie below `location` plus logistic noise, as in ordinal
/// regression. So it goes from 0 to their count.
pub fn ordered_logistic<'a, 't>(
    location: impl Into<Operand<'a, 't>>,
    cuts: impl Into<Operand<'a, 't>>,
) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Ordinal), [location.into(), cuts.into()])
}

/// The observed categories, of which any that are missing are NaN.
fn categories<'t>(tape: Tape<'t>, x: &Operand<'_, 't>, count: usize) -> Result<Vector<'t>, Fault> {
    let (chosen, may_be_missing) = (tape.vector(*x), x.options().is_some());
    let is_wrong =
        |k: f64| !(Domain::Count.contains(k) && k < count as f64 || may_be_missing && k.is_nan());
    match chosen.position(is_wrong) {
        None => Ok(chosen),
        Some((index, k)) => {
            let cause =
                format!("{k} is not one of the {count} categories, which are counted from 0");
            Err(Fault::mistake(cause).at(x.shape(), index))
        }
    }
}

struct Unordered {
    has_logarithms: bool,
}

impl Unordered {
    fn ln_chances<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
    ) -> Result<Matrix<'t>, Fault> {
        let given = &law.parameters[0];
        let fits = match given.shape() {
            Shape::Vector(count) => count > 0,
            Shape::Matrix(rows, count) => count > 0 && rows == shape.entries(),
            _ => false,
        };
        require_shape(fits, shape, "chances", given)?;
        let domain = if self.has_logarithms { Domain::Real } else { Domain::NotNegative };
        require(tape, given, domain, "each of its chances")?;
        Ok(if self.has_logarithms { as_rows(tape, given) } else { as_rows(tape, given).ln() })
    }
}

impl Joint for Unordered {
    fn constraint(&self) -> Option<Constraint> {
        None
    }

    fn terms<'t>(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
        law: &Law<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault> {
        let ln_chances = self.ln_chances(tape, x.shape(), law)?;
        let (chosen, ln_totals) =
            (categories(tape, x, ln_chances.columns())?, ln_chances.ln_sum_exp_of_rows());
        let terms = match ln_chances.rows() {
            1 => ln_chances.flatten().pick(chosen, 0) - ln_totals.at(0),
            _ => ln_chances.flatten().pick(chosen, ln_chances.columns()) - ln_totals,
        };
        Ok(in_shape(terms, x.shape()))
    }

    fn draw<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
        rng: &mut Xoshiro256x8,
    ) -> Result<Vec<f64>, Fault> {
        let ln_chances = self.ln_chances(tape, shape, law)?;
        let rows = (0..ln_chances.rows())
            .map(|row| Categorical::new(ln_chances.row(row).softmax().to_vec()));
        let rows = rows.collect::<Result<Vec<_>, _>>().map_err(|error| Fault::new(false, error))?;
        Ok(rows.iter().cycle().take(shape.entries()).map(|row| row.sample(rng) as f64).collect())
    }
}

struct Ordinal;

kernel_in_lanes! {
    /// The logarithm of the logistic distribution's mass between two cuts.
    Band: |location, low, high| {
        let (above, below) = (ln_1p_exp(low - location), ln_1p_exp(location - high));
        let width = -exp_m1(low - high);
        let spread = 1.0 / width - 1.0;
        (ln(width) - above.0 - below.0, [above.1 - below.1, -above.1 - spread, below.1 + spread])
    }
}

impl Ordinal {
    fn cuts<'t>(tape: Tape<'t>, shape: Shape, law: &Law<'_, 't>) -> Result<Vector<'t>, Fault> {
        let [location, cuts, _] = &law.parameters;
        require_shape(
            [shape, Shape::Scalar].contains(&location.shape()),
            shape,
            "location",
            location,
        )?;
        require_shape(!matches!(cuts.shape(), Shape::Matrix(..)), shape, "cuts", cuts)?;
        require(tape, location, Domain::Real, "its location")?;
        require(tape, cuts, Domain::Real, "each of its cuts")?;
        match tape.vector(*cuts) {
            all if all.iter().is_sorted() => Ok(all),
            _ => Err(Fault::new(cuts.is_data(), "its cuts are not in increasing order")),
        }
    }
}

impl Joint for Ordinal {
    fn constraint(&self) -> Option<Constraint> {
        None
    }

    fn terms<'t>(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
        law: &Law<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault> {
        let cuts = Self::cuts(tape, x.shape(), law)?;
        let chosen = categories(tape, x, cuts.len() + 1)?;
        let [low, high] = [cuts.prepend(f64::NEG_INFINITY), cuts.append(f64::INFINITY)]
            .map(|ends| in_shape(ends.pick(chosen, 0), x.shape()));
        Ok(tape.apply(&Band, &[&law.parameters[0], &low, &high]))
    }

    fn draw<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
        rng: &mut Xoshiro256x8,
    ) -> Result<Vec<f64>, Fault> {
        let cuts = Self::cuts(tape, shape, law)?.to_vec();
        let locations = tape.values(&law.parameters[0]).into_iter().cycle().take(shape.entries());
        let category = |location| {
            let latent =
                Logistic::new(location, 1.0).map_err(|error| Fault::new(false, error))?.sample(rng);
            Ok(cuts.partition_point(|&cut| cut < latent) as f64)
        };
        locations.map(category).collect()
    }
}
