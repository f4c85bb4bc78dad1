//! A parameter's free coordinates, and the edges past which floats cannot follow them.

/// The exponential of this, and of its negative, is a float with room to spare.
pub(super) const MOST_EXPONENT: f64 = 700.0;

/// Free coordinates on their way to values. Far enough out, a value would overflow or round to its
/// bound. A map then uses the coordinate's edge in its place, and says so here.
pub(super) struct Free<'a> {
    pub(super) coordinates: &'a [f64],
    /// Gets the index of a coordinate, and the edge at which it was held.
    pub(super) on_edge: &'a mut dyn FnMut(usize, f64),
}

impl Free<'_> {
    /// A coordinate, held between `-limit` and `limit`.
    #[inline]
    pub(super) fn within(&mut self, index: usize, limit: f64) -> f64 {
        let y = self.coordinates[index];
        if y.abs() > limit { self.hold(index, limit.copysign(y)) } else { y }
    }

    #[cold]
    pub(super) fn hold(&mut self, index: usize, edge: f64) -> f64 {
        (self.on_edge)(index, edge);
        edge
    }
}
