//! `+`, `-`, `*` and `/` between numbers, data, and values of the tape.

use alloc::vec::Vec;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::operations::Arithmetic;
use crate::{DataMatrix, Matrix, Numbers, Operand, Scalar, Shape, Tape, Vector};

impl<'t> Tape<'t> {
    #[inline]
    fn vector_by(
        self,
        operation: Arithmetic,
        left: Operand<'_, 't>,
        right: Operand<'_, 't>,
    ) -> Vector<'t> {
        Vector { tape: self, span: self.record().arithmetic(operation, [&left, &right]).0 }
    }

    fn matrix_by(
        self,
        operation: Arithmetic,
        left: Operand<'_, 't>,
        right: Operand<'_, 't>,
    ) -> Matrix<'t> {
        let (span, shape) = self.record().arithmetic(operation, [&left, &right]);
        self.matrix(Operand::stored(span, shape))
    }
}

/// One operator for pairs of types: how the result is made, and which side knows the tape.
macro_rules! pairs {
    ($trait:ident $method:ident: $([$($generic:tt)*] $left:ty, $right:ty => $output:ident $by:ident $side:tt;)+) => {$(
        impl<'t, $($generic)*> $trait<$right> for $left {
            type Output = $output<'t>;

            #[inline]
            fn $method(self, right: $right) -> $output<'t> {
                (self, right).$side.tape().$by(Arithmetic::$trait, self.into(), right.into())
            }
        }
    )+};
}

macro_rules! operator {
    ($trait:ident $method:ident $assign:ident $assign_method:ident, |$a:ident, $b:ident, $value:ident| $slopes:expr) => {
        impl<'t> $trait for Scalar<'t> {
            type Output = Self;

            #[inline]
            fn $method(self, right: Self) -> Self {
                let ($a, $b) = (self.value(), right.value());
                let $value = $a.$method($b);
                self.join(right, $value, $slopes)
            }
        }

        impl<'t> $trait<f64> for Scalar<'t> {
            type Output = Self;

            #[inline]
            fn $method(self, right: f64) -> Self {
                self.$method(self.tape.scalar(right))
            }
        }

        impl<'t> $trait<Scalar<'t>> for f64 {
            type Output = Scalar<'t>;

            #[inline]
            fn $method(self, right: Scalar<'t>) -> Scalar<'t> {
                right.tape.scalar(self).$method(right)
            }
        }

        impl<'a, 't: 'a, R: Into<Operand<'a, 't>>> $trait<R> for Vector<'t> {
            type Output = Self;

            #[inline]
            fn $method(self, right: R) -> Self {
                self.tape.vector_by(Arithmetic::$trait, self.into(), right.into())
            }
        }

        pairs! { $trait $method:
            [] Scalar<'t>, Vector<'t> => Vector vector_by 0;
            [D: Numbers<'t> + ?Sized] Scalar<'t>, &D => Vector vector_by 0;
            [] f64, Vector<'t> => Vector vector_by 1;
            [] &[f64], Scalar<'t> => Vector vector_by 1;
            [] &[f64], Vector<'t> => Vector vector_by 1;
            [] &Vec<f64>, Scalar<'t> => Vector vector_by 1;
            [] &Vec<f64>, Vector<'t> => Vector vector_by 1;
            [const N: usize] &[f64; N], Scalar<'t> => Vector vector_by 1;
            [const N: usize] &[f64; N], Vector<'t> => Vector vector_by 1;
            [] Matrix<'t>, f64 => Matrix matrix_by 0;
            [] Matrix<'t>, Scalar<'t> => Matrix matrix_by 0;
            [] f64, Matrix<'t> => Matrix matrix_by 1;
            [] Scalar<'t>, Matrix<'t> => Matrix matrix_by 1;
            [] Scalar<'t>, &DataMatrix => Matrix matrix_by 0;
            [] &DataMatrix, Scalar<'t> => Matrix matrix_by 1;
        }

        assigning!($trait $method $assign $assign_method: Scalar Vector Matrix);
    };
}

macro_rules! assigning {
    ($trait:ident $method:ident $assign:ident $assign_method:ident: $($value:ident)+) => {$(
        impl<R> $assign<R> for $value<'_>
        where
            Self: $trait<R, Output = Self>,
        {
            #[inline]
            fn $assign_method(&mut self, right: R) {
                *self = self.$method(right);
            }
        }
    )+};
}

operator!(Add add AddAssign add_assign, |a, b, sum| [1.0, 1.0]);
operator!(Sub sub SubAssign sub_assign, |a, b, difference| [1.0, -1.0]);
operator!(Mul mul MulAssign mul_assign, |a, b, product| [b, a]);
operator!(Div div DivAssign div_assign, |a, b, quotient| [1.0 / b, -quotient / b]);

macro_rules! between_matrices {
    ($($trait:ident $method:ident),+) => {$(
        pairs! { $trait $method:
            [] Matrix<'t>, Matrix<'t> => Matrix matrix_by 0;
            [] Matrix<'t>, &DataMatrix => Matrix matrix_by 0;
            [] &DataMatrix, Matrix<'t> => Matrix matrix_by 1;
        }
    )+};
}

between_matrices!(Add add, Sub sub);

macro_rules! negation {
    ($($value:ident),+) => {$(
        impl Neg for $value<'_> {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                self * -1.0
            }
        }
    )+};
}

negation!(Scalar, Vector, Matrix);

impl Mul for Matrix<'_> {
    type Output = Self;

    fn mul(self, right: Self) -> Self {
        self.product(right, right.shape())
    }
}

impl<'t> Mul<Vector<'t>> for Matrix<'t> {
    type Output = Vector<'t>;

    fn mul(self, right: Vector<'t>) -> Vector<'t> {
        self.product(right.reshape(right.len(), 1), Shape::Vector(right.len())).flatten()
    }
}

impl<'t> Mul<Vector<'t>> for &DataMatrix {
    type Output = Vector<'t>;

    fn mul(self, right: Vector<'t>) -> Vector<'t> {
        self.product(right)
    }
}

impl<'t> Mul<Matrix<'t>> for &DataMatrix {
    type Output = Matrix<'t>;

    fn mul(self, right: Matrix<'t>) -> Matrix<'t> {
        right.tape().matrix(self) * right
    }
}
