//! Where each chain begins.

use alloc::boxed::Box;
use alloc::{vec, vec::Vec};

use buffon_core::Xoshiro256x8;
use buffon_core::math::exp;
use buffon_core::transform::uniform;
use buffon_mcmc::{Target, Unconstrained};

use crate::evaluator::{Evaluator, Posterior};
use crate::model::steep;
use crate::scope::layout::{Role, owners};
use crate::scope::pass::{Source, Wanted};
use crate::{Error, Model};

/// The first tries are uniform from -2 to 2 in each free coordinate.
const PLAIN_TRIES: usize = 20;
/// The rest take turns between the prior and other widths, for data on another scale.
const MOST_TRIES: usize = 200;

pub(crate) struct Starts<'m> {
    model: &'m Model<'m>,
    posterior: Unconstrained<Posterior<'m>>,
    prior: Evaluator<'m>,
}

impl<'m> Starts<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        Self {
            model,
            posterior: model.posterior(),
            prior: model.evaluator(Source::Prior, Wanted::Start),
        }
    }

    /// The free coordinates of the caller's own values.
    pub fn given(&mut self, values: &[f64]) -> Result<Vec<f64>, Error> {
        self.model.check_values(values)?;
        self.model.ln_density(values).map_err(no_start)?;
        let mut sampled = vec![0.0; values.len()];
        self.model.evaluator(Source::Values, Wanted::Start).write(values, &mut sampled)?;
        let free =
            self.model.constraints.unconstrain(&sampled).map_err(|error| no_start(error.into()))?;
        self.ln_density(&free).map_err(no_start)?;
        Ok(free)
    }

    pub fn random(&mut self, rng: &mut Xoshiro256x8) -> Result<Vec<f64>, Error> {
        let mut first = None;
        for attempt in 0..MOST_TRIES {
            let mut free = self.model.constraints.random_start(rng);
            if attempt >= PLAIN_TRIES {
                let width = exp(12.0 * uniform(rng) - 9.0);
                free.iter_mut().for_each(|coordinate| *coordinate *= width);
                free = (attempt % 2 == 0)
                    .then(|| self.drawn_from_prior(rng))
                    .flatten()
                    .unwrap_or(free);
            }
            match self.ln_density(&free) {
                Ok(_) => return Ok(free),
                Err(rejection @ Error::Rejected { .. }) => first = first.or(Some(rejection)),
                Err(mistake) => return Err(mistake),
            }
        }
        Err(no_start(first.unwrap_or_else(|| steep("the model", f64::NAN))))
    }

    fn drawn_from_prior(&mut self, rng: &mut Xoshiro256x8) -> Option<Vec<f64>> {
        let mut sampled = vec![0.0; self.model.parameter_names().len()];
        core::mem::swap(&mut self.prior.pass().rng, rng);
        let outcome = self.prior.write(&[], &mut sampled);
        core::mem::swap(&mut self.prior.pass().rng, rng);
        outcome.ok().and_then(|()| self.model.constraints.unconstrain(&sampled).ok())
    }

    /// The log-density, where it and its gradient are finite.
    fn ln_density(&mut self, free: &Vec<f64>) -> Result<f64, Error> {
        let mut gradient = vec![0.0; free.len()];
        let ln_density =
            self.posterior.ln_density_and_gradient(free, &mut gradient).unwrap_or(f64::NAN);
        if !ln_density.is_finite() {
            let overflow = || Error::Rejected {
                name: "the model".into(),
                cause: "its log-density overflows".into(),
            };
            return Err(self.posterior.model().trouble.clone().unwrap_or_else(overflow));
        }
        let mut slopes = owners(self.model.layout.sites(Role::Parameter)).zip(gradient);
        slopes
            .find(|(_, slope)| !slope.is_finite())
            .map_or(Ok(ln_density), |(site, slope)| Err(steep(&site.name, slope)))
    }
}

fn no_start(error: Error) -> Error {
    if let Error::Mistake { .. } = error { error } else { Error::NoStart(Box::new(error)) }
}
