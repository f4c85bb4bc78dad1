//! Golden-section search for a maximum (Kiefer 1953).

use crate::Value;

/// An argument and the function's value there.
pub(crate) type Probe<V> = (V, f64);

/// Enough to shrink a bracket by 1e-40.
const MAX_STEPS: u32 = 200;
/// 2 - φ.
const GOLDEN_STEP: f64 = 0.381_966_011_250_105_1;

/// The highest point found between two others that are no higher than the one in the middle.
///
/// It stops at neighbouring values, or when both ends are within `flat` of the best.
pub(crate) fn climb<V: Value>(
    [left, mut best, right]: [Probe<V>; 3],
    flat: f64,
    mut height: impl FnMut(V) -> f64,
) -> Probe<V> {
    let mut ends = [left, right];
    for _ in 0..MAX_STEPS {
        let gaps = ends.map(|end| best.0.gap_to(end.0));
        let wider = usize::from(gaps[1] > -gaps[0]);
        let x = best.0.moved_by(GOLDEN_STEP * gaps[wider]);
        if x == best.0 || ends.iter().all(|end| best.1 - end.1 <= flat) {
            break;
        }
        let probe = (x, height(x));
        if probe.1 > best.1 {
            (ends[1 - wider], best) = (best, probe);
        } else {
            ends[wider] = probe;
        }
    }
    best
}
