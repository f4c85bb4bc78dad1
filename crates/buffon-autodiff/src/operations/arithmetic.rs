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
    #[inline]
    pub(crate) fn common_shape(
        &mut self,
        operation: &'static str,
        operands: &[&Operand<'_, '_>],
    ) -> Option<Shape> {
        let mut shapes =
            operands.iter().map(|one| one.shape).filter(|&shape| shape != Shape::Scalar);
        let first = shapes.next().unwrap_or(Shape::Scalar);
        let Some(other) = shapes.find(|&shape| shape != first) else { return Some(first) };
        self.refuse(Error::Mismatch { operation, shapes: [first, other] });
        None
    }

    pub(crate) fn arithmetic(
        &mut self,
        operation: Arithmetic,
        operands: [&Operand<'_, '_>; 2],
    ) -> (Span, Shape) {
        use Arithmetic::*;
        let name = ["a sum", "a difference", "a product", "a quotient"][operation as usize];
        let Some(shape) = self.common_shape(name, &operands) else {
            return (Span::default(), Shape::Matrix(0, 0));
        };
        let [left, right] = operands.map(|operand| match (operand.as_single(), operand.source) {
            (Some(single), _) => Side::One(single),
            (_, Source::Stored(span)) => Side::Stored(span),
            (_, Source::Floats(data)) if operation != Mul => Side::Borrowed(data),
            _ => Side::Stored(self.store(operand)),
        });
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
        for (side, (scale, factors)) in [left, right].into_iter().zip(slopes) {
            let edge =
                |input, scale| Edge { output: output.slot, input, len: output.len, scale, factors };
            match side {
                _ if !side.is_active() => {}
                Side::One(one) => self.push(Node::Spread(edge(one.slot, scale * one.slope))),
                Side::Stored(span) => self.push(Node::Each(edge(span.slot, scale))),
                Side::Borrowed(_) => {}
            }
        }
        (output, shape)
    }

    fn compute(&mut self, operation: Arithmetic, sides: [Side<'_>; 2], output: Span) {
        let (earlier, out) = self.writing(output);
        let sides = [sides[0].read(earlier), sides[1].read(earlier)];
        dispatch!(_ => match operation {
            Arithmetic::Add => each(sides, out, #[inline(always)] |a, b| a + b),
            Arithmetic::Sub => each(sides, out, #[inline(always)] |a, b| a - b),
            Arithmetic::Mul => each(sides, out, #[inline(always)] |a, b| a * b),
            Arithmetic::Div => each(sides, out, #[inline(always)] |a, b| a / b),
        });
    }
}

#[inline(always)]
fn each(sides: [Result<&[f64], f64>; 2], out: &mut [f64], operation: impl Fn(f64, f64) -> f64) {
    match sides {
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
