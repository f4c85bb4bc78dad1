//! Weighted mini-bucket elimination (Liu and Ihler 2011) as a proposal (Liu, Fisher and Ihler 2015).
//!
//! A bucket whose table would be too large is split in R parts, which are first made to agree on
//! the variables that they share. Part ψ then sends m = (Σ ψ^R)^(1/R). Going backwards, each
//! variable is drawn in proportion to the product of its parts' ψ/m. The sum of that product is the
//! variable's share of the importance weight: 1 if the bucket was whole, and by Hölder's inequality
//! never more. So the weights are bounded, and no state that one part rules out is drawn.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::mem::take;

use buffon_core::math;

use super::contraction::{Linear, Logarithmic, product};
use super::order::Order;
use crate::Error;
use crate::lanes::Plan;
use crate::model::combinations;
use crate::problem::{Factor, Problem};

/// Factors to be multiplied, by their numbers, and their scope with the bucket's variable last.
struct Part {
    scope: Vec<usize>,
    members: Vec<usize>,
}

/// Which factors meet in which table. The informed factors are numbered first, then each message.
pub(crate) struct Partition {
    buckets: Vec<Vec<Part>>,
    /// The entries of all the tables.
    pub entries: u64,
}

impl Partition {
    /// Splits buckets so that no table passes `limit` entries, unless one factor alone does.
    pub fn new(problem: &Problem, order: &Order, limit: u64) -> Self {
        let ranks = order.ranks(problem.sizes.len());
        let entries = |scope: &[usize]| combinations(scope.iter().map(|&v| problem.sizes[v]));
        let mut waiting = vec![Vec::new(); order.variables.len()];
        let mut numbers = 0..;
        let mut place = |scope: &[usize], waiting: &mut [Vec<(Option<usize>, Vec<usize>)>]| {
            let number = numbers.next();
            if let Some(first) = scope.iter().map(|&variable| ranks[variable]).min() {
                waiting[first].push((number, scope.into()));
            }
        };
        problem.informed_factors().for_each(|factor| place(&factor.scope, &mut waiting));

        let mut partition = Self { buckets: Vec::new(), entries: 0 };
        for rank in 0..waiting.len() {
            let mut factors = take(&mut waiting[rank]);
            factors.sort_by_key(|(_, scope)| Reverse(entries(scope)));
            let mut parts: Vec<Part> = Vec::new();
            for (number, scope) in factors {
                let fit = |(index, part): (usize, &Part)| {
                    let new = scope.iter().filter(|variable| !part.scope.contains(variable));
                    let growth = combinations(new.map(|&variable| problem.sizes[variable]));
                    let fits = growth == 1 || growth.saturating_mul(entries(&part.scope)) <= limit;
                    fits.then_some((growth, index))
                };
                let best = parts.iter().enumerate().filter_map(fit).min();
                let index = best.map_or(parts.len(), |(_, index)| index);
                if best.is_none() {
                    parts.push(Part { scope: Vec::new(), members: Vec::new() });
                }
                let part = &mut parts[index];
                part.members.extend(number);
                part.scope.extend(scope);
                part.scope.sort_unstable_by_key(|&variable| Reverse(ranks[variable]));
                part.scope.dedup();
            }
            for Part { scope, .. } in &parts {
                partition.entries += entries(scope);
                place(&scope[..scope.len() - 1], &mut waiting);
            }
            partition.buckets.push(parts);
        }
        partition
    }

    /// Runs the elimination, and returns the plan that draws from its result.
    pub fn plan(&self, problem: &Problem) -> Result<Plan, Error> {
        let sizes = &problem.sizes;
        let mut factors: Vec<Factor> = problem.informed_factors().map(|f| f.clone().ln()).collect();
        let mut plan = Plan::new(sizes);
        let mut steps = Vec::new();
        for parts in &self.buckets {
            let multiply = |Part { scope, members }: &Part| {
                let inputs: Vec<Factor> = members.iter().map(|&m| take(&mut factors[m])).collect();
                product::<Logarithmic>(scope, sizes, &inputs.iter().collect::<Vec<_>>(), scope)
            };
            let mut tables: Vec<Factor> = parts.iter().map(multiply).collect();
            if tables.len() > 1 {
                match_moments(&mut tables, sizes);
            }
            let power = tables.len() as f64;
            factors.extend(tables.iter_mut().map(|table| sum_out(table, sizes, power)));
            steps.push(plan.draw_from_product(tables));
        }
        steps.into_iter().rev().for_each(|step| plan.push(step));
        // All that is left are constants, whose product bounds P(evidence) from above.
        for constant in factors.into_iter().filter(|factor| factor.values.len() == 1) {
            plan.weigh(constant);
        }
        if plan.ln_weight_bound() == f64::NEG_INFINITY {
            return Err(Error::ImpossibleEvidence);
        }
        problem.uninformed().for_each(|variable| plan.draw(problem.tables[variable].clone()));
        Ok(plan)
    }
}

/// Shifts mass between tables of logarithms, leaving their sum as it is, until their R-th powers
/// have one marginal on the variables that all of them hold. That tightens the bound.
fn match_moments(tables: &mut [Factor], sizes: &[usize]) {
    // Any shift is valid, so tiny entries may be rounded up. Only a true zero must give zero.
    const LN_TINY: f64 = -600.0;
    let power = tables.len() as f64;
    let mut shared = tables[0].scope.clone();
    shared.retain(|variable| tables.iter().all(|table| table.scope.contains(variable)));

    let ln_marginal = |table: &Factor| {
        let (mut powers, most) = (table.clone(), table.largest());
        for value in powers.values.iter_mut().filter(|value| value.is_finite()) {
            *value = ((*value - most) * power).max(LN_TINY);
        }
        math::exp_in_place(&mut powers.values);
        product::<Linear>(&table.scope, sizes, &[&powers], &shared).ln()
    };
    let marginals: Vec<Factor> = tables.iter().map(ln_marginal).collect();
    let sum =
        product::<Logarithmic>(&shared, sizes, &marginals.iter().collect::<Vec<_>>(), &shared);
    for (table, mut shift) in tables.iter_mut().zip(marginals) {
        for (own, &sum) in shift.values.iter_mut().zip(&sum.values) {
            *own = if sum.is_finite() { (sum / power - *own) / power } else { sum };
        }
        *table = product::<Logarithmic>(&table.scope, sizes, &[table, &shift], &table.scope);
    }
}

/// Returns ln m for a table of ln ψ, and leaves ψ/m in the table.
fn sum_out(table: &mut Factor, sizes: &[usize], power: f64) -> Factor {
    let (scope, own) = table.scope.split_at(table.scope.len() - 1);
    let size = sizes[own[0]];
    let mut message = Factor::filled(scope.into(), sizes, f64::NEG_INFINITY);
    for (row, most) in table.values.chunks_mut(size).zip(&mut message.values) {
        *most = row.iter().fold(*most, |most, &value| if value > most { value } else { most });
        let shift = if most.is_finite() { *most } else { 0.0 };
        row.iter_mut().for_each(|value| *value -= shift);
    }
    let mut powers: Vec<f64> = table.values.iter().map(|value| value * power).collect();
    math::exp_in_place(&mut powers);
    // The largest entry of a row is now 1, so only a row of zeros is raised.
    let mut sums: Vec<f64> =
        powers.chunks(size).map(|row| row.iter().sum::<f64>().max(1.0)).collect();
    drop(powers);
    math::ln_in_place(&mut sums);
    for ((row, most), sum) in table.values.chunks_mut(size).zip(&mut message.values).zip(sums) {
        *most += sum / power;
        row.iter_mut().for_each(|value| *value -= sum / power);
    }
    math::exp_in_place(&mut table.values);
    message
}
