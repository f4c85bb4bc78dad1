//! Drawing from a law, for the prior and for predictions.

use alloc::vec::Vec;

use buffon_autodiff::{Shape, Tape};
use buffon_core::Xoshiro256x8;
use buffon_dist::{Categorical, Distribution};
use buffon_mcmc::Constraint;

use super::continuous::is_normal;
use super::vectors::rows_and_columns;
use super::{Kind, Law};
use crate::error::Fault;

/// An operand's value at an entry, where one number stands for all.
pub(super) fn entry(values: &[f64], index: usize) -> f64 {
    values.get(index).or(values.first()).copied().unwrap_or(f64::NAN)
}

impl<'t> Law<'_, 't> {
    /// All entries of a value; `None` if they broke a constraint, so that the whole model must be drawn again.
    #[cold]
    pub(crate) fn draw(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        rng: &mut Xoshiro256x8,
    ) -> Result<Option<Vec<f64>>, Fault> {
        self.check_parameters(tape, false)?;
        let (mut values, size) =
            (self.draw_freely(tape, shape, rng)?, rows_and_columns(shape)[1].max(1));
        match self.within {
            None => {}
            Some(Constraint::Ordered) if self.is_exchangeable() => {
                values.chunks_mut(size).for_each(|row| row.sort_by(f64::total_cmp));
            }
            Some(Constraint::Ordered) => {
                return Ok(Some(values).filter(|all| all.chunks(size).all(<[f64]>::is_sorted)));
            }
            Some(Constraint::SumToZero) if is_normal(self) => {
                let sds = tape.values(&self.parameters[1]);
                for (row, values) in values.chunks_mut(size).enumerate() {
                    let variance = |column| {
                        entry(&sds, row * size + column) * entry(&sds, row * size + column)
                    };
                    let excess = values.iter().sum::<f64>() / (0..size).map(variance).sum::<f64>();
                    values
                        .iter_mut()
                        .enumerate()
                        .for_each(|(column, x)| *x -= excess * variance(column));
                }
            }
            Some(_) => {
                return Err(Fault::mistake(
                    "there are no draws from its distribution within that constraint",
                ));
            }
        }
        Ok(Some(values))
    }

    fn draw_freely(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        rng: &mut Xoshiro256x8,
    ) -> Result<Vec<f64>, Fault> {
        let rejection = |index, error| Fault::new(false, error).at(shape, index);
        let entries = 0..shape.entries();
        match self.kind {
            Kind::Flat => Err(Fault::mistake("there are no draws from a flat prior")),
            Kind::Joint(joint) => joint.draw(tape, shape, self, rng),
            Kind::Family(family) => {
                let ([low, high], [a, b, c]) = (&self.bounds, &self.parameters);
                let inputs = [low, high, a, b, c].map(|operand| tape.values(operand));
                let one = |index| {
                    family.functions.draw(inputs.each_ref().map(|values| entry(values, index)), rng)
                };
                entries
                    .clone()
                    .map(one)
                    .zip(entries)
                    .map(|(drawn, index)| drawn.map_err(|error| rejection(index, error)))
                    .collect()
            }
            Kind::Mixture(components) => {
                let weights: Vec<_> =
                    components.iter().map(|one| tape.values(&one.weight)).collect();
                let drawn: Vec<_> = components
                    .iter()
                    .map(|one| one.draw_freely(tape, shape, rng))
                    .collect::<Result<_, _>>()?;
                let one =
                    |index| match Categorical::new(weights.iter().map(|all| entry(all, index))) {
                        Ok(chances) => Ok(drawn[chances.sample(rng) as usize][index]),
                        Err(error) => Err(rejection(index, error)),
                    };
                entries.map(one).collect()
            }
        }
    }
}
