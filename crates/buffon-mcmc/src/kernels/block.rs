//! Any kernel on one part of the state, with the rest held still.

use core::cell::RefCell;

use super::NOT_STARTED;
use crate::context::Setting;
use crate::{Context, Error, Kernel, Memory, Target};

/// A part of a state: any type that is `Clone`, or with `alloc` a slice, which the inner kernel sees
/// as a vector.
pub trait Part: sealed::Copies {}

impl<P: sealed::Copies + ?Sized> Part for P {}

mod sealed {
    pub trait Copies {
        type Owned: Clone;

        fn to_owned(&self) -> Self::Owned;
        fn copy_to(&self, owned: &mut Self::Owned);
        fn copy_from(&mut self, owned: &Self::Owned);
    }

    impl<T: Clone> Copies for T {
        type Owned = T;

        fn to_owned(&self) -> T {
            self.clone()
        }

        fn copy_to(&self, owned: &mut T) {
            owned.clone_from(self);
        }

        fn copy_from(&mut self, owned: &T) {
            self.clone_from(owned);
        }
    }

    #[cfg(feature = "alloc")]
    impl<T: Clone> Copies for [T] {
        type Owned = alloc::vec::Vec<T>;

        fn to_owned(&self) -> Self::Owned {
            self.to_vec()
        }

        fn copy_to(&self, owned: &mut Self::Owned) {
            alloc::borrow::ToOwned::clone_into(self, owned);
        }

        fn copy_from(&mut self, owned: &Self::Owned) {
            self.iter_mut().zip(owned).for_each(|(slot, value)| slot.clone_from(value));
        }
    }
}

/// Runs a kernel on a block of the state, given the rest: Metropolis-within-Gibbs and its kin.
///
/// ```
/// use buffon_mcmc::{Cycle, InBlock, Metropolis, Slice};
///
/// #[derive(Clone)]
/// struct Model { included: bool, effect: f64 }
///
/// let kernel = Cycle::new((
///     InBlock::new(|model: &mut Model| &mut model.included, Metropolis::new(|flag: &mut bool, _| *flag = !*flag)),
///     InBlock::new(|model: &mut Model| &mut model.effect, Slice::<f64>::stepping_out(1.0)),
/// ));
/// ```
#[derive(Clone, Debug)]
pub struct InBlock<B, L, K, G> {
    select: L,
    kernel: K,
    gradient: Option<G>,
    block: Option<B>,
}

type NoGradient<S> = fn(&S, &mut [f64]) -> f64;

impl<S, B, L, K> InBlock<B, L, K, NoGradient<S>> {
    /// `select` picks the block out of the state. Its density is the chain's target.
    pub fn new<P: Part<Owned = B> + ?Sized>(select: L, kernel: K) -> Self
    where
        L: Fn(&mut S) -> &mut P,
    {
        Self { select, kernel, gradient: None, block: None }
    }
}

impl<B, L, K, G> InBlock<B, L, K, G> {
    /// For a Hamiltonian kernel in the block. Given the whole state, `conditional` writes the
    /// gradient with respect to the block alone, and returns the log-density; terms that do not
    /// involve the block may be left out. It must agree with the chain's target, which may be implicit.
    pub fn with_gradient<S, P: Part<Owned = B> + ?Sized>(
        select: L,
        kernel: K,
        conditional: G,
    ) -> Self
    where
        L: Fn(&mut S) -> &mut P,
        G: FnMut(&S, &mut [f64]) -> f64,
        B: crate::Coordinates,
    {
        Self { select, kernel, gradient: Some(conditional), block: None }
    }

    /// The inner kernel, with what it has learned.
    pub fn kernel(&self) -> &K {
        &self.kernel
    }
}

/// The target as a function of the block, which it writes into the whole state.
struct Conditional<'a, 's, S, B> {
    whole: &'a RefCell<&'s mut S>,
    write: &'a dyn Fn(&mut S, &B),
    joint: &'a mut dyn Target<S>,
    gradient: Option<OwnDensity<'a, S>>,
}

struct OwnDensity<'a, S> {
    function: &'a mut dyn FnMut(&S, &mut [f64]) -> f64,
    power: f64,
}

impl<S, B> Target<B> for Conditional<'_, '_, S, B> {
    fn ln_density(&mut self, block: &B) -> f64 {
        let mut whole = self.whole.borrow_mut();
        (self.write)(&mut whole, block);
        self.joint.ln_density(&whole)
    }

    fn ln_density_and_gradient(&mut self, block: &B, gradient: &mut [f64]) -> Option<f64> {
        let (OwnDensity { function, power }, mut whole) =
            (self.gradient.as_mut()?, self.whole.borrow_mut());
        (self.write)(&mut whole, block);
        gradient.fill(0.0);
        let ln_density = function(&whole, gradient);
        gradient.iter_mut().for_each(|slope| *slope *= *power);
        Some(*power * ln_density)
    }

    fn is_implicit(&self) -> bool {
        self.joint.is_implicit()
    }
}

impl<B: Clone, L, K: Kernel<B>, G> InBlock<B, L, K, G> {
    fn on_block<S, P: Part<Owned = B> + ?Sized + 'static>(
        &mut self,
        state: &mut S,
        context: &mut Context<'_, S>,
        action: impl FnOnce(&mut K, &mut B, &mut Context<'_, B>) -> Result<(), Error>,
    ) -> Result<(), Error>
    where
        L: Fn(&mut S) -> &mut P,
        G: FnMut(&S, &mut [f64]) -> f64,
    {
        let block = self.block.as_mut().ok_or(NOT_STARTED)?;
        (self.select)(state).copy_to(block);
        let gradient = match &mut self.gradient {
            Some(function) => Some(OwnDensity { function, power: context.power()? }),
            None => None,
        };
        let (whole, write) =
            (RefCell::new(state), |state: &mut S, block: &B| (self.select)(state).copy_from(block));
        let incidents = &mut *context.incidents;
        let mut inner = Context {
            rng: context.rng,
            target: &mut Conditional {
                whole: &whole,
                write: &write,
                joint: context.target,
                gradient,
            },
            cache: context.cache,
            counts: context.counts,
            trajectory: context.trajectory,
            incidents: &mut |incident, place| {
                let mut whole = whole.borrow_mut();
                write(&mut whole, place);
                incidents(incident, &whole);
            },
            setting: Setting { is_nested: true, ..context.setting },
        };
        let outcome = action(&mut self.kernel, block, &mut inner);
        write(&mut whole.borrow_mut(), block);
        outcome
    }
}

impl<S: Clone, B: Clone, P, L, K, G> Kernel<S> for InBlock<B, L, K, G>
where
    P: Part<Owned = B> + ?Sized + 'static,
    L: Fn(&mut S) -> &mut P,
    K: Kernel<B>,
    G: FnMut(&S, &mut [f64]) -> f64,
{
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let mut state = state.clone();
        self.block = Some(sealed::Copies::to_owned((self.select)(&mut state)));
        self.on_block(&mut state, context, |kernel, block, context| kernel.start(block, context))
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.on_block(state, context, |kernel, block, context| kernel.step(block, context))
    }

    fn visit_memory(&mut self, memory: &mut Memory<'_, S>) {
        // Only tempering keeps states, and it refuses to run in a block.
        self.kernel.visit_memory(&mut Memory {
            words: memory.words,
            section: memory.section,
            states: &mut |_| (),
            identity: memory.identity,
        });
    }
}
