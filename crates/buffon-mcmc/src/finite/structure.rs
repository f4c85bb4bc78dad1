//! A finite chain's classes, periods and stationary distribution.

use alloc::collections::VecDeque;
use alloc::{vec, vec::Vec};

use super::{MarkovChain, normalised};
use crate::Error;
use crate::adapt::matrix::add_scaled;

/// Flows that differ by less than this share are taken to balance.
const BALANCE_TOLERANCE: f64 = 1e-9;

impl MarkovChain {
    /// Writes the fewest steps from `start` to each state not yet reached; or to `start`, `backwards`.
    fn explore(&self, start: usize, backwards: bool, distances: &mut [Option<usize>]) {
        distances[start] = Some(0);
        let mut queue = VecDeque::from([(start, 0)]);
        while let Some((state, distance)) = queue.pop_front() {
            for (other, known) in distances.iter_mut().enumerate() {
                if known.is_none()
                    && (if backwards { self.rows[other][state] } else { self.rows[state][other] })
                        > 0.0
                {
                    *known = Some(distance + 1);
                    queue.push_back((other, distance + 1));
                }
            }
        }
    }

    fn distances(&self, start: usize, backwards: bool) -> Vec<Option<usize>> {
        let mut distances = vec![None; self.states()];
        self.explore(start, backwards, &mut distances);
        distances
    }

    /// The classes of states that are never left. Each has a stationary distribution of its own.
    pub fn closed_classes(&self) -> Vec<Vec<usize>> {
        // Each root cannot reach an earlier one, and every state reaches some root. So the last root
        // is in a closed class, and an earlier one is unless it reaches a class found before it.
        let (mut reached, mut roots) = (vec![None; self.states()], Vec::new());
        while let Some(root) = reached.iter().position(Option::is_none) {
            self.explore(root, true, &mut reached);
            roots.push(root);
        }
        let (mut drains, mut classes) = (vec![None; self.states()], Vec::new());
        for root in roots.into_iter().rev() {
            if drains[root].is_none() {
                self.explore(root, true, &mut drains);
                classes.push(
                    self.distances(root, false)
                        .iter()
                        .enumerate()
                        .filter_map(|(state, steps)| steps.map(|_| state))
                        .collect(),
                );
            }
        }
        classes.sort();
        classes
    }

    /// Whether every state can be reached from every other.
    pub fn is_irreducible(&self) -> bool {
        [false, true]
            .into_iter()
            .all(|backwards| self.distances(0, backwards).iter().all(Option::is_some))
    }

    /// The greatest common divisor of the lengths of the ways from `state` back to itself; 1 is
    /// aperiodic. It is the same for all states of an irreducible chain, and absent if there is no
    /// way back or no such state.
    pub fn period(&self, state: usize) -> Option<usize> {
        self.check_state(state).ok()?;
        let (out, back) = (self.distances(state, false), self.distances(state, true));
        let class =
            || (0..self.states()).filter_map(|other| Some((other, back[other].and(out[other])?)));
        let mut period = 0;
        for (from, before) in class() {
            for (_, after) in class().filter(|&(to, _)| self.rows[from][to] > 0.0) {
                let mut length = before + 1 - after;
                while length > 0 {
                    (period, length) = (length, period % length);
                }
            }
        }
        (period > 0).then_some(period)
    }

    /// The stationary distribution, by the elimination of Grassmann, Taksar and Heyman (1985), which
    /// never subtracts and so is accurate for nearly separate states too.
    ///
    /// # Errors
    /// [`Error::NotUnique`] when there are several closed classes.
    pub fn stationary(&self) -> Result<Vec<f64>, Error> {
        let classes = self.closed_classes();
        let [class] = &classes[..] else { return Err(Error::NotUnique { classes: classes.len() }) };
        let mut matrix: Vec<Vec<f64>> = class
            .iter()
            .map(|&from| class.iter().map(|&to| self.rows[from][to]).collect())
            .collect();
        let mut exits = vec![0.0; class.len()];
        for last in (1..class.len()).rev() {
            let (earlier, rest) = matrix.split_at_mut(last);
            exits[last] = rest[0][..last].iter().sum::<f64>().max(f64::MIN_POSITIVE);
            rest[0][..last].iter_mut().for_each(|entry| *entry /= exits[last]);
            for row in earlier {
                let through = row[last];
                add_scaled(&mut row[..last], through, &rest[0]);
            }
        }
        // Normalised at each stage, since the ratios may span more than f64 does.
        let mut shares = vec![1.0];
        for (state, &exit) in exits.iter().enumerate().skip(1) {
            let entry: f64 =
                shares.iter().zip(&matrix).map(|(share, row)| share * row[state]).sum();
            shares.iter_mut().for_each(|share| *share *= exit / (exit + entry));
            shares.push(entry / (exit + entry));
        }
        let mut distribution = vec![0.0; self.states()];
        class.iter().zip(shares).for_each(|(&state, share)| distribution[state] = share);
        Ok(distribution)
    }

    /// Whether, under `distribution`, the flow between any two states is the same both ways.
    ///
    /// # Errors
    /// Unless it has a probability for each state, and they sum to 1 within 10⁻⁶.
    pub fn is_in_detailed_balance(&self, distribution: &[f64]) -> Result<bool, Error> {
        let distribution = normalised("distribution", 0, distribution, self.states())?;
        let flow = |from: usize, to: usize| distribution[from] * self.rows[from][to];
        let balances = |a, b| {
            (flow(a, b) - flow(b, a)).abs() <= BALANCE_TOLERANCE * flow(a, b) + f64::MIN_POSITIVE
        };
        Ok((0..self.states()).all(|a| (0..a).all(|b| balances(a, b))))
    }

    /// Whether the stationary distribution is in detailed balance.
    ///
    /// # Errors
    /// As for [`stationary`](Self::stationary).
    pub fn is_reversible(&self) -> Result<bool, Error> {
        self.is_in_detailed_balance(&self.stationary()?)
    }
}
