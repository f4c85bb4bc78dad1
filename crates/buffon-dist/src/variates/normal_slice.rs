//! The standard normal on an interval, by rejection from whichever proposal keeps about half of its
//! candidates or more (Robert 1995, "Simulation of truncated normal variables").

use buffon_core::math::sqrt;
use buffon_core::transform;
use rand::Rng;

use super::block::{BLOCK, fill_by_rejection, map_each, map_pairs};

/// A sampler of t, with density in proportion to exp(-slope t - t² / 2) between two ends.
#[derive(Clone, Copy)]
pub(crate) enum NormalSlice {
    Normal {
        from: f64,
        to: f64,
    },
    Uniform {
        from: f64,
        width: f64,
        slope: f64,
    },
    /// From 0 to `width`.
    Exponential {
        scale: f64,
        width: f64,
    },
}

impl NormalSlice {
    /// The normal between `from` < 0 and `to` > 0.
    pub fn around(from: f64, to: f64) -> Self {
        if to - from < 2.5 {
            Self::Uniform { from, width: to - from, slope: 0.0 }
        } else {
            Self::Normal { from, to }
        }
    }

    /// The excess over `start` ≥ 0, up to `width`.
    pub fn beyond(start: f64, width: f64) -> Self {
        if width * (start + 0.5 * width) < 1.0 {
            Self::Uniform { from: 0.0, width, slope: start }
        } else {
            Self::Exponential { scale: 2.0 / (start + sqrt(start * start + 4.0)), width }
        }
    }

    #[inline]
    pub fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> f64 {
        loop {
            let t = match self {
                Self::Normal { from, to } => within(transform::normal(rng), from, to),
                Self::Uniform { from, width, slope } => under_curve(
                    from + width * transform::uniform_open(rng),
                    slope,
                    transform::exponential(rng),
                ),
                Self::Exponential { scale, width } => under_tail(
                    transform::exponential(rng),
                    scale,
                    width,
                    transform::exponential(rng),
                ),
            };
            if !t.is_nan() {
                return t;
            }
        }
    }

    pub fn fill(self, rng: &mut dyn Rng, out: &mut [f64]) {
        let mut depths = [0.0; BLOCK];
        fill_by_rejection(out, |block| match self {
            Self::Normal { from, to } => {
                transform::fill_normal(rng, block);
                map_each(
                    block,
                    #[inline(always)]
                    move |z| within(z, from, to),
                );
            }
            Self::Uniform { from, width, slope } => {
                transform::fill_uniform_open(rng, block);
                transform::fill_exponential(rng, &mut depths[..block.len()]);
                map_pairs(
                    block,
                    &depths,
                    #[inline(always)]
                    move |u, depth| under_curve(from + width * u, slope, depth),
                );
            }
            Self::Exponential { scale, width } => {
                transform::fill_exponential(rng, block);
                transform::fill_exponential(rng, &mut depths[..block.len()]);
                map_pairs(
                    block,
                    &depths,
                    #[inline(always)]
                    move |e, depth| under_tail(e, scale, width, depth),
                );
            }
        });
    }
}

// Each of these gives the candidate, or NaN to reject it. A depth is minus the logarithm of a uniform.

#[inline(always)]
fn within(z: f64, from: f64, to: f64) -> f64 {
    if (from < z) & (z < to) { z } else { f64::NAN }
}

#[inline(always)]
fn under_curve(t: f64, slope: f64, depth: f64) -> f64 {
    if depth >= t * (slope + 0.5 * t) { t } else { f64::NAN }
}

#[inline(always)]
fn under_tail(e: f64, scale: f64, width: f64, depth: f64) -> f64 {
    let t = e * scale;
    if (t < width) & (2.0 * depth >= (t - scale) * (t - scale)) { t } else { f64::NAN }
}
