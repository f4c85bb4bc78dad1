//! Autocovariances by the fast Fourier transform (Cooley and Tukey 1965).
//!
//! The transform is written here, as FFT libraries choose kernels by CPU, which changes last bits.

use alloc::{vec, vec::Vec};
use core::f64::consts::TAU;

use crate::RunningMean;

type Complex = [f64; 2];

/// The autocovariance at each lag, with divisor `length`, averaged over the chains that lie end to
/// end in `draws`.
pub(super) fn mean_autocovariance(draws: &[f64], length: usize) -> Vec<f64> {
    let size = (2 * length).next_power_of_two();
    let roots: Vec<Complex> = (0..size / 2)
        .map(|step| libm::sincos(TAU * step as f64 / size as f64))
        .map(|(sin, cos)| [cos, -sin])
        .collect();
    let (mut power, mut signal) = (vec![[0.0; 2]; size], vec![[0.0; 2]; size]);
    // Two chains go in at once, as real and imaginary parts: the real part of the result is their sum.
    for pair in draws.chunks(2 * length) {
        signal.fill([0.0; 2]);
        for (part, chain) in pair.chunks(length).enumerate() {
            let mut moments = RunningMean::new();
            moments.push_all(chain);
            let mean = moments.mean().unwrap_or(0.0);
            signal.iter_mut().zip(chain).for_each(|(slot, x)| slot[part] = x - mean);
        }
        transform(&mut signal, &roots);
        power.iter_mut().zip(&signal).for_each(|(sum, [re, im])| sum[0] += re * re + im * im);
    }
    transform(&mut power, &roots);
    power[..length].iter().map(|lag| lag[0] / (size as f64 * draws.len() as f64)).collect()
}

fn transform(signal: &mut [Complex], roots: &[Complex]) {
    let size = signal.len();
    for index in 0..size {
        let mirrored = index.reverse_bits() >> (usize::BITS - size.ilog2());
        if index < mirrored {
            signal.swap(index, mirrored);
        }
    }
    for half in (0..size.ilog2()).map(|stage| 1 << stage) {
        for group in signal.chunks_exact_mut(2 * half) {
            let (evens, odds) = group.split_at_mut(half);
            let twiddles = roots.iter().step_by(size / (2 * half));
            for ((even, odd), [cos, sin]) in evens.iter_mut().zip(odds).zip(twiddles) {
                let (re, im) = (odd[0] * cos - odd[1] * sin, odd[0] * sin + odd[1] * cos);
                (*even, *odd) = ([even[0] + re, even[1] + im], [even[0] - re, even[1] - im]);
            }
        }
    }
}
