//! Many draws from a thin slice of a distribution, by interpolating its quantile function.
//!
//! Minus the logarithm of a tail, its depth, is an exponential variate, and the quantile is a smooth
//! function of it. Each stretch of depth gets a polynomial when a draw first lands there. Its nodes
//! need no root search: any point near the one wanted will do, with the depth that it turns out to
//! have. A stretch whose polynomial fails a check is left to exact inversion.

use buffon_core::transform;
use libm::exp;
use rand::Rng;

use crate::Value;
use crate::law::tails::Side;
use crate::special::polynomial::{CHEBYSHEV, evaluate, interpolate};
use crate::variates::block::{BLOCK, at_least, at_most, finite};

/// They reach to a tail of 1e-4.
const STRETCHES: usize = 18;
const WIDTH: f64 = 0.5;
const TOLERANCE: f64 = 1e-10;

pub(super) struct TailInverse<'a> {
    /// The tail whose depth is counted.
    pub side: Side,
    pub bounds: [f64; 2],
    /// That of `ln_tail`.
    pub rounding: f64,
    pub ln_tail: &'a dyn Fn(f64) -> f64,
    pub ln_density: &'a dyn Fn(f64) -> f64,
    /// The point at a depth.
    pub exact: &'a dyn Fn(f64) -> f64,
}

/// A point, and a polynomial for the distance from it in the depth's place in the stretch.
type Piece = (f64, [f64; 9]);

impl TailInverse<'_> {
    #[inline(never)]
    pub fn fill<V: Value>(&self, rng: &mut dyn Rng, out: &mut [V]) {
        let (mut pieces, mut depths) = ([None; STRETCHES], [0.0; BLOCK]);
        for block in out.chunks_mut(BLOCK) {
            transform::fill_exponential(rng, &mut depths[..block.len()]);
            for (slot, &depth) in block.iter_mut().zip(&depths) {
                let index = (depth * (1.0 / WIDTH)) as usize;
                let piece =
                    pieces.get_mut(index).map(|piece| piece.get_or_insert_with(|| self.fit(index)));
                let x = match piece {
                    Some(Some((start, curve))) => *start + evaluate(curve, place(depth, index)),
                    _ => (self.exact)(depth),
                };
                *slot = V::nearest(finite(at_most(at_least(x, self.bounds[0]), self.bounds[1])));
            }
        }
    }

    #[cold]
    fn fit(&self, index: usize) -> Option<Piece> {
        let depth_at = |node: f64| WIDTH * (index as f64 + 0.5 + 0.5 * node);
        let start = (self.exact)(depth_at(-1.0));
        let (mut x, mut nodes, mut distances, mut blur) = (start, [0.0; 9], [0.0; 9], 0.0);
        for i in 0..9 {
            let depth = -(self.ln_tail)(x);
            (nodes[i], distances[i]) = (place(depth, index), x - start);
            let slope = exp(-depth - (self.ln_density)(x));
            blur = f64::EPSILON * x.abs() / slope;
            x += self.side.sign()
                * slope
                * CHEBYSHEV.get(i + 1).map_or(0.0, |&next| depth_at(next) - depth);
        }
        let curve = interpolate(nodes, distances);
        let holds = |node: f64| {
            let error = (self.ln_tail)(start + evaluate(&curve, node)) + depth_at(node);
            error.abs() <= (0.5 * TOLERANCE + self.rounding + 4.0 * blur).min(1e-4)
        };
        [-0.2, 0.55, 1.0].into_iter().all(holds).then_some((start, curve))
    }
}

/// From -1 to 1 across the stretch.
#[inline(always)]
fn place(depth: f64, index: usize) -> f64 {
    depth * (2.0 / WIDTH) - (2 * index + 1) as f64
}
