//! The statements that a model is written in. What each does depends on the [`Pass`] that it runs in.

pub(crate) mod layout;
mod observed;
mod parameters;
pub(crate) mod pass;

use alloc::boxed::Box;
use alloc::format;
use core::cell::{Cell, RefCell};
use core::fmt;

use buffon_autodiff::{Matrix, Operand, Scalar, Shape, Tape, Vector};
use layout::Role;
pub use observed::{Observed, interval_censored, left_censored, right_censored};
use pass::{Pass, Wanted};

use crate::error::Fault;
use crate::laws::{Law, Sampling, in_shape, sum};

/// What a model's closure is given: the statements of parameters, observations and records.
///
/// Each has a name of its own. A vector's entries are reported as `name[1]`, `name[2]` and so on, and a
/// matrix's as `name[1,1]`, though indices in code start at 0. The closure runs for every gradient, so
/// prepare the data outside it.
///
/// A statement that is refused returns NaN, and the call that ran the model returns the [`Error`](crate::Error).
pub struct Scope<'t> {
    point: Vector<'t>,
    /// The log-density so far. Its terms have left their derivatives with the tape.
    total: Cell<f64>,
    pass: RefCell<Box<Pass>>,
}

impl<'t> Scope<'t> {
    /// A parameter, whose prior's support is its range.
    #[inline]
    pub fn scalar(&self, name: &str, prior: Law<'_, 't>) -> Scalar<'t> {
        self.parameter(name, Shape::Scalar, &prior).at(0)
    }

    /// A vector of parameters. Under a family of one variable they are independent.
    #[inline]
    pub fn vector(&self, name: &str, length: usize, prior: Law<'_, 't>) -> Vector<'t> {
        self.parameter(name, Shape::Vector(length), &prior)
    }

    /// A matrix of parameters. Under a distribution of vectors its rows are independent.
    #[inline]
    pub fn matrix(
        &self,
        name: &str,
        rows: usize,
        columns: usize,
        prior: Law<'_, 't>,
    ) -> Matrix<'t> {
        self.parameter(name, Shape::Matrix(rows, columns), &prior).reshape(rows, columns)
    }

    /// Data, and the distribution that it comes from. The data may be censored or missing: see [`Observed`].
    #[inline]
    pub fn observe<'a>(&self, name: &str, data: impl Into<Observed<'a, 't>>, law: Law<'_, 't>)
    where
        't: 'a,
    {
        self.observation(name, &data.into(), &law);
    }

    /// Keeps a scalar, a vector or a matrix among the draws, and returns it.
    #[inline]
    pub fn record<'a, V: Into<Operand<'a, 't>> + Copy>(&self, name: &str, value: V) -> V
    where
        't: 'a,
    {
        self.recording(name, &value.into());
        value
    }

    /// Adds a number, or the sum of a vector, to the log-density. The name is for messages, and may repeat.
    ///
    /// A model that has such a term cannot be drawn from its prior.
    pub fn add<'a>(&self, name: &str, terms: impl Into<Operand<'a, 't>>)
    where
        't: 'a,
    {
        self.addition(name, &terms.into());
    }

    /// Adds the log-likelihood of each of some observations, which you have worked out. They count in
    /// leave-one-out comparison, and are not predicted.
    pub fn add_ln_likelihoods<'a>(&self, name: &str, terms: impl Into<Operand<'a, 't>>)
    where
        't: 'a,
    {
        self.likelihoods(name, &terms.into());
    }

    /// The log-density of each entry of `x`, or of each row under a distribution of vectors. Nothing is
    /// added to the model, so it serves to sum out a discrete parameter.
    pub fn ln_densities<'a>(&self, x: impl Into<Operand<'a, 't>>, law: Law<'_, 't>) -> Vector<'t>
    where
        't: 'a,
    {
        self.densities(&x.into(), &law)
    }

    /// The tape, which makes constants and collects scalars.
    #[inline]
    pub fn tape(&self) -> Tape<'t> {
        self.point.tape()
    }

    /// Runs a model, and returns its log-density with the pass.
    pub(crate) fn run(
        point: Vector<'t>,
        pass: Box<Pass>,
        model: &dyn Fn(&Self),
    ) -> (Scalar<'t>, Box<Pass>) {
        let scope = Self { point, total: Cell::new(0.0), pass: RefCell::new(pass) };
        model(&scope);
        scope.statement("after the last statement", |_| Ok(()));
        (point.tape().scalar(scope.total.get()), scope.pass.into_inner())
    }

    /// A refused operation is laid to the statement that follows it, or that it is in.
    #[inline(always)]
    fn statement<T>(
        &self,
        name: &str,
        body: impl FnOnce(&mut Pass) -> Result<T, Fault>,
    ) -> Option<T> {
        let pass = &mut **self.pass.borrow_mut();
        self.note_refusal(name, pass);
        if pass.failure.is_some() || pass.must_redraw {
            return None;
        }
        let outcome = body(pass);
        self.note_refusal(name, pass);
        outcome.map_err(|fault| pass.note(name, fault)).ok()
    }

    #[inline(always)]
    fn note_refusal(&self, name: &str, pass: &mut Pass) {
        if let Some(error) = self.tape().take_error().filter(|_| !pass.must_redraw) {
            pass.note(name, error.into());
        }
    }

    /// Adds a term that is finite. For any other, `explain` is asked first.
    #[inline(always)]
    fn add_term(
        &self,
        term: f64,
        explain: impl FnOnce() -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if !term.is_finite() {
            explain()?;
            return Err(Fault::new(false, format!("its log-density is {term:?}")));
        }
        self.total.set(self.total.get() + term);
        Ok(())
    }

    /// Puts the entries of the role's next site in its row.
    fn keep(
        &self,
        pass: &mut Pass,
        role: Role,
        name: &str,
        values: &Operand<'_, 't>,
        is_missing: Option<&dyn Fn(usize) -> bool>,
    ) -> Result<(), Fault> {
        let (shape, all, is_wanted) =
            (values.shape(), self.tape().values(values), pass.wanted.includes(role));
        let seen = || {
            is_missing.map(|is_missing| {
                (0..shape.entries()).filter(|&index| !is_missing(index)).collect()
            })
        };
        let site = pass.meet(role, name, (shape, Sampling::FREE), seen)?;
        let mut kept = alloc::vec::Vec::new();
        for index in site.indices().filter(|_| is_wanted) {
            match all.get(index).copied().unwrap_or(f64::NAN) {
                value if value.is_finite() => kept.push(value),
                value => {
                    return Err(Fault::new(
                        false,
                        format!("it is {value} at a draw, and only finite values can be kept"),
                    )
                    .at(shape, index));
                }
            }
        }
        pass.rows[role as usize].append(&mut kept);
        Ok(())
    }

    fn observation(&self, name: &str, observed: &Observed<'_, 't>, law: &Law<'_, 't>) {
        let (tape, shape) = (self.tape(), observed.values.shape());
        let explain = |only_data| {
            law.check_parameters(tape, only_data)
                .and_then(|()| observed.check(tape, law, only_data))
        };
        self.statement(name, |pass| {
            law.check_form(shape)?;
            law.check_observable()?;
            if pass.is_survey() {
                explain(true)?;
                pass.meet(Role::Prediction, name, (shape, Sampling::FREE), || None)?;
            }
            if pass.is_survey() || pass.wanted == Wanted::Likelihoods {
                let terms = match observed.terms(tape, law) {
                    Err(fault) if pass.is_survey() && !fault.is_mistake() => {
                        self.unknown(law.shape_of_terms(shape))
                    }
                    other => other?,
                };
                let is_missing = |index| observed.is_missing(index);
                let is_missing =
                    observed.values.options().map(|_| &is_missing as &dyn Fn(usize) -> bool);
                return self.keep(pass, Role::Likelihood, name, &terms, is_missing);
            }
            if pass.wanted == Wanted::Density {
                self.add_term(observed.add_total(tape, law)?, || explain(false))?;
            } else if pass.wanted.includes(Role::Prediction) {
                let drawn = law.draw(tape, shape, &mut pass.rng)?.unwrap_or_default();
                self.keep(
                    pass,
                    Role::Prediction,
                    name,
                    &in_shape(tape.vector(&drawn), shape),
                    None,
                )?;
            }
            Ok(())
        });
    }

    fn recording(&self, name: &str, value: &Operand<'_, 't>) {
        self.statement(name, |pass| match pass.is_survey() || pass.wanted.includes(Role::Record) {
            true => self.keep(pass, Role::Record, name, value, None),
            false => Ok(()),
        });
    }

    fn addition(&self, name: &str, terms: &Operand<'_, 't>) {
        self.statement(name, |pass| match (pass.source, pass.wanted) {
            (_, Wanted::Density) => self.add_terms(terms),
            (pass::Source::Prior, Wanted::ValuesAndPredictions) => {
                Err(Fault::mistake("there are no draws from a prior that has an added term"))
            }
            _ => Ok(()),
        });
    }

    fn likelihoods(&self, name: &str, terms: &Operand<'_, 't>) {
        self.statement(name, |pass| match pass.wanted {
            wanted if pass.is_survey() || wanted == Wanted::Likelihoods => {
                self.keep(pass, Role::Likelihood, name, terms, None)
            }
            Wanted::Density => self.add_terms(terms),
            _ => Ok(()),
        });
    }

    fn add_terms(&self, terms: &Operand<'_, 't>) -> Result<(), Fault> {
        self.add_term(self.tape().add_term(sum(self.tape(), terms, 1)), || {
            match self.tape().vector(*terms).position(|term| !term.is_finite()) {
                Some((index, term)) => {
                    Err(Fault::new(false, format!("it is {term}")).at(terms.shape(), index))
                }
                None => Ok(()),
            }
        })
    }

    fn densities(&self, x: &Operand<'_, 't>, law: &Law<'_, 't>) -> Vector<'t> {
        let (tape, shape) = (self.tape(), law.shape_with(x.shape()));
        let terms = self.statement("`ln_densities`", |pass| {
            law.check_form(shape)?;
            law.check_observable()?;
            if pass.is_survey() {
                law.check_parameters(tape, true)?;
            }
            law.terms(tape, x)
        });
        tape.vector(terms.unwrap_or_else(|| self.unknown(law.shape_of_terms(shape))))
    }

    /// What stands for a value that was refused.
    #[cold]
    fn unknown(&self, shape: Shape) -> Operand<'t, 't> {
        let entries = Some(shape.entries()).filter(|&entries| entries <= parameters::MOST_VALUES);
        let values = self.tape().collect((0..entries.unwrap_or(0)).map(|_| f64::NAN));
        in_shape(values, shape)
    }
}

impl fmt::Debug for Scope<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scope").finish_non_exhaustive()
    }
}
