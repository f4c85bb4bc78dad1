//! Functions of several operands, entry by entry, whose derivatives come with their value. The
//! densities of `buffon-model` are such kernels. It is not public API.
//!
//! Operands go through a [`Block`] a stretch at a time, so a kernel sees only arrays of floats.

use buffon_core::math::{ln, powf};
use buffon_dist::special::lanes::ln_1p_exp;

use super::Arithmetic;
use crate::record::BLOCK;
use crate::record::sums::LANES;
pub use crate::record::{Block, MOST_INPUTS};
use crate::{Operand, Scalar, Shape, Tape};

/// A kernel's inputs at one entry, or its derivatives by them. Those past its last are ignored.
pub type Inputs = [f64; MOST_INPUTS];

/// A function with its derivatives.
pub trait Kernel {
    /// The value and the derivatives. Those whose bit is not in `active` may be left out.
    fn at(&self, inputs: Inputs, active: u8) -> (f64, Inputs);

    /// The same, with the derivatives in the place of the inputs, which spares a dynamic call two copies.
    fn in_place(&self, numbers: &mut Inputs, active: u8) -> f64 {
        let value;
        (value, *numbers) = self.at(*numbers, active);
        value
    }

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
        self.record().apply(kernel, operands)
    }

    /// The sum of that, whose gradient is added to the result's. It leaves no record.
    #[inline]
    pub fn add_sum_of(self, kernel: &dyn Kernel, operands: &[&Operand<'_, 't>]) -> f64 {
        self.record().add_sum_of(kernel, operands)
    }

    /// The value of a term, whose gradient is added to the result's.
    #[inline]
    pub fn add_term(self, term: Scalar<'t>) -> f64 {
        self.record().seed(term.single, 1.0);
        term.value()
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
