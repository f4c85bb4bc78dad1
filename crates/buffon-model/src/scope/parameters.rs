//! The statements that bring in parameters.

use alloc::{format, vec, vec::Vec};

use buffon_autodiff::{Operand, Shape, Vector};
use buffon_mcmc::Constraint;

use super::layout::{Role, Site, constraints_of, owners};
use super::pass::{Pass, Source, Wanted};
use super::{Observed, Scope};
use crate::error::Fault;
use crate::laws::{Law, Sampling, in_shape, size_of_square};

/// As many as `buffon-mcmc` takes.
pub(super) const MOST_VALUES: usize = 1 << 24;

impl<'t> Scope<'t> {
    /// Data with gaps, such as a predictor or a series, filled in. The whole follows `law`, and each
    /// `None` is a parameter. It is not predicted, and does not count in leave-one-out comparison.
    ///
    /// ```
    /// use buffon_model::prelude::*;
    ///
    /// let (x, y) = ([Some(-1.0), None, Some(1.0)], [-2.1, 0.9, 2.0]);
    /// let model = Model::new(|m| {
    ///     let slope = m.scalar("slope", normal(0.0, 5.0));
    ///     let x = m.impute("x", &x, normal(0.0, 1.0));
    ///     m.observe("y", &y, normal(slope * x, 0.3));
    /// })?;
    /// assert_eq!(model.parameter_names(), ["slope", "x[2]"]);
    /// # Ok::<(), buffon_model::Error>(())
    /// ```
    pub fn impute(&self, name: &str, data: &[Option<f64>], law: Law<'_, 't>) -> Vector<'t> {
        let (tape, shape) = (self.tape(), Shape::Vector(data.len()));
        let filled = self.statement(name, |pass| {
            law.check_form(shape)?;
            law.check_observable()?;
            let sampling = law.sampling(tape)?;
            if sampling.is_stretched || sampling.constraint == Constraint::Simplex {
                return Err(Fault::mistake(
                    "only data whose bounds are plain numbers can be imputed",
                ));
            }
            if pass.is_survey() {
                law.check_parameters(tape, true)?;
                Observed::from(data).check(tape, &law, true)?;
            }
            let gaps = || (0..data.len()).filter(|&index| data[index].is_none());
            let Some(missing) =
                self.take(pass, name, shape, (&law, sampling), || Some(gaps().collect()))?
            else {
                return Ok(None);
            };
            self.keep_parameter(pass, &missing.into());
            let places = data.iter().enumerate().scan(data.len(), |next_gap, (index, entry)| {
                *next_gap += usize::from(entry.is_none());
                Some(if entry.is_none() { *next_gap - 1 } else { index })
            });
            let filled = tape.vector(data).append(missing).gather_each(data.len(), places);
            self.add_prior(pass, name, &law, &filled.into());
            Ok(Some(filled))
        });
        filled.flatten().unwrap_or_else(|| tape.vector(self.unknown(shape)))
    }

    pub(super) fn parameter(&self, name: &str, shape: Shape, prior: &Law<'_, 't>) -> Vector<'t> {
        let tape = self.tape();
        let entries = self.statement(name, |pass| {
            prior.check_form(shape)?;
            let sampling = prior.sampling(tape)?;
            if pass.is_survey() {
                prior.check_parameters(tape, true)?;
            }
            let Some(mut entries) = self.take(pass, name, shape, (prior, sampling), || None)?
            else {
                return Ok(None);
            };
            let mut value = in_shape(entries, shape);
            if sampling.is_stretched && matches!(pass.source, Source::Survey | Source::Sampler) {
                let ln_jacobian;
                (value, ln_jacobian) = prior.stretch(tape, &value);
                entries = tape.vector(value);
                let added = self
                    .add_term(tape.add_term(ln_jacobian), || prior.check_parameters(tape, false));
                added.unwrap_or_else(|fault| pass.note(name, fault));
            }
            match sampling.is_stretched && pass.wanted == Wanted::Start {
                true => self.keep_parameter(pass, &prior.shrink(tape, &value)),
                false => self.keep_parameter(pass, &value),
            }
            self.add_prior(pass, name, prior, &value);
            Ok(Some(entries))
        });
        entries.flatten().unwrap_or_else(|| tape.vector(self.unknown(shape)))
    }

    /// The next parameter's entries, from the pass's source; `None` if the prior must be drawn again.
    #[inline(always)]
    fn take(
        &self,
        pass: &mut Pass,
        name: &str,
        shape: Shape,
        (prior, sampling): (&Law<'_, 't>, Sampling),
        entries: impl FnOnce() -> Option<Vec<usize>>,
    ) -> Result<Option<Vector<'t>>, Fault> {
        let (tape, source, first) = (self.tape(), pass.source, pass.taken);
        let drawn =
            if source == Source::Prior { prior.draw(tape, shape, &mut pass.rng)? } else { None };
        let site = pass.meet(Role::Parameter, name, (shape, sampling), entries)?;
        let entries = match source {
            Source::Sampler | Source::Values => Some(self.point.slice(first..first + site.len())),
            Source::Survey => Some(tape.vector(&middle_of(site, first)?)),
            Source::Prior => drawn.map(|all| tape.collect(site.indices().map(|index| all[index]))),
        };
        pass.taken += entries.map_or(0, Vector::len);
        pass.must_redraw = entries.is_none();
        Ok(entries)
    }

    #[inline(always)]
    fn keep_parameter(&self, pass: &mut Pass, value: &Operand<'_, 't>) {
        if pass.wanted.includes(Role::Parameter) {
            pass.rows[Role::Parameter as usize].extend(self.tape().values(value));
        }
    }

    #[inline(always)]
    fn add_prior(&self, pass: &mut Pass, name: &str, prior: &Law<'_, 't>, value: &Operand<'_, 't>) {
        if pass.wanted != Wanted::Density {
            return;
        }
        let tape = self.tape();
        let explain = || {
            prior.check_parameters(tape, false)?;
            prior.check_support(tape, [value; 2], false, false)
        };
        let total = prior.add_total(tape, value, pass.source == Source::Sampler);
        if let Err(fault) = total.and_then(|total| self.add_term(total, explain)) {
            pass.note(name, fault);
        }
    }
}

/// The values at the origin of a parameter's free coordinates. There are `earlier` ones before it.
#[cold]
fn middle_of(site: &Site, earlier: usize) -> Result<Vec<f64>, Fault> {
    if site.len() > MOST_VALUES - earlier {
        return Err(Fault::mistake(format!(
            "it is {}, and a model may have 2^24 parameters in all",
            site.shape
        )));
    }
    if site.sampling.constraint.is_matrix() {
        size_of_square(site.shape)?;
    }
    let sites = core::slice::from_ref(site);
    let origin = vec![0.0; owners(sites).count()];
    constraints_of(sites)
        .and_then(|constraints| constraints.constrain(&origin))
        .map_err(Fault::mistake)
}
