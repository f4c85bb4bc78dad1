//! Evidence pre-propagation (Yuan and Druzdzel 2003).
//!
//! Loopy belief propagation estimates, for each variable, the likelihood of the evidence below it.
//! Tilting the variable's table by that gives the posterior itself where the network has no loops.

use alloc::vec;
use alloc::vec::Vec;

use crate::elimination::{Linear, contract};
use crate::problem::{Factor, Problem};

const SWEEPS: usize = 8;
/// No state is tilted down by more than this, since an estimate that is too sure gives heavy weights.
const LEAST_TILT: f64 = 1e-4;
/// Messages stay above this, so that they can be divided out again.
const LEAST_MESSAGE: f64 = 1e-12;

/// For each variable, a positive number for each of its states.
pub(super) fn likelihoods(problem: &Problem) -> Vec<Vec<f64>> {
    let sizes = &problem.sizes;
    let unary = |variable: usize, value| Factor::filled(vec![variable], sizes, value);
    let factors: Vec<&Factor> = problem.informed_factors().collect();
    // Beliefs and messages are logarithms, and a belief is the sum of the messages to its variable.
    let mut beliefs: Vec<Vec<f64>> = sizes.iter().map(|&size| vec![0.0; size]).collect();
    let blank = |factor: &&Factor| factor.scope.iter().map(|&v| unary(v, 0.0)).collect();
    let mut messages: Vec<Vec<Factor>> = factors.iter().map(blank).collect();

    let down_and_up = (0..factors.len()).chain((0..factors.len()).rev());
    for index in down_and_up.cycle().take(SWEEPS * factors.len()) {
        let (factor, sent) = (factors[index], &mut messages[index]);
        let received = |m: &Factor| Factor {
            scope: m.scope.clone(),
            values: without(&beliefs[m.scope[0]], &m.values, LEAST_MESSAGE),
        };
        let incoming: Vec<Factor> = sent.iter().map(received).collect();
        let mut sums: Vec<Factor> = factor.scope.iter().map(|&v| unary(v, 0.0)).collect();
        let inputs: Vec<&Factor> = incoming.iter().chain([factor]).collect();
        contract::<Linear>(&factor.scope, sizes, &inputs, &mut sums);

        for ((mut new, incoming), old) in sums.into_iter().zip(&incoming).zip(sent) {
            new.values.iter_mut().zip(&incoming.values).for_each(|(sum, own)| *sum /= own);
            let most = new.largest().max(f64::MIN_POSITIVE);
            new.values.iter_mut().for_each(|value| *value = (*value / most).max(LEAST_MESSAGE));
            let new = new.ln();
            let changes = new.values.iter().zip(&old.values).map(|(new, old)| new - old);
            beliefs[new.scope[0]].iter_mut().zip(changes).for_each(|(belief, by)| *belief += by);
            *old = new;
        }
    }

    let mut from_tables = messages.iter();
    let tilt = |(variable, belief): (usize, &Vec<f64>)| {
        let own = problem.informed[variable].then(|| from_tables.next()?.last()).flatten();
        match own.filter(|_| sizes[variable] > 1) {
            Some(own) => without(belief, &own.values, LEAST_TILT),
            None => vec![1.0; sizes[variable]],
        }
    };
    beliefs.iter().enumerate().map(tilt).collect()
}

/// A belief without one of its messages, as numbers between `least` and 1.
fn without(belief: &[f64], message: &[f64], least: f64) -> Vec<f64> {
    let rest = || belief.iter().zip(message).map(|(belief, message)| belief - message);
    let most = rest().fold(f64::NEG_INFINITY, f64::max);
    rest().map(|ln| buffon_core::math::exp(ln - most).max(least)).collect()
}
