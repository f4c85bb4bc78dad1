//! Gibbs sampling (Geman and Geman 1984; Gelfand and Smith 1990).

use buffon_core::Xoshiro256x8;
use buffon_core::transform::integer_up_to;

use crate::{Context, Error, Kernel};

/// Redraws each site of the state from its distribution given the rest. A site is whatever is drawn
/// together: one variable or a block. The target may be [`Implicit`](crate::Implicit).
///
/// To update some sites by other kernels, put this in a [`Cycle`](crate::Cycle) with an
/// [`InBlock`](crate::InBlock) for each.
///
/// ```
/// use buffon_dist::{Distribution, Normal};
/// use buffon_mcmc::Gibbs;
///
/// // Two standard normals with correlation 0.6.
/// let kernel = Gibbs::new(2, |site, x: &mut [f64; 2], rng| {
///     x[site] = Normal::new(0.6 * x[1 - site], 0.8)?.sample(rng);
///     Ok(())
/// });
/// ```
#[derive(Clone, Debug)]
pub struct Gibbs<F, const TEMPERED: bool = false> {
    sites: usize,
    random: bool,
    redraw: F,
}

impl<F> Gibbs<F> {
    /// A step calls `redraw` for each of the sites `0..sites`, in order.
    pub fn new<S>(sites: usize, redraw: F) -> Self
    where
        F: FnMut(usize, &mut S, &mut Xoshiro256x8) -> Result<(), buffon_dist::Error>,
    {
        Self { sites, random: false, redraw }
    }
}

impl<F> Gibbs<F, true> {
    /// For use under tempering: `redraw` is also given the inverse temperature, and must draw from
    /// the conditional of the tempered target.
    pub fn tempered<S>(sites: usize, redraw: F) -> Self
    where
        F: FnMut(usize, &mut S, f64, &mut Xoshiro256x8) -> Result<(), buffon_dist::Error>,
    {
        Self { sites, random: false, redraw }
    }
}

impl<F, const TEMPERED: bool> Gibbs<F, TEMPERED> {
    /// Makes as many updates a step, each at a site picked at random.
    #[must_use]
    pub fn random_order(self) -> Self {
        Self { random: true, ..self }
    }

    fn check(&self) -> Result<(), Error> {
        Error::require(self.sites > 0, "the number of sites", 0.0, "at least 1")
    }

    #[inline]
    fn sweep<S>(
        &mut self,
        context: &mut Context<'_, S>,
        mut redraw: impl FnMut(&mut F, usize, &mut Xoshiro256x8) -> Result<(), buffon_dist::Error>,
    ) -> Result<(), Error> {
        context.moved(None);
        for turn in 0..self.sites {
            let rng = context.rng();
            let site =
                if self.random { integer_up_to(rng, self.sites as u64 - 1) as usize } else { turn };
            redraw(&mut self.redraw, site, rng)?;
        }
        Ok(())
    }
}

impl<S, F> Kernel<S> for Gibbs<F>
where
    F: FnMut(usize, &mut S, &mut Xoshiro256x8) -> Result<(), buffon_dist::Error>,
{
    fn start(&mut self, _: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        if context.inverse_temperature() != 1.0 {
            return Err(Error::Unsuited(
                "conditionals must allow for the temperature: use Gibbs::tempered",
            ));
        }
        self.check()
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.sweep(context, |redraw, site, rng| redraw(site, state, rng))
    }
}

impl<S, F> Kernel<S> for Gibbs<F, true>
where
    F: FnMut(usize, &mut S, f64, &mut Xoshiro256x8) -> Result<(), buffon_dist::Error>,
{
    fn start(&mut self, _: &S, _: &mut Context<'_, S>) -> Result<(), Error> {
        self.check()
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let inverse_temperature = context.inverse_temperature();
        self.sweep(context, |redraw, site, rng| redraw(site, state, inverse_temperature, rng))
    }
}
