//! Numbers in options.

use std::time::Duration;

/// A whole number, also as `1e6` or `10.0`.
pub fn count(text: &str) -> Result<u64, &'static str> {
    let whole = |x: &f64| x.fract() == 0.0 && (0.0..u64::MAX as f64).contains(x);
    let from_float = || text.parse().ok().filter(whole).map(|x| x as u64);
    text.parse().ok().or_else(from_float).ok_or("expected a whole number, such as 1000 or 1e6")
}

pub fn positive_count(text: &str) -> Result<u64, &'static str> {
    count(text).and_then(|count| if count > 0 { Ok(count) } else { Err("expected at least 1") })
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x: &f64| *x > 0.0 && x.is_finite()).ok_or("expected a number above 0")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    Duration::try_from_secs_f64(positive(text)?).map_err(|_| "that is too long a time")
}

pub fn probability(text: &str) -> Result<f64, &'static str> {
    positive(text).ok().filter(|&p| p < 1.0).ok_or("expected a number between 0 and 1, such as 0.9")
}
