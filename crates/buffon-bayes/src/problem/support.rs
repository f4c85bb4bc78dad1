//! Which states the zeros in the factors rule out: generalised arc consistency (Mackworth 1977).
//!
//! It shrinks the tables, tells a state that is impossible from one that was merely never drawn,
//! and proves most impossible evidence impossible, all in about the time of reading the tables.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;

use super::{Factor, Problem};
use crate::Error;

impl Problem {
    /// For each variable, the states that `factors` leave it.
    pub fn possible_states<'a>(
        &self,
        factors: impl Iterator<Item = &'a Factor>,
    ) -> Result<Vec<Vec<usize>>, Error> {
        let constraints: Vec<&Factor> = factors.filter(|f| f.values.contains(&0.0)).collect();
        let mut watchers = vec![Vec::new(); self.sizes.len()];
        for (index, constraint) in constraints.iter().enumerate() {
            constraint.scope.iter().for_each(|&variable| watchers[variable].push(index));
        }
        let mut possible: Vec<Vec<usize>> = self.sizes.iter().map(|&k| (0..k).collect()).collect();
        let mut queue: VecDeque<usize> = (0..constraints.len()).collect();
        let mut queued = vec![true; constraints.len()];
        while let Some(index) = queue.pop_front() {
            let Factor { scope, values } = constraints[index];
            let mut supported: Vec<_> = scope.iter().map(|&v| vec![false; self.sizes[v]]).collect();
            if !mark_supported(scope, values, &possible, &mut supported) {
                return Err(Error::ImpossibleEvidence);
            }
            for (&variable, supported) in scope.iter().zip(supported) {
                let before = possible[variable].len();
                possible[variable].retain(|&state| supported[state]);
                if possible[variable].len() < before {
                    let idle = |&&other: &&usize| !core::mem::replace(&mut queued[other], true);
                    queue.extend(watchers[variable].iter().filter(idle));
                }
            }
            queued[index] = false;
        }
        Ok(possible)
    }
}

/// Marks the states that occur in a positive entry of possible states, and says if there is one.
/// The recursion is as deep as the scope is long, which the limit on tables keeps under 25.
fn mark_supported(
    scope: &[usize],
    values: &[f64],
    possible: &[Vec<usize>],
    supported: &mut [Vec<bool>],
) -> bool {
    let Some((own, others)) = supported.split_first_mut() else { return values[0] > 0.0 };
    let stride = values.len() / own.len();
    let mut any = false;
    for &state in &possible[scope[0]] {
        let found = if others.is_empty() {
            values[state] > 0.0
        } else {
            mark_supported(&scope[1..], &values[state * stride..][..stride], possible, others)
        };
        own[state] |= found;
        any |= found;
    }
    any
}
