//! A model of the density on a short interval, which can be integrated in closed form.

use core::f64::consts::LN_2;

use libm::{exp, log, pow};

use super::survey::refusal;
use crate::Error;
use crate::search::peak::Probe;
use crate::special::polynomial::{CHEBYSHEV, antiderivative, evaluate, interpolate, roughness};
use crate::special::quadrature::short_integral;

/// The density, counted in a unit that keeps masses near 1.
#[derive(Clone, Copy)]
pub(super) struct Scaled<'a> {
    pub ln_density: &'a dyn Fn(f64) -> f64,
    pub ln_unit: f64,
}

impl Scaled<'_> {
    /// The density at `x`, times `length`.
    fn mass(&self, x: f64, length: f64) -> Result<f64, Error> {
        self.mass_at((x, (self.ln_density)(x)), length)
    }

    /// The share of a mass over `length` that the rounding of its logarithm explains.
    fn noise(&self, length: f64) -> f64 {
        4.0 * f64::EPSILON * (self.ln_unit - log(length)).abs()
    }

    fn mass_at(&self, (x, ln): Probe<f64>, length: f64) -> Result<f64, Error> {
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
    /// Its coefficients are found again when needed, since they would not fit a small chip's heap.
    Polynomial,
    /// The mass within a distance of one end is in proportion to this power of the distance.
    Pole {
        at_start: bool,
        power: f64,
    },
}

/// A panel that can be evaluated.
#[derive(Clone, Copy)]
pub(super) struct Curve {
    pub panel: Panel,
    /// For a polynomial, the mass below t, where t runs from -1 to 1.
    integral: [f64; 10],
}

impl Panel {
    /// By the trapezoid rule, for a gap too light or too narrow to need more.
    pub fn flat(density: Scaled<'_>, left: Probe<f64>, right: Probe<f64>) -> Self {
        let part = |ln: f64| 0.5 * exp(ln - density.ln_unit + log(right.0 - left.0));
        let mass = part(left.1) + part(right.1);
        Self { start: left.0, end: right.0, mass, error: 0.0, shape: Shape::Flat }
    }

    pub fn fit(density: Scaled<'_>, start: f64, end: f64) -> Result<Self, Error> {
        Curve::fit(density, start, end).map(|curve| curve.panel)
    }

    pub fn curve(self, density: Scaled<'_>) -> Curve {
        let is_polynomial = matches!(self.shape, Shape::Polynomial);
        // The same fit has succeeded before.
        let fitted =
            is_polynomial.then(|| Curve::fit(density, self.start, self.end).ok()).flatten();
        Curve { panel: self, integral: fitted.map_or([0.0; 10], |curve| curve.integral) }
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

    /// One panel for this and the `next`, if that errs by no more than `allowance`.
    pub fn joined(
        &self,
        next: &Self,
        density: Scaled<'_>,
        allowance: f64,
    ) -> Result<Option<Self>, Error> {
        let both = Self::fit(density, self.start, next.end)?;
        let noise = density.noise(both.end - both.start) * both.mass;
        let change = (both.mass - self.mass - next.mass).abs() - noise;
        Ok((both.error.max(change) <= allowance).then_some(both))
    }

    fn is_rough(&self) -> bool {
        matches!(self.shape, Shape::Flat) && has_room(self.start, self.end)
    }
}

impl Curve {
    /// Interpolates at the Chebyshev points as they are once rounded, so that rounding adds no error
    /// where the floats are coarse.
    fn fit(density: Scaled<'_>, start: f64, end: f64) -> Result<Self, Error> {
        let width = end - start;
        if !has_floats(start, end) {
            let (left, right) = (density.mass(start, width)?, density.mass(end, width)?);
            let error = if start.next_up() < end { 0.5 * (left - right).abs() } else { 0.0 };
            let panel = Panel { start, end, mass: 0.5 * (left + right), error, shape: Shape::Flat };
            return Ok(Self { panel, integral: [0.0; 10] });
        }
        let points = CHEBYSHEV.map(|t| if t < 1.0 { start + width * (0.5 + 0.5 * t) } else { end });
        let mut values = [0.0; 9];
        for (value, x) in values.iter_mut().zip(points) {
            *value = 0.5 * density.mass(x, width)?;
        }
        let fitted = interpolate(points.map(|x| (x - start) / width * 2.0 - 1.0), values);
        let integral = antiderivative(&fitted);
        let mass = evaluate(&integral, 1.0);
        let error = (roughness(&fitted) - density.noise(width) * mass).max(0.0);
        Ok(Self { panel: Panel { start, end, mass, error, shape: Shape::Polynomial }, integral })
    }

    /// Whether a value inside shows an error of more than `allowance`, beyond the known one.
    pub fn is_contradicted(
        &self,
        density: Scaled<'_>,
        probe: Probe<f64>,
        allowance: f64,
    ) -> Result<bool, Error> {
        let width = self.panel.end - self.panel.start;
        let expected = match &self.panel.shape {
            Shape::Polynomial => {
                let slopes: [f64; 9] =
                    core::array::from_fn(|n| (n + 1) as f64 * self.integral[n + 1]);
                2.0 * evaluate(&slopes, (probe.0 - self.panel.start) / width * 2.0 - 1.0)
            }
            // A formula may break down where the survey saw no mass.
            Shape::Flat if self.panel.is_rough() && probe.1.is_finite() => self.panel.mass,
            _ => return Ok(false),
        };
        let excess = (density.mass_at(probe, width)? - expected).abs() - allowance;
        Ok(excess > 0.0
            && excess > 32.0 * (self.panel.error + density.noise(width) * self.panel.mass))
    }

    /// The integrals of x - `centre` and of its square from `start` to `end`, by parts. A flat panel
    /// or a part of one is fitted first, since a mass that does not matter may have moments that do.
    pub fn moments_about(
        &self,
        density: Scaled<'_>,
        centre: f64,
        [start, end]: [f64; 2],
    ) -> [f64; 2] {
        if self.panel.mass == 0.0 {
            return [0.0; 2];
        }
        let is_part = start > self.panel.start || end < self.panel.end;
        let fitted = (is_part || self.panel.is_rough())
            .then(|| Self::fit(density, start, end).ok())
            .flatten();
        let Some(curve) = fitted.as_ref().or((!is_part).then_some(self)) else { return [0.0; 2] };
        let (width, offset) = (end - start, start - centre);
        let above = |distance: f64| curve.panel.mass - curve.mass_below(start, distance);
        [
            curve.panel.mass * offset + short_integral(width, above),
            curve.panel.mass * offset * offset
                + short_integral(width, |d| 2.0 * above(d) * (offset + d)),
        ]
    }

    /// The mass below `base + offset`, without rounding that sum.
    pub fn mass_below(&self, base: f64, offset: f64) -> f64 {
        let share =
            |distance: f64| (distance / (self.panel.end - self.panel.start)).clamp(0.0, 1.0);
        let from_start = share(base - self.panel.start + offset);
        match &self.panel.shape {
            Shape::Flat => self.panel.mass * from_start,
            Shape::Polynomial => evaluate(&self.integral, 2.0 * from_start - 1.0),
            Shape::Pole { at_start: true, power } => self.panel.mass * pow(from_start, *power),
            Shape::Pole { power, .. } => {
                self.panel.mass * (1.0 - pow(share(self.panel.end - base - offset), *power))
            }
        }
    }
}

/// Whether points inside can say more than the ends do.
pub(super) fn has_room(start: f64, end: f64) -> bool {
    has_floats(start, end) && end - start > 1e-300
}

/// Whether there are floats enough inside for a polynomial.
fn has_floats(start: f64, end: f64) -> bool {
    (end - start) / spacing(start.abs().max(end.abs())) >= 64.0
}

/// The distance from a magnitude to the next float.
fn spacing(magnitude: f64) -> f64 {
    magnitude.next_up() - magnitude
}
