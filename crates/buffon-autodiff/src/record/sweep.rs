//! The backward sweep, which turns the record into a gradient.

use buffon_core::dispatch;

use super::sums::{add_scaled, sum, sum_of};
use super::{CONSTANT, Record, Single, Span, linear};

/// The derivative of one number by another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub output: usize,
    pub input: usize,
    pub slope: f64,
}

/// `len` derivatives between slots. Each is `scale`, times a stored value if there are `factors`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub output: usize,
    pub input: usize,
    pub len: usize,
    pub scale: f64,
    pub factors: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    /// Of each output by the input at its place.
    Each(Edge),
    /// Of many outputs by one input.
    Spread(Edge),
    /// Of one output by many inputs.
    Reduce(Edge),
    /// Each output is a copy of the input that its index names.
    Gather {
        output: Span,
        input: Span,
        indices: usize,
    },
    /// The same, where the indices come in runs.
    Repeat {
        output: Span,
        input: Span,
        runs: usize,
    },
    /// Each output has the one before it as a term, times `scale` and any factor at its place.
    Recurrence {
        output: Span,
        scale: f64,
        factors: Option<usize>,
    },
    /// A table of data times a vector; `sums` are slots to work in.
    TableProduct {
        output: Span,
        table: usize,
        input: Span,
        sums: usize,
    },
    Product {
        output: Span,
        inputs: [Span; 2],
        sizes: [usize; 3],
    },
    Cholesky {
        output: Span,
        input: Span,
        size: usize,
    },
    /// The output's adjoints become those of the right-hand sides.
    Solve {
        output: Span,
        factor: Span,
        size: usize,
    },
}

/// A value that the result does not depend on may have any derivative, NaN included.
#[inline(always)]
fn times(adjoint: f64, slope: f64) -> f64 {
    if adjoint == 0.0 { 0.0 } else { adjoint * slope }
}

impl Record {
    /// Writes the derivatives of `result` by the entries of `point`.
    pub fn sweep(&mut self, result: Single, point: Span, gradient: &mut [f64]) {
        self.seed(result, 1.0);
        let mut adjoints = core::mem::take(&mut self.adjoints);
        dispatch!(_ => {
            let mut links = &self.links[..];
            for (before, node) in self.nodes.iter().rev() {
                follow(&links[*before..], &mut adjoints);
                links = &links[..*before];
                self.reverse(node, &mut adjoints);
            }
            follow(links, &mut adjoints);
        });
        gradient.copy_from_slice(&adjoints[point.slots()]);
        self.adjoints = adjoints;
    }

    #[inline(always)]
    fn reverse(&self, node: &Node, adjoints: &mut [f64]) {
        let values = &self.values[..];
        match *node {
            Node::Each(Edge { output, input, len, scale, factors }) => {
                let (inputs, outputs) = adjoints.split_at_mut(output);
                let pairs = inputs[input..input + len].iter_mut().zip(&outputs[..len]);
                if let Some(at) = factors {
                    for ((input, &output), factor) in pairs.zip(&values[at..at + len]) {
                        *input += times(output, scale * factor);
                    }
                } else {
                    for (input, &output) in pairs {
                        *input += times(output, scale);
                    }
                }
            }
            Node::Spread(Edge { output, input, len, scale, factors }) => {
                let outputs = &adjoints[output..output + len];
                let sum = match factors {
                    Some(at) => sum_of(outputs, &values[at..at + len], times),
                    None => sum(outputs),
                };
                adjoints[input] += times(sum, scale);
            }
            Node::Reduce(Edge { output, input, len, scale, factors }) => {
                let weight = times(adjoints[output], scale);
                let inputs = &mut adjoints[input..input + len];
                match factors {
                    _ if weight == 0.0 => {}
                    Some(at) => add_scaled(inputs, weight, &values[at..at + len]),
                    None => {
                        for input in inputs {
                            *input += weight;
                        }
                    }
                }
            }
            _ => self.reverse_whole(node, adjoints),
        }
    }

    /// The other nodes, apart so that the edges' loops keep their registers.
    #[inline(never)]
    fn reverse_whole(&self, node: &Node, adjoints: &mut [f64]) {
        let values = &self.values[..];
        match *node {
            Node::Each(_) | Node::Spread(_) | Node::Reduce(_) => {}
            Node::Gather { output, input, indices } => {
                let (inputs, outputs) = adjoints.split_at_mut(output.slot);
                let sums = &mut inputs[input.slots()];
                self.indices[indices..]
                    .iter()
                    .zip(&outputs[..output.len])
                    .for_each(|(&index, term)| sums[index] += term);
            }
            Node::Repeat { output, input, runs } => {
                let (inputs, outputs) = adjoints.split_at_mut(output.slot);
                self.runs[runs].add_sums(outputs, &mut inputs[input.slots()]);
            }
            Node::Recurrence { output, scale, factors } => {
                let mut carried = 0.0;
                for (index, adjoint) in adjoints[output.slots()].iter_mut().enumerate().rev() {
                    *adjoint += carried;
                    carried = *adjoint * factors.map_or(scale, |at| values[at + index]);
                }
            }
            Node::TableProduct { output, table, input, sums } => {
                let (earlier, sums) = adjoints.split_at_mut(sums);
                let (inputs, outputs) = earlier.split_at_mut(output.slot);
                let (outputs, inputs) = (&outputs[..output.len], &mut inputs[input.slots()]);
                self.tables[table].add_transposed_product(outputs, sums, inputs);
            }
            Node::Product { output, inputs, sizes } => {
                let (earlier, outputs) = adjoints.split_at_mut(output.slot);
                dispatch!(_ => linear::reverse_product(values, inputs, sizes, &outputs[..output.len], earlier));
            }
            Node::Cholesky { output, input, size } => {
                let (inputs, outputs) = adjoints.split_at_mut(output.slot);
                let both = [&mut outputs[..output.len], &mut inputs[input.slots()]];
                dispatch!(_ => linear::reverse_cholesky(&values[output.values()], size, both));
            }
            Node::Solve { output, factor, size } => {
                let (inputs, outputs) = adjoints.split_at_mut(output.slot);
                let by_factor = (factor.slot != CONSTANT).then(|| &mut inputs[factor.slots()]);
                let stored = [&values[factor.values()], &values[output.values()]];
                dispatch!(_ => linear::reverse_solve(stored, size, &mut outputs[..output.len], by_factor));
            }
        }
    }
}

#[inline(always)]
fn follow(links: &[Link], adjoints: &mut [f64]) {
    for link in links.iter().rev() {
        let adjoint = adjoints[link.output];
        if adjoint != 0.0 {
            adjoints[link.input] += adjoint * link.slope;
        }
    }
}
