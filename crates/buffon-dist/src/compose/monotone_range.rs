//! The stretch of the line on which a map is monotone.
//!
//! A map such as x² or 1 / x turns somewhere, which does no harm if the distribution has no mass
//! there. The map is followed outwards from the median: through the mass, where a turn is an error,
//! and then on to the end of the support, where a turn only ends the stretch.

use super::base::inverse_of;
use crate::law::tails::Side;
use crate::search::peak::{Probe, climb};
use crate::traits::value::Ordered;
use crate::variates::block::finite;
use crate::{Continuous, Error};

/// The tails at which the mass is visited. Beyond the last there counts as being none.
const LEVELS: [f64; 12] = [0.4, 0.3, 0.2, 0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12];
/// The steps from one of those quantiles to the next.
const STEPS: u32 = 16;

/// The lower and the upper end of the stretch, each with its image.
pub(super) fn monotone_range(
    base: &dyn Continuous,
    map: &dyn Fn(f64) -> f64,
) -> Result<[Probe<f64>; 2], Error> {
    let [left, median, right] = [0.25, 0.5, 0.75].map(|p| finite(inverse_of(base, Side::Lower, p)));
    let [first, image, last] = [left, median, right].map(map);
    if !image.is_finite() {
        return Err(Error::Function {
            name: "map",
            point: median,
            value: image,
            allowed: "finite",
        });
    }
    // Where the quartiles have one image, the far tails may still tell the direction.
    let far = |side| map(finite(inverse_of(base, side, 1e-12)));
    let rises = if first == last { far(Side::Lower) < far(Side::Upper) } else { first < last };
    let rounding = 1e-9 * finite(last - first).abs();
    let follow = |side: Side| -> Result<Probe<f64>, Error> {
        let sign = if rises { side.sign() } else { -side.sign() };
        let start = (median, sign * image);
        let mut walk = Walk { map, sign, rounding, previous: start, best: start };
        walk.through_mass(base, side)?;
        let (x, height) = walk.onwards(base, side, median);
        Ok((x, sign * height))
    };
    Ok([follow(Side::Lower)?, follow(Side::Upper)?])
}

/// A walk in one direction, along which the map times `sign` should rise.
struct Walk<'a> {
    map: &'a dyn Fn(f64) -> f64,
    sign: f64,
    /// How far rounding may take an image out of order.
    rounding: f64,
    previous: Probe<f64>,
    best: Probe<f64>,
}

impl Walk<'_> {
    /// Moves to `x`, unless the map is NaN or out of order there.
    fn step_to(&mut self, x: f64) -> bool {
        let height = self.sign * (self.map)(x);
        let slack = self.rounding + 1e-14 * finite(self.best.1).abs();
        let in_order = height >= self.best.1 - slack;
        if in_order && x != self.best.0 {
            (self.previous, self.best) = (self.best, (x, height.max(self.best.1)));
        }
        in_order
    }

    fn through_mass(&mut self, base: &dyn Continuous, side: Side) -> Result<(), Error> {
        let end = inverse_of(base, side, 0.0);
        for level in LEVELS {
            let (from, to) = (self.best.0, finite(inverse_of(base, side, level)));
            for step in 1..=STEPS {
                let share = f64::from(step) / f64::from(STEPS);
                let x = if step < STEPS { from.moved_by(share * from.gap_to(to)) } else { to };
                // A formula may have a limit but no value at the end of the support.
                if !self.step_to(x) && x != end {
                    let (value, allowed) = ((self.map)(x), "in order with its other values");
                    return Err(Error::Function { name: "map", point: x, value, allowed });
                }
            }
        }
        Ok(())
    }

    /// Doubles the distance from the median, up to the end of the support or to a turn.
    fn onwards(mut self, base: &dyn Continuous, side: Side, median: f64) -> Probe<f64> {
        let (least, greatest) = base.support().into_inner();
        let end = if side == Side::Lower { least } else { greatest };
        let mut distance = (self.best.0 - median).abs().max(f64::MIN_POSITIVE);
        while self.best.0 != end {
            distance *= 2.0;
            let x = (median + side.sign() * distance).clamp(least, greatest);
            if !self.step_to(x) {
                return if x.is_finite() { self.turn_before(x) } else { self.best };
            }
        }
        self.best
    }

    /// The extreme of the map, short of a point at which it is out of order.
    fn turn_before(&self, x: f64) -> Probe<f64> {
        let height = |x: f64| (self.sign * (self.map)(x)).max(f64::NEG_INFINITY);
        let mut around = [self.previous, self.best, (x, height(x))];
        if x < self.best.0 {
            around.reverse();
        }
        let top = climb(around, 0.0, height);
        // Most maps turn at zero, which a search only comes near.
        let zero = 0.0_f64.copysign(self.previous.0);
        let turns_at_zero = (around[0].0..=around[2].0).contains(&zero) && height(zero) >= top.1;
        if turns_at_zero { (zero, height(zero)) } else { top }
    }
}
