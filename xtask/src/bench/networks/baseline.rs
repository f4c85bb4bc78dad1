//! The sampler that a Rust programmer would write: one sample at a time, over flat tables.

use buffon_bayes::Network;
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use crate::sample_networks::Evidence;

struct Node {
    variable: usize,
    size: usize,
    /// Each parent with its number of states.
    parents: Vec<(usize, usize)>,
    /// Probabilities if the node is observed, and else each row's running sums.
    table: Vec<f64>,
    observed: Option<usize>,
}

pub struct ScalarSampler {
    /// Parents first.
    nodes: Vec<Node>,
    states: Vec<usize>,
    /// Each unobserved variable, with where its states start in `sums`.
    tallied: Vec<(usize, usize)>,
    /// The weights and their squares, which an error bar needs.
    sums: Vec<[f64; 2]>,
    rng: SmallRng,
}

impl ScalarSampler {
    pub fn new(network: &Network, evidence: &Evidence) -> anyhow::Result<Self> {
        let variables = network.variables();
        let (mut nodes, mut placed) = (Vec::new(), vec![false; variables.len()]);
        let (mut tallied, mut cells) = (Vec::new(), 0);
        while let Some(next) = (0..variables.len())
            .find(|&v| !placed[v] && variables[v].parents().iter().all(|&p| placed[p]))
        {
            placed[next] = true;
            let variable = &variables[next];
            let (size, mut table) = (variable.states().len(), variable.table()?.into_owned());
            let observed =
                evidence.get(variable.name()).map(|s| variable.state_index(s)).transpose()?;
            if observed.is_none() {
                table.chunks_mut(size).for_each(|row| (1..size).for_each(|s| row[s] += row[s - 1]));
                tallied.push((next, cells));
                cells += size;
            }
            let parents = variable.parents().iter().map(|&p| (p, variables[p].states().len()));
            nodes.push(Node { variable: next, size, parents: parents.collect(), table, observed });
        }
        let (states, sums) = (vec![0; nodes.len()], vec![[0.0; 2]; cells]);
        Ok(Self { nodes, states, tallied, sums, rng: SmallRng::seed_from_u64(1) })
    }

    /// Draws the unobserved variables, and returns all states with their weight.
    pub fn sample(&mut self) -> (&[usize], f64) {
        let mut weight = 1.0;
        for node in &self.nodes {
            let row = node.parents.iter().fold(0, |row, &(p, size)| row * size + self.states[p]);
            let row = &node.table[row * node.size..][..node.size];
            self.states[node.variable] = match node.observed {
                Some(state) => {
                    weight *= row[state];
                    state
                }
                None => {
                    let uniform: f64 = self.rng.random();
                    row[..node.size - 1].iter().filter(|&&sum| sum <= uniform).count()
                }
            };
        }
        (&self.states, weight)
    }

    pub fn tally(&mut self, samples: usize) -> &[[f64; 2]] {
        for _ in 0..samples {
            let weight = self.sample().1;
            for &(variable, first) in &self.tallied {
                let [sum, squares] = &mut self.sums[first + self.states[variable]];
                *sum += weight;
                *squares += weight * weight;
            }
        }
        &self.sums
    }
}
