//! Moves of one variable given its Markov blanket.
//!
//! Only informed variables need a chain. The others cannot affect them, and are drawn afresh from
//! their own tables in each sweep, which mixes at once.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::transform::{exponential, integer_up_to_u32, uniform};
use buffon_core::{Rng, math};

use crate::lanes::pick;
use crate::problem::{Factor, Problem};

/// The variables of a predicate, which may only be able to change together.
struct Tie {
    finding: usize,
    /// The positions of the finding's positive entries.
    allowed: Vec<u32>,
    /// The factors that hold any of its variables.
    factors: Vec<usize>,
}

pub(super) struct Blankets<'a> {
    problem: &'a Problem,
    /// The informed factors, as logarithms.
    factors: Vec<Factor>,
    /// For each variable, the factors that hold it and its stride in each.
    links: Vec<Vec<(usize, usize)>>,
    ties: Vec<Tie>,
}

impl<'a> Blankets<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let factors: Vec<Factor> = problem.informed_factors().map(|f| f.clone().ln()).collect();
        let mut links = vec![Vec::new(); problem.sizes.len()];
        for (index, factor) in factors.iter().enumerate() {
            factor.strides(&problem.sizes).for_each(|(v, stride)| links[v].push((index, stride)));
        }
        let tie = |finding: usize| {
            let Factor { scope, values } = &factors[finding];
            let allowed = (0..).zip(values).filter(|(_, ln)| ln.is_finite()).map(|(at, _)| at);
            let mut factors: Vec<_> = scope.iter().flat_map(|&v| &links[v]).map(|l| l.0).collect();
            factors.sort_unstable();
            factors.dedup();
            Tie { finding, allowed: allowed.collect(), factors }
        };
        let findings = factors.len() - problem.findings.len()..factors.len();
        let ties = findings.filter(|&finding| factors[finding].scope.len() > 1).map(tie).collect();
        Self { problem, factors, links, ties }
    }

    pub fn walker(&self) -> Walker<'_> {
        Walker {
            blankets: self,
            states: vec![0; self.problem.sizes.len()],
            positions: vec![0; self.factors.len()],
            probabilities: Vec::new(),
        }
    }
}

/// A state of all variables, which must have a positive probability.
pub(super) struct Walker<'a> {
    blankets: &'a Blankets<'a>,
    pub states: Vec<usize>,
    /// The position of the state's entry in each informed factor.
    positions: Vec<usize>,
    probabilities: Vec<f64>,
}

impl Walker<'_> {
    pub fn start_at(&mut self, state: impl Fn(usize) -> usize) {
        (0..self.states.len()).for_each(|variable| self.set(variable, state(variable)));
    }

    fn set(&mut self, variable: usize, state: usize) {
        let old = core::mem::replace(&mut self.states[variable], state);
        for &(factor, stride) in &self.blankets.links[variable] {
            self.positions[factor] = self.positions[factor] + state * stride - old * stride;
        }
    }

    /// The distribution of a variable of several states, given all that can inform it.
    pub fn conditional(&mut self, variable: usize) -> &[f64] {
        let Blankets { problem, factors, links, .. } = self.blankets;
        let (size, state) = (problem.sizes[variable], self.states[variable]);
        if !problem.informed[variable] {
            let table = &problem.tables[variable];
            return &table.values[table.position(&problem.sizes, &self.states) - state..][..size];
        }
        let values = &mut self.probabilities;
        values.clear();
        values.resize(size, 0.0);
        for &(factor, stride) in &links[variable] {
            let entries = &factors[factor].values[self.positions[factor] - state * stride..];
            values.iter_mut().enumerate().for_each(|(s, value)| *value += entries[s * stride]);
        }
        let most =
            values.iter().fold(f64::NEG_INFINITY, |most, &x| if x > most { x } else { most });
        let mut total = 0.0;
        for value in values.iter_mut() {
            // The largest and the zeros, which are most entries, need no exponential.
            *value = match *value - most {
                0.0 => 1.0,
                f64::NEG_INFINITY => 0.0,
                ln => math::exp(ln),
            };
            total += *value;
        }
        values.iter_mut().for_each(|value| *value /= total);
        values
    }

    /// Redraws a variable, after showing `inspect` the distribution that it is drawn from.
    pub fn gibbs(&mut self, variable: usize, rng: &mut impl Rng, inspect: impl FnOnce(&[f64])) {
        let probabilities = self.conditional(variable);
        inspect(probabilities);
        let state = pick(probabilities, uniform(rng) * probabilities.iter().sum::<f64>());
        self.set(variable, state);
    }

    /// Proposes one of an informed variable's other states, all equally likely.
    pub fn metropolis(&mut self, variable: usize, rng: &mut impl Rng) {
        let Blankets { problem, factors, links, .. } = self.blankets;
        let old = self.states[variable];
        let other = integer_up_to_u32(rng, problem.sizes[variable] as u32 - 2) as usize;
        let new = other + usize::from(other >= old);
        let change = |&(factor, stride): &(usize, usize)| {
            let (values, at) = (&factors[factor].values, self.positions[factor]);
            values[at + new * stride - old * stride] - values[at]
        };
        if accept(links[variable].iter().map(change).sum(), rng) {
            self.set(variable, new);
        }
    }

    /// For each predicate, proposes one of the combinations that it allows, all equally likely.
    pub fn move_ties(&mut self, rng: &mut impl Rng) {
        let Blankets { problem, factors, ties, .. } = self.blankets;
        for tie in ties {
            let ln_density = |walker: &Self| -> f64 {
                tie.factors.iter().map(|&f| factors[f].values[walker.positions[f]]).sum()
            };
            let go_to = |walker: &mut Self, position: usize| {
                for (variable, stride) in factors[tie.finding].strides(&problem.sizes) {
                    walker.set(variable, position / stride % problem.sizes[variable]);
                }
            };
            let (old, before) = (self.positions[tie.finding], ln_density(self));
            let choice = integer_up_to_u32(rng, tie.allowed.len() as u32 - 1);
            go_to(self, tie.allowed[choice as usize] as usize);
            if !accept(ln_density(self) - before, rng) {
                go_to(self, old);
            }
        }
    }
}

fn accept(ln_ratio: f64, rng: &mut impl Rng) -> bool {
    ln_ratio >= 0.0 || exponential(rng) > -ln_ratio
}
