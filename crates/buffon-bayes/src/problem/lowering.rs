//! From a network to the factors that a query needs.

use alloc::vec;
use alloc::vec::Vec;

use super::{Factor, Problem};
use crate::Network;
use crate::model::Law;
use crate::model::noisy_max::{NoisyMax, keep_stronger};

/// Keeps the variables that have findings or are `wanted`, and their ancestors: no other can affect
/// the answer (Shachter 1986). Also returns each kept network variable's number in the problem.
pub(crate) fn lower(
    network: &Network,
    mut findings: Vec<Factor>,
    wanted: impl Iterator<Item = usize>,
) -> (Problem, Vec<usize>) {
    let observed = || findings.iter().flat_map(|finding| finding.scope.iter().copied());
    let informed = with_ancestors(network, observed());
    let needed = with_ancestors(network, observed().chain(wanted));

    let mut problem = Problem {
        states: Vec::new(),
        sizes: Vec::new(),
        tables: Vec::new(),
        findings: Vec::new(),
        informed: Vec::new(),
    };
    let mut numbers = vec![usize::MAX; needed.len()];
    for &index in network.order.iter().filter(|&&index| needed[index]) {
        let variable = &network.variables[index];
        let parents: Vec<usize> = variable.parents.iter().map(|&parent| numbers[parent]).collect();
        // Adds a variable like this one, and returns its number.
        let mut add = |mut scope: Vec<usize>, values: Vec<f64>| {
            let number = problem.sizes.len();
            scope.push(number);
            problem.states.push((0..variable.states.len()).collect());
            problem.sizes.push(variable.states.len());
            problem.tables.push(Factor { scope, values });
            problem.informed.push(informed[index]);
            number
        };
        numbers[index] = match &variable.law {
            Law::Table(table) => add(parents, table.clone()),
            Law::NoisyMax(gate) => unroll(gate, &parents, add),
        };
    }
    for variable in findings.iter_mut().flat_map(|finding| &mut finding.scope) {
        *variable = numbers[*variable];
    }
    problem.findings = findings;
    for factor in problem.tables.iter_mut().chain(&mut problem.findings) {
        factor.scope.retain(|&variable| problem.sizes[variable] > 1);
    }
    (problem, numbers)
}

fn with_ancestors(network: &Network, variables: impl Iterator<Item = usize>) -> Vec<bool> {
    let mut marked = vec![false; network.variables.len()];
    variables.for_each(|variable| marked[variable] = true);
    for &variable in network.order.iter().rev() {
        if marked[variable] {
            network.variables[variable].parents.iter().for_each(|&parent| marked[parent] = true);
        }
    }
    marked
}

/// Replaces a gate by a chain of "strongest so far" variables, one for each parent (Heckerman 1993).
fn unroll(
    gate: &NoisyMax,
    parents: &[usize],
    mut add: impl FnMut(Vec<usize>, Vec<f64>) -> usize,
) -> usize {
    let size = gate.leak.len();
    let mut strongest = add(Vec::new(), gate.leak.clone());
    for (&parent, rows) in parents.iter().zip(&gate.effects) {
        let mut table = Vec::new();
        for so_far in 0..size {
            for proposal in rows.chunks(size) {
                let mut row = vec![0.0; size];
                row[so_far] = 1.0;
                keep_stronger(&mut row, proposal);
                table.extend(row);
            }
        }
        strongest = add(vec![strongest, parent], table);
    }
    strongest
}
