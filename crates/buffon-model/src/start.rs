//! Where each chain begins.
//!
//! Nonlinear models have local modes of no mass, in which a chain from a random start stays for good. A
//! short run from each start shows those. Modes that might matter keep their chains, for R-hat to see.

use alloc::boxed::Box;
use alloc::{vec, vec::Vec};

use buffon_core::Xoshiro256x8;
use buffon_core::math::{exp, ln, sqrt};
use buffon_core::transform::uniform;
use buffon_estimate::RunningMean;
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

/// A region is given up only if it has less than e⁻¹⁰ of another's density and mass, with room for error.
const LEAST_GAP: f64 = 10.0;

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

    /// Moves each end whose trail lies where there is clearly no mass to the end of another.
    pub fn rescue(&mut self, trails: &[Vec<Vec<f64>>], ends: &mut [Vec<f64>]) {
        let Some(regions) =
            trails.iter().map(|trail| self.region_of(trail)).collect::<Option<Vec<_>>>()
        else {
            return;
        };
        // Within one mode the log-density has a variance of half the dimension, and so short a trail
        // misjudges each coordinate's spread.
        let half = 0.5 * ends[0].len() as f64;
        let outweighs = |[height, mass]: [f64; 2], other: &[f64; 2]| {
            height - other[0] > LEAST_GAP + 4.0 * sqrt(half) && mass - other[1] > LEAST_GAP + half
        };
        let is_kept = |&at: &usize| !regions.iter().any(|&region| outweighs(region, &regions[at]));
        let (kept, lost): (Vec<usize>, Vec<usize>) = (0..ends.len()).partition(is_kept);
        for (&lost, &kept) in lost.iter().zip(kept.iter().cycle()) {
            ends[lost] = ends[kept].clone();
        }
    }

    /// A trail's mean log-density, and roughly the logarithm of the mass about it.
    fn region_of(&mut self, trail: &[Vec<f64>]) -> Option<[f64; 2]> {
        let moments = |values: &mut dyn Iterator<Item = f64>| {
            let mut moments = RunningMean::new();
            values.for_each(|value| moments.push(value));
            moments
        };
        let height =
            moments(&mut trail.iter().map(|state| self.posterior.ln_density(state))).mean()?;
        let ln_sd = |at: usize| {
            Some(0.5 * ln(moments(&mut trail.iter().map(|state| state[at])).variance()?))
        };
        Some([height, height + (0..trail.first()?.len()).map(ln_sd).sum::<Option<f64>>()?])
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
