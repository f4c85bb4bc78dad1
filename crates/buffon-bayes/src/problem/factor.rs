//! A table over some variables.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::math;

/// One value for each combination of the states of `scope`, the last variable changing fastest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Factor {
    pub scope: Vec<usize>,
    pub values: Vec<f64>,
}

impl Factor {
    pub fn filled(scope: Vec<usize>, sizes: &[usize], value: f64) -> Self {
        Self { values: vec![value; scope.iter().map(|&v| sizes[v]).product()], scope }
    }

    /// Each variable, from the last to the first, with the distance between its states' values.
    pub fn strides(&self, sizes: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        self.scope.iter().rev().scan(1, |next, &variable| {
            let stride = *next;
            *next *= sizes[variable];
            Some((variable, stride))
        })
    }

    /// The position of the value for a state of all variables.
    pub fn position(&self, sizes: &[usize], states: &[usize]) -> usize {
        self.scope.iter().fold(0, |position, &v| position * sizes[v] + states[v])
    }

    pub fn largest(&self) -> f64 {
        self.values.iter().fold(f64::NEG_INFINITY, |most, &x| if x > most { x } else { most })
    }

    pub fn ln(mut self) -> Self {
        math::ln_in_place(&mut self.values);
        self
    }

    /// Keeps only the `kept` states, and drops the variables that are left with one.
    pub fn restrict(&self, sizes: &[usize], kept: &[Vec<usize>]) -> Self {
        let scope = self.scope.iter().copied().filter(|&v| kept[v].len() > 1).collect();
        if self.scope.iter().all(|&v| kept[v].len() == sizes[v]) {
            return Self { scope, values: self.values.clone() };
        }
        let mut positions = vec![0];
        for &v in &self.scope {
            let extend = |&before: &usize| kept[v].iter().map(move |s| before * sizes[v] + s);
            positions = positions.iter().flat_map(extend).collect();
        }
        Self { scope, values: positions.into_iter().map(|at| self.values[at]).collect() }
    }
}
