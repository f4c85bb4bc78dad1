//! A model of the density on a short interval, which can be integrated in closed form.

use core::f64::consts::{FRAC_1_SQRT_2, LN_2};

use libm::{exp, log, pow};

use super::polynomial::{evaluate, interpolate};
use super::survey::refusal;
use crate::Error;
use crate::methods::peak::Probe;

/// -cos(π j / 8).
const NODES: [f64; 9] = {
    let [a, b, c] = [0.923_879_532_511_286_7, FRAC_1_SQRT_2, 0.382_683_432_365_089_8];
    [-1.0, -a, -b, -c, 0.0, c, b, a, 1.0]
};

/// The density, counted in a unit that keeps masses near 1.
#[derive(Clone, Copy)]
pub(super) struct Scaled<'a> {
    pub ln_density: &'a dyn Fn(f64) -> f64,
    pub ln_unit: f64,
}

impl Scaled<'_> {
    /// The density at `x`, times `length`.
    fn mass(&self, x: f64, length: f64) -> Result<f64, Error> {
        let ln = (self.ln_density)(x);
        let mass = exp(ln - self.ln_unit + log(length));
        match mass < 1e200 {
            true => Ok(mass),
            false if ln.is_nan() => Err(refusal(&(x, ln))),
            false => Err(Error::Unresolved { near: x }),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub start: f64,
    pub end: f64,
    pub mass: f64,
    /// An estimate of the error of the mass, which splitting the panel would reduce.
    pub error: f64,
    shape: Shape,
}

#[derive(Clone, Copy)]
enum Shape {
    Flat,
    /// The mass below t, where t runs from -1 to 1.
    Polynomial([f64; 10]),
    /// The mass within a distance of one end is in proportion to this power of the distance.
    Pole {
        at_start: bool,
        power: f64,
    },
}

impl Panel {
    /// By the trapezoid rule, for a gap too light or too narrow to need more.
    pub fn flat(density: Scaled<'_>, left: Probe<f64>, right: Probe<f64>) -> Self {
        let part = |ln: f64| 0.5 * exp(ln - density.ln_unit + log(right.0 - left.0));
        let mass = part(left.1) + part(right.1);
        Self { start: left.0, end: right.0, mass, error: 0.0, shape: Shape::Flat }
    }

    /// Interpolates at the Chebyshev points as they are once rounded, so that rounding adds no error
    /// where the floats are coarse.
    pub fn fit(density: Scaled<'_>, start: f64, end: f64) -> Result<Self, Error> {
        let width = end - start;
        let floats = width / spacing(start.abs().max(end.abs()));
        if floats < 64.0 {
            let (left, right) = (density.mass(start, width)?, density.mass(end, width)?);
            let error = if start.next_up() < end { 0.5 * (left - right).abs() } else { 0.0 };
            return Ok(Self { start, end, mass: 0.5 * (left + right), error, shape: Shape::Flat });
        }
        let points = NODES.map(|t| if t < 1.0 { start + width * (0.5 + 0.5 * t) } else { end });
        let mut values = [0.0; 9];
        for (value, x) in values.iter_mut().zip(points) {
            *value = 0.5 * density.mass(x, width)?;
        }
        let fitted = interpolate(points.map(|x| (x - start) / width * 2.0 - 1.0), values);
        let mut integral = [0.0; 10];
        for (power, coefficient) in fitted.into_iter().enumerate() {
            integral[power + 1] = coefficient / (power + 1) as f64;
        }
        integral[0] = -evaluate(&integral, -1.0);
        let mass = evaluate(&integral, 1.0);
        // Twice the last two Chebyshev coefficients, less what the logarithm's rounding explains.
        let noise = 4.0 * f64::EPSILON * (density.ln_unit - log(width)).abs() * mass;
        let error = (fitted[8].abs() / 64.0 + fitted[7].abs() / 32.0 - noise).max(0.0);
        Ok(Self { start, end, mass, error, shape: Shape::Polynomial(integral) })
    }

    /// The last thousand floats before a pole at `anchor`, if there is one, as a power law. They
    /// can hold far more mass than the error allowed. `room` is the signed distance to the next anchor.
    pub fn pole(density: Scaled<'_>, anchor: f64, room: f64) -> Result<Option<Self>, Error> {
        let reach = (1024.0 * spacing(anchor.abs())).max(libm::ldexp(1.0, -1000)).copysign(room);
        if 16.0 * reach.abs() > room.abs() {
            return Ok(None);
        }
        let points = [1.0, 2.0, 4.0, 8.0].map(|factor| anchor + factor * reach);
        let distances = points.map(|x| (x - anchor).abs());
        let heights = points.map(density.ln_density);
        let [near, middle, far] =
            [0, 1, 2].map(|i| (heights[i + 1] - heights[i]) / log(distances[i + 1] / distances[i]));
        if !(near < -1e-4 && (middle - near).abs() < -0.1 * near) {
            return Ok(None);
        }
        // A smooth factor adds to each exponent in proportion to the distance, which this removes.
        let [power, rival] = [1.0 + 2.0 * near - middle, 1.0 + 2.0 * middle - far];
        if power <= 1e-9 {
            return Err(Error::InfiniteMass { near: anchor });
        }
        let smooth_part = 1.0 - (middle - near) * LN_2 / (1.0 + power);
        let mass = density.mass(points[0], distances[0])? / power * smooth_part;
        let error = mass * (rival - power).abs() / power;
        let (start, end) = (anchor.min(points[0]), anchor.max(points[0]));
        Ok(Some(Self {
            start,
            end,
            mass,
            error,
            shape: Shape::Pole { at_start: room > 0.0, power },
        }))
    }

    /// The mass below `base + offset`, without rounding that sum.
    pub fn mass_below(&self, base: f64, offset: f64) -> f64 {
        let share = |distance: f64| (distance / (self.end - self.start)).clamp(0.0, 1.0);
        let from_start = share(base - self.start + offset);
        match &self.shape {
            Shape::Flat => self.mass * from_start,
            Shape::Polynomial(integral) => evaluate(integral, 2.0 * from_start - 1.0),
            Shape::Pole { at_start: true, power } => self.mass * pow(from_start, *power),
            Shape::Pole { power, .. } => {
                self.mass * (1.0 - pow(share(self.end - base - offset), *power))
            }
        }
    }
}

/// The distance from a magnitude to the next float.
fn spacing(magnitude: f64) -> f64 {
    magnitude.next_up() - magnitude
}
