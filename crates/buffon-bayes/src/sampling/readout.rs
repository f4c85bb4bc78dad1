//! From a tally to estimates, their errors, and the reasons to doubt them.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use buffon_core::math::{exp, ln, sqrt};
use buffon_estimate::{Estimate, Outcome, Warning, Warnings};

use super::chains::SWEEPS;
use super::tally::{Average, Cell, bounded_error};
use super::{Tally, is_chain};
use crate::lanes::{BATCH, Plan};
use crate::model::combinations;
use crate::problem::Problem;
use crate::query::resolved::{Resolved, Statistic};
use crate::{Answer, Error, Method};

/// Below this many, an error bar is itself too noisy to trust.
const FEW_CHAINS: f64 = 30.0;
/// Chains this short pass it when their autocorrelation time is about a sixth of their length.
const HIGH_RHAT: f64 = 1.1;
/// A function is tried on all combinations, to learn how far it can reach, if they are this few.
const FEW_COMBINATIONS: u64 = 1 << 12;

pub(super) struct Readout<'a> {
    query: &'a Resolved<'a>,
    method: Method,
    /// For each posterior, its variables that have several states.
    pub scopes: Vec<Vec<usize>>,
    /// Where each posterior's cells start in a tally, and then where the last ends.
    pub offsets: Vec<usize>,
    /// For each posterior, which cell holds each combination that may be possible.
    places: Vec<Vec<Option<usize>>>,
    /// For each statistic, the least and the greatest value that it can take, if they are known.
    ranges: Vec<Option<[f64; 2]>>,
    ln_weight_bound: f64,
    weights_are_equal: bool,
}

/// How well the chains mix at their worst state.
struct Mixing {
    rhat: f64,
    effective_samples: f64,
}

impl<'a> Readout<'a> {
    pub fn new(query: &'a Resolved<'a>, problem: &Problem, plan: &Plan, method: Method) -> Self {
        let scopes: Vec<_> = query.posteriors.iter().map(|s| problem.free(&s.numbers)).collect();
        let mut offsets = Vec::from([0]);
        for (index, scope) in scopes.iter().enumerate() {
            offsets
                .push(offsets[index] + scope.iter().map(|&v| problem.sizes[v]).product::<usize>());
        }
        Self {
            query,
            method,
            scopes,
            offsets,
            places: query.posteriors.iter().map(|scope| query.cells(scope, problem)).collect(),
            ranges: query.statistics.iter().map(|statistic| range(query, statistic)).collect(),
            ln_weight_bound: plan.ln_weight_bound(),
            weights_are_equal: plan.is_exact(),
        }
    }

    pub fn cells(&self) -> usize {
        self.offsets[self.scopes.len()]
    }

    /// The variable and the first cell of each marginal that has several states.
    pub fn free_marginals(&self) -> impl Iterator<Item = (usize, usize)> {
        let marginals = self.scopes[..self.query.marginals].iter().zip(&self.offsets);
        marginals.filter_map(|(scope, &offset)| Some((*scope.first()?, offset)))
    }

    /// The estimates that a precision applies to.
    pub fn stopping_estimates(&self, tally: &Tally) -> Option<Vec<Estimate>> {
        let (tables, mut values) = self.estimates(tally, Warnings::default()).ok()?;
        values.extend(tables.into_iter().flatten());
        if values.is_empty() {
            values.extend(self.ln_evidence(tally, Warnings::default()).ok()?);
        }
        Some(values)
    }

    pub fn answer(&self, outcome: &Outcome<Tally>) -> Result<Answer, Error> {
        let (tally, mixing) = (&outcome.tally, self.mixing(&outcome.tally));
        let (tables, values) = self.estimates(tally, outcome.warnings)?;
        let mut warnings: Vec<String> =
            self.doubts(tally).into_iter().map(|(_, text)| text).collect();
        warnings.extend(outcome.warnings.iter().map(|warning| warning.to_string()));
        for (statistic, value) in self.query.statistics.iter().zip(&values) {
            if value.warnings().contains(Warning::NoVariation) {
                warnings.push(format!("`{}`: {}", statistic.name, Warning::NoVariation));
            }
        }
        Ok(Answer {
            samples: tally.samples,
            effective_samples: Some(self.effective_samples(tally)),
            rhat: mixing.map(|mixing| mixing.rhat),
            ln_evidence: self.ln_evidence(tally, outcome.warnings)?,
            warnings,
            ..self.query.answer(self.method, tables, values)
        })
    }

    fn effective_samples(&self, tally: &Tally) -> f64 {
        self.mixing(tally).map_or(tally.weights.effective(), |mixing| mixing.effective_samples)
    }

    /// A state's variance p(1 - p) is that within the chains plus that between their means.
    fn mixing(&self, tally: &Tally) -> Option<Mixing> {
        is_chain(self.method).then(|| {
            let chains = tally.weights.effective();
            let between = |cell: &Cell| {
                let (p, variance) = cell.moments(&tally.weights);
                // A state that is not expected once among all the sweeps says nothing about mixing.
                let seen = p.min(1.0 - p) * tally.samples as f64 >= 1.0;
                if seen { (chains * variance / (p * (1.0 - p))).min(1.0) } else { 0.0 }
            };
            let share = tally.cells.iter().map(between).fold(0.0, f64::max);
            let at_best = tally.samples as f64 * chains / tally.weights.units as f64;
            Mixing {
                rhat: sqrt(1.0 / (1.0 - share)),
                effective_samples: at_best.min(chains / share),
            }
        })
    }

    /// How much of its weight one more chain might put on any state. Little, as far as the chains
    /// mix; but a state that few have been near may belong to a mode that traps a chain whole.
    fn share_trapped(&self, tally: &Tally) -> f64 {
        let unvisited = |cell: &Cell| {
            let (p, variance) = cell.moments(&tally.weights);
            let rarer = p.min(1.0 - p);
            let is_seen = rarer * tally.samples as f64 >= 1.0;
            if is_seen { exp(-rarer * rarer / variance / 2.0) } else { 1.0 }
        };
        let tables = self.offsets.windows(2).map(|ends| &tally.cells[ends[0]..ends[1]]);
        let cells = tables.filter(|cells| cells.len() > 1).flatten();
        cells
            .map(unvisited)
            .fold(tally.weights.effective() / self.effective_samples(tally), f64::max)
    }

    fn doubts(&self, tally: &Tally) -> Vec<(Warning, String)> {
        let (weights, mut doubts) = (&tally.weights, Vec::new());
        let effective = weights.effective();
        let advice = match self.method {
            Method::Rejection | Method::Weighting => "draw more, or use importance sampling",
            _ => "draw more, or allow larger tables",
        };
        let mut doubt = |warning, cause: String| {
            doubts.push((warning, format!("{cause}, so the error bars may not hold; {advice}")));
        };
        if let Some(Mixing { rhat, .. }) = self.mixing(tally) {
            if effective < FEW_CHAINS {
                let cause = format!("too few chains had weight ({effective:.1} effective ones)");
                doubt(Warning::FewEffectiveSamples, cause);
            }
            if rhat > HIGH_RHAT {
                let cause =
                    format!("the chains mix badly (R-hat is {:.2} or more)", rhat.min(99.0));
                doubt(Warning::ChainsDisagree, cause);
            }
            // Chains agree with each other if all their starts miss the same part of the posterior.
            if weights.share_of(self.ln_weight_bound + ln(SWEEPS as f64 / BATCH as f64)) > 1.0 {
                let cause = "too few chains had weight to rule out one that outweighs them all";
                doubt(Warning::FewEffectiveSamples, cause.into());
            }
        } else if weights.are_too_few() {
            let percent = 100.0 * weights.share_of(weights.ln_heaviest);
            let cause = format!(
                "too few samples had weight ({effective:.1} effective ones, and one has {percent:.1}% of it)"
            );
            doubt(Warning::FewEffectiveSamples, cause);
        } else if weights.share_of(self.ln_weight_bound) > 1.0 {
            let cause = "too few samples had weight to rule out one that outweighs them all";
            doubt(Warning::FewEffectiveSamples, cause.into());
        }
        doubts
    }

    /// Makes estimates that carry the run's size and doubts.
    fn maker(
        &self,
        tally: &Tally,
        others: Warnings,
    ) -> impl Fn(f64, f64) -> Result<Estimate, Error> {
        let warnings = self.doubts(tally).into_iter().fold(others, |all, (doubt, _)| all | doubt);
        let (samples, effective) = (tally.samples, self.effective_samples(tally));
        move |value, std_error| {
            let estimate = Estimate::new(value, std_error, samples)?;
            Ok(estimate.with_effective_samples(effective).with_warnings(warnings))
        }
    }

    fn ln_evidence(&self, tally: &Tally, others: Warnings) -> Result<Option<Estimate>, Error> {
        if is_chain(self.method) {
            return Ok(None);
        }
        let make = self.maker(tally, others);
        if self.query.whole.findings.is_empty() {
            return make(0.0, 0.0).map(Some);
        }
        let mean = tally.weights.ln_evidence()?;
        make(mean.value(), if self.weights_are_equal { 0.0 } else { mean.std_error() }).map(Some)
    }

    fn estimates(
        &self,
        tally: &Tally,
        others: Warnings,
    ) -> Result<(Vec<Vec<Estimate>>, Vec<Estimate>), Error> {
        let weights = &tally.weights;
        if weights.sum == 0.0 {
            return Err(Error::NoWeight { samples: tally.samples });
        }
        let (make, grain) = (self.maker(tally, others), weights.grain());
        let unseen = if is_chain(self.method) { grain * self.share_trapped(tally) } else { grain };
        let probability = |cell: &Cell| {
            let (p, variance) = cell.moments(weights);
            make(p, bounded_error(p, variance, [0.0, 1.0], unseen).min(0.5))
        };

        let mut tables = Vec::new();
        for (places, offset) in self.places.iter().zip(&self.offsets) {
            let is_certain = places.iter().flatten().count() == 1;
            let estimates = places.iter().map(|place| match place {
                None => make(0.0, 0.0),
                Some(_) if is_certain => make(1.0, 0.0),
                Some(place) => probability(&tally.cells[offset + place]),
            });
            tables.push(estimates.collect::<Result<_, _>>()?);
        }
        let mut values = Vec::new();
        for (average, range) in tally.averages.iter().zip(&self.ranges) {
            let (value, std_error, varies) =
                average.moments(range.unwrap_or(Average::NO_RANGE), grain)?;
            let unknown = (!varies && range.is_none()).then_some(Warning::NoVariation);
            values.push(unknown.into_iter().fold(make(value, std_error)?, Estimate::with_warnings));
        }
        Ok((tables, values))
    }
}

fn range(query: &Resolved<'_>, statistic: &Statistic<'_>) -> Option<[f64; 2]> {
    let sizes = statistic.scope.numbers.iter().map(|&variable| query.reduced.sizes[variable]);
    if combinations(sizes) > FEW_COMBINATIONS {
        return statistic.is_event.then_some([0.0, 1.0]);
    }
    let mut range = Average::NO_RANGE;
    // A value that is not finite may belong to an impossible combination. If not, it will be met.
    query.tabulate(statistic, |value| {
        range = value.map_or(range, |x| Average::widen(range, [x; 2]))
    });
    Some(range)
}
