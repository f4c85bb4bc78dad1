//! A query with its names looked up and its evidence turned into factors.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use buffon_estimate::Estimate;

use super::{Answer, Evidence, Function, Method, Posterior, Query};
use crate::elimination::exact;
use crate::error::Listed;
use crate::model::{MAX_TABLE_ENTRIES, combinations, for_each_combination};
use crate::problem::{Factor, Problem, lower};
use crate::{Error, Network, Variable};

const MAX_JOINT_ENTRIES: u64 = 1 << 20;

/// Some variables, by their positions in the network and by their numbers in the problem.
#[derive(Default)]
pub(crate) struct Scope {
    pub positions: Vec<usize>,
    pub numbers: Vec<usize>,
}

pub(crate) struct Statistic<'q> {
    pub name: &'q str,
    pub scope: Scope,
    pub is_event: bool,
    function: &'q Function<'q>,
}

pub(crate) struct Resolved<'q> {
    network: &'q Network,
    /// The problem with all its states.
    pub whole: Problem,
    /// The problem without the states that are proved impossible.
    pub reduced: Problem,
    /// The marginals asked for, and then the joint distributions.
    pub posteriors: Vec<Scope>,
    pub marginals: usize,
    pub statistics: Vec<Statistic<'q>>,
}

impl<'q> Resolved<'q> {
    /// `for_rows` makes every variable a target by default, the observed ones too.
    pub fn new(query: &'q Query<'q>, for_rows: bool) -> Result<Self, Error> {
        let network = query.network;
        let findings = query.evidence.iter().map(|evidence| finding(network, evidence));
        let findings = findings.collect::<Result<Vec<_>, _>>()?;

        let targets = targets(query, for_rows)?.into_iter();
        let single = |position| Scope { positions: vec![position], ..Scope::default() };
        let mut posteriors: Vec<Scope> = targets.map(single).collect();
        let marginals = posteriors.len();
        for names in &query.joints {
            let joint = scope(network, names)?;
            sizes_within(network, &joint, "a joint distribution", MAX_JOINT_ENTRIES)?;
            posteriors.push(joint);
        }
        let mut statistics: Vec<Statistic<'q>> = Vec::new();
        for super::Statistic { name, function, is_event } in &query.statistics {
            if statistics.iter().any(|earlier| earlier.name == name) {
                return Err(Error::InvalidQuery(format!("two quantities are named `{name}`")));
            }
            let scope = scope(network, &function.variables)?;
            statistics.push(Statistic { name, scope, is_event: *is_event, function });
        }

        let mut scopes: Vec<&mut Scope> =
            posteriors.iter_mut().chain(statistics.iter_mut().map(|s| &mut s.scope)).collect();
        let wanted = scopes.iter().flat_map(|scope| scope.positions.iter().copied());
        let (whole, numbers) =
            lower(intervened(query)?.as_ref().unwrap_or(network), findings, wanted);
        for scope in &mut scopes {
            scope.numbers = scope.positions.iter().map(|&position| numbers[position]).collect();
        }
        let reduced = whole.restrict(&whole.possible_states(whole.factors())?);
        Ok(Self { network, whole, reduced, posteriors, marginals, statistics })
    }

    fn variables(&self, scope: &Scope) -> impl Iterator<Item = &'q Variable> {
        scope.positions.iter().map(|&position| &self.network.variables[position])
    }

    /// A statistic's value where the variable at each place of its scope has `state(place)` among
    /// its states in `problem`. `names` is room to work in.
    pub fn evaluate(
        &self,
        statistic: &Statistic<'_>,
        problem: &Problem,
        state: impl Fn(usize) -> usize,
        names: &mut Vec<&'q str>,
    ) -> Result<f64, Error> {
        let members = self.variables(&statistic.scope).zip(&statistic.scope.numbers).enumerate();
        names.clear();
        names.extend(members.map(|(place, (v, &n))| &*v.states[problem.states[n][state(place)]]));
        let value = (statistic.function.apply)(names);
        if value.is_finite() {
            return Ok(value);
        }
        let (name, states) = (statistic.name, Listed(names));
        Err(Error::InvalidQuery(format!("the function of `{name}` is {value} at {states}")))
    }

    /// Calls `visit` with a statistic's value at each combination of possible states, in order.
    pub fn tabulate(&self, statistic: &Statistic<'_>, mut visit: impl FnMut(Result<f64, Error>)) {
        let sizes: Vec<_> =
            statistic.scope.numbers.iter().map(|&v| self.reduced.sizes[v]).collect();
        let names = &mut Vec::new();
        for_each_combination(&sizes, |states| {
            visit(self.evaluate(statistic, &self.reduced, |place| states[place], names));
        });
    }

    /// For each combination of a scope's states in the network, its place among those that `problem`
    /// has, unless it is proved impossible.
    pub fn cells(&self, scope: &Scope, problem: &Problem) -> Vec<Option<usize>> {
        let mut cells = vec![Some(0)];
        for (variable, &number) in self.variables(scope).zip(&scope.numbers) {
            let extend = |before: Option<usize>, state: usize| {
                self.reduced.states[number].binary_search(&state).ok()?;
                let place = problem.states[number].binary_search(&state).ok()?;
                Some(before? * problem.sizes[number] + place)
            };
            let states = 0..variable.states.len();
            cells = cells.iter().flat_map(|&c| states.clone().map(move |s| extend(c, s))).collect();
        }
        cells
    }

    /// An answer with nothing in it but the posteriors' probabilities and the statistics' values.
    pub fn answer(
        &self,
        method: Method,
        tables: Vec<Vec<Estimate>>,
        values: Vec<Estimate>,
    ) -> Answer {
        let mut posteriors =
            self.posteriors.iter().zip(tables).map(|(scope, probabilities)| Posterior {
                variables: self.variables(scope).map(|variable| variable.name.clone()).collect(),
                states: self.variables(scope).map(|variable| variable.states.clone()).collect(),
                probabilities,
            });
        Answer {
            method,
            samples: 0,
            effective_samples: None,
            rhat: None,
            ln_evidence: None,
            marginals: posteriors.by_ref().take(self.marginals).collect(),
            joints: posteriors.collect(),
            values: self.statistics.iter().map(|s| s.name.into()).zip(values).collect(),
            warnings: Vec::new(),
        }
    }

    pub fn exact(&self, max_table: u64) -> Result<Answer, Error> {
        let scopes = self.posteriors.iter().chain(self.statistics.iter().map(|s| &s.scope));
        let wanted: Vec<_> = scopes.map(|scope| self.reduced.free(&scope.numbers)).collect();
        let solution = exact::solve(&self.reduced, &wanted, max_table)?;
        let certain = |value| Estimate::new(value, 0.0, 0);

        let mut solved = solution.posteriors.into_iter();
        let mut tables = Vec::new();
        for (scope, table) in self.posteriors.iter().zip(&mut solved) {
            let cells = self.cells(scope, &self.reduced).into_iter();
            let cells = cells.map(|cell| certain(cell.map_or(0.0, |cell| table[cell])));
            tables.push(cells.collect::<Result<_, _>>()?);
        }
        let mut values = Vec::new();
        for (statistic, table) in self.statistics.iter().zip(solved) {
            let (mut mean, mut probabilities) = (Ok(0.0), table.into_iter());
            self.tabulate(statistic, |value| {
                if let (Some(p), Ok(sum)) = (probabilities.next().filter(|&p| p > 0.0), &mean) {
                    mean = value.map(|value| sum + p * value);
                }
            });
            values.push(certain(mean?)?);
        }
        let ln_evidence = if self.whole.findings.is_empty() { 0.0 } else { solution.ln_evidence };
        let ln_evidence = Some(certain(ln_evidence)?);
        Ok(Answer { ln_evidence, ..self.answer(Method::Exact, tables, values) })
    }
}

fn scope(network: &Network, names: &[String]) -> Result<Scope, Error> {
    let mut seen = BTreeSet::new();
    if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
        return Err(Error::InvalidQuery(format!("`{name}` is twice in one list of variables")));
    }
    let positions = names.iter().map(|name| network.index(name)).collect::<Result<_, _>>()?;
    Ok(Scope { positions, ..Scope::default() })
}

fn sizes_within(
    network: &Network,
    scope: &Scope,
    purpose: &str,
    limit: u64,
) -> Result<Vec<usize>, Error> {
    let sizes: Vec<_> =
        scope.positions.iter().map(|&v| network.variables[v].states.len()).collect();
    match combinations(sizes.iter().copied()) {
        entries if entries > limit => {
            Err(Error::TableTooLarge { purpose: purpose.into(), entries, limit })
        }
        _ => Ok(sizes),
    }
}

fn finding(network: &Network, evidence: &Evidence<'_>) -> Result<Factor, Error> {
    match evidence {
        Evidence::State(name, state) => {
            let variable = network.variable(name)?;
            let mut values = vec![0.0; variable.states.len()];
            values[variable.state_index(state)?] = 1.0;
            Ok(Factor { scope: vec![network.index(name)?], values })
        }
        Evidence::Likelihood(name, values) => {
            let size = network.variable(name)?.states.len();
            if values.len() != size || !values.iter().all(|&x| x >= 0.0 && x.is_finite()) {
                return Err(Error::InvalidQuery(format!(
                    "the likelihoods of `{name}` must be {size} finite numbers, none negative, but \
                     are {values:?}"
                )));
            }
            Ok(Factor { scope: vec![network.index(name)?], values: values.clone() })
        }
        Evidence::Predicate(predicate) => {
            let scope = scope(network, &predicate.variables)?;
            let sizes = sizes_within(network, &scope, "a predicate", MAX_TABLE_ENTRIES)?;
            let (mut values, mut names) = (Vec::new(), Vec::new());
            for_each_combination(&sizes, |states| {
                let members = scope.positions.iter().zip(states);
                names.clear();
                names.extend(members.map(|(&v, &state)| &*network.variables[v].states[state]));
                values.push((predicate.apply)(&names));
            });
            Ok(Factor { scope: scope.positions, values })
        }
    }
}

fn targets(query: &Query<'_>, for_rows: bool) -> Result<Vec<usize>, Error> {
    let (network, mut left_out) = (query.network, BTreeSet::new());
    if let Some(names) = &query.targets {
        let distinct = names.iter().filter(|&name| left_out.insert(name));
        return distinct.map(|name| network.index(name)).collect();
    }
    if !for_rows {
        if !query.joints.is_empty() || !query.statistics.is_empty() {
            return Ok(Vec::new());
        }
        left_out.extend(query.evidence.iter().filter_map(|evidence| match evidence {
            Evidence::State(name, _) => Some(name),
            _ => None,
        }));
    }
    let all = 0..network.variables.len();
    Ok(all.filter(|&position| !left_out.contains(&network.variables[position].name)).collect())
}

/// The network after the query's interventions, if it has any.
fn intervened(query: &Query<'_>) -> Result<Option<Network>, Error> {
    let (mut changed, mut settings) = (None, BTreeMap::new());
    for (variable, state) in &query.interventions {
        if let Some(other) = settings.insert(variable, state).filter(|&other| other != state) {
            let reason = format!("`{variable}` is set to both `{other}` and `{state}`");
            return Err(Error::InvalidQuery(reason));
        }
        let network = changed.unwrap_or_else(|| query.network.clone());
        changed = Some(network.intervene(variable, state)?);
    }
    Ok(changed)
}
