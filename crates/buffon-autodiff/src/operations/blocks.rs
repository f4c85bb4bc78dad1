//! Running a kernel over its operands, a block at a time.

use alloc::boxed::Box;

use buffon_core::dispatch;

use super::kernel::{Inputs, Kernel};
use crate::Operand;
use crate::operand::Source;
use crate::record::sums::{LANES, add_scaled, sum};
use crate::record::{BLOCK, Block, CONSTANT, Edge, MOST_INPUTS, Node, Record, Single, Span};

type Operands<'o, 't> = [&'o Operand<'o, 't>];

const OPERATION: &str = "a function of each entry";

impl Record {
    pub(crate) fn apply<'t>(
        &mut self,
        kernel: &dyn Kernel,
        operands: &Operands<'_, 't>,
    ) -> Operand<'t, 't> {
        let mut slopes = [0.0; MOST_INPUTS];
        if let Some(value) = at_numbers(kernel, operands, &mut slopes) {
            let singles = operands.iter().filter_map(|operand| operand.as_single());
            return Operand::single(self.combine(value, singles.zip(slopes.iter().copied())));
        }
        let shape = match self.common_shape(OPERATION, operands) {
            None => return f64::NAN.into(),
            Some(_) if has_scalars(operands) => {
                return self.with_stored(operands, |record, all| record.apply(kernel, all));
            }
            Some(shape) => shape,
        };
        let (len, mut block) = (shape.entries(), self.block_for(operands, shape.entries()));
        let output = self.span(len, block.active != 0);
        let mut slopes = [None; MOST_INPUTS];
        for (operand, slopes) in
            operands.iter().zip(&mut slopes).filter(|(operand, _)| slot_of(operand) != CONSTANT)
        {
            *slopes = Some(self.reserve(len));
            let edge = |scale| Edge {
                output: output.slot,
                input: slot_of(operand),
                len,
                scale,
                factors: *slopes,
            };
            self.push(
                operand
                    .as_single()
                    .map_or(Node::Each(edge(1.0)), |one| Node::Spread(edge(one.slope))),
            );
        }
        dispatch!(_ => for first in (0..len).step_by(BLOCK) {
            let count = load(&mut block, operands, &self.values, first..len);
            kernel.over(&mut block);
            self.values[output.at + first..][..count].copy_from_slice(&block.values[..count]);
            for (at, row) in slopes.iter().zip(&block.slopes) {
                if let Some(at) = at {
                    self.values[at + first..][..count].copy_from_slice(&row[..count]);
                }
            }
        });
        self.block = Some(block);
        Operand::stored(output, shape)
    }

    #[inline(always)]
    pub(crate) fn add_sum_of(&mut self, kernel: &dyn Kernel, operands: &Operands<'_, '_>) -> f64 {
        let mut slopes = [0.0; MOST_INPUTS];
        let Some(value) = at_numbers(kernel, operands, &mut slopes) else {
            return self.add_sum_in_blocks(kernel, operands);
        };
        for (operand, &slope) in operands.iter().zip(&slopes) {
            if let Source::Single(single) = operand.source {
                self.seed(single, slope);
            }
        }
        value
    }

    #[inline(never)]
    fn add_sum_in_blocks(&mut self, kernel: &dyn Kernel, operands: &Operands<'_, '_>) -> f64 {
        let len = match self.common_shape(OPERATION, operands) {
            None => return f64::NAN,
            Some(_) if has_scalars(operands) => {
                return self
                    .with_stored(operands, |record, all| record.add_sum_in_blocks(kernel, all));
            }
            Some(shape) => shape.entries(),
        };
        let (mut block, mut total, mut first) = (self.block_for(operands, len), 0.0, 0);
        self.grow_adjoints();
        dispatch!(_ => while first < len {
            let count = load(&mut block, operands, &self.values, first..len);
            kernel.over(&mut block);
            total += sum(&block.values[..count]);
            for (operand, row) in operands.iter().zip(&block.slopes) {
                match operand.source {
                    Source::Single(Single { slot: slot @ 1.., slope, .. }) => self.adjoints[slot] += slope * sum(&row[..count]),
                    Source::Stored(Span { slot: slot @ 1.., .. }) => add_scaled(&mut self.adjoints[slot + first..], 1.0, &row[..count]),
                    _ => {}
                }
            }
            first += count;
        });
        self.block = Some(block);
        total
    }

    /// The block, with the operands that are single numbers in place.
    #[inline(always)]
    fn block_for(&mut self, operands: &Operands<'_, '_>, len: usize) -> Box<Block> {
        let mut block = self.block.take().unwrap_or_else(new_block);
        let (mut repeated, mut active, rounds) = (0, 0, len.min(BLOCK).div_ceil(LANES));
        for (place, (operand, row)) in operands.iter().zip(&mut block.inputs).enumerate() {
            if let Some(single) = operand.as_single() {
                for round in &mut row.as_chunks_mut().0[..rounds] {
                    *round = [single.value; LANES];
                }
                repeated |= 1 << place;
            }
            active |= u8::from(slot_of(operand) != CONSTANT) << place;
        }
        (block.repeated, block.active) = (repeated, active);
        block
    }

    /// Runs a task on the operands, with their slices of scalars made vectors.
    #[cold]
    fn with_stored<'t, R>(
        &mut self,
        operands: &Operands<'_, 't>,
        task: impl FnOnce(&mut Self, &Operands<'_, 't>) -> R,
    ) -> R {
        let stored: [Operand<'_, 't>; MOST_INPUTS] =
            core::array::from_fn(|place| match operands.get(place) {
                Some(operand) if has_scalars(&[operand]) => {
                    Operand::stored(self.store(operand), operand.shape)
                }
                other => other.map_or(0.0.into(), |operand| **operand),
            });
        task(self, &stored.each_ref()[..operands.len()])
    }
}

#[inline(always)]
fn has_scalars(operands: &Operands<'_, '_>) -> bool {
    operands.iter().any(|operand| matches!(operand.source, Source::Scalars(_)))
}

#[inline(always)]
fn slot_of(operand: &Operand<'_, '_>) -> usize {
    match operand.source {
        Source::Single(Single { slot, .. }) | Source::Stored(Span { slot, .. }) => slot,
        _ => CONSTANT,
    }
}

/// The kernel at its operands, if all are single numbers. It leaves its derivatives in `inputs`.
#[inline(always)]
fn at_numbers(
    kernel: &dyn Kernel,
    operands: &Operands<'_, '_>,
    inputs: &mut Inputs,
) -> Option<f64> {
    let mut active = 0;
    for (place, (input, operand)) in inputs.iter_mut().zip(operands).enumerate() {
        let Single { value, slot, .. } = operand.as_single()?;
        (*input, active) = (value, active | u8::from(slot != CONSTANT) << place);
    }
    Some(kernel.in_place(inputs, active))
}

/// Puts the first of the entries that are `left` in the block, and returns how many it holds.
#[inline(always)]
fn load(
    block: &mut Block,
    operands: &Operands<'_, '_>,
    values: &[f64],
    left: core::ops::Range<usize>,
) -> usize {
    block.len = left.len().min(BLOCK);
    for (operand, row) in operands.iter().zip(&mut block.inputs) {
        let row = &mut row[..block.len];
        match operand.source {
            Source::Stored(span) => {
                row.copy_from_slice(&values[span.at + left.start..][..block.len])
            }
            Source::Floats(data) => row.copy_from_slice(&data[left.start..][..block.len]),
            Source::Converted(data) => data.write(left.start, row),
            _ => {}
        }
    }
    block.len
}

#[cold]
fn new_block() -> Box<Block> {
    let rows = [[0.0; BLOCK]; MOST_INPUTS];
    Box::new(Block { inputs: rows, values: rows[0], slopes: rows, len: 0, repeated: 0, active: 0 })
}
