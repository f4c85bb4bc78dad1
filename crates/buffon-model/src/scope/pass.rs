//! One run of a model's closure: where its parameters come from, and what is kept of it.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::{format, vec::Vec};

use buffon_autodiff::Shape;
use buffon_core::{SeedableRng, Xoshiro256x8};

use super::layout::{Layout, Role, Site};
use crate::Error;
use crate::error::Fault;
use crate::laws::Sampling;

/// Where the parameters come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    /// The middle of each constraint, in the first run, which finds the layout and checks the data.
    Survey,
    /// The point, as the sampler has it: a parameter whose bounds vary is given by its place in them.
    Sampler,
    /// The point, as the user has it.
    Values,
    Prior,
}

/// What a run gives. All but the density go to its row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    Density,
    /// The parameters as the sampler has them.
    Start,
    /// The parameters and the records.
    Values,
    Likelihoods,
    Predictions,
    ValuesAndPredictions,
}

impl Wanted {
    #[inline]
    pub fn includes(self, role: Role) -> bool {
        match role {
            Role::Parameter => {
                matches!(self, Self::Start | Self::Values | Self::ValuesAndPredictions)
            }
            Role::Record => matches!(self, Self::Values | Self::ValuesAndPredictions),
            Role::Likelihood => self == Self::Likelihoods,
            Role::Prediction => matches!(self, Self::Predictions | Self::ValuesAndPredictions),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub layout: Layout,
    pub source: Source,
    pub wanted: Wanted,
    /// For each role, the sites that this run has met, and their values if those are wanted.
    met: [usize; 4],
    pub rows: [Vec<f64>; 4],
    /// The coordinates of the point that are used up.
    pub taken: usize,
    pub rng: Xoshiro256x8,
    pub failure: Option<Error>,
    /// Whether a draw from the prior broke a constraint.
    pub must_redraw: bool,
    names: BTreeSet<String>,
}

impl Pass {
    pub fn new(layout: Layout, source: Source, wanted: Wanted) -> Self {
        Self {
            layout,
            source,
            wanted,
            met: [0; 4],
            rows: Default::default(),
            taken: 0,
            rng: Xoshiro256x8::seed_from_u64(0),
            failure: None,
            must_redraw: false,
            names: BTreeSet::new(),
        }
    }

    pub fn restart(&mut self) {
        (self.met, self.taken, self.must_redraw) = ([0; 4], 0, false);
        self.rows.iter_mut().for_each(Vec::clear);
    }

    #[inline]
    pub fn is_survey(&self) -> bool {
        self.source == Source::Survey
    }

    /// The survey's point is arbitrary, so it goes on past what only rejects that.
    #[cold]
    pub fn note(&mut self, name: &str, fault: Fault) {
        if self.failure.is_none() && (fault.is_mistake() || !self.is_survey()) {
            self.failure = Some(fault.in_statement(name));
        }
    }

    /// The next site of a role. The survey makes it, and a later run must find it as it was.
    #[inline(always)]
    pub fn meet(
        &mut self,
        role: Role,
        name: &str,
        (shape, sampling): (Shape, Sampling),
        entries: impl FnOnce() -> Option<Vec<usize>>,
    ) -> Result<&Site, Fault> {
        if self.is_survey() {
            self.declare(role, Site { name: name.into(), shape, entries: entries(), sampling })?;
        }
        self.met[role as usize] += 1;
        match self.layout.sites(role).get(self.met[role as usize] - 1) {
            Some(site) if site.name == name && site.shape == shape && site.sampling == sampling => {
                Ok(site)
            }
            other => Err(changed(other, name, shape)),
        }
    }

    #[cold]
    fn declare(&mut self, role: Role, site: Site) -> Result<(), Fault> {
        // An observation that can be predicted has a likelihood too, under the same name.
        if role != Role::Prediction && !self.names.insert(site.name.clone()) {
            return Err(Fault::mistake(
                "this name is used twice; state a whole vector at once, or number the names",
            ));
        }
        self.layout.0[role as usize].push(site);
        Ok(())
    }

    /// The first site that this run should have met, and did not.
    pub fn left_out(&self) -> Option<Error> {
        let roles = [Role::Parameter, Role::Record, Role::Likelihood, Role::Prediction];
        let mut due =
            roles.into_iter().filter(|&role| role == Role::Parameter || self.wanted.includes(role));
        let site = due.find_map(|role| self.layout.sites(role).get(self.met[role as usize]))?;
        Some(
            Fault::mistake(format!("it is stated in some calls only{SAME}"))
                .in_statement(&site.name),
        )
    }
}

const SAME: &str = "; a model must have the same statements whatever its parameters are";

#[cold]
fn changed(first: Option<&Site>, name: &str, shape: Shape) -> Fault {
    Fault::mistake(match first {
        None => format!("it is stated in some calls only{SAME}"),
        Some(site) if site.name != name => format!("the first call had {} in its place{SAME}", site.name),
        Some(site) if site.shape != shape => format!("it is {shape}, but was {} in the first call{SAME}", site.shape),
        Some(_) => "its bounds or its constraint change between calls; give a bound that depends on parameters as a `Scalar`".into(),
    })
}
