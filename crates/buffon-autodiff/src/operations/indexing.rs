//! Operations in which an entry depends on one at another place.

use crate::record::sums::LANES;
use crate::record::{CONSTANT, Edge, Node, Record, Span};
use crate::{Error, Operand, Shape};

impl Record {
    /// The entries of `input` that the record's indices name, from its `first` on.
    pub(crate) fn gather(&mut self, input: Span, first: usize) -> Span {
        let output = self.span(self.indices.len() - first, input.is_active());
        let (earlier, later) = self.values.split_at_mut(output.at);
        let entries = &earlier[input.values()];
        for (out, &index) in later.iter_mut().zip(&self.indices[first..]) {
            let Some(entry) = entries.get(index) else {
                self.refuse(Error::Index { index, length: input.len });
                return Span::default();
            };
            *out = *entry;
        }
        if output.is_active() {
            self.push(Node::Gather { output, input, indices: first });
        }
        output
    }

    /// The entries of `input` that `indices` name, if those come in runs.
    pub(crate) fn repeat(&mut self, input: Span, indices: &[usize]) -> Option<Span> {
        let runs = self.runs_used;
        self.runs_used += 1;
        self.runs.resize_with(self.runs.len().max(self.runs_used), Default::default);
        if !self.runs[runs].suit(indices, input.len) {
            return None;
        }
        let output = self.span_and_room(indices.len(), input.is_active(), LANES);
        let (earlier, later) = self.values.split_at_mut(output.at);
        self.runs[runs].fill(&earlier[input.values()], later);
        if output.is_active() {
            self.push(Node::Repeat { output, input, runs });
        }
        Some(output)
    }

    pub(crate) fn recurrence(&mut self, input: Span, coefficient: &Operand<'_, '_>) -> Span {
        let terms = Operand::stored(input, Shape::Vector(input.len));
        if self.common_shape("a recurrence", &[&terms, coefficient]).is_none() || input.len == 0 {
            return Span::default();
        }
        let (single, many) = match coefficient.as_single() {
            Some(single) => (Some(single), None),
            None => (None, Some(self.store(coefficient))),
        };
        let (scale, factors) = (single.map_or(1.0, |one| one.value), many.map(|span| span.at));
        let slot = single.map(|one| one.slot).or(many.map(|span| span.slot)).unwrap_or(CONSTANT);
        let output = self.span(input.len, input.is_active() || slot != CONSTANT);
        self.copy(input, output);
        let (earlier, sums) = self.writing(output);
        let mut last = sums[0];
        for (index, sum) in sums.iter_mut().enumerate().skip(1) {
            *sum += last * factors.map_or(scale, |at| earlier[at + index]);
            last = *sum;
        }
        // The sweep meets the recurrence first, and then these edges find its adjoints complete.
        let (later, len, previous) = (output.slot + 1, input.len - 1, Some(output.at));
        let edge = |input, scale| Edge { output: later, input, len, scale, factors: previous };
        match single {
            _ if slot == CONSTANT => {}
            Some(one) => self.push(Node::Spread(edge(slot, one.slope))),
            None => self.push(Node::Each(edge(slot + 1, 1.0))),
        }
        if output.is_active() {
            self.push(Node::Recurrence { output, scale, factors });
        }
        output
    }
}
