//! Variances or covariances of vectors over the current window and the one before it.

use alloc::{vec, vec::Vec};

use buffon_core::dispatch;

use super::matrix::Matrix;
use crate::Memory;

#[derive(Clone, Debug, Default)]
struct Window {
    count: f64,
    squares: Vec<f64>,
    /// Empty unless covariances are kept.
    products: Matrix,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Spread {
    mean: Vec<f64>,
    gap: Vec<f64>,
    /// The current window, then the one before. Each is centred on its own mean.
    windows: [Window; 2],
}

impl Spread {
    pub(crate) fn new(size: usize, dense: bool) -> Self {
        let window = Window {
            count: 0.0,
            squares: vec![0.0; size],
            products: Matrix::zero(if dense { size } else { 0 }),
        };
        Self { mean: vec![0.0; size], gap: vec![0.0; size], windows: [window.clone(), window] }
    }

    pub(crate) fn push(&mut self, values: &[f64]) {
        let window = &mut self.windows[0];
        window.count += 1.0;
        let (share, weight) = (1.0 / window.count, 1.0 - 1.0 / window.count);
        if window.count == 1.0 {
            return self.mean.copy_from_slice(values);
        }
        dispatch!(_ => {
            let columns = self.mean.iter_mut().zip(&mut self.gap).zip(&mut window.squares);
            for (((mean, gap), square), value) in columns.zip(values) {
                *gap = value - *mean;
                *mean += share * *gap;
                *square += weight * *gap * *gap;
            }
        });
        window.products.add_outer(weight, &self.gap);
    }

    /// The degrees of freedom of the sums.
    pub(crate) fn freedom(&self) -> f64 {
        self.windows.iter().map(|window| (window.count - 1.0).max(0.0)).sum()
    }

    /// The sum of squared deviations of each coordinate.
    pub(crate) fn squares(&self) -> impl Iterator<Item = f64> {
        self.windows[0].squares.iter().zip(&self.windows[1].squares).map(|(a, b)| a + b)
    }

    /// Writes `factor` × the sums of products of deviations to the lower triangle of `sums`.
    pub(crate) fn products(&self, factor: f64, sums: &mut Matrix) {
        let [current, before] = self.windows.each_ref().map(|window| window.products.entries());
        sums.entries_mut()
            .iter_mut()
            .zip(current.iter().zip(before))
            .for_each(|(sum, (a, b))| *sum = factor * (a + b));
    }

    pub(crate) fn start_window(&mut self) {
        self.windows.swap(0, 1);
        let Window { count, squares, products } = &mut self.windows[0];
        *count = 0.0;
        squares.fill(0.0);
        products.entries_mut().fill(0.0);
    }

    pub(crate) fn clear(&mut self) {
        self.start_window();
        self.start_window();
    }

    pub(crate) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        memory.floats(&mut self.mean);
        for Window { count, squares, products } in &mut self.windows {
            memory.float(count);
            memory.floats(squares);
            memory.floats(products.entries_mut());
        }
    }
}
