//! Whether an integral to infinity is finite, from how its integrand falls far out.

use libm::exp;

/// The rest of an integral over ln x, given the integrand's logarithm at three points `spacing`
/// apart and the `sum` up to the last.
///
/// The integrand is continued as a power of x. There is no answer if it does not fall, or if the
/// rest matters and the two steps disagree about the power.
pub(crate) fn rest_of_integral([a, b, c]: [f64; 3], spacing: f64, sum: f64) -> Option<f64> {
    if c == f64::NEG_INFINITY {
        return Some(0.0);
    }
    let [earlier, later] = [a - b, b - c].map(|fall| fall / spacing);
    let [rival, rest] = [earlier, later].map(|power| exp(c) / power);
    let settled = rest <= 1e-10 * sum || (rest - rival).abs() <= 1e-9 * (sum + rest);
    (later > 1e-6 && settled).then_some(rest)
}
