//! Multiplies factors and sums the product onto others, a cache-sized piece at a time, so that the
//! whole product is never stored.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::math;

use crate::problem::Factor;

/// The most entries in a piece, unless one variable alone has more states.
const PIECE: usize = 512;

/// How a factor holds its values.
pub(crate) trait Scale {
    const ZERO: f64;
    const ONE: f64;
    fn times(a: f64, b: f64) -> f64;
    fn over(a: f64, b: f64) -> f64;
    fn plus(a: f64, b: f64) -> f64;
    fn ln(a: f64) -> f64;
    fn plain(a: f64) -> f64;
}

/// Values as they are: fast, but a long product underflows.
pub(crate) struct Linear;

impl Scale for Linear {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;

    fn times(a: f64, b: f64) -> f64 {
        a * b
    }

    fn over(a: f64, b: f64) -> f64 {
        a / b
    }

    fn plus(a: f64, b: f64) -> f64 {
        a + b
    }

    fn ln(a: f64) -> f64 {
        math::ln(a)
    }

    fn plain(a: f64) -> f64 {
        a
    }
}

/// Values as their logarithms.
pub(crate) struct Logarithmic;

impl Scale for Logarithmic {
    const ZERO: f64 = f64::NEG_INFINITY;
    const ONE: f64 = 0.0;

    fn times(a: f64, b: f64) -> f64 {
        a + b
    }

    fn over(a: f64, b: f64) -> f64 {
        a - b
    }

    fn plus(a: f64, b: f64) -> f64 {
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        if low == Self::ZERO { high } else { high + libm::log1p(math::exp(low - high)) }
    }

    fn ln(a: f64) -> f64 {
        a
    }

    fn plain(a: f64) -> f64 {
        math::exp(a)
    }
}

/// Where the entries of a piece lie in a factor, from the place of its first entry.
enum Layout {
    Constant,
    Contiguous,
    Scattered(Vec<u32>),
}

/// Follows a walk over a scope through one factor.
struct Cursor {
    start: usize,
    layout: Layout,
    /// The factor's stride for each variable that is constant within a piece.
    strides: Vec<usize>,
}

impl Cursor {
    fn new(factor: &Factor, outer: &[usize], inner: &[usize], sizes: &[usize]) -> Self {
        let stride = |variable: usize| {
            factor.strides(sizes).find(|&(v, _)| v == variable).map_or(0, |(_, stride)| stride)
        };
        let layout = if inner.iter().all(|variable| !factor.scope.contains(variable)) {
            Layout::Constant
        } else if factor.scope.ends_with(inner) {
            Layout::Contiguous
        } else {
            let mut offsets = Vec::with_capacity(inner.iter().map(|&v| sizes[v]).product());
            offsets.push(0);
            for &variable in inner.iter().rev() {
                let (length, stride) = (offsets.len(), stride(variable));
                for state in 1..sizes[variable] {
                    offsets.extend_from_within(..length);
                    offsets[state * length..]
                        .iter_mut()
                        .for_each(|at| *at += (state * stride) as u32);
                }
            }
            Layout::Scattered(offsets)
        };
        Self { start: 0, layout, strides: outer.iter().map(|&variable| stride(variable)).collect() }
    }

    fn multiply<S: Scale>(&self, factor: &Factor, piece: &mut [f64]) {
        let values = &factor.values[self.start..];
        let scale = |(entry, value): (&mut f64, f64)| *entry = S::times(*entry, value);
        match &self.layout {
            Layout::Constant => {}
            Layout::Contiguous => piece.iter_mut().zip(values.iter().copied()).for_each(scale),
            Layout::Scattered(offsets) => {
                piece.iter_mut().zip(offsets.iter().map(|&at| values[at as usize])).for_each(scale);
            }
        }
    }

    fn accumulate<S: Scale>(&self, factor: &mut Factor, piece: &[f64]) {
        let values = &mut factor.values[self.start..];
        let add = |(sum, &entry): (&mut f64, &f64)| *sum = S::plus(*sum, entry);
        match &self.layout {
            Layout::Constant => {
                let mut sums = [S::ZERO; 8];
                let (groups, rest) = piece.as_chunks::<8>();
                groups.iter().for_each(|group| sums.iter_mut().zip(group).for_each(add));
                sums.iter().chain(rest).for_each(|sum| add((&mut values[0], sum)));
            }
            Layout::Contiguous => values.iter_mut().zip(piece).for_each(add),
            Layout::Scattered(offsets) => {
                offsets
                    .iter()
                    .zip(piece)
                    .for_each(|(&at, entry)| add((&mut values[at as usize], entry)));
            }
        }
    }
}

/// Adds the product of `inputs`, summed over the other variables of `scope`, to each of `outputs`.
pub(crate) fn contract<S: Scale>(
    scope: &[usize],
    sizes: &[usize],
    inputs: &[&Factor],
    outputs: &mut [Factor],
) {
    let (mut split, mut length) = (scope.len(), 1);
    while split > 0 && (length == 1 || length * sizes[scope[split - 1]] <= PIECE) {
        split -= 1;
        length *= sizes[scope[split]];
    }
    let (outer, inner) = scope.split_at(split);
    let factors = inputs.iter().copied().chain(&*outputs);
    let mut cursors: Vec<_> = factors.map(|f| Cursor::new(f, outer, inner, sizes)).collect();
    let mut piece = vec![S::ONE; length];
    let mut states = vec![0; split];
    loop {
        let (reading, writing) = cursors.split_at(inputs.len());
        let sources = || reading.iter().zip(inputs);
        let constants = sources().filter(|(cursor, _)| matches!(cursor.layout, Layout::Constant));
        let constant = constants.fold(S::ONE, |so_far, (c, f)| S::times(so_far, f.values[c.start]));
        if constant != S::ZERO {
            piece.fill(constant);
            sources().for_each(|(cursor, factor)| cursor.multiply::<S>(factor, &mut piece));
            for (cursor, factor) in writing.iter().zip(&mut *outputs) {
                cursor.accumulate::<S>(factor, &piece);
            }
        }

        let Some(moving) = (0..split).rfind(|&i| states[i] + 1 < sizes[outer[i]]) else { return };
        for cursor in &mut cursors {
            let back: usize = (moving + 1..split).map(|i| states[i] * cursor.strides[i]).sum();
            cursor.start = cursor.start + cursor.strides[moving] - back;
        }
        states[moving] += 1;
        states[moving + 1..].fill(0);
    }
}

/// The product of `inputs` over `scope`, summed onto `kept`.
pub(crate) fn product<S: Scale>(
    scope: &[usize],
    sizes: &[usize],
    inputs: &[&Factor],
    kept: &[usize],
) -> Factor {
    let mut output = [Factor::filled(kept.into(), sizes, S::ZERO)];
    contract::<S>(scope, sizes, inputs, &mut output);
    let [output] = output;
    output
}
