//! What a kernel may use during a step.

use core::fmt;

use buffon_core::Xoshiro256x8;
use buffon_core::transform::exponential;

use crate::{Counts, Error, Target};

/// How far warm-up has come. A kernel may adapt only while it lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warmup {
    /// The chain's steps before this one.
    pub done: u64,
    /// The steps of the whole warm-up.
    pub total: u64,
}

/// What is known of the chain's state without asking the target again.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cache {
    pub(crate) ln_density: Option<f64>,
    /// Grows with every move, so that a kernel can tell whether another has made one.
    pub(crate) version: u64,
}

/// What a Hamiltonian kernel notes of its trajectory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Trajectory {
    /// The Hamiltonian at the state chosen. In a block, it is that of the block's own density.
    pub(crate) energy: f64,
    /// The doublings that were completed; 0 where the length is fixed.
    pub(crate) depth: u32,
    pub(crate) leapfrog_steps: u32,
    /// With this trajectory's jitter.
    pub(crate) step_size: f64,
    /// The mean acceptance probability.
    pub(crate) acceptance: f64,
    /// The most that the energy rose along it.
    pub(crate) greatest_error: f64,
    /// The chain's log-density at the state chosen, and that state's version; not in a block.
    pub(crate) arrival: Option<(f64, u64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Incident {
    InvalidDensity,
    #[cfg(feature = "alloc")]
    Divergence,
}

/// How the kernel's target relates to the chain's.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(crate) warmup: Option<Warmup>,
    pub(crate) inverse_temperature: f64,
    /// Whether tempering mixes in a reference density.
    pub(crate) has_reference: bool,
    /// Whether a block or tempering surrounds the kernel.
    #[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "only tempering asks"))]
    pub(crate) is_nested: bool,
}

/// A chain's target, generator and counts, lent to a [`Kernel`](crate::Kernel).
pub struct Context<'a, S> {
    pub(crate) rng: &'a mut Xoshiro256x8,
    pub(crate) target: &'a mut dyn Target<S>,
    pub(crate) cache: &'a mut Cache,
    pub(crate) counts: &'a mut Counts,
    pub(crate) trajectory: &'a mut Option<Trajectory>,
    pub(crate) incidents: &'a mut dyn FnMut(Incident, &S),
    pub(crate) setting: Setting,
}

impl<S> Context<'_, S> {
    /// The chain's generator, the only randomness that a kernel may use.
    #[inline]
    pub fn rng(&mut self) -> &mut Xoshiro256x8 {
        self.rng
    }

    /// `None` once warm-up is over.
    pub fn warmup(&self) -> Option<Warmup> {
        self.setting.warmup
    }

    /// 1, but on the hotter rungs of tempering. The log-densities given here allow for it already.
    pub fn inverse_temperature(&self) -> f64 {
        self.setting.inverse_temperature
    }

    /// The log-density at a proposed state. NaN and +∞ are reported, and come back as -∞.
    #[inline]
    pub fn ln_density_at(&mut self, proposed: &S) -> f64 {
        self.counts.evaluations += 1;
        let ln_density = self.target.ln_density(proposed);
        self.vetted(ln_density, proposed)
    }

    /// The log-density at the chain's own state, evaluated only if it is not known.
    ///
    /// # Errors
    /// When it is not finite, or the target is [`Implicit`](crate::Implicit).
    #[inline]
    pub fn ln_density_of_state(&mut self, state: &S) -> Result<f64, Error> {
        if let Some(known) = self.cache.ln_density {
            return Ok(known);
        }
        if self.target.is_implicit() {
            return Err(Error::Unsuited(
                "this kernel needs a log-density, and the target is implicit",
            ));
        }
        self.counts.evaluations += 1;
        let ln_density = self.target.ln_density(state);
        if !ln_density.is_finite() {
            return Err(Error::InvalidState { ln_density });
        }
        self.cache.ln_density = Some(ln_density);
        Ok(ln_density)
    }

    /// Counts a proposal, and accepts it with probability min(1, exp(`ln_ratio`)); never for NaN.
    #[inline]
    pub fn accepts(&mut self, ln_ratio: f64) -> bool {
        let accepted = -exponential(self.rng) < ln_ratio;
        self.counts.proposals += 1;
        self.counts.accepted += u64::from(accepted);
        accepted
    }

    /// Says that the state has changed, with its new log-density if the kernel knows it.
    #[inline]
    pub fn moved(&mut self, ln_density: Option<f64>) {
        *self.cache = Cache { ln_density, version: self.cache.version + 1 };
    }

    #[inline]
    pub(crate) fn vetted(&mut self, logarithm: f64, place: &S) -> f64 {
        if logarithm < f64::INFINITY {
            return logarithm;
        }
        self.counts.invalid_densities += 1;
        (self.incidents)(Incident::InvalidDensity, place);
        f64::NEG_INFINITY
    }

    /// The power to raise the chain's own density to, for kernels that bypass the target.
    pub(crate) fn power(&self) -> Result<f64, Error> {
        match self.setting.has_reference {
            true => Err(Error::Unsuited(
                "this kernel brings its own density, so it cannot be tempered towards a reference",
            )),
            false => Ok(self.setting.inverse_temperature),
        }
    }
}

impl<S> fmt::Debug for Context<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("warmup", &self.warmup()).finish_non_exhaustive()
    }
}
