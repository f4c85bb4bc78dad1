//! The order in which to eliminate variables.
//!
//! Greedy orders differ tenfold in cost with the score and with how ties fall, so several are tried
//! (Kask, Gelfand, Otten and Dechter 2011), for as long as the search is cheap beside what it may
//! save. Its random numbers are fixed: the order depends on the problem alone.

use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use buffon_core::{Rng, SeedableRng, Xoshiro256PlusPlus};

use crate::model::combinations;

const MAX_ATTEMPTS: u64 = 64;
/// Roughly how many table entries are worked through in the time of one step on the graph.
const ENTRIES_PER_STEP: u64 = 24;
/// The search stops after this many steps, however costly its best order is.
const MAX_STEPS: u64 = 20_000_000;
/// A variable with more neighbours than this has a table that no machine holds.
const HOPELESS_DEGREE: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct Order {
    /// The variables that occur in a scope, first to be eliminated first.
    pub variables: Vec<usize>,
    /// The entries of the largest table, over a variable and its neighbours when it goes.
    pub largest: u64,
    /// The entries of all those tables.
    pub total: u64,
    /// The entries of all the messages that are left when each variable is summed out.
    pub messages: u64,
}

impl Order {
    /// Finds a cheap order, if possible one with no table over `limit`.
    pub fn search(scopes: &[&[usize]], sizes: &[usize], limit: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut steps = 0;
        let mut attempt = |number: u64, steps: &mut u64| {
            let mut noise = || if number < 2 { 0 } else { rng.next_u64() % 64 };
            let biases = sizes.iter().map(|_| 128 + noise()).collect();
            let weights =
                sizes.iter().map(|&k| if number.is_multiple_of(2) { k as u64 } else { 1 });
            let mut graph = Graph::new(scopes, weights.collect());
            let order = graph.eliminate_all(scopes, sizes, biases);
            *steps += graph.steps;
            order
        };
        let mut best = attempt(0, &mut steps);
        for number in 1..MAX_ATTEMPTS {
            if steps * ENTRIES_PER_STEP > best.total || steps > MAX_STEPS {
                break;
            }
            let rival = attempt(number, &mut steps);
            if (rival.largest > limit, rival.total) < (best.largest > limit, best.total) {
                best = rival;
            }
        }
        best
    }

    /// For each variable, when it is eliminated.
    pub fn ranks(&self, variables: usize) -> Vec<usize> {
        let mut ranks = vec![usize::MAX; variables];
        self.variables.iter().enumerate().for_each(|(rank, &variable)| ranks[variable] = rank);
        ranks
    }
}

/// The graph that joins variables with a factor in common. It keeps each variable's fill up to
/// date: the sum, over the pairs of its neighbours that are not joined, of their weights' product.
struct Graph {
    neighbours: Vec<BTreeSet<usize>>,
    weights: Vec<u64>,
    neighbour_weights: Vec<u64>,
    fills: Vec<u64>,
    /// The variables whose score may have changed.
    touched: Vec<usize>,
    steps: u64,
}

impl Graph {
    fn new(scopes: &[&[usize]], weights: Vec<u64>) -> Self {
        let count = weights.len();
        let mut graph = Self {
            neighbours: vec![BTreeSet::new(); count],
            weights,
            neighbour_weights: vec![0; count],
            fills: vec![0; count],
            touched: Vec::new(),
            steps: count as u64,
        };
        scopes.iter().for_each(|scope| graph.join_all(scope));
        graph.touched.clear();
        graph
    }

    fn join_all(&mut self, variables: &[usize]) {
        for (position, &a) in variables.iter().enumerate() {
            for &b in &variables[..position] {
                self.steps += 1;
                if !self.neighbours[a].contains(&b) {
                    let shared = self.shared_weight(a, b, |fill, pair| fill - pair);
                    for (end, other) in [(a, b), (b, a)] {
                        self.fills[end] +=
                            self.weights[other] * (self.neighbour_weights[end] - shared);
                        self.neighbour_weights[end] += self.weights[other];
                        self.neighbours[end].insert(other);
                    }
                }
            }
        }
    }

    fn part(&mut self, a: usize, b: usize) {
        let shared = self.shared_weight(a, b, |fill, pair| fill + pair);
        for (end, other) in [(a, b), (b, a)] {
            self.neighbours[end].remove(&other);
            self.neighbour_weights[end] -= self.weights[other];
            self.fills[end] -= self.weights[other] * (self.neighbour_weights[end] - shared);
        }
    }

    /// The weight of the neighbours that `a` and `b` share, whose fills `update` corrects.
    fn shared_weight(&mut self, a: usize, b: usize, update: impl Fn(u64, u64) -> u64) -> u64 {
        let (of_a, of_b) = (&self.neighbours[a], &self.neighbours[b]);
        self.steps += 4 + of_a.len().min(of_b.len()) as u64;
        self.touched.extend([a, b]);
        let mut shared = 0;
        for &both in of_a.intersection(of_b) {
            self.fills[both] = update(self.fills[both], self.weights[a] * self.weights[b]);
            self.touched.push(both);
            shared += self.weights[both];
        }
        shared
    }

    fn table_entries(&self, variable: usize, sizes: &[usize]) -> u64 {
        let neighbours = &self.neighbours[variable];
        if neighbours.len() > HOPELESS_DEGREE {
            return u64::MAX;
        }
        combinations(neighbours.iter().chain([&variable]).map(|&member| sizes[member]))
    }

    /// Eliminates the variable with the least fill, then the smallest table, until none is left.
    fn eliminate_all(&mut self, scopes: &[&[usize]], sizes: &[usize], biases: Vec<u64>) -> Order {
        let mut order = Order { variables: Vec::new(), largest: 1, total: 0, messages: 0 };
        let mut scores = vec![None; sizes.len()];
        let mut heap = BinaryHeap::new();
        self.touched.extend(scopes.iter().copied().flatten());
        loop {
            self.touched.sort_unstable();
            self.touched.dedup();
            for &v in self.touched.iter().filter(|&v| Some(v) != order.variables.last()) {
                let score = (self.fills[v].saturating_mul(biases[v]), self.table_entries(v, sizes));
                scores[v] = Some(score);
                heap.push(Reverse((score, v)));
            }
            self.touched.clear();
            let current = |Reverse((score, v)): &Reverse<(_, usize)>| scores[*v] == Some(*score);
            let Some(Reverse(((_, entries), variable))) =
                core::iter::from_fn(|| heap.pop()).find(current)
            else {
                return order;
            };
            scores[variable] = None;
            order.variables.push(variable);
            order.largest = order.largest.max(entries);
            order.total = order.total.saturating_add(entries);
            order.messages = order.messages.saturating_add(entries / sizes[variable] as u64);

            let neighbours: Vec<usize> = self.neighbours[variable].iter().copied().collect();
            neighbours.iter().for_each(|&neighbour| self.part(variable, neighbour));
            // Once exact elimination is out of reach, more fill would only make the search slow.
            if order.largest < u64::MAX {
                self.join_all(&neighbours);
            }
        }
    }
}
