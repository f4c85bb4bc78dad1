//! How a chain moves from one value to the next, which its batch means do not show.

#[derive(Clone, Copy, Debug)]
pub(super) struct Strides {
    pub(super) last: f64,
    pub(super) least: f64,
    pub(super) most: f64,
    /// The sum of the squared steps.
    pub(super) squares: f64,
    /// The same, each times the sum of its two ends.
    pub(super) weighted: f64,
}

impl Strides {
    pub(super) fn from(start: f64) -> Self {
        Self { last: start, least: start, most: start, squares: 0.0, weighted: 0.0 }
    }

    #[inline]
    pub(super) fn push(&mut self, value: f64) {
        let square = (value - self.last) * (value - self.last);
        let weighted = square * (value + self.last);
        *self = self.and(Self { squares: square, weighted, ..Self::from(value) });
    }

    #[inline]
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            last: other.last,
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            squares: self.squares + other.squares,
            weighted: self.weighted + other.weighted,
        }
    }

    /// Where the long steps are made, if floats hold it.
    pub(super) fn centre(&self) -> Option<f64> {
        self.weighted.is_normal().then(|| 0.5 * self.weighted / self.squares)
    }

    /// How many steps across the whole range they are worth. A heavy tail leaves few.
    pub(super) fn crossings(&self) -> f64 {
        self.squares / ((self.most - self.least) * (self.most - self.least))
    }
}
