//! Coming down from a wall, where the log-density is so far below its peak that a trajectory would
//! diverge, or lose its energy in rounding.
//!
//! Only the signs of the gradient are used, and each coordinate's stride grows while its sign holds
//! (Riedmiller and Braun 1993), so neither the wall's steepness nor the units matter.

use super::Host;
use super::dynamics::Place;
use crate::coordinates::BOUNDLESS;

/// Trajectories cope with a fall of this much in energy, and of ten more for each coordinate.
const HARMLESS_FALL: f64 = 1e3;
/// The descent ends after this many trials that bring no great fall.
const PATIENCE: u32 = 60;
const MOST_TRIALS: u32 = 5000;

fn great_fall(size: usize) -> f64 {
    HARMLESS_FALL + 10.0 * size as f64
}

/// Moves `place` for as long as that brings great falls in energy, and says whether it did.
/// `strides` come as a guess at each coordinate's scale.
pub(super) fn descend(
    place: &mut Place,
    [best, trial]: [&mut Place; 2],
    strides: &mut [f64],
    host: &mut dyn Host,
) -> bool {
    let (size, mut idle, mut moved) = (strides.len(), 0, false);
    // A log-density near 0 is near its peak too, unless a large constant was added to it.
    if place.ln_density.abs() < 10.0 * great_fall(size) {
        return false;
    }
    best.copy_from(place);
    for _ in 0..MOST_TRIALS {
        let from = best.position.as_flattened().iter().zip(best.gradient.as_flattened());
        let to = &mut trial.position.as_flattened_mut()[..size];
        for ((to, (from, &slope)), stride) in to.iter_mut().zip(from).zip(&mut *strides) {
            *stride = stride.max(f64::EPSILON * from.abs()).min(BOUNDLESS);
            *to = if slope == 0.0 { *from } else { from + stride.copysign(slope) };
        }
        let gradient = &mut trial.gradient.as_flattened_mut()[..size];
        trial.ln_density = host.evaluate(to, gradient);
        let is_sound =
            trial.ln_density.is_finite() && gradient.iter().all(|slope| slope.is_finite());
        let is_better = is_sound && trial.ln_density >= best.ln_density;
        let slopes = best.gradient.as_flattened().iter().zip(&*gradient);
        let turned = |(before, after): (&f64, &f64)| before.signum() != after.signum();
        let none_turned = !is_sound || !slopes.clone().any(turned);
        for (stride, slopes) in strides.iter_mut().zip(slopes) {
            if turned(slopes) || (none_turned && !is_better) {
                *stride *= 0.4;
            } else if is_better && *slopes.0 != 0.0 {
                *stride *= 1.5;
            }
        }
        if is_better {
            core::mem::swap(best, trial);
        }
        if best.ln_density - place.ln_density > great_fall(size) {
            place.copy_from(best);
            (idle, moved) = (0, true);
        } else if idle == PATIENCE {
            break;
        }
        idle += 1;
    }
    moved
}
