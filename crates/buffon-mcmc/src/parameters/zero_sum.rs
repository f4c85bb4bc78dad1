//! Sums to zero by Helmert's contrasts: coordinate k, counted from 1, sets the first k values against
//! the next. The contrasts are orthonormal, so the Jacobian is 1 and no value is singled out.

use buffon_core::math::sqrt;

fn weight(count: f64) -> f64 {
    1.0 / sqrt(count * (count + 1.0))
}

#[inline]
pub(super) fn constrain(free: &[f64], values: &mut [f64]) -> f64 {
    let mut later = 0.0;
    for (index, y) in free.iter().enumerate().rev() {
        let count = (index + 1) as f64;
        let share = y * weight(count);
        (values[index + 1], later) = (later - count * share, later + share);
    }
    values[0] = later;
    0.0
}

/// The transpose of the map, which is both its inverse and its chain rule.
#[inline]
pub(super) fn contrasts(values: &[f64], free: &mut [f64]) {
    let mut earlier = 0.0;
    for (index, y) in free.iter_mut().enumerate() {
        let count = (index + 1) as f64;
        earlier += values[index];
        *y = (earlier - count * values[index + 1]) * weight(count);
    }
}
