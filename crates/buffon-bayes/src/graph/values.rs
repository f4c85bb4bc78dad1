//! The values of a graph's nodes.

use alloc::vec::Vec;
use core::cell::Cell;
use core::marker::PhantomData;

#[cfg(doc)]
use super::Graph;
use crate::Error;

/// What a node of a [`Graph`] can hold: `f64`, `u64`, `usize` or `bool`.
pub trait NodeValue: sealed::Word {}

mod sealed {
    pub trait Word: Copy + PartialOrd + Sync + 'static {
        fn to_word(self) -> u64;
        fn from_word(word: u64) -> Self;
    }
}

macro_rules! node_values {
    ($($type:ty: $to:expr, $from:expr;)*) => {$(
        impl NodeValue for $type {}

        impl sealed::Word for $type {
            fn to_word(self) -> u64 {
                $to(self)
            }

            fn from_word(word: u64) -> Self {
                $from(word)
            }
        }
    )*};
}

node_values! {
    f64: f64::to_bits, f64::from_bits;
    u64: u64::from, u64::from;
    usize: |value| value as u64, |word| word as usize;
    bool: u64::from, |word| word != 0;
}

/// A node of a [`Graph`], by which later nodes and queries [`get`](Values::get) its value.
#[derive(Clone, Copy, Debug)]
pub struct Node<T>(pub(super) usize, pub(super) PhantomData<T>);

/// The values that the nodes of a [`Graph`] have in one sample.
#[derive(Clone, Debug, Default)]
pub struct Values {
    pub(super) words: Vec<u64>,
    misread: Cell<bool>,
}

impl Values {
    /// The value of `node`, which must belong to the graph that drew these values. If the graph has
    /// no such node the result is zero, and the estimate under way fails.
    pub fn get<T: NodeValue>(&self, node: Node<T>) -> T {
        let word = self.words.get(node.0).copied();
        self.misread.set(self.misread.get() || word.is_none());
        T::from_word(word.unwrap_or(0))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        match self.misread.get() {
            true => Err(Error::InvalidQuery("a node of another graph was used".into())),
            false => Ok(()),
        }
    }
}
