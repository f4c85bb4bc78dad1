//! A model, and what can be asked of it.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::{format, vec, vec::Vec};
use core::fmt;

use buffon_core::{Streams, Xoshiro256x8};
use buffon_mcmc::{Draws, Parameters, Target, Unconstrained};

use crate::evaluator::{Description, Evaluator, Posterior};
use crate::scope::layout::{Layout, Role, constraints_of};
use crate::scope::pass::{Pass, Source, Wanted};
use crate::{Error, Fit, LeaveOneOut, Sampler, Scope};

/// The numbers that a table of draws may hold, which take 8 GiB.
const MOST_KEPT: u64 = 1 << 30;
/// Past the streams of a seed that its chains use.
const PREDICTION_STREAM: u64 = 1 << 32;

/// A Bayesian model: a closure that states its parameters and observations in a [`Scope`].
///
/// ```
/// use buffon_model::prelude::*;
///
/// let coin = Model::new(|m| {
///     let p = m.scalar("p", beta(1.0, 1.0));
///     m.observe("heads", 7, binomial(10, p));
/// })?;
/// let fit = coin.sample(7)?;
/// let heads = coin.predict(&fit, 7)?.mean("heads")?;
/// assert!((heads.value() - 10.0 * 8.0 / 12.0).abs() < 4.0 * heads.std_error());
/// # Ok::<(), buffon_model::Error>(())
/// ```
pub struct Model<'a> {
    description: Box<Description<'a>>,
    pub(crate) layout: Layout,
    pub(crate) constraints: Parameters,
    names: Vec<String>,
}

impl<'a> Model<'a> {
    /// Runs the closure once, to find its statements and to check its data. It may borrow or own that.
    ///
    /// # Errors
    /// The first [mistake](Error::Mistake).
    pub fn new(description: impl for<'t> Fn(&Scope<'t>) + Send + Sync + 'a) -> Result<Self, Error> {
        Self::survey(Box::new(description))
    }

    fn survey(description: Box<Description<'a>>) -> Result<Self, Error> {
        let mut survey = Evaluator::new(
            &*description,
            Pass::new(Layout::default(), Source::Survey, Wanted::Density),
        );
        survey.run(&[], None)?;
        let layout = core::mem::take(&mut survey.pass().layout);
        drop(survey);
        let constraints = constraints_of(layout.sites(Role::Parameter))?;
        Ok(Self {
            description,
            names: layout.names(Role::Parameter).collect(),
            layout,
            constraints,
        })
    }

    /// Four chains of NUTS, each with 500 steps of warm-up and 1000 draws.
    ///
    /// # Errors
    /// As for [`Sampler::sample`].
    pub fn sample(&self, seed: u64) -> Result<Fit, Error> {
        self.sampler(seed).sample()
    }

    /// [`sample`](Self::sample), with settings.
    pub fn sampler(&self, seed: u64) -> Sampler<'_> {
        Sampler::new(self, seed)
    }

    /// Independent draws of the parameters, the records and the observations, as they might be before
    /// any data is seen. Data that the closure uses otherwise, such as a lagged value, stays as it is.
    ///
    /// # Errors
    /// When a prior is flat, a term is added, or a draw is out of range for a later statement.
    pub fn sample_prior(&self, seed: u64, draws: usize) -> Result<Draws, Error> {
        let roles = [Role::Parameter, Role::Record, Role::Prediction];
        self.check_room(&roles, draws as u64)?;
        let mut evaluator = self.evaluator(Source::Prior, Wanted::ValuesAndPredictions);
        evaluator.pass().rng = Xoshiro256x8::from_stream(seed, PREDICTION_STREAM + 1);
        Draws::blank(draws)?.derive(self.names_of(&roles), |_, row| evaluator.write(&[], row))
    }

    /// For each draw of a fit, a new draw of every observation, without censoring or gaps.
    ///
    /// The fit may be of another model with these parameters. So to predict new cases, make the same model
    /// from their predictors, with outcomes that are all `None`.
    ///
    /// # Errors
    /// When the fit lacks a parameter, or the model has no observation.
    pub fn predict(&self, fit: &Fit, seed: u64) -> Result<Draws, Error> {
        let mut evaluator = self.evaluator(Source::Values, Wanted::Predictions);
        evaluator.pass().rng = Xoshiro256x8::from_stream(seed, PREDICTION_STREAM);
        self.at_draws(fit, Role::Prediction, evaluator)
    }

    /// For each draw of a fit, the log-likelihood of every observation that is not missing.
    ///
    /// # Errors
    /// As for [`predict`](Self::predict), and when one is not finite.
    pub fn ln_likelihoods(&self, fit: &Fit) -> Result<Draws, Error> {
        self.at_draws(fit, Role::Likelihood, self.evaluator(Source::Values, Wanted::Likelihoods))
    }

    /// How well the model predicts each observation from the others, for comparing models.
    ///
    /// # Errors
    /// With fewer than two observations, and as for [`ln_likelihoods`](Self::ln_likelihoods).
    pub fn leave_one_out(&self, fit: &Fit) -> Result<LeaveOneOut, Error> {
        LeaveOneOut::of(&self.ln_likelihoods(fit)?, fit)
    }

    /// The names of the parameters' entries, in the order stated. A matrix goes row by row.
    pub fn parameter_names(&self) -> &[String] {
        &self.names
    }

    /// The logarithm of the prior times the likelihood, at a value for each of those names. It has no
    /// Jacobian, and does not check that a vector is ordered or sums to what it should.
    ///
    /// # Errors
    /// When the number of values is wrong, or the model [rejects](Error::Rejected) them.
    pub fn ln_density(&self, values: &[f64]) -> Result<f64, Error> {
        self.check_values(values)?;
        self.evaluator(Source::Values, Wanted::Density).run(values, None)
    }

    /// The gradient of [`ln_density`](Self::ln_density), with every entry taken as free but those above the
    /// diagonal of a Cholesky factor, which get 0.
    ///
    /// # Errors
    /// As for that.
    pub fn gradient(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        self.check_values(values)?;
        let mut gradient = vec![0.0; values.len()];
        self.evaluator(Source::Values, Wanted::Density).run(values, Some(&mut gradient))?;
        let sites = self.layout.sites(Role::Parameter).iter();
        let are_fixed =
            sites.flat_map(|site| site.indices().map(|index| site.is_always_zero(index)));
        gradient
            .iter_mut()
            .zip(are_fixed)
            .filter(|(_, is_fixed)| *is_fixed)
            .for_each(|(slope, _)| *slope = 0.0);
        match gradient.iter().position(|slope| !slope.is_finite()) {
            Some(at) => Err(steep(&self.names[at], gradient[at])),
            None => Ok(gradient),
        }
    }

    /// The posterior on free coordinates, for any kernel of `buffon-mcmc`, and their number.
    pub fn target(&self) -> (impl Target<Vec<f64>> + Clone + Send + use<'_, 'a>, usize) {
        (self.posterior(), crate::scope::layout::owners(self.layout.sites(Role::Parameter)).count())
    }

    /// The value of each of [`parameter_names`](Self::parameter_names) at free coordinates of the
    /// [`target`](Self::target).
    ///
    /// # Errors
    /// When the number of coordinates is wrong, or a record is not finite there.
    pub fn constrain(&self, free: &[f64]) -> Result<Vec<f64>, Error> {
        let (sampled, mut values) =
            (self.constraints.constrain(free)?, vec![0.0; self.names.len()]);
        self.evaluator(Source::Sampler, Wanted::Values)
            .write(&sampled, &mut values)
            .map(|()| values)
    }

    pub(crate) fn posterior(&self) -> Unconstrained<Posterior<'_>> {
        self.constraints.target(Posterior::new(self.evaluator(Source::Sampler, Wanted::Density)))
    }

    pub(crate) fn evaluator(&self, source: Source, wanted: Wanted) -> Evaluator<'_> {
        Evaluator::new(&*self.description, Pass::new(self.layout.clone(), source, wanted))
    }

    pub(crate) fn names_of(&self, roles: &[Role]) -> Vec<String> {
        roles.iter().flat_map(|&role| self.layout.names(role)).collect()
    }

    pub(crate) fn check_values(&self, values: &[f64]) -> Result<(), Error> {
        match (values.len(), self.names.len()) {
            (given, due) if given == due => Ok(()),
            (given, due) => Err(Error::Unsuited(format!(
                "the model has {due} parameters, but {given} values were given"
            ))),
        }
    }

    pub(crate) fn check_room(&self, roles: &[Role], draws: u64) -> Result<(), Error> {
        match roles.iter().map(|&role| self.layout.len(role) as u64).sum() {
            0 if roles[0] == Role::Parameter => {
                Err(Error::Unsuited("the model has no parameter".into()))
            }
            0 => Err(Error::Unsuited("the model has no observation".into())),
            count if draws.saturating_mul(count) > MOST_KEPT => Err(Error::Unsuited(format!(
                "{draws} draws of {count} numbers are more than the 2^30 that can be kept"
            ))),
            _ => Ok(()),
        }
    }

    fn at_draws(
        &self,
        fit: &Fit,
        role: Role,
        mut evaluator: Evaluator<'_>,
    ) -> Result<Draws, Error> {
        let draws = fit.draws();
        self.check_room(&[role], (draws.chains() * draws.draws()) as u64)?;
        let columns: BTreeMap<&String, usize> = draws.names().iter().zip(0..).collect();
        let lacking = |name| Error::Unsuited(format!("the fit has no draws of {name}"));
        let columns =
            self.names.iter().map(|name| columns.get(name).copied().ok_or_else(|| lacking(name)));
        let (columns, mut values) =
            (columns.collect::<Result<Vec<_>, _>>()?, vec![0.0; self.names.len()]);
        draws.derive(self.layout.names(role), |draw, row| {
            values.iter_mut().zip(&columns).for_each(|(value, &column)| *value = draw[column]);
            evaluator.write(&values, row)
        })
    }
}

pub(crate) fn steep(name: &str, slope: f64) -> Error {
    Error::Rejected {
        name: name.into(),
        cause: format!("the derivative of the log-density by it is {slope}"),
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("parameters", &self.names).finish_non_exhaustive()
    }
}
