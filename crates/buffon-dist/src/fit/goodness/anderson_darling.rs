//! The statistic of Anderson and Darling (1952), and its distribution for a large sample.

use core::f64::consts::PI;

use buffon_core::math::{self, sqrt};
use libm::{cos, exp, sin};

use super::Step;
use crate::Univariate;

/// An observation at a step counts as in its middle. A fitted end of the support lies on an
/// observation, which is then given the tail of half an observation.
pub(super) fn statistic<V: Copy + PartialOrd + core::fmt::Debug>(
    steps: impl Iterator<Item = (V, Step)>,
    distribution: &dyn Univariate<Value = V>,
    size: f64,
    is_fitted: bool,
) -> f64 {
    let term = |(x, Step { seen, due }): (V, Step)| {
        let (middle, is_smooth) = (0.5 * (due[0] + due[1]), due[0] == due[1]);
        let ln_below = if middle < 1e-300 { distribution.ln_cdf(x) } else { math::ln(middle) };
        let ln_above = if is_smooth && middle > 0.999 {
            distribution.ln_sf(x)
        } else {
            math::ln(1.0 - middle)
        };
        let [ln_below, ln_above] = [ln_below, ln_above]
            .map(|ln| if is_fitted && ln == f64::NEG_INFINITY { math::ln(0.5 / size) } else { ln });
        let rank = (seen[0] + seen[1]) / size;
        (seen[1] - seen[0]) * (-1.0 - rank * ln_below - (2.0 - rank) * ln_above)
    };
    steps.map(term).sum()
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
