//! Metropolis-Hastings with a proposal of the user's (Metropolis et al. 1953; Hastings 1970).

use buffon_core::Xoshiro256x8;
use buffon_dist::{Density, Distribution};

use super::NOT_STARTED;
use crate::{Context, Error, Kernel};

/// Evaluates `proposed`, and swaps it in if it passes. It returns the log acceptance ratio.
#[inline]
pub(super) fn consider<S>(
    state: &mut S,
    proposed: &mut S,
    ln_correction: f64,
    context: &mut Context<'_, S>,
) -> Result<f64, Error> {
    let (here, there) = (context.ln_density_of_state(state)?, context.ln_density_at(proposed));
    // The correction may be undefined at an impossible state.
    let ln_ratio = match there {
        f64::NEG_INFINITY => there,
        _ => there - here + context.vetted(ln_correction, proposed),
    };
    if context.accepts(ln_ratio) {
        core::mem::swap(state, proposed);
        context.moved(Some(there));
    }
    Ok(ln_ratio)
}

/// Room for a copy of the state, and the step that alters the copy and considers it.
#[derive(Clone, Debug)]
struct Stepper<S>(Option<S>);

impl<S: Clone> Stepper<S> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.0 = Some(state.clone());
        context.ln_density_of_state(state).map(drop)
    }

    /// `propose` returns Hastings's correction.
    #[inline]
    fn step(
        &mut self,
        state: &mut S,
        context: &mut Context<'_, S>,
        propose: impl FnOnce(&mut S, &mut Xoshiro256x8) -> f64,
    ) -> Result<(), Error> {
        let proposed = self.0.as_mut().ok_or(NOT_STARTED)?;
        proposed.clone_from(state);
        let ln_correction = propose(proposed, context.rng());
        consider(state, proposed, ln_correction, context).map(drop)
    }
}

/// Metropolis with a symmetric proposal, on any state. [`Chain`](crate::Chain) has an example.
#[derive(Clone, Debug)]
pub struct Metropolis<S, P> {
    propose: P,
    stepper: Stepper<S>,
}

impl<S, P: FnMut(&mut S, &mut Xoshiro256x8)> Metropolis<S, P> {
    /// `propose` alters a copy of the state. Going from x to y must be as likely as from y to x.
    pub fn new(propose: P) -> Self {
        Self { propose, stepper: Stepper(None) }
    }
}

impl<S: Clone, P: FnMut(&mut S, &mut Xoshiro256x8)> Kernel<S> for Metropolis<S, P> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.stepper.start(state, context)
    }

    #[inline]
    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.stepper.step(state, context, |proposed, rng| {
            (self.propose)(proposed, rng);
            0.0
        })
    }
}

/// Metropolis-Hastings with an asymmetric proposal, on any state.
///
/// ```
/// use buffon_core::{math::exp, transform::normal};
/// use buffon_mcmc::Hastings;
///
/// // A random walk on the logarithm of a positive number.
/// let kernel = Hastings::new(|x: &mut f64, rng| {
///     let ln_factor = normal(rng);
///     *x *= exp(ln_factor);
///     ln_factor
/// });
/// ```
#[derive(Clone, Debug)]
pub struct Hastings<S, P> {
    propose: P,
    stepper: Stepper<S>,
}

impl<S, P: FnMut(&mut S, &mut Xoshiro256x8) -> f64> Hastings<S, P> {
    /// `propose` alters a copy x of the state into y, and returns ln q(y → x) - ln q(x → y).
    pub fn new(propose: P) -> Self {
        Self { propose, stepper: Stepper(None) }
    }
}

impl<S: Clone, P: FnMut(&mut S, &mut Xoshiro256x8) -> f64> Kernel<S> for Hastings<S, P> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.stepper.start(state, context)
    }

    #[inline]
    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.stepper.step(state, context, &mut self.propose)
    }
}

/// Metropolis-Hastings whose proposals ignore the state (Tierney 1994). It mixes well only if the
/// proposal's tails are at least as heavy as the target's.
///
/// A step fails where the proposal has no density at the state, which the chain could never leave.
#[derive(Clone, Debug)]
pub struct Independence<P>(P);

impl<P> Independence<P> {
    /// From a distribution of states with a density, which may be unnormalised.
    pub fn new(proposal: P) -> Self {
        Self(proposal)
    }
}

impl<S, P: Distribution<S> + Density<S>> Kernel<S> for Independence<P> {
    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let back = self.0.ln_density(state);
        if !back.is_finite() {
            return Err(Error::Stuck("the proposal has no finite density at the chain's state"));
        }
        let mut proposed = self.0.sample(context.rng());
        let ln_correction = back - self.0.ln_density(&proposed);
        consider(state, &mut proposed, ln_correction, context).map(drop)
    }
}
