//! The record of one evaluation, in memory that the next one reuses (Griewank and Walther 2008).
//!
//! Each value that depends on the point has a slot for its adjoint: the derivative of the result by
//! that value. Operations run forwards at once, and leave links and nodes. The sweep then goes through
//! those backwards, and carries adjoints from outputs to inputs. An output lies after its inputs, both
//! among the values and among the slots.

pub(crate) mod linear;
pub(crate) mod runs;
pub(crate) mod sums;
mod sweep;
pub(crate) mod tiles;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

pub(crate) use sweep::{Edge, Link, Node};

use crate::Error;

/// The slot of every value that does not depend on the point.
pub(crate) const CONSTANT: usize = 0;
/// No result may have more entries than this.
pub(crate) const MOST_ENTRIES: usize = 1 << 27;

/// A number whose adjoint, times `slope`, goes to `slot`. So a function of one number leaves no record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Single {
    pub value: f64,
    pub slope: f64,
    pub slot: usize,
}

impl Single {
    #[inline]
    pub fn constant(value: f64) -> Self {
        Self { value, slope: 0.0, slot: CONSTANT }
    }

    /// A function of this number, from its value and derivative.
    #[inline]
    pub fn chain(self, (value, slope): (f64, f64)) -> Self {
        Self { value, slope: self.slope * slope, slot: self.slot }
    }
}

/// Values side by side from `at`, with their adjoints side by side from `slot`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub at: usize,
    pub slot: usize,
    pub len: usize,
}

impl Span {
    #[inline]
    pub fn is_active(self) -> bool {
        self.slot != CONSTANT
    }

    #[inline]
    pub fn values(self) -> Range<usize> {
        self.at..self.at + self.len
    }

    #[inline]
    pub fn slots(self) -> Range<usize> {
        self.slot..self.slot + self.len
    }

    #[inline]
    pub fn part(self, first: usize, len: usize) -> Self {
        let slot = if self.is_active() { self.slot + first } else { CONSTANT };
        Self { at: self.at + first, slot, len }
    }
}

pub(crate) const BLOCK: usize = 128;
/// The most operands that a kernel may have.
pub const MOST_INPUTS: usize = 5;

/// A stretch of a kernel's operands, with room for its results.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub struct Block {
    pub(crate) inputs: [[f64; BLOCK]; MOST_INPUTS],
    pub(crate) values: [f64; BLOCK],
    pub(crate) slopes: [[f64; BLOCK]; MOST_INPUTS],
    pub(crate) len: usize,
    /// A bit for each input that is the same throughout.
    pub(crate) repeated: u8,
    /// A bit for each input whose slopes are wanted.
    pub(crate) active: u8,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// Never shrunk, so only the first `used` are of this evaluation.
    pub values: Vec<f64>,
    used: usize,
    slots: usize,
    /// Those of slots that it does not reach yet are 0.
    pub adjoints: Vec<f64>,
    links: Vec<Link>,
    /// Each with the number of links before it.
    nodes: Vec<(usize, Node)>,
    pub indices: Vec<usize>,
    /// Never shrunk either; a product's node says which it reads.
    tables: Vec<tiles::Tiles>,
    tables_used: usize,
    /// One for each gather by a slice of indices, kept likewise.
    pub runs: Vec<runs::Runs>,
    pub runs_used: usize,
    /// Numbers on their way into a vector.
    pub staged: Vec<Single>,
    pub block: Option<Box<Block>>,
    pub error: Option<Error>,
}

impl Record {
    /// Forgets the last evaluation, and takes in the next one's point.
    pub fn restart(&mut self, point: &[f64], is_active: bool) -> Span {
        (self.used, self.slots, self.tables_used, self.error) = (0, CONSTANT + 1, 0, None);
        self.runs_used = 0;
        self.adjoints.fill(0.0);
        self.links.clear();
        self.nodes.clear();
        self.indices.clear();
        self.staged.clear();
        let span = self.span(point.len(), is_active);
        self.values[span.values()].copy_from_slice(point);
        span
    }

    /// Keeps the first error, but a mistake before a point where the function is undefined.
    #[cold]
    pub fn refuse(&mut self, error: Error) {
        let is_undefined = |error: &Error| matches!(error, Error::Undefined(_));
        if self.error.as_ref().is_none_or(|first| is_undefined(first) && !is_undefined(&error)) {
            self.error = Some(error);
        }
    }

    /// Whether a result of this size may be made; if not, that is the evaluation's error.
    pub fn allows(&mut self, entries: usize) -> bool {
        if entries > MOST_ENTRIES {
            self.refuse(Error::InvalidArgument("a result has more than 2^27 entries"));
        }
        entries <= MOST_ENTRIES
    }

    /// Room for values, which hold anything until they are written.
    #[inline(always)]
    pub fn reserve(&mut self, len: usize) -> usize {
        let at = place(&mut self.used, len, &self.values);
        if self.values.len() < self.used {
            self.values.resize(self.used, 0.0);
        }
        at
    }

    #[inline(always)]
    pub fn take_slots(&mut self, len: usize) -> usize {
        place(&mut self.slots, len, &self.adjoints)
    }

    #[inline]
    pub fn grow_adjoints(&mut self) {
        if self.adjoints.len() < self.slots {
            self.adjoints.resize(self.slots, 0.0);
        }
    }

    /// Makes `weight` times a number a term of the result.
    #[inline(always)]
    pub fn seed(&mut self, term: Single, weight: f64) {
        self.grow_adjoints();
        self.adjoints[term.slot] += weight * term.slope;
    }

    /// A span, and so many more values that follow it at once.
    #[inline(always)]
    pub fn span_and_room(&mut self, len: usize, is_active: bool, room: usize) -> Span {
        let slot = if is_active { self.take_slots(len) } else { CONSTANT };
        Span { at: self.reserve(len + room), slot, len }
    }

    #[inline(always)]
    pub fn span(&mut self, len: usize, is_active: bool) -> Span {
        self.span_and_room(len, is_active, 0)
    }

    /// The values before `output`, and its own.
    #[inline(always)]
    pub fn writing(&mut self, output: Span) -> (&[f64], &mut [f64]) {
        let (earlier, later) = self.values.split_at_mut(output.at);
        (earlier, &mut later[..output.len])
    }

    #[inline]
    pub fn entry(&self, span: Span, index: usize) -> Single {
        let entry = span.part(index, 1);
        Single { value: self.values[entry.at], slope: 1.0, slot: entry.slot }
    }

    /// Records that the value with the slot `output` has this derivative by `input`.
    #[inline]
    pub fn link(&mut self, output: usize, input: Single, slope: f64) {
        if input.slot != CONSTANT {
            self.links.push(Link { output, input: input.slot, slope: slope * input.slope });
        }
    }

    #[inline(always)]
    pub fn push(&mut self, node: Node) {
        self.nodes.push((self.links.len(), node));
    }

    /// A function of several numbers, from its value and its derivative by each.
    #[inline]
    pub fn combine(
        &mut self,
        value: f64,
        inputs: impl IntoIterator<Item = (Single, f64)>,
    ) -> Single {
        let (output, before) = (self.slots, self.links.len());
        inputs.into_iter().for_each(|(input, slope)| self.link(output, input, slope));
        if self.links.len() == before {
            return Single::constant(value);
        }
        Single { value, slope: 1.0, slot: self.take_slots(1) }
    }

    /// Moves the numbers that were staged from `first` on into a vector.
    pub fn unstage(&mut self, first: usize) -> Span {
        let is_active = self.staged[first..].iter().any(|single| single.slot != CONSTANT);
        let span = self.span(self.staged.len() - first, is_active);
        for index in 0..span.len {
            let single = self.staged[first + index];
            self.values[span.at + index] = single.value;
            self.link(span.slot + index, single, 1.0);
        }
        self.staged.truncate(first);
        span
    }

    /// Holds on to a table until the sweep, and returns its number.
    pub fn keep(&mut self, table: &tiles::Tiles) -> usize {
        match self.tables.get_mut(self.tables_used) {
            Some(kept) => kept.replace_by(table),
            None => self.tables.push(table.clone()),
        }
        self.tables_used += 1;
        self.tables_used - 1
    }
}

/// Takes `len` places after the `used` ones. A long stretch starts on a cache line, which only speeds it up.
#[inline]
fn place(used: &mut usize, len: usize, memory: &[f64]) -> usize {
    let (first, slack) = (*used, if len < 64 { 0 } else { 7 });
    *used += len + slack;
    first + ((memory.as_ptr().addr() / size_of::<f64>() + first).wrapping_neg() & slack)
}
