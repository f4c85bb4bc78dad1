//! Distributions of vectors and of matrices, written in the tape's own operations.

use alloc::{format, vec::Vec};
use core::f64::consts::{LN_2, PI};

use buffon_autodiff::{Matrix, Operand, Scalar, Shape, Tape, Vector};
use buffon_core::math::ln;
use buffon_core::{Xoshiro256x8, transform};
use buffon_dist::special::lanes::{LN_SQRT_TAU, ln_gamma};
use buffon_mcmc::Constraint;
use buffon_multivariate::nalgebra::{DMatrix, DVector, Dyn};
use buffon_multivariate::{self as multivariate, Distribution};

use super::faults::{require, require_shape};
use super::{Domain, Joint, Kind, Law};
use crate::error::Fault;

/// Data that should sum to 1 may be this far off, as it is when saved with six digits.
const MOST_ROUNDING: f64 = 1e-5;

/// A normal vector, or a matrix whose rows are independent ones. `mean` is one number, a vector, or a
/// matrix with a row for each.
pub fn multivariate_normal<'a, 't>(
    mean: impl Into<Operand<'a, 't>>,
    covariance: impl Into<Operand<'a, 't>>,
) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Normal { is_factored: false }), [mean.into(), covariance.into()])
}

/// A [`multivariate_normal`] from the lower Cholesky factor of its covariance, which is faster.
pub fn multivariate_normal_cholesky<'a, 't>(
    mean: impl Into<Operand<'a, 't>>,
    factor: impl Into<Operand<'a, 't>>,
) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Normal { is_factored: true }), [mean.into(), factor.into()])
}

/// Positive shares that sum to 1, or a matrix whose rows are such. A `concentration` of 1 is flat.
pub fn dirichlet<'a, 't>(concentration: impl Into<Operand<'a, 't>>) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Dirichlet), [concentration.into()])
}

/// The lower Cholesky factor L of a correlation matrix L Lᵀ whose density is in proportion to its
/// determinant to the power `eta` - 1 (Lewandowski, Kurowicka and Joe 2009).
pub fn lkj_cholesky<'a, 't>(eta: impl Into<Operand<'a, 't>>) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Lkj), [eta.into()])
}

/// A covariance matrix with mean `nu` times `scale`.
pub fn wishart<'a, 't>(
    nu: impl Into<Operand<'a, 't>>,
    scale: impl Into<Operand<'a, 't>>,
) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Wishart { is_inverted: false }), [nu.into(), scale.into()])
}

/// A covariance matrix whose inverse is a [`wishart`] with the inverse of `scale`.
pub fn inverse_wishart<'a, 't>(
    nu: impl Into<Operand<'a, 't>>,
    scale: impl Into<Operand<'a, 't>>,
) -> Law<'a, 't> {
    Law::new(Kind::Joint(&Wishart { is_inverted: true }), [nu.into(), scale.into()])
}

/// The numbers of rows and columns, where a vector is one row.
pub(crate) fn rows_and_columns(shape: Shape) -> [usize; 2] {
    if let Shape::Matrix(rows, columns) = shape { [rows, columns] } else { [1, shape.entries()] }
}

pub(super) fn as_rows<'t>(tape: Tape<'t>, x: &Operand<'_, 't>) -> Matrix<'t> {
    let [rows, columns] = rows_and_columns(x.shape());
    tape.vector(*x).reshape(rows, columns)
}

#[inline(always)]
pub(crate) fn in_shape(entries: Vector<'_>, shape: Shape) -> Operand<'_, '_> {
    match shape {
        Shape::Vector(_) => entries.into(),
        Shape::Matrix(rows, columns) => entries.reshape(rows, columns).into(),
        _ => entries.at(0).into(),
    }
}

/// The terms of a matrix's rows, or the one of a vector.
fn by_row(terms: Vector<'_>, shape: Shape) -> Operand<'_, '_> {
    if let Shape::Matrix(..) = shape { terms.into() } else { terms.at(0).into() }
}

pub(crate) fn size_of_square(shape: Shape) -> Result<usize, Fault> {
    match shape {
        Shape::Matrix(rows, columns) if rows == columns && rows > 0 => Ok(rows),
        _ => Err(Fault::mistake(format!(
            "it is {shape}, but its distribution is of square matrices"
        ))),
    }
}

fn positive_number<'t>(
    tape: Tape<'t>,
    shape: Shape,
    name: &str,
    given: &Operand<'_, 't>,
) -> Result<Scalar<'t>, Fault> {
    require_shape(given.shape() == Shape::Scalar, shape, name, given)?;
    require(tape, given, Domain::Positive, format_args!("its {name}"))?;
    Ok(tape.scalar(*given))
}

fn rejection(error: multivariate::Error) -> Fault {
    Fault::new(false, error)
}

struct Normal {
    is_factored: bool,
}

impl Normal {
    fn factor<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
    ) -> Result<Matrix<'t>, Fault> {
        let ([mean, spread, _], [_, size]) = (&law.parameters, rows_and_columns(shape));
        require_shape(
            [shape, Shape::Vector(size), Shape::Scalar].contains(&mean.shape()),
            shape,
            "mean",
            mean,
        )?;
        require_shape(spread.shape() == Shape::Matrix(size, size), shape, "covariance", spread)?;
        require(tape, mean, Domain::Real, "each entry of its mean")?;
        require(tape, spread, Domain::Real, "each entry of its covariance")?;
        if !self.is_factored {
            return factor_of(tape, spread);
        }
        let factor = tape.matrix(*spread);
        require(tape, &factor.diagonal().into(), Domain::Positive, "the diagonal of its factor")?;
        let upper = (0..size)
            .find(|&row| factor.row(row).slice(row + 1..).position(|x| x != 0.0).is_some());
        match upper {
            Some(_) => Err(Fault::new(spread.is_data(), "its factor is not lower triangular")),
            None => Ok(factor),
        }
    }
}

fn factor_of<'t>(tape: Tape<'t>, matrix: &Operand<'_, 't>) -> Result<Matrix<'t>, Fault> {
    let factor = tape.matrix(*matrix).cholesky();
    tape.take_error().map_or(Ok(factor), |error| Err(Fault::new(matrix.is_data(), error)))
}

/// `rows` with `sign` times a number, a row or a matrix added.
fn moved<'t>(rows: Matrix<'t>, sign: f64, by: &Operand<'_, 't>) -> Matrix<'t> {
    let tape = rows.tape();
    match by.shape() {
        Shape::Vector(_) => rows.add_to_rows(sign * tape.vector(*by)),
        Shape::Matrix(..) => rows + sign * tape.matrix(*by),
        _ => rows + sign * tape.scalar(*by),
    }
}

impl Joint for Normal {
    fn constraint(&self) -> Option<Constraint> {
        Some(Constraint::Real)
    }

    fn terms<'t>(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
        law: &Law<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault> {
        let factor = self.factor(tape, x.shape(), law)?;
        let scores = factor.solve_lower_for_rows(moved(as_rows(tape, x), -1.0, &law.parameters[0]));
        let ln_volume = factor.diagonal().ln().sum() + LN_SQRT_TAU * factor.rows() as f64;
        Ok(by_row(-0.5 * scores.square().sum_of_rows() - ln_volume, x.shape()))
    }

    fn draw<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
        rng: &mut Xoshiro256x8,
    ) -> Result<Vec<f64>, Fault> {
        let (factor, [rows, size]) = (self.factor(tape, shape, law)?, rows_and_columns(shape));
        let scores =
            tape.collect((0..shape.entries()).map(|_| transform::normal(rng))).reshape(rows, size);
        Ok(moved(scores * factor.transpose(), 1.0, &law.parameters[0]).flatten().to_vec())
    }
}

struct Dirichlet;

impl Dirichlet {
    fn concentrations<'t>(
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
    ) -> Result<Vector<'t>, Fault> {
        let (given, [_, size]) = (&law.parameters[0], rows_and_columns(shape));
        let fits = size > 0 && [Shape::Vector(size), Shape::Scalar].contains(&given.shape());
        require_shape(fits, shape, "concentration", given)?;
        require(tape, given, Domain::Positive, "its concentration")?;
        Ok(if given.shape() == Shape::Scalar {
            tape.collect((0..size).map(|_| *given))
        } else {
            tape.vector(*given)
        })
    }
}

impl Joint for Dirichlet {
    fn constraint(&self) -> Option<Constraint> {
        Some(Constraint::Simplex)
    }

    fn terms<'t>(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
        law: &Law<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault> {
        let (concentrations, shares) =
            (Self::concentrations(tape, x.shape(), law)?, as_rows(tape, x));
        require(tape, x, Domain::Positive, "each of its shares")?;
        if x.is_data() {
            require_ones(shares.sum_of_rows(), "the sum of its shares")?;
        }
        let ln_normaliser = concentrations.map_with_slope(ln_gamma).sum()
            - concentrations.sum().map_with_slope(ln_gamma);
        Ok(by_row(shares.ln() * (concentrations - 1.0) - ln_normaliser, x.shape()))
    }

    fn draw<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
        rng: &mut Xoshiro256x8,
    ) -> Result<Vec<f64>, Fault> {
        let concentrations = DVector::from_vec(Self::concentrations(tape, shape, law)?.to_vec());
        let one_row = multivariate::Dirichlet::new(concentrations).map_err(rejection)?;
        Ok((0..rows_and_columns(shape)[0])
            .flat_map(|_| Vec::from(one_row.sample(rng).data))
            .collect())
    }
}

fn require_ones(values: Vector<'_>, name: &str) -> Result<(), Fault> {
    match values.position(|value| !((value - 1.0).abs() <= MOST_ROUNDING)) {
        Some((row, value)) => {
            Err(Fault::mistake(format!("{name} must be 1, but is {value} in row {}", row + 1)))
        }
        None => Ok(()),
    }
}

struct Lkj;

impl Joint for Lkj {
    fn constraint(&self) -> Option<Constraint> {
        Some(Constraint::CorrelationCholesky)
    }

    fn terms<'t>(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
        law: &Law<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault> {
        let size = size_of_square(x.shape())?;
        let (eta, factor) =
            (positive_number(tape, x.shape(), "eta", &law.parameters[0])?, tape.matrix(*x));
        if x.is_data() {
            require_ones(factor.square().sum_of_rows(), "the squared length of its rows")?;
        }
        let ln_gamma_past_eta = |rows: usize| (eta + 0.5 * rows as f64).map_with_slope(ln_gamma);
        let mut total = (size - 1) as f64 * ln_gamma_past_eta(size - 1);
        for row in 1..size {
            let later = size - 1 - row;
            total += (2.0 * eta + (later as f64 - 2.0)) * factor.at(row, row).ln();
            total -= ln_gamma_past_eta(later) + 0.5 * row as f64 * ln(PI);
        }
        Ok(total.into())
    }

    fn draw<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
        rng: &mut Xoshiro256x8,
    ) -> Result<Vec<f64>, Fault> {
        let eta = positive_number(tape, shape, "eta", &law.parameters[0])?.value();
        let lkj = multivariate::Lkj::new(Dyn(size_of_square(shape)?), eta).map_err(rejection)?;
        Ok(lkj.sample_factor(rng).transpose().data.into())
    }
}

struct Wishart {
    is_inverted: bool,
}

impl Wishart {
    fn degrees<'t>(tape: Tape<'t>, shape: Shape, law: &Law<'_, 't>) -> Result<Scalar<'t>, Fault> {
        let ([given, scale, _], least) = (&law.parameters, size_of_square(shape)? as f64 - 1.0);
        require_shape(scale.shape() == shape, shape, "scale", scale)?;
        match positive_number(tape, shape, "nu", given)? {
            nu if nu > least => Ok(nu),
            nu => Err(Fault::new(
                given.is_data(),
                format!("its nu must be above {least}, but is {nu:?}"),
            )),
        }
    }
}

impl Joint for Wishart {
    fn constraint(&self) -> Option<Constraint> {
        Some(Constraint::Covariance)
    }

    fn terms<'t>(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
        law: &Law<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault> {
        let nu = Self::degrees(tape, x.shape(), law)?;
        let (own, scale) = (factor_of(tape, x)?, factor_of(tape, &law.parameters[1])?);
        let ([top, bottom], size) =
            (if self.is_inverted { [scale, own] } else { [own, scale] }, own.rows() as f64);
        let ln_volume = |factor: Matrix<'t>| factor.diagonal().ln().sum();
        let mut total = nu * (ln_volume(top) - ln_volume(bottom) - 0.5 * size * LN_2)
            - (size + 1.0) * ln_volume(own)
            - 0.5 * bottom.solve_lower_for_rows(top.transpose()).square().sum();
        for row in (0..own.rows()).map(|row| row as f64) {
            total -= (0.5 * (nu - row)).map_with_slope(ln_gamma) + 0.5 * row * ln(PI);
        }
        Ok(total.into())
    }

    fn draw<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
        rng: &mut Xoshiro256x8,
    ) -> Result<Vec<f64>, Fault> {
        let (nu, size) = (Self::degrees(tape, shape, law)?.value(), size_of_square(shape)?);
        let scale = DMatrix::from_vec(size, size, tape.values(&law.parameters[1]));
        let drawn = match self.is_inverted {
            true => multivariate::InverseWishart::new(nu, scale).map_err(rejection)?.sample(rng),
            false => multivariate::Wishart::new(nu, scale).map_err(rejection)?.sample(rng),
        };
        Ok(drawn.data.into())
    }
}
