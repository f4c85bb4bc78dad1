//! The powers of parallel tempering, and their tuning.

use alloc::{vec, vec::Vec};

use buffon_core::math::{exp, ln};

use crate::adapt::Windows;

/// Rungs are spaced geometrically, with this standing for the ratio down to a power of 0.
const RATIO_FOR_ZERO: f64 = 1e-3;

#[derive(Clone, Debug, Default)]
pub(super) struct Ladder {
    pub(super) powers: Vec<f64>,
    /// For each pair of neighbours, the summed chances that a swap is refused.
    pub(super) rejections: Vec<f64>,
    pub(super) sweeps: u64,
    pub(super) counted: f64,
    pub(super) windows: Windows,
    spare: Vec<f64>,
}

impl Ladder {
    pub(super) fn geometric(rungs: usize, hottest: f64) -> Self {
        let ln_ratio =
            ln(if hottest > 0.0 { hottest } else { RATIO_FOR_ZERO }) / (rungs - 1) as f64;
        let mut powers: Vec<f64> = (0..rungs).map(|rung| exp(ln_ratio * rung as f64)).collect();
        powers[rungs - 1] = hottest;
        Self { spare: powers.clone(), powers, rejections: vec![0.0; rungs - 1], ..Self::default() }
    }

    /// Spaces the rungs evenly along the cumulative rejection rate.
    pub(super) fn respace(&mut self) {
        // Pairs that never refuse still count a little, so that no two rungs meet.
        self.rejections.iter_mut().for_each(|sum| *sum += 1e-3 * self.counted);
        let pairs = self.rejections.len();
        let spacing = self.rejections.iter().sum::<f64>() / pairs as f64;
        self.spare.copy_from_slice(&self.powers);
        let (mut pair, mut passed) = (0, 0.0);
        for rung in 1..pairs {
            while pair + 1 < pairs && passed + self.rejections[pair] < spacing * rung as f64 {
                (passed, pair) = (passed + self.rejections[pair], pair + 1);
            }
            let share = ((spacing * rung as f64 - passed) / self.rejections[pair]).min(1.0);
            let (colder, hotter) = (self.spare[pair], self.spare[pair + 1]);
            let ratio = if hotter > 0.0 { hotter / colder } else { RATIO_FOR_ZERO };
            self.powers[rung] = colder * exp(share * ln(ratio));
        }
        self.rejections.fill(0.0);
        self.counted = 0.0;
    }
}
