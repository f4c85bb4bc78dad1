//! Arithmetic entry by entry. Its derivatives are values that the record holds anyway.

use buffon_core::dispatch;

use crate::operand::Source;
use crate::record::{CONSTANT, Edge, Node, Record, Single, Span};
use crate::{Error, Operand, Shape};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(Clone, Copy)]
enum Side<'a> {
    One(Single),
    Stored(Span),
    /// Data that the sweep will not read, and so need not be copied.
    Borrowed(&'a [f64]),
}

impl<'a> Side<'a> {
    fn is_active(self) -> bool {
        match self {
            Self::One(Single { slot, .. }) | Self::Stored(Span { slot, .. }) => slot != CONSTANT,
            Self::Borrowed(_) => false,
        }
    }

    /// Its entries, or else its one value.
    #[inline(always)]
    fn read(self, values: &'a [f64]) -> Result<&'a [f64], f64> {
        match self {
            Self::One(single) => Err(single.value),
            Self::Stored(span) => Ok(&values[span.values()]),
            Self::Borrowed(data) => Ok(data),
        }
    }

    /// This side as the derivative by the other: a scale and any factors.
    fn as_slopes(self) -> (f64, Option<usize>) {
        match self {
            Self::One(single) => (single.value, None),
            Self::Stored(span) => (1.0, Some(span.at)),
            Self::Borrowed(_) => (f64::NAN, None),
        }
    }
}

impl Record {
    /// The shape that all the operands fit.
    #[inline(always)]
    pub(crate) fn common_shape(
        &mut self,
        operation: &'static str,
        operands: &[&Operand<'_, '_>],
    ) -> Option<Shape> {
        let mut common = &Shape::Scalar;
        for Operand { shape, .. } in operands {
            match (common, shape) {
                (_, Shape::Scalar) => {}
                (Shape::Scalar, _) => common = shape,
                _ if common == shape => {}
                _ => {
                    self.refuse(Error::Mismatch { operation, shapes: [*common, *shape] });
                    return None;
                }
            }
        }
        Some(*common)
    }

    #[inline(always)]
    fn side<'a>(&mut self, operand: &Operand<'a, '_>, is_read_again: bool) -> Side<'a> {
        match operand.source {
            Source::Number(number) => Side::One(Single::constant(number)),
            Source::Single(single) => Side::One(single),
            Source::Stored(span) => Side::Stored(span),
            Source::Floats(data) if !is_read_again => Side::Borrowed(data),
            _ => Side::Stored(self.store(operand)),
        }
    }

    #[inline(always)]
    fn connect(&mut self, output: Span, side: Side<'_>, (scale, factors): (f64, Option<usize>)) {
        let edge =
            |input, scale| Edge { output: output.slot, input, len: output.len, scale, factors };
        match side {
            _ if !side.is_active() => {}
            Side::One(one) => self.push(Node::Spread(edge(one.slot, scale * one.slope))),
            Side::Stored(span) => self.push(Node::Each(edge(span.slot, scale))),
            Side::Borrowed(_) => {}
        }
    }

    /// Each operation gets code of its own, which a short vector needs.
    pub(crate) fn arithmetic(
        &mut self,
        operation: Arithmetic,
        operands: [&Operand<'_, '_>; 2],
    ) -> (Span, Shape) {
        match operation {
            Arithmetic::Add => self.operate(Arithmetic::Add, operands),
            Arithmetic::Sub => self.operate(Arithmetic::Sub, operands),
            Arithmetic::Mul => self.operate(Arithmetic::Mul, operands),
            Arithmetic::Div => self.operate(Arithmetic::Div, operands),
        }
    }

    #[inline(always)]
    fn operate(&mut self, operation: Arithmetic, operands: [&Operand<'_, '_>; 2]) -> (Span, Shape) {
        use Arithmetic::*;
        let name = ["a sum", "a difference", "a product", "a quotient"][operation as usize];
        let Some(shape) = self.common_shape(name, &operands) else {
            return (Span::default(), Shape::Matrix(0, 0));
        };
        let (left, right) =
            (self.side(operands[0], operation == Mul), self.side(operands[1], operation == Mul));
        let output = self.span(shape.entries(), left.is_active() || right.is_active());
        self.compute(operation, [left, right], output);
        let mut quotient = |top: Side<'_>| {
            let span = self.span(output.len, false);
            self.compute(Div, [top, right], span);
            Some(span.at)
        };
        let slopes = match (operation, right) {
            (Add, _) => [(1.0, None); 2],
            (Sub, _) => [(1.0, None), (-1.0, None)],
            (Mul, _) => [right.as_slopes(), left.as_slopes()],
            (Div, Side::One(Single { value, .. })) => {
                [(1.0 / value, None), (-1.0 / value, Some(output.at))]
            }
            (Div, _) => [
                (
                    1.0,
                    left.is_active().then(|| quotient(Side::One(Single::constant(1.0)))).flatten(),
                ),
                (-1.0, right.is_active().then(|| quotient(Side::Stored(output))).flatten()),
            ],
        };
        self.connect(output, left, slopes[0]);
        self.connect(output, right, slopes[1]);
        (output, shape)
    }

    #[inline(always)]
    fn compute(&mut self, operation: Arithmetic, sides: [Side<'_>; 2], output: Span) {
        let (earlier, out) = self.writing(output);
        let sides = [sides[0].read(earlier), sides[1].read(earlier)];
        match operation {
            Arithmetic::Add => dispatch!(_ => each(&sides, out, #[inline(always)] |a, b| a + b)),
            Arithmetic::Sub => dispatch!(_ => each(&sides, out, #[inline(always)] |a, b| a - b)),
            Arithmetic::Mul => dispatch!(_ => each(&sides, out, #[inline(always)] |a, b| a * b)),
            Arithmetic::Div => dispatch!(_ => each(&sides, out, #[inline(always)] |a, b| a / b)),
        }
    }
}

#[inline(always)]
fn each(sides: &[Result<&[f64], f64>; 2], out: &mut [f64], operation: impl Fn(f64, f64) -> f64) {
    match *sides {
        [Ok(a), Ok(b)] => {
            for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                *out = operation(a, b);
            }
        }
        [Ok(a), Err(b)] => {
            for (out, &a) in out.iter_mut().zip(a) {
                *out = operation(a, b);
            }
        }
        [Err(a), Ok(b)] => {
            for (out, &b) in out.iter_mut().zip(b) {
                *out = operation(a, b);
            }
        }
        [Err(a), Err(b)] => out.fill(operation(a, b)),
    }
}
