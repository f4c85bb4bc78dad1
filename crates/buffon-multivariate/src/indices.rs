//! A choice of coordinates, whose type gives the dimension of a marginal.

use nalgebra::{Const, Dim};

/// Indices of coordinates, from 0: an array for a fixed dimension, or with `alloc` a slice for one
/// that is known only at run time. It is sealed.
pub trait Indices: Sealed {
    /// `Const<K>` for an array of K, and `Dyn` for a slice.
    type Dimension: Dim;

    #[doc(hidden)]
    fn indices(&self) -> &[usize];

    #[doc(hidden)]
    fn dimension(&self) -> Self::Dimension {
        Dim::from_usize(self.indices().len())
    }
}

pub trait Sealed {}

impl<const K: usize> Sealed for [usize; K] {}

impl<const K: usize> Indices for [usize; K] {
    type Dimension = Const<K>;

    fn indices(&self) -> &[usize] {
        self
    }
}

#[cfg(feature = "alloc")]
impl Sealed for &[usize] {}

#[cfg(feature = "alloc")]
impl Indices for &[usize] {
    type Dimension = nalgebra::Dyn;

    fn indices(&self) -> &[usize] {
        self
    }
}
