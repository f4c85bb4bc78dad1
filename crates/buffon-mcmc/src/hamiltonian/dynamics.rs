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
    /// No later step reads it, or the gradient, so both may be swapped out.
    pub(super) momentum: Vector,
    /// The momentum half a step on.
    ahead: Vector,
    force: Vector,
    /// The position before the last step.
    previous: Vector,
    /// Of each step; negative on the way back.
    time: f64,
    size: usize,
}

impl Particle {
    pub(super) fn new(size: usize) -> Self {
        Self {
            place: Place::new(size),
            momentum: zeros(size),
            ahead: zeros(size),
            time: 0.0,
            force: zeros(size),
            previous: zeros(size),
            size,
        }
    }

    /// Sets off from `place` with a fresh momentum, in steps of `time`, and returns the energy.
    #[inline(always)]
    pub(super) fn launch<V: Simd>(
        &mut self,
        simd: V,
        (place, time): (&Place, f64),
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
        self.place.position.copy_from_slice(&place.position);
        self.time = time;
        metric.force(simd, &place.gradient, &mut self.force);
        combine(simd, &mut self.ahead, &self.momentum, 0.5 * time, &self.force);
        0.5 * squared_length(simd, &self.momentum) - place.ln_density
    }

    /// Sets off the other way from a particle that was just launched.
    #[inline(always)]
    pub(super) fn oppose<V: Simd>(&mut self, simd: V, other: &Self) {
        self.place.position.copy_from_slice(&other.place.position);
        self.time = -other.time;
        combine(simd, &mut self.ahead, &other.momentum, 0.5 * self.time, &other.force);
    }

    /// Makes a step, and returns the new energy.
    #[inline(always)]
    pub(super) fn leapfrog<V: Simd>(
        &mut self,
        simd: V,
        metric: &Whitening,
        host: &mut dyn Host,
    ) -> f64 {
        let Place { position, gradient, ln_density } = &mut self.place;
        core::mem::swap(position, &mut self.previous);
        metric.drift(simd, &self.previous, self.time, &self.ahead, position);
        *ln_density = host.evaluate(
            &position.as_flattened()[..self.size],
            &mut gradient.as_flattened_mut()[..self.size],
        );
        let momenta = [&mut *self.momentum, &mut *self.ahead];
        let square = match metric.diagonal() {
            Some(scales) => {
                let (scales, gradient) = (scales.iter(), gradient.iter());
                let force = scales.zip(gradient).map(|(a, b)| load(simd, a) * load(simd, b));
                kick(simd, momenta, 0.5 * self.time, force)
            }
            None => {
                metric.force(simd, gradient, &mut self.force);
                kick(simd, momenta, 0.5 * self.time, self.force.iter().map(|row| load(simd, row)))
            }
        };
        0.5 * square - *ln_density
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

/// Kicks `ahead` twice, each for `time`. The `momentum` is that between the two; it returns its square.
#[inline(always)]
fn kick<V: Simd>(
    simd: V,
    [momentum, ahead]: [&mut [Row]; 2],
    time: f64,
    force: impl Iterator<Item = f64x8<V>>,
) -> f64 {
    let mut squares = f64x8::splat(simd, 0.0);
    for ((momentum, ahead), force) in momentum.iter_mut().zip(ahead).zip(force) {
        let now = load(simd, ahead) + force * time;
        (*momentum, *ahead) = (now.to_array(), (now + force * time).to_array());
        squares += now * now;
    }
    total(squares)
}

/// The chance of accepting a move with this energy error; 0 for NaN.
pub(super) fn acceptance(error: f64) -> f64 {
    if error.is_nan() { 0.0 } else { exp(-error.max(0.0)) }
}
