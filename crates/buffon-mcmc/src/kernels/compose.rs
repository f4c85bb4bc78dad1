//! Cycles and mixtures of kernels, which keep any target that each part keeps (Tierney 1994).

use buffon_core::transform::uniform;

use crate::{Context, Error, Kernel, Memory};

/// Several kernels: a tuple of up to eight kinds, or an array or vector of one kind.
pub trait Kernels<S> {
    /// The kernel at `index`, or `None` past the last.
    fn kernel_at(&mut self, index: usize) -> Option<&mut dyn Kernel<S>>;
}

impl<S, K: Kernel<S>, const N: usize> Kernels<S> for [K; N] {
    fn kernel_at(&mut self, index: usize) -> Option<&mut dyn Kernel<S>> {
        Some(self.get_mut(index)?)
    }
}

#[cfg(feature = "alloc")]
impl<S, K: Kernel<S>> Kernels<S> for alloc::vec::Vec<K> {
    fn kernel_at(&mut self, index: usize) -> Option<&mut dyn Kernel<S>> {
        Some(self.get_mut(index)?)
    }
}

macro_rules! tuples {
    ($(($($kind:ident $index:tt),*))*) => {$(
        impl<S, $($kind: Kernel<S>),*> Kernels<S> for ($($kind,)*) {
            fn kernel_at(&mut self, index: usize) -> Option<&mut dyn Kernel<S>> {
                match index {
                    $($index => Some(&mut self.$index),)*
                    _ => None,
                }
            }
        }
    )*};
}

tuples! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

/// Calls `action` on each kernel, and returns how many there are.
fn each<S>(
    kernels: &mut impl Kernels<S>,
    mut action: impl FnMut(&mut dyn Kernel<S>) -> Result<(), Error>,
) -> Result<usize, Error> {
    let mut count = 0;
    while let Some(kernel) = kernels.kernel_at(count) {
        action(kernel)?;
        count += 1;
    }
    Error::require(count > 0, "the number of kernels", 0.0, "at least 1").map(|()| count)
}

fn visit_each<S>(kernels: &mut impl Kernels<S>, memory: &mut Memory<'_, S>) {
    let mut index = 0;
    while let Some(kernel) = kernels.kernel_at(index) {
        kernel.visit_memory(memory);
        index += 1;
    }
}

/// One step of each kernel, in order.
#[derive(Clone, Debug)]
pub struct Cycle<K>(K);

impl<K> Cycle<K> {
    /// From a tuple, array or vector of kernels.
    pub fn new(kernels: K) -> Self {
        Self(kernels)
    }

    /// The kernels, with what they have learned.
    pub fn kernels(&self) -> &K {
        &self.0
    }
}

impl<S, K: Kernels<S>> Kernel<S> for Cycle<K> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        each(&mut self.0, |kernel| kernel.start(state, context)).map(drop)
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        each(&mut self.0, |kernel| kernel.step(state, context)).map(drop)
    }

    fn visit_memory(&mut self, memory: &mut Memory<'_, S>) {
        visit_each(&mut self.0, memory);
    }
}

/// One step of one kernel, picked at random by weight.
#[derive(Clone, Debug)]
pub struct KernelMixture<K, W> {
    kernels: K,
    weights: W,
}

impl<K, W: AsRef<[f64]>> KernelMixture<K, W> {
    /// From a tuple, array or vector of kernels, and a positive weight for each. The weights need
    /// not sum to 1; they are checked when the chain starts.
    pub fn new(kernels: K, weights: W) -> Self {
        Self { kernels, weights }
    }

    /// The kernels, with what they have learned.
    pub fn kernels(&self) -> &K {
        &self.kernels
    }
}

impl<S, K: Kernels<S>, W: AsRef<[f64]>> Kernel<S> for KernelMixture<K, W> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let (kernels, weights) = (
            each(&mut self.kernels, |kernel| kernel.start(state, context))?,
            self.weights.as_ref(),
        );
        Error::require(
            weights.len() == kernels,
            "the number of weights",
            weights.len() as f64,
            "that of the kernels",
        )?;
        weights
            .iter()
            .try_for_each(|&weight| Error::require_positive("a kernel's weight", weight))?;
        Error::require_positive("the sum of the weights", weights.iter().sum())
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let weights = self.weights.as_ref();
        let mut rest = uniform(context.rng()) * weights.iter().sum::<f64>();
        let passed = weights.iter().take_while(|&weight| {
            rest -= weight;
            rest >= 0.0
        });
        let index = passed.count().min(weights.len().saturating_sub(1));
        self.kernels.kernel_at(index).ok_or(super::NOT_STARTED)?.step(state, context)
    }

    fn visit_memory(&mut self, memory: &mut Memory<'_, S>) {
        visit_each(&mut self.kernels, memory);
    }
}
