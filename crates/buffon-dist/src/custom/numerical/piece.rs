//! The quantile function as polynomials of degree five, each tested against the integral.

use alloc::vec::Vec;

use super::integral::{Integral, push_sparingly};
use crate::Error;
use crate::flash::piece_quantile;
use crate::search::roots::least_value;
use crate::special::polynomial::{evaluate, interpolate};

/// An index must fit `u16`.
const MAX_PIECES: usize = 60_000;
const MAX_ATTEMPTS: usize = 20 * MAX_PIECES;
const TEST_POINTS: u32 = 24;
/// (1 - cos(π j / 5)) / 2.
const NODES: [f64; 6] = [
    0.0,
    0.095_491_502_812_526_27,
    0.345_491_502_812_526_3,
    0.654_508_497_187_473_7,
    0.904_508_497_187_473_7,
    1.0,
];
const LINE: [f64; 6] = [0.0, 1.0, 0.0, 0.0, 0.0, 0.0];

/// One cache line: the probability at which the piece starts, the reciprocal of its mass, and the
/// coefficients of x in the share s of that mass.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(super) struct Piece(pub [f64; 8]);

impl Piece {
    #[inline(always)]
    pub fn level(&self) -> f64 {
        self.0[0]
    }

    pub fn mass(&self) -> f64 {
        1.0 / self.0[1]
    }

    pub fn start(&self) -> f64 {
        self.0[2]
    }

    #[inline(always)]
    pub fn quantile(&self, p: f64) -> f64 {
        piece_quantile(&self.0, p)
    }

    /// x less the piece's start.
    pub fn offset(&self, share: f64) -> f64 {
        share * evaluate(&self.0[3..], share)
    }

    /// The derivative of x by the share.
    pub fn slope(&self, share: f64) -> f64 {
        evaluate(&[1_u8, 2, 3, 4, 5].map(|n| f64::from(n) * self.0[2 + usize::from(n)]), share)
    }

    /// The share of the piece's mass below `x`, by Newton's method within a bracket.
    pub fn share_below(&self, x: f64) -> f64 {
        let (offset, mut low, mut high) = (x - self.start(), 0.0, 1.0);
        let mut share = (offset / self.offset(1.0)).min(1.0);
        for _ in 0..60 {
            let excess = self.offset(share) - offset;
            *(if excess > 0.0 { &mut high } else { &mut low }) = share;
            let next = share - excess / self.slope(share);
            if (next - share).abs() < 1e-15 || low == high {
                break;
            }
            share = if low < next && next < high { next } else { low.midpoint(high) };
        }
        share
    }
}

/// The pieces, with the interval that they cover. A tail of `tolerance` / 10 is cut from each end.
pub(super) fn fit_all(
    integral: &Integral<'_>,
    tolerance: f64,
) -> Result<(Vec<Piece>, [f64; 2]), Error> {
    let ([first, last], cut) = (integral.ends(), 0.1 * tolerance);
    let low = least_value(first..=last, |x| integral.cdf(x, 0.0) > cut).next_down().max(first);
    let high = least_value(low.next_up()..=last, |x| integral.cdf(x, 0.0) >= 1.0 - cut);
    let below = integral.cdf(low, 0.0);
    let kept = integral.cdf(high, 0.0) - below;

    let (mut pieces, mut start, mut reached) = (Vec::new(), low, below);
    let mut step = high / 64.0 - low / 64.0;
    for _ in 0..MAX_ATTEMPTS {
        if start == high {
            return Ok((pieces, [low, high]));
        } else if pieces.len() == MAX_PIECES {
            break;
        }
        let end = (start + step.min(1e300)).clamp(start.next_up(), high);
        let (width, top) = (end - start, integral.cdf(end, 0.0));
        let mass = top - reached;
        let share_below = |t: f64| (integral.cdf(start, width * t) - reached) / mass;
        let (shape, error) = match fit(share_below) {
            Some((shape, error)) if mass > tolerance && start.next_up() < end => {
                (shape, mass * error)
            }
            _ => (LINE, if start.next_up() < end { mass } else { 0.0 }),
        };
        let room = tolerance / error.max(0.0);
        step = width * (0.9 * libm::pow(room, 1.0 / 6.0)).clamp(0.3, 2.0);
        if room >= 1.0 {
            if mass > 0.0 {
                let [_, a, b, c, d, e] = shape.map(|coefficient| coefficient * width);
                push_sparingly(
                    &mut pieces,
                    Piece([(reached - below) / kept, kept / mass, start, a, b, c, d, e]),
                );
                reached = top;
            }
            // A step of a few floats must grow by a whole one.
            step = step.max(1.1 * width).max(end.next_up() - start);
            start = end;
        } else {
            // A step of a few floats could round back to the same end.
            step = step.min(end.next_down() - start);
        }
    }
    Err(Error::Unresolved { near: start })
}

/// The inverse of a function that rises from (0, 0) to (1, 1), and its largest error in that
/// function's value; or nothing if the interpolant may not rise.
fn fit(share_below: impl Fn(f64) -> f64) -> Option<([f64; 6], f64)> {
    let mut shares = NODES;
    shares[1..5].iter_mut().for_each(|node| *node = share_below(*node));
    let shape = interpolate(shares, NODES);
    // The derivative's coefficients in the Bernstein basis.
    let [_, a, b, c, d, e] = shape;
    let slopes = [
        a,
        a + 0.5 * b,
        a + b + 0.5 * c,
        a + 1.5 * (b + c) + d,
        a + 2.0 * b + 3.0 * c + 4.0 * d + 5.0 * e,
    ];
    if !shares.is_sorted_by(|a, b| a < b) || !slopes.iter().all(|&slope| slope > 0.0) {
        return None;
    }
    let error_at = |i: u32| {
        let even = (f64::from(i) + 0.5) / f64::from(TEST_POINTS);
        let share = even * even * (3.0 - 2.0 * even);
        (share_below(evaluate(&shape, share)) - share).abs()
    };
    Some((shape, (0..TEST_POINTS).map(error_at).fold(0.0, f64::max)))
}
