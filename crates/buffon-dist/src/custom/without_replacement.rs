//! Weighted choice without replacement, by a race of exponential clocks (Efraimidis and Spirakis
//! 2006).

use alloc::vec::Vec;
use core::borrow::Borrow;

use buffon_core::{math, transform};
use rand::Rng;

use crate::error::Check;
use crate::variates::weights;
use crate::{Distribution, Error};

/// Distinct indices in the order of their choice, each chosen in proportion to its weight among
/// those that are left. A draw takes time linear in the number of weights.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Distribution, WithoutReplacement};
///
/// let two = WithoutReplacement::new([3.0, 0.0, 1.0], 2)?;
/// let chosen = two.sample(&mut Xoshiro256x8::seed_from_u64(1));
/// assert!(chosen == [0, 2] || chosen == [2, 0]);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct WithoutReplacement {
    ln_weights: Vec<f64>,
    amount: usize,
}

impl WithoutReplacement {
    /// Chooses `amount` indices. The weights need not sum to 1.
    ///
    /// # Errors
    /// When a weight is negative, infinite or NaN, or fewer than `amount` are positive.
    pub fn new(
        weights: impl IntoIterator<Item: Borrow<f64>>,
        amount: usize,
    ) -> Result<Self, Error> {
        Self::from_ln_weights(weights::checked(weights)?.into_iter().map(math::ln), amount)
    }

    /// From the logarithms of the weights, which may lie any distance apart.
    ///
    /// # Errors
    /// When a logarithm is NaN or positive infinity, or fewer than `amount` are finite.
    pub fn from_ln_weights(
        ln_weights: impl IntoIterator<Item: Borrow<f64>>,
        amount: usize,
    ) -> Result<Self, Error> {
        let ln_weights = weights::relative_logarithms(ln_weights)?;
        let enough = amount <= ln_weights.iter().filter(|ln| ln.is_finite()).count();
        let allowed = "at most the number of positive weights";
        Check("choice without replacement").count(enough, "amount", amount as u64, allowed)?;
        Ok(Self { ln_weights, amount })
    }
}

impl Distribution<Vec<u64>> for WithoutReplacement {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<u64> {
        let mut ln_clocks = alloc::vec![0.0; self.ln_weights.len()];
        transform::fill_exponential(rng, &mut ln_clocks);
        math::ln_in_place(&mut ln_clocks);
        let times = ln_clocks.iter().zip(&self.ln_weights).map(|(clock, weight)| clock - weight);
        let mut race: Vec<(f64, usize)> = times.zip(0..).collect();
        // A huge logarithm swallows its clock, which then breaks the tie.
        let order = |a: &(f64, usize), b: &(f64, usize)| {
            let tie = || ln_clocks[a.1].total_cmp(&ln_clocks[b.1]).then(a.1.cmp(&b.1));
            a.0.total_cmp(&b.0).then_with(tie)
        };
        if self.amount < race.len() {
            race.select_nth_unstable_by(self.amount, order);
            race.truncate(self.amount);
        }
        race.sort_unstable_by(order);
        race.iter().map(|&(_, index)| index as u64).collect()
    }
}
