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

const CANDIDATES: usize = 8;
/// The first tries are uniform from -2 to 2 in each free coordinate.
const PLAIN_TRIES: usize = 20;
/// The rest take turns between the prior and other widths, for data on another scale.
const MOST_TRIES: usize = 200;

/// Some states of one chain, in order.
pub(crate) type Trail = Vec<Vec<f64>>;

/// Where a trail lies: its mean log-density, and roughly the mass about it.
struct Region {
    height: f64,
    ln_mass: f64,
    dimension: f64,
}

impl Region {
    /// Within one mode the log-density has a variance of half the dimension.
    fn is_above(&self, other: &Self) -> bool {
        self.height - other.height > 10.0 + 4.0 * sqrt(0.5 * self.dimension)
    }

    /// With room for a short trail's error in the spread of each coordinate.
    fn outweighs(&self, other: &Self) -> bool {
        self.is_above(other) && self.ln_mass - other.ln_mass > 6.0 + 0.25 * self.dimension
    }
}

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

    /// The best of a few, since a model can be very slow to evaluate where its density is lowest.
    pub fn random(&mut self, rng: &mut Xoshiro256x8) -> Result<Vec<f64>, Error> {
        let mut best = self.first_valid(rng)?;
        for _ in 1..CANDIDATES {
            let free = self.model.constraints.random_start(rng);
            if let Some(ln_density) = self.ln_density(&free).ok().filter(|&found| found > best.0) {
                best = (ln_density, free);
            }
        }
        Ok(best.1)
    }

    fn first_valid(&mut self, rng: &mut Xoshiro256x8) -> Result<(f64, Vec<f64>), Error> {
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
                Ok(ln_density) => return Ok((ln_density, free)),
                Err(rejection @ Error::Rejected { .. }) => first = first.or(Some(rejection)),
                Err(mistake) => return Err(mistake),
            }
        }
        Err(no_start(first.unwrap_or_else(|| steep("the model", f64::NAN))))
    }

    /// Whether the trails' log-densities differ by more than they can within one mode.
    pub fn are_apart(&mut self, trails: &[Trail]) -> bool {
        let regions = self.regions_of(trails);
        regions.iter().any(|high| regions.iter().any(|low| high.is_above(low)))
    }

    /// The ends of the trails, but for those that lie where there is clearly no mass.
    pub fn keep_worthy(&mut self, trails: &[Trail], ends: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let regions = self.regions_of(trails);
        let is_lost = |at: usize| regions.iter().any(|region| region.outweighs(&regions[at]));
        ends.into_iter().enumerate().filter(|(at, _)| !is_lost(*at)).map(|(_, end)| end).collect()
    }

    /// None, if the trails were cut short.
    fn regions_of(&mut self, trails: &[Trail]) -> Vec<Region> {
        trails.iter().map(|trail| self.region_of(trail)).collect::<Option<_>>().unwrap_or_default()
    }

    fn region_of(&mut self, trail: &Trail) -> Option<Region> {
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
        let dimension = trail.first()?.len();
        let ln_mass = height + (0..dimension).map(ln_sd).sum::<Option<f64>>()?;
        Some(Region { height, ln_mass, dimension: dimension as f64 })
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
