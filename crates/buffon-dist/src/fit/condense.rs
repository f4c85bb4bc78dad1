//! A large sample as a few thousand weighted points with the same sum for any smooth function.
//!
//! Neighbours are grouped, and each group gives way to the two points that have its first three
//! moments, as in Gauss's rule. Groups are small beside their distance from either end of the data,
//! in rank and in value, since that is where a log-density may bend sharply.

use alloc::vec::Vec;

use buffon_core::math::sqrt;

use super::Sample;

/// A group has at most `share` of the weight, and of the distance, between it and the nearer end.
pub(super) fn condensed(sample: &Sample<'_>, share: f64) -> Sample<'static> {
    let (mut values, mut weights, mut passed) = (Vec::new(), Vec::new(), 0.0_f64);
    let mut rest = sample.in_order().peekable();
    while let Some((start, weight)) = rest.next() {
        let most = share * passed.min(sample.size - passed);
        let width = share * (start - sample.low).min(sample.high - start);
        let (mut sums, mut last) = ([weight, 0.0, 0.0, 0.0], start);
        while let Some((x, weight)) =
            rest.next_if(|&(x, _)| x == last || sums[0] < most && x - start < width)
        {
            let t = if x == start { 0.0 } else { (x - start) / width };
            sums = [
                sums[0] + weight,
                sums[1] + weight * t,
                sums[2] + weight * t * t,
                sums[3] + weight * t * t * t,
            ];
            last = x;
        }
        passed += sums[0];
        for (t, share) in
            gauss_rule(sums.map(|sum| sum / sums[0])).into_iter().filter(|node| node.1 > 0.0)
        {
            values.push(if t == 0.0 { start } else { (start + width * t).clamp(start, last) });
            weights.push(share * sums[0]);
        }
    }
    Sample::new(values.into(), Some(weights))
}

/// The two nodes and their shares, from the moments about 0.
fn gauss_rule([_, mean, second, third]: [f64; 4]) -> [(f64, f64); 2] {
    let variance = second - mean * mean;
    if !(variance > 1e-12) {
        return [(mean, 1.0), (mean, 0.0)];
    }
    let lean = 0.5 * (third - mean * (3.0 * variance + mean * mean)) / variance;
    let reach = sqrt(variance + lean * lean);
    [-1.0, 1.0].map(|sign| (mean + lean + sign * reach, 0.5 - 0.5 * sign * lean / reach))
}
