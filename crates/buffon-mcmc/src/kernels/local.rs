//! Metropolis-Hastings whose moves know their own effect.

use buffon_core::Xoshiro256x8;

use crate::{Context, Error, Kernel};

/// Metropolis-Hastings that neither copies the state nor evaluates the target, so that a step on a
/// large state costs no more than its move. The target may be [`Implicit`](crate::Implicit).
///
/// ```
/// use buffon_core::transform::integer_up_to;
/// use buffon_mcmc::LocalMetropolis;
///
/// // A ring of spins whose log-density is half the sum of the products of neighbours.
/// let kernel = LocalMetropolis::new(
///     |spins: &[i8; 1000], rng| {
///         let at = integer_up_to(rng, 999) as usize;
///         let neighbours = spins[(at + 999) % 1000] + spins[(at + 1) % 1000];
///         (at, -f64::from(spins[at] * neighbours))
///     },
///     |spins, at| spins[at] = -spins[at],
/// );
/// ```
#[derive(Clone, Debug)]
pub struct LocalMetropolis<P, A, H = ()> {
    propose: P,
    apply: A,
    ln_correction: H,
}

impl<P, A> LocalMetropolis<P, A> {
    /// `propose` picks a move symmetrically, and returns it with the change that it would make to
    /// the log-density. `apply` makes an accepted move in place.
    ///
    /// A change of NaN or +∞ is rejected, and reported at the state before the move.
    pub fn new<S, M>(propose: P, apply: A) -> LocalMetropolis<P, A, fn(&S, &M) -> f64>
    where
        P: FnMut(&S, &mut Xoshiro256x8) -> (M, f64),
        A: FnMut(&mut S, M),
    {
        Self::asymmetric(propose, apply, |_, _| 0.0)
    }

    /// For moves that are not picked symmetrically. Given the state x and the move to y,
    /// `ln_correction` returns ln q(y → x) - ln q(x → y).
    pub fn asymmetric<S, M, H>(propose: P, apply: A, ln_correction: H) -> LocalMetropolis<P, A, H>
    where
        P: FnMut(&S, &mut Xoshiro256x8) -> (M, f64),
        A: FnMut(&mut S, M),
        H: FnMut(&S, &M) -> f64,
    {
        LocalMetropolis { propose, apply, ln_correction }
    }
}

impl<S, M, P, A, H> Kernel<S> for LocalMetropolis<P, A, H>
where
    P: FnMut(&S, &mut Xoshiro256x8) -> (M, f64),
    A: FnMut(&mut S, M),
    H: FnMut(&S, &M) -> f64,
{
    fn start(&mut self, _: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        context.power().map(drop)
    }

    #[inline]
    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let (proposed, change) = (self.propose)(state, context.rng());
        let ln_ratio = match change {
            f64::NEG_INFINITY => change,
            _ => context.inverse_temperature() * change + (self.ln_correction)(state, &proposed),
        };
        let ln_ratio = context.vetted(ln_ratio, state);
        if context.accepts(ln_ratio) {
            (self.apply)(state, proposed);
            context.moved(None);
        }
        Ok(())
    }
}
