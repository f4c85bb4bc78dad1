//! Exact posteriors by bucket-tree elimination (Kask, Dechter, Larrosa and Dechter 2005).
//!
//! One pass sums the variables out in order, and gives P(evidence). A second passes messages back,
//! by division as in Hugin, and gives every posterior. Only the messages are stored.

use alloc::vec;
use alloc::vec::Vec;
use core::mem::take;

use super::contraction::{Linear, Logarithmic, Scale, contract, product};
use super::order::Order;
use crate::Error;
use crate::problem::{Factor, Problem};

/// A bucket's product is safe from underflow while its logarithm is above this.
const LN_SAFE: f64 = -690.0;
/// The messages together may have four times the entries of the largest table allowed, or this many.
const MESSAGE_ALLOWANCE: u64 = 1 << 26;

pub(crate) struct Solution {
    pub ln_evidence: f64,
    /// For each scope that was asked for, the probabilities of its combinations of states.
    pub posteriors: Vec<Vec<f64>>,
}

/// The posterior of each of the `wanted` scopes, unless a table would pass `max_table` entries.
pub(crate) fn solve(
    problem: &Problem,
    wanted: &[Vec<usize>],
    max_table: u64,
) -> Result<Solution, Error> {
    let scopes = problem.factors().map(|factor| &factor.scope).chain(wanted);
    let scopes: Vec<&[usize]> = scopes.map(Vec::as_slice).collect();
    let order = Order::search(&scopes, &problem.sizes, max_table);
    check_fit(&order, max_table)?;

    let factors = || problem.factors().cloned();
    let tree = || Tree::new(&order, &problem.sizes, wanted);
    match tree().solve::<Linear>(factors()) {
        Err(Stop::Underflow) => tree().solve::<Logarithmic>(factors().map(Factor::ln)),
        finished => finished,
    }
    .map_err(|_| Error::ImpossibleEvidence)
}

fn check_fit(order: &Order, max_table: u64) -> Result<(), Error> {
    let refuse = |purpose: &str, entries, limit| {
        Err(Error::TableTooLarge { purpose: purpose.into(), entries, limit })
    };
    if order.largest > max_table {
        return refuse("exact inference", order.largest, max_table);
    }
    let allowance = MESSAGE_ALLOWANCE.max(4 * max_table);
    if order.messages > allowance {
        return refuse("exact inference, over all its tables,", order.messages, allowance);
    }
    let entries = usize::try_from(order.messages).unwrap_or(usize::MAX);
    if Vec::<f64>::new().try_reserve_exact(entries).is_err() {
        return refuse("exact inference, for which memory ran out,", order.messages, allowance);
    }
    Ok(())
}

enum Stop {
    Impossible,
    Underflow,
}

#[derive(Default)]
struct Bucket {
    /// The bucket's own variable, then the others in the order of their elimination.
    scope: Vec<usize>,
    factors: Vec<Factor>,
    /// The buckets whose messages arrive here.
    children: Vec<usize>,
    /// The wanted scopes that are answered here.
    answers: Vec<usize>,
    /// A lower bound on the logarithm of the positive entries of the bucket's product.
    ln_least: f64,
    /// What the bucket sends up, and later what it gets back.
    message: Factor,
    /// What its message was divided by.
    divisor: f64,
}

struct Tree<'a> {
    buckets: Vec<Bucket>,
    ranks: Vec<usize>,
    sizes: &'a [usize],
    wanted: &'a [Vec<usize>],
    ln_evidence: f64,
}

impl<'a> Tree<'a> {
    fn new(order: &Order, sizes: &'a [usize], wanted: &'a [Vec<usize>]) -> Self {
        let buckets = order.variables.iter().map(|_| Bucket::default()).collect();
        let ranks = order.ranks(sizes.len());
        let mut tree = Self { buckets, ranks, sizes, wanted, ln_evidence: 0.0 };
        for (index, scope) in wanted.iter().enumerate() {
            if let Some(bucket) = tree.bucket_of(scope) {
                bucket.answers.push(index);
            }
        }
        tree
    }

    /// The bucket of the first variable of `scope` to go, widened to hold them all.
    fn bucket_of(&mut self, scope: &[usize]) -> Option<&mut Bucket> {
        let bucket = &mut self.buckets[scope.iter().map(|&v| self.ranks[v]).min()?];
        bucket.scope.extend(scope);
        Some(bucket)
    }

    /// Scales a factor to a largest entry of 1, and returns the divisor and its bucket.
    fn admit<S: Scale>(&mut self, factor: &mut Factor) -> Result<(f64, Option<&mut Bucket>), Stop> {
        let (mut least, mut most) = (f64::INFINITY, S::ZERO);
        for &value in &factor.values {
            let positive = if value > S::ZERO { value } else { f64::INFINITY };
            least = if positive < least { positive } else { least };
            most = if value > most { value } else { most };
        }
        if most == S::ZERO {
            return Err(Stop::Impossible);
        }
        factor.values.iter_mut().for_each(|value| *value = S::over(*value, most));
        self.ln_evidence += S::ln(most);
        let Some(bucket) = self.bucket_of(&factor.scope) else { return Ok((most, None)) };
        bucket.ln_least += S::ln(least) - S::ln(most);
        if S::ZERO == 0.0 && bucket.ln_least < LN_SAFE {
            return Err(Stop::Underflow);
        }
        Ok((most, Some(bucket)))
    }

    fn solve<S: Scale>(mut self, factors: impl Iterator<Item = Factor>) -> Result<Solution, Stop> {
        for mut factor in factors {
            if let (_, Some(bucket)) = self.admit::<S>(&mut factor)? {
                bucket.factors.push(factor);
            }
        }
        for index in 0..self.buckets.len() {
            self.send_up::<S>(index)?;
        }
        // A bucket needs its message back only if something is asked of it or of those below it.
        let mut asked = Vec::new();
        for bucket in &self.buckets {
            asked.push(!bucket.answers.is_empty() || bucket.children.iter().any(|&c| asked[c]));
        }
        let mut posteriors = vec![vec![1.0]; self.wanted.len()];
        for index in (0..self.buckets.len()).rev().filter(|&index| asked[index]) {
            self.send_down::<S>(index, &mut posteriors);
        }
        Ok(Solution { ln_evidence: self.ln_evidence, posteriors })
    }

    fn inputs<'b>(&'b self, bucket: &'b Bucket) -> Vec<&'b Factor> {
        let messages = bucket.children.iter().map(|&child| &self.buckets[child].message);
        bucket.factors.iter().chain(messages).collect()
    }

    fn send_up<S: Scale>(&mut self, index: usize) -> Result<(), Stop> {
        let mut bucket = take(&mut self.buckets[index]);
        bucket.scope.sort_unstable_by_key(|&variable| self.ranks[variable]);
        bucket.scope.dedup();
        let scope = &bucket.scope;
        bucket.message = product::<S>(scope, self.sizes, &self.inputs(&bucket), &scope[1..]);
        let (divisor, parent) = self.admit::<S>(&mut bucket.message)?;
        bucket.divisor = divisor;
        if let Some(parent) = parent {
            parent.children.push(index);
        }
        self.buckets[index] = bucket;
        Ok(())
    }

    fn send_down<S: Scale>(&mut self, index: usize, posteriors: &mut [Vec<f64>]) {
        let mut bucket = take(&mut self.buckets[index]);
        if bucket.message.scope.is_empty() {
            bucket.message.values[0] = S::over(S::ONE, bucket.divisor);
        }
        // With the message from above, the product is the posterior of the bucket's scope.
        let mut inputs = self.inputs(&bucket);
        inputs.push(&bucket.message);
        let separators = bucket.children.iter().map(|&child| &self.buckets[child].message.scope);
        let scopes = separators.chain(bucket.answers.iter().map(|&answer| &self.wanted[answer]));
        let mut sums: Vec<_> =
            scopes.map(|s| Factor::filled(s.clone(), self.sizes, S::ZERO)).collect();
        contract::<S>(&bucket.scope, self.sizes, &inputs, &mut sums);

        let mut sums = sums.into_iter();
        for (&child, posterior) in bucket.children.iter().zip(&mut sums) {
            let Bucket { message, divisor, .. } = &mut self.buckets[child];
            for (sent, posterior) in message.values.iter_mut().zip(posterior.values) {
                let quotient = S::over(posterior, S::times(*sent, *divisor));
                *sent = if *sent == S::ZERO { S::ZERO } else { quotient };
            }
        }
        for (&answer, posterior) in bucket.answers.iter().zip(sums) {
            let total = posterior.values.iter().fold(S::ZERO, |sum, &value| S::plus(sum, value));
            posteriors[answer] =
                posterior.values.iter().map(|&v| S::plain(S::over(v, total))).collect();
        }
    }
}
