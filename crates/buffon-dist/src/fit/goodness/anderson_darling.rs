//! The statistic of Anderson and Darling (1952), and its distribution for a large sample.

use alloc::vec::Vec;
use core::f64::consts::PI;

use buffon_core::math::{self, sqrt};
use libm::{cos, exp, sin};

use super::Pairing;
use crate::{Error, Value};

/// An observation at a step counts as in its middle. A fitted end of the support lies on an
/// observation, which is then given the tail of half an observation.
pub(super) fn statistic<V: Value>(pairing: &Pairing<'_, V>, is_fitted: bool) -> Result<f64, Error> {
    let Pairing { sample, distribution, has_steps } = *pairing;
    let points: Vec<V> = sample.values.iter().map(|&x| V::nearest(x)).collect();
    let (mut cdfs, mut passed, mut sum) = (alloc::vec![0.0; points.len()], 0.0, 0.0);
    distribution.cdf_slice(&points, &mut cdfs)?;
    for ((x, up_to), (_, count)) in points.into_iter().zip(cdfs).zip(sample.pairs()) {
        let middle = 0.5 * (pairing.below(x, up_to) + up_to);
        let ln_below = if middle < 1e-300 { distribution.ln_cdf(x) } else { math::ln(middle) };
        let ln_above = if !has_steps && middle > 0.999 {
            distribution.ln_sf(x)
        } else {
            math::ln(1.0 - middle)
        };
        let [ln_below, ln_above] = [ln_below, ln_above].map(|ln| {
            if is_fitted && ln == f64::NEG_INFINITY { math::ln(0.5 / sample.size) } else { ln }
        });
        let rank = (2.0 * passed + count) / sample.size;
        sum += count * (-1.0 - rank * ln_below - (2.0 - rank) * ln_above);
        passed += count;
    }
    Ok(sum)
}

/// The limit is a sum of squared normals over j (j + 1). Smirnov's formula gives its tail as an
/// alternating sum of integrals between those numbers, here over s with u = s² - 1/4.
pub(super) fn p_value(statistic: f64) -> f64 {
    const NODES: u32 = 64;
    if statistic < 0.025 {
        return 1.0;
    }
    let integral = |centre: f64| {
        let at = |node: u32| {
            let angle = PI * (f64::from(node) + 0.5) / f64::from(NODES);
            let (s, offset) = (centre + 0.5 * cos(angle), 0.5 * cos(angle));
            let u = s * s - 0.25;
            exp(-0.5 * statistic * u) * s * sin(angle) * sqrt(PI / (u * cos(PI * offset)))
        };
        (0..NODES).map(at).sum::<f64>() / f64::from(NODES)
    };
    let terms = 1 + sqrt(20.0 / statistic) as u32;
    (1..=terms).rev().fold(0.0, |rest, k| integral(2.0 * f64::from(k)) - rest)
}
