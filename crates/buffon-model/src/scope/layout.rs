//! The statements of a model, as its first run found them.

use alloc::string::String;
use alloc::{format, vec::Vec};

use buffon_autodiff::Shape;
use buffon_mcmc::{Constraint, Parameters};

use crate::error::entry_name;
use crate::laws::{Sampling, rows_and_columns};

/// What a statement gives rise to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Parameter,
    Record,
    Likelihood,
    Prediction,
}

#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub name: String,
    pub shape: Shape,
    /// The entries that count, unless all do.
    pub entries: Option<Vec<usize>>,
    pub sampling: Sampling,
}

impl Site {
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.as_ref().map_or(self.shape.entries(), Vec::len)
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).map(|at| self.entries.as_ref().map_or(at, |entries| entries[at]))
    }

    /// Whether its constraint may fix some entries.
    pub fn is_structured(&self) -> bool {
        self.sampling.constraint.is_matrix() || self.sampling.constraint.free_length(1) == 0
    }

    pub fn is_always_zero(&self, index: usize) -> bool {
        let [_, columns] = rows_and_columns(self.shape);
        self.sampling.constraint == Constraint::CorrelationCholesky
            && index % columns > index / columns
    }

    /// The length of each stretch of entries that its constraint holds for.
    fn groups(&self) -> impl Iterator<Item = usize> + use<> {
        use Constraint::*;
        let [rows, columns] = rows_and_columns(self.shape);
        let (count, length) = match self.sampling.constraint {
            Ordered | PositiveOrdered | Simplex | SumToZero => (rows, columns),
            constraint if constraint.is_matrix() => (1, rows),
            _ => (1, self.len()),
        };
        core::iter::repeat_n(length, if length == 0 { 0 } else { count })
    }
}

/// The sites of each [`Role`], in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout(pub [Vec<Site>; 4]);

impl Layout {
    pub fn sites(&self, role: Role) -> &[Site] {
        &self.0[role as usize]
    }

    pub fn len(&self, role: Role) -> usize {
        self.sites(role).iter().map(Site::len).sum()
    }

    pub fn names(&self, role: Role) -> impl Iterator<Item = String> {
        self.sites(role)
            .iter()
            .flat_map(|site| site.indices().map(|index| entry_name(&site.name, site.shape, index)))
    }
}

/// The constraints of some parameters, in the terms of `buffon-mcmc`.
pub(crate) fn constraints_of(sites: &[Site]) -> Result<Parameters, buffon_mcmc::Error> {
    let mut groups = Vec::new();
    for site in sites {
        let remark = if site.sampling.is_stretched { " within its bounds" } else { "" };
        let is_split = site.groups().count() > 1;
        groups.extend(site.groups().enumerate().map(|(row, length)| {
            let row = if is_split { format!("[{}]", row + 1) } else { String::new() };
            (format!("{}{remark}{row}", site.name), site.sampling.constraint, length)
        }));
    }
    Parameters::new(
        groups.iter().map(|(name, constraint, length)| (name.as_str(), *constraint, *length)),
    )
}

/// The site of each free coordinate.
pub(crate) fn owners(sites: &[Site]) -> impl Iterator<Item = &Site> {
    sites.iter().flat_map(|site| {
        core::iter::repeat_n(
            site,
            site.groups().map(|length| site.sampling.constraint.free_length(length)).sum(),
        )
    })
}
