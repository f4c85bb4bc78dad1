//! Discrete Bayesian networks: what they hold, and how they are built and checked.

mod builder;
pub(crate) mod draft;
mod network;
pub(crate) mod noisy_max;
#[cfg(feature = "serde")]
mod saved;
pub(crate) mod tabulate;
mod variable;

pub use builder::NetworkBuilder;
pub use network::Network;
pub use variable::Variable;
pub(crate) use variable::{Law, state_index};

/// The most states that a variable may have.
pub(crate) const MAX_STATES: usize = 1 << 16;
/// The most entries in the table of one variable.
pub(crate) const MAX_TABLE_ENTRIES: u64 = 1 << 24;
/// The most entries in all the tables of a network.
pub(crate) const MAX_NETWORK_ENTRIES: u64 = 1 << 26;

/// The number of combinations of variables with these numbers of states, up to `u64::MAX`.
pub(crate) fn combinations(sizes: impl IntoIterator<Item = usize>) -> u64 {
    sizes.into_iter().fold(1, |product, size| product.saturating_mul(size as u64))
}

/// Calls `visit` with every combination of states, the last variable changing fastest.
pub(crate) fn for_each_combination(sizes: &[usize], mut visit: impl FnMut(&[usize])) {
    let mut states = alloc::vec![0; sizes.len()];
    loop {
        visit(&states);
        let Some(moving) = (0..sizes.len()).rfind(|&i| states[i] + 1 < sizes[i]) else { return };
        states[moving] += 1;
        states[moving + 1..].fill(0);
    }
}
