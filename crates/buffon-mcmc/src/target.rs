//! The distribution that a chain is to follow.

/// A density or mass function over states, known up to a constant.
///
/// Any closure `|state: &S| -> f64` is one. It must give the same value whenever it is given the
/// same state; each chain has its own copy, which may keep scratch space.
pub trait Target<S> {
    /// The logarithm of the density: negative infinity where the state is impossible. A move to
    /// where it is NaN or +∞ is rejected, and shows in the chain's [`Report`](crate::Report).
    fn ln_density(&mut self, state: &S) -> f64;

    /// The same, with every component of `gradient` overwritten; `None` if the target has none.
    fn ln_density_and_gradient(&mut self, _state: &S, _gradient: &mut [f64]) -> Option<f64> {
        None
    }

    #[doc(hidden)]
    fn is_implicit(&self) -> bool {
        false
    }
}

impl<S, F: FnMut(&S) -> f64> Target<S> for F {
    #[inline]
    fn ln_density(&mut self, state: &S) -> f64 {
        self(state)
    }
}

/// Stands for the target where the kernels alone define it, as [`Gibbs`](crate::Gibbs) and
/// [`LocalMetropolis`](crate::LocalMetropolis) do. Other kernels refuse it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Implicit;

impl<S> Target<S> for Implicit {
    fn ln_density(&mut self, _: &S) -> f64 {
        f64::NAN
    }

    fn is_implicit(&self) -> bool {
        true
    }
}

/// A target given that a condition holds. The chain must start where it does, and the kernel's moves
/// must connect all such states. [`Gibbs`](crate::Gibbs) and [`LocalMetropolis`](crate::LocalMetropolis)
/// do not consult the target, so their own functions must keep to the condition.
#[derive(Clone, Copy, Debug)]
pub struct Restricted<T, C> {
    target: T,
    condition: C,
}

impl<T, C> Restricted<T, C> {
    /// `target` is not evaluated where `condition` fails.
    pub fn new<S>(target: T, condition: C) -> Self
    where
        T: Target<S>,
        C: FnMut(&S) -> bool,
    {
        Self { target, condition }
    }
}

impl<S, T: Target<S>, C: FnMut(&S) -> bool> Target<S> for Restricted<T, C> {
    fn ln_density(&mut self, state: &S) -> f64 {
        if (self.condition)(state) { self.target.ln_density(state) } else { f64::NEG_INFINITY }
    }

    fn ln_density_and_gradient(&mut self, state: &S, gradient: &mut [f64]) -> Option<f64> {
        match (self.condition)(state) {
            true => self.target.ln_density_and_gradient(state, gradient),
            false => Some(f64::NEG_INFINITY),
        }
    }
}
