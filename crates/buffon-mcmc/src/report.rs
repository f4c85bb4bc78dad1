//! What happened along a chain.

use buffon_estimate::{Warning, Warnings, Warns};

use crate::context::Incident;

/// Places of divergences are kept up to this number; all are counted.
#[cfg(feature = "alloc")]
const MOST_DIVERGENCES: usize = 100;

/// Counts over a chain's warm-up, or over its later steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Counts {
    /// Steps of the chain.
    pub steps: u64,
    /// Evaluations of the target, with or without its gradient.
    pub evaluations: u64,
    /// Moves that faced a Metropolis-Hastings test.
    pub proposals: u64,
    /// Those that passed it.
    pub accepted: u64,
    /// Moves rejected since a log-density or a log-ratio was NaN or +∞.
    pub invalid_densities: u64,
    /// Hamiltonian trajectories whose energy blew up.
    pub divergences: u64,
    /// NUTS trajectories cut short by the greatest depth. They cost efficiency, not correctness.
    pub depth_limits: u64,
}

impl Counts {
    /// The share of proposals accepted, if there were any.
    pub fn acceptance_rate(&self) -> Option<f64> {
        (self.proposals > 0).then(|| self.accepted as f64 / self.proposals as f64)
    }
}

/// A trajectory whose energy blew up, usually where the target curves too sharply for the step size.
#[cfg(feature = "alloc")]
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(serialize = "S: serde::Serialize", deserialize = "S: serde::Deserialize<'de>"))
)]
#[non_exhaustive]
pub struct Divergence<S> {
    /// The step after warm-up, counted from 0.
    pub step: u64,
    /// The trajectory's last point before it did.
    #[cfg_attr(feature = "serde", serde(with = "crate::any_state"))]
    pub place: S,
}

/// A chain's counts, and the places where things went wrong.
#[derive(Clone, Debug, PartialEq)]
pub struct Report<S> {
    pub(crate) warmup: Counts,
    pub(crate) sampling: Counts,
    pub(crate) places: Places<S>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Places<S> {
    pub(crate) invalid_density: Option<S>,
    #[cfg(feature = "alloc")]
    pub(crate) divergences: alloc::vec::Vec<Divergence<S>>,
}

impl<S> Report<S> {
    pub(crate) fn new() -> Self {
        let places = Places {
            invalid_density: None,
            #[cfg(feature = "alloc")]
            divergences: alloc::vec::Vec::new(),
        };
        Self { warmup: Counts::default(), sampling: Counts::default(), places }
    }

    /// The counts of warm-up, where wild trial steps are normal.
    pub fn warmup(&self) -> &Counts {
        &self.warmup
    }

    /// The counts since warm-up.
    pub fn sampling(&self) -> &Counts {
        &self.sampling
    }

    /// A state at which the log-density was NaN or +∞: one from after warm-up, if there is one.
    pub fn invalid_density_at(&self) -> Option<&S> {
        self.places.invalid_density.as_ref()
    }

    /// The first 100 divergences after warm-up.
    #[cfg(feature = "alloc")]
    pub fn divergences(&self) -> &[Divergence<S>] {
        &self.places.divergences
    }

    /// Whether there were divergences or invalid densities after warm-up.
    pub fn warnings(&self) -> Warnings {
        Warnings::when(self.sampling.divergences > 0, Warning::Divergences)
            | Warnings::when(self.sampling.invalid_densities > 0, Warning::InvalidDensity)
    }
}

impl<S> Warns for Report<S> {
    fn warning_kinds(&self) -> Warnings {
        self.warnings()
    }
}

impl<S: Clone> Places<S> {
    /// If warm-up is over, `before` has the steps and the invalid densities before this step.
    #[cold]
    pub(crate) fn note(&mut self, incident: Incident, place: &S, before: Option<(u64, u64)>) {
        match incident {
            Incident::InvalidDensity => match &mut self.invalid_density {
                Some(kept) if before.is_some_and(|(_, invalid)| invalid == 0) => {
                    kept.clone_from(place)
                }
                Some(_) => {}
                none => *none = Some(place.clone()),
            },
            #[cfg(feature = "alloc")]
            Incident::Divergence => {
                let before = before.filter(|_| self.divergences.len() < MOST_DIVERGENCES);
                self.divergences
                    .extend(before.map(|(step, _)| Divergence { step, place: place.clone() }));
            }
        }
    }
}
