//! Functions of several operands, entry by entry, whose derivatives come with their value. The
//! densities of `buffon-model` are such kernels. It is not public API.
//!
//! Operands go through a [`Block`] a stretch at a time, so a kernel sees only arrays of floats.

use alloc::boxed::Box;

use buffon_core::dispatch;
use buffon_core::math::{ln, powf};
use buffon_dist::special::lanes::ln_1p_exp;

use super::Arithmetic;
use crate::operand::Source;
use crate::record::sums::{LANES, total};
use crate::record::{BLOCK, CONSTANT, Edge, Node, Record, Single, Span};
pub use crate::record::{Block, MOST_INPUTS};
use crate::{Operand, Scalar, Shape, Tape};

/// A kernel's inputs at one entry, or its derivatives by them. Those past its last are ignored.
pub type Inputs = [f64; MOST_INPUTS];

/// A function with its derivatives.
pub trait Kernel {
    /// The value and the derivatives. Those whose bit is not in `active` may be left out.
    fn at(&self, inputs: Inputs, active: u8) -> (f64, Inputs);

    /// The same over a block. A kernel without branches calls [`Block::in_lanes`].
    fn over(&self, block: &mut Block) {
        for entry in 0..block.len {
            let (value, slopes) =
                self.at(block.inputs.each_ref().map(|row| row[entry]), block.active);
            block.values[entry] = value;
            block.slopes.iter_mut().zip(slopes).for_each(|(row, slope)| row[entry] = slope);
        }
    }
}

impl Block {
    /// Runs a kernel of `count` inputs, whose `at` always inlines. Where the inputs with a bit in
    /// `shared` are all repeated, the compiler lifts what depends on them alone out of the loop.
    #[inline(always)]
    pub fn in_lanes(&mut self, kernel: &impl Kernel, count: usize, shared: u8) {
        match shared != 0 && self.repeated & shared == shared {
            true => self.run(kernel, count, shared),
            false => self.run(kernel, count, 0),
        }
    }

    #[inline(always)]
    fn run(&mut self, kernel: &impl Kernel, count: usize, shared: u8) {
        let mut inputs = [0.0; MOST_INPUTS];
        for (input, row) in inputs.iter_mut().zip(&self.inputs).take(count) {
            *input = row[0];
        }
        for entry in 0..self.len.next_multiple_of(LANES).min(BLOCK) {
            for (place, input) in inputs.iter_mut().enumerate() {
                if place < count && shared >> place & 1 == 0 {
                    *input = self.inputs[place][entry];
                }
            }
            let (value, slopes) = kernel.at(inputs, u8::MAX);
            self.values[entry] = value;
            for (place, slope) in slopes.into_iter().enumerate() {
                if place < count {
                    self.slopes[place][entry] = slope;
                }
            }
        }
    }
}

/// Declares a kernel without branches.
#[doc(hidden)]
#[macro_export]
macro_rules! kernel_in_lanes {
    ($(#[$doc:meta])* $visible:vis $name:ident: |$($input:ident),+| $body:expr) => {
        $(#[$doc])*
        #[derive(Debug)]
        $visible struct $name;

        impl $crate::kernel::Kernel for $name {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn at(&self, [$($input),+, ..]: $crate::kernel::Inputs, _: u8) -> (f64, $crate::kernel::Inputs) {
                let (value, slopes) = $body;
                (value, $crate::kernel::padded(slopes))
            }

            fn over(&self, block: &mut $crate::kernel::Block) {
                const COUNT: usize = [$(stringify!($input)),+].len();
                ::buffon_core::dispatch!(_ => block.in_lanes(self, COUNT, 0));
            }
        }
    };
}

/// The first of [`Inputs`], and zeros.
#[inline(always)]
pub fn padded<const N: usize>(first: [f64; N]) -> Inputs {
    let mut all = [0.0; MOST_INPUTS];
    all[..N].copy_from_slice(&first);
    all
}

kernel_in_lanes! {
    /// The larger input.
    pub Larger: |a, b| if a >= b || a.is_nan() { (a, [1.0, 0.0]) } else { (b, [0.0, 1.0]) }
}

kernel_in_lanes! {
    /// The smaller input.
    pub Smaller: |a, b| if a <= b || a.is_nan() { (a, [1.0, 0.0]) } else { (b, [0.0, 1.0]) }
}

kernel_in_lanes! {
    /// ln(eᵃ + eᵇ).
    pub LnAddExp: |a, b| {
        let (excess, minor) = ln_1p_exp(if a == b { 0.0 } else { -(a - b).abs() });
        if a > b { (a + excess, [1.0 - minor, minor]) } else { (b + excess, [minor, 1.0 - minor]) }
    }
}

pub(crate) struct Power;

impl Kernel for Power {
    fn at(&self, [base, exponent, ..]: Inputs, active: u8) -> (f64, Inputs) {
        let power = powf(base, exponent);
        let by_base = match power.is_normal() {
            true => exponent * power / base,
            false => exponent * powf(base, exponent - 1.0),
        };
        let by_base = if exponent == 0.0 { 0.0 } else { by_base };
        let by_exponent = if active & 2 == 0 || power == 0.0 { 0.0 } else { power * ln(base) };
        (power, padded([by_base, by_exponent]))
    }
}

#[doc(hidden)]
impl<'t> Tape<'t> {
    /// The kernel at each entry. The result is a number if all operands are.
    pub fn apply(self, kernel: &dyn Kernel, operands: &[&Operand<'_, 't>]) -> Operand<'t, 't> {
        self.record().run(kernel, operands, false)
    }

    /// The sum of that, without storing its terms.
    pub fn sum_of(self, kernel: &dyn Kernel, operands: &[&Operand<'_, 't>]) -> Scalar<'t> {
        let sum = self.record().run(kernel, operands, true);
        self.scalar(sum)
    }

    /// `+`, for operands of any shape.
    pub fn plus(self, left: &Operand<'_, 't>, right: &Operand<'_, 't>) -> Operand<'t, 't> {
        self.of_any_shape(Arithmetic::Add, [left, right], |a, b| a + b)
    }

    /// `-`, likewise.
    pub fn minus(self, left: &Operand<'_, 't>, right: &Operand<'_, 't>) -> Operand<'t, 't> {
        self.of_any_shape(Arithmetic::Sub, [left, right], |a, b| a - b)
    }

    #[inline]
    fn of_any_shape(
        self,
        operation: Arithmetic,
        [left, right]: [&Operand<'_, 't>; 2],
        of_scalars: fn(Scalar<'t>, Scalar<'t>) -> Scalar<'t>,
    ) -> Operand<'t, 't> {
        if left.shape == Shape::Scalar && right.shape == Shape::Scalar {
            return of_scalars(self.scalar(*left), self.scalar(*right)).into();
        }
        let (span, shape) = self.record().arithmetic(operation, [left, right]);
        Operand::stored(span, shape)
    }
}

/// An operand of a kernel, and where its derivatives go.
#[derive(Clone, Copy)]
struct Input<'a, 't> {
    source: Source<'a, 't>,
    slot: usize,
    /// Where they are stored, unless they are summed or not wanted.
    slopes: Option<usize>,
    sums: [f64; LANES],
}

impl Record {
    fn run<'t>(
        &mut self,
        kernel: &dyn Kernel,
        operands: &[&Operand<'_, 't>],
        is_summed: bool,
    ) -> Operand<'t, 't> {
        match self.common_shape("a function of each entry", operands) {
            Some(Shape::Scalar) => Operand::single(self.run_once(kernel, operands)),
            Some(shape) => self.run_in_blocks(kernel, operands, shape, is_summed),
            None => Operand::single(Single::constant(f64::NAN)),
        }
    }

    #[inline]
    fn run_once(&mut self, kernel: &dyn Kernel, operands: &[&Operand<'_, '_>]) -> Single {
        let single =
            |operand: &&Operand<'_, '_>| operand.as_single().unwrap_or(Single::constant(0.0));
        let (mut inputs, mut active) = ([0.0; MOST_INPUTS], 0);
        for (place, (input, one)) in inputs.iter_mut().zip(operands.iter().map(single)).enumerate()
        {
            (*input, active) = (one.value, active | u8::from(one.slot != CONSTANT) << place);
        }
        let (value, slopes) = kernel.at(inputs, active);
        self.combine(value, operands.iter().map(single).zip(slopes.iter().copied()))
    }

    fn run_in_blocks<'t>(
        &mut self,
        kernel: &dyn Kernel,
        operands: &[&Operand<'_, 't>],
        shape: Shape,
        is_summed: bool,
    ) -> Operand<'t, 't> {
        let (len, mut block) = (shape.entries(), self.block.take().unwrap_or_else(new_block));
        let unused =
            Input { source: Source::Number(0.0), slot: CONSTANT, slopes: None, sums: [0.0; LANES] };
        let inputs = &mut [unused; MOST_INPUTS][..operands.len()];
        (block.repeated, block.active) = (0, 0);
        for (place, (input, operand)) in inputs.iter_mut().zip(operands).enumerate() {
            input.source = match operand.source {
                Source::Scalars(_) => Source::Stored(self.store(operand)),
                source => source,
            };
            if let Some(single) = operand.as_single() {
                block.inputs[place][..len.next_multiple_of(LANES).min(BLOCK)].fill(single.value);
                block.repeated |= 1 << place;
            }
            if let Source::Single(Single { slot, .. }) | Source::Stored(Span { slot, .. }) =
                input.source
            {
                input.slot = slot;
            }
            let is_stored = !(is_summed && operand.shape == Shape::Scalar);
            input.slopes = (input.slot != CONSTANT && is_stored).then(|| self.reserve(len));
            block.active |= u8::from(input.slot != CONSTANT) << place;
        }
        let output = self.span(if is_summed { 1 } else { len }, block.active != 0);
        let (values, mut sums) = (&mut self.values[..], [0.0; LANES]);
        dispatch!(_ => for first in (0..len).step_by(BLOCK) {
            block.len = BLOCK.min(len - first);
            let part = first..first + block.len;
            for (input, row) in inputs.iter().zip(&mut block.inputs) {
                let row = &mut row[..part.len()];
                match input.source {
                    Source::Stored(span) => row.copy_from_slice(&values[span.at..][part.clone()]),
                    Source::Floats(data) => row.copy_from_slice(&data[part.clone()]),
                    Source::Converted(data) => data.write(first, row),
                    _ => {}
                }
            }
            kernel.over(&mut block);
            match is_summed {
                true => accumulate(&mut sums, &block.values, part.len()),
                false => values[output.at..][part.clone()].copy_from_slice(&block.values[..part.len()]),
            }
            for (input, row) in inputs.iter_mut().zip(&block.slopes) {
                match input.slopes {
                    Some(at) => values[at..][part.clone()].copy_from_slice(&row[..part.len()]),
                    None if input.slot != CONSTANT => accumulate(&mut input.sums, row, part.len()),
                    None => {}
                }
            }
        });
        self.block = Some(block);
        for input in inputs.iter().filter(|input| input.slot != CONSTANT) {
            let edge = |scale| Edge {
                output: output.slot,
                input: input.slot,
                len,
                scale,
                factors: input.slopes,
            };
            match (input.source, is_summed) {
                (Source::Single(single), true) => self.link(output.slot, single, total(input.sums)),
                (Source::Single(single), false) => self.push(Node::Spread(edge(single.slope))),
                (_, true) => self.push(Node::Reduce(edge(1.0))),
                (_, false) => self.push(Node::Each(edge(1.0))),
            }
        }
        match is_summed {
            true => Operand::single(Single { value: total(sums), slope: 1.0, slot: output.slot }),
            false => Operand::stored(output, shape),
        }
    }
}

#[cold]
fn new_block() -> Box<Block> {
    let rows = [[0.0; BLOCK]; MOST_INPUTS];
    Box::new(Block { inputs: rows, values: rows[0], slopes: rows, len: 0, repeated: 0, active: 0 })
}

/// Adds the first `len` terms to the sums of their lanes.
#[inline(always)]
fn accumulate(sums: &mut [f64; LANES], terms: &[f64; BLOCK], len: usize) {
    let (mut new, rounds) = (*sums, terms.as_chunks::<LANES>().0);
    for round in rounds.iter().take(len / LANES) {
        for lane in 0..LANES {
            new[lane] += round[lane];
        }
    }
    if let Some(last) = rounds.get(len / LANES) {
        for lane in 0..LANES {
            new[lane] += if lane < len % LANES { last[lane] } else { 0.0 };
        }
    }
    *sums = new;
}
