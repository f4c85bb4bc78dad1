//! What a kernel is.

use core::fmt;

use buffon_estimate::Fingerprint;

use crate::{Context, Error};

/// A random move that leaves the target's distribution unchanged.
///
/// The target, the generator and the counts belong to the chain, and reach the kernel through its
/// [`Context`]. A kernel keeps only its settings, its scratch space and what it learns in warm-up.
///
/// ```
/// use buffon_core::transform::uniform;
/// use buffon_mcmc::{Context, Error, Kernel};
///
/// /// Proposes to change the sign.
/// struct Mirror;
///
/// impl Kernel<f64> for Mirror {
///     fn step(&mut self, x: &mut f64, context: &mut Context<'_, f64>) -> Result<(), Error> {
///         let (here, there) = (context.ln_density_of_state(x)?, context.ln_density_at(&-*x));
///         if context.accepts(there - here) {
///             *x = -*x;
///             context.moved(Some(there));
///         }
///         Ok(())
///     }
/// }
/// ```
pub trait Kernel<S> {
    /// Called before the first step: checks the settings and the start, and makes room.
    ///
    /// # Errors
    /// When a setting or the start is refused.
    fn start(&mut self, _state: &S, _context: &mut Context<'_, S>) -> Result<(), Error> {
        Ok(())
    }

    /// Makes one move, and calls [`Context::moved`] if the state changed.
    ///
    /// # Errors
    /// When the chain cannot go on.
    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error>;

    /// Shows `memory` all that the kernel has learned, always in the same order, so that it can be
    /// saved or overwritten. A kernel that learns nothing need not implement it.
    fn visit_memory(&mut self, _memory: &mut Memory<'_, S>) {}
}

#[cfg(feature = "alloc")]
impl<S, K: Kernel<S> + ?Sized> Kernel<S> for alloc::boxed::Box<K> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        K::start(self, state, context)
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        K::step(self, state, context)
    }

    fn visit_memory(&mut self, memory: &mut Memory<'_, S>) {
        K::visit_memory(self, memory);
    }
}

/// Where a word of a kernel's memory is saved.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "saving needs a heap"))]
pub(crate) enum Section {
    /// A fixed number of words, laid out as in the first release.
    Fixed,
    /// Any number of words. Those that a saved chain lacks are read as 0.
    Additions,
}

/// Reads or overwrites what a [`Kernel`] has learned.
pub struct Memory<'a, S> {
    pub(crate) words: &'a mut dyn FnMut(Section, &mut u64),
    pub(crate) section: Section,
    #[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "only tempering keeps states"))]
    pub(crate) states: &'a mut dyn FnMut(&mut S),
    pub(crate) identity: &'a mut Fingerprint,
}

impl<S> Memory<'_, S> {
    /// Names the kernel, so that what another kind saved is refused.
    pub fn name(&mut self, name: &str) {
        self.identity.text(name);
    }

    /// Visits a whole number.
    pub fn count(&mut self, count: &mut u64) {
        (self.words)(self.section, count);
    }

    /// Visits a float.
    pub fn float(&mut self, value: &mut f64) {
        let mut bits = value.to_bits();
        self.count(&mut bits);
        *value = f64::from_bits(bits);
    }

    /// Visits each float of a slice.
    pub fn floats(&mut self, values: &mut [f64]) {
        values.iter_mut().for_each(|value| self.float(value));
    }

    /// For what a kernel did not learn in the first release. Zeros must mean that it knows nothing.
    #[cfg(feature = "alloc")]
    pub(crate) fn additions(&mut self) -> Memory<'_, S> {
        Memory {
            words: self.words,
            section: Section::Additions,
            states: self.states,
            identity: self.identity,
        }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn flag(&mut self, flag: &mut bool) {
        let mut word = u64::from(*flag);
        self.count(&mut word);
        *flag = word != 0;
    }
}

impl<S> fmt::Debug for Memory<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memory").finish_non_exhaustive()
    }
}
