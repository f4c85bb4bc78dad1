//! Plans that draw parents before children.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::math;

use crate::lanes::Plan;
use crate::problem::{Factor, Problem};

/// Likelihood weighting. A variable with an entry in `tilts` is drawn from its table times those
/// positive numbers, one for each state, and the weight makes up for it.
pub(crate) fn plan(problem: &Problem, tilts: &[Vec<f64>]) -> Plan {
    let mut plan = Plan::new(&problem.sizes);
    for (variable, table) in problem.tables.iter().enumerate() {
        let (size, mut table) = (problem.sizes[variable], table.clone());
        if size == 1 {
            plan.weigh(table.ln());
            continue;
        }
        let tilt = tilts.get(variable).filter(|_| problem.informed[variable]);
        for (value, factor) in table.values.iter_mut().zip(tilt.into_iter().flatten().cycle()) {
            *value *= factor;
        }
        // A row that has lost states, or is tilted, no longer sums to 1.
        let values = table.values.chunks(size).map(|row| row.iter().sum()).collect();
        let sums = Factor { scope: table.scope[..table.scope.len() - 1].into(), values }.ln();
        match tilt {
            None if problem.informed[variable] => plan.weigh(sums),
            None => {}
            Some(tilt) => {
                let ln_tilt: Vec<f64> = tilt.iter().map(|&factor| math::ln(factor)).collect();
                let ratios =
                    sums.values.iter().flat_map(|sum| ln_tilt.iter().map(move |t| sum - t));
                let ratios = Factor { scope: table.scope.clone(), values: ratios.collect() };
                plan.draw(table);
                plan.weigh(ratios);
                continue;
            }
        }
        plan.draw(table);
    }
    problem.findings.iter().for_each(|finding| plan.weigh(finding.clone().ln()));
    plan
}

/// Rejection: every variable is drawn, and each finding keeps a sample or drops it.
pub(crate) fn rejection_plan(problem: &Problem) -> Plan {
    let mut plan = Plan::new(&problem.sizes);
    for (table, _) in problem.tables.iter().zip(&problem.sizes).filter(|(_, size)| **size > 1) {
        plan.draw(table.clone());
    }
    for finding in &problem.findings {
        let most = finding.largest();
        if finding.values.iter().all(|&value| value == 0.0 || value == most) {
            plan.weigh(finding.clone().ln());
            continue;
        }
        // A likelihood keeps the sample if a coin of that bias comes up.
        let coin = plan.add_variable(2);
        let values = finding.values.iter().flat_map(|&value| [value, most - value]).collect();
        plan.draw(Factor { scope: [&finding.scope[..], &[coin]].concat(), values });
        plan.weigh(Factor { scope: vec![coin], values: vec![most, 0.0] }.ln());
    }
    plan
}
