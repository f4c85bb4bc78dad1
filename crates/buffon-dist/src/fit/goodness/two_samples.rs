//! The Kolmogorov-Smirnov test of two samples.

use alloc::vec;
use alloc::vec::Vec;

use super::{TestResult, kolmogorov, tallied};
use crate::Value;
use crate::fit::FitError;
use crate::fit::fitter::as_reals;

/// The exact p-value is found where it takes no more steps than this.
const MOST_STEPS: u64 = 50_000_000;

/// Tests whether two samples come from one distribution, by the largest gap between their
/// distribution functions.
///
/// The p-value is the share of all ways to deal the pooled values that give as large a gap, so it
/// allows for ties. Where that would take over 5e7 steps, as from about 100,000 values in each
/// sample, it is that of the limit, which is too large if there are many ties.
///
/// ```
/// let result = buffon_dist::fit::kolmogorov_smirnov_of_two(&[1.0, 2.0, 3.0], &[4.0, 5.0, 6.0])?;
/// assert!(result.statistic() == 1.0 && (result.p_value() - 0.1).abs() < 1e-15);
/// # Ok::<(), buffon_dist::fit::FitError>(())
/// ```
///
/// # Errors
/// When a sample is empty, or an observation is not finite.
pub fn kolmogorov_smirnov_of_two<V: Value>(
    first: &[V],
    second: &[V],
) -> Result<TestResult, FitError> {
    let (short, long) = if first.len() <= second.len() { (first, second) } else { (second, first) };
    let (m, n) = (short.len() as u64, long.len() as u64);
    let samples = [tallied(&as_reals(short))?, tallied(&as_reals(long))?];
    let mut rests = samples.each_ref().map(|sample| sample.pairs().peekable());
    // A gap is counted in units of 1 / (m n), and can be seen only after the last of equal values.
    let (mut passed, mut gap, mut is_seen) = ([0, 0], 0, vec![false; short.len() + long.len() + 1]);
    while let Some(least) =
        rests.iter_mut().filter_map(|rest| Some(rest.peek()?.0)).reduce(f64::min)
    {
        for (rest, passed) in rests.iter_mut().zip(&mut passed) {
            *passed += rest.next_if(|&(x, _)| x == least).map_or(0, |(_, count)| count as u64);
        }
        gap = (passed[0] * n).abs_diff(passed[1] * m).max(gap);
        is_seen[(passed[0] + passed[1]) as usize] = true;
    }
    let statistic = gap as f64 / (m * n) as f64;
    let p_value = chance_of_gap(m, n, gap, &is_seen).unwrap_or_else(|| {
        kolmogorov::limit(kolmogorov::scaled(statistic, (m * n) as f64 / (m + n) as f64))
    });
    Ok(TestResult::by_formula(statistic, p_value))
}

/// Deals the values in order, keeping the chance of each count from the shorter sample, and adds up
/// what reaches the gap. No term is negative, so a tiny chance keeps its digits.
fn chance_of_gap(m: u64, n: u64, gap: u64, is_seen: &[bool]) -> Option<f64> {
    let mut chances: Vec<f64> = vec![0.0; m as usize + 2];
    chances[0] = 1.0;
    let (mut least, mut most, mut reached, mut steps) = (0, 0, 0.0, 0);
    for dealt in 1..=m + n {
        let per_value = 1.0 / (m + n - dealt + 1) as f64;
        for i in (least..=most).rev() {
            let chance = chances[i as usize] * per_value;
            chances[i as usize + 1] += chance * (m - i) as f64;
            chances[i as usize] = chance * (n + i + 1).saturating_sub(dealt) as f64;
        }
        (most, steps) = (m.min(most + 1), steps + (most - least + 1));
        let mut leaves = |i: u64| {
            let is_out = is_seen[dealt as usize] && (i * n).abs_diff((dealt - i) * m) >= gap;
            reached += if is_out { core::mem::take(&mut chances[i as usize]) } else { 0.0 };
            chances[i as usize] < 1e-290 && core::mem::take(&mut chances[i as usize]) >= 0.0
        };
        while leaves(most) && least < most {
            most -= 1;
        }
        while leaves(least) && least < most {
            least += 1;
        }
        if steps > MOST_STEPS {
            return None;
        }
    }
    Some(reached)
}
