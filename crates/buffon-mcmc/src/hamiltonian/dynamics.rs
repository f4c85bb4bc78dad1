//! Points in phase space, and the leapfrog integrator.

use buffon_core::math::exp;
use buffon_core::transform::{fill_normal, normal};

use super::Host;
use super::lanes::*;
use super::metric::Whitening;

/// A trajectory has diverged when its energy has risen by more than this.
const DIVERGENT_ERROR: f64 = 1000.0;

/// A position with what the target says of it.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    pub(super) position: Vector,
    pub(super) gradient: Vector,
    pub(super) ln_density: f64,
}

impl Place {
    pub(super) fn new(size: usize) -> Self {
        Self { position: zeros(size), gradient: zeros(size), ln_density: 0.0 }
    }

    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.position.copy_from_slice(&other.position);
        self.gradient.copy_from_slice(&other.gradient);
        self.ln_density = other.ln_density;
    }
}

/// The moving end of a trajectory.
#[derive(Clone, Debug, Default)]
pub(super) struct Particle {
    pub(super) place: Place,
    pub(super) momentum: Vector,
    force: Vector,
    /// The position before the last step.
    previous: Vector,
    size: usize,
}

impl Particle {
    pub(super) fn new(size: usize) -> Self {
        Self {
            place: Place::new(size),
            momentum: zeros(size),
            force: zeros(size),
            previous: zeros(size),
            size,
        }
    }

    /// Sets off from `place` with a fresh momentum, and returns the energy.
    #[inline(always)]
    pub(super) fn launch<V: Simd>(
        &mut self,
        simd: V,
        place: &Place,
        metric: &Whitening,
        host: &mut dyn Host,
    ) -> f64 {
        let ((momentum, padding), rng) =
            (self.momentum.as_flattened_mut().split_at_mut(self.size), host.rng());
        // An infinite gradient leaves NaN there, by way of a dense metric.
        padding.fill(0.0);
        // A bulk draw does not pay for a few.
        if self.size < 32 {
            momentum.fill_with(|| normal(rng))
        } else {
            fill_normal(rng, momentum)
        }
        self.place.copy_from(place);
        metric.force(simd, &place.gradient, &mut self.force);
        0.5 * squared_length(simd, &self.momentum) - place.ln_density
    }

    /// Copies all that a next step reads.
    #[inline(always)]
    pub(super) fn follow(&mut self, other: &Self) {
        self.place.position.copy_from_slice(&other.place.position);
        self.momentum.copy_from_slice(&other.momentum);
        self.force.copy_from_slice(&other.force);
    }

    /// Moves on by `time`, which may be negative, and returns the new energy.
    #[inline(always)]
    pub(super) fn leapfrog<V: Simd>(
        &mut self,
        simd: V,
        time: f64,
        metric: &Whitening,
        host: &mut dyn Host,
    ) -> f64 {
        let Place { position, gradient, ln_density } = &mut self.place;
        add_scaled(simd, &mut self.momentum, 0.5 * time, &self.force);
        core::mem::swap(position, &mut self.previous);
        metric.drift(simd, &self.previous, time, &self.momentum, position);
        *ln_density = host.evaluate(
            &position.as_flattened()[..self.size],
            &mut gradient.as_flattened_mut()[..self.size],
        );
        metric.force(simd, gradient, &mut self.force);
        add_scaled(simd, &mut self.momentum, 0.5 * time, &self.force);
        0.5 * squared_length(simd, &self.momentum) - *ln_density
    }

    /// Tells the host if the last step's energy `error` is that of a divergence; NaN is.
    #[inline(always)]
    pub(super) fn has_diverged(&self, error: f64, host: &mut dyn Host) -> bool {
        let diverged = !(error <= DIVERGENT_ERROR);
        if diverged {
            host.diverged_from(&self.previous.as_flattened()[..self.size]);
        }
        diverged
    }
}

/// The chance of accepting a move with this energy error; 0 for NaN.
pub(super) fn acceptance(error: f64) -> f64 {
    if error.is_nan() { 0.0 } else { exp(-error.max(0.0)) }
}
