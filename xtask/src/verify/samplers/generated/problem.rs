//! Random mixtures at any location and scale, whose functions and truncated moments have formulas.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use buffon_dist::*;
use libm::{erfc, exp, log, pow};

use super::{Dice, Moments, close};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Normal,
    /// On (0, 1).
    Uniform,
    Exponential,
    /// From 1, with this tail index.
    Pareto(f64),
}

impl Shape {
    /// The integrals of 1, z and z² against the density, above `z`. Where one is infinite, this is
    /// off by that infinite constant, so that differences are still right.
    fn above(self, z: f64) -> [f64; 3] {
        match self {
            Self::Normal => {
                let z = z.clamp(-50.0, 50.0);
                let (tail, height) =
                    (0.5 * erfc(z * FRAC_1_SQRT_2), exp(-0.5 * z * z) / TAU.sqrt());
                [tail, height, tail + z * height]
            }
            Self::Uniform => [1.0, 2.0, 3.0].map(|n| (1.0 - pow(z.clamp(0.0, 1.0), n)) / n),
            Self::Exponential => {
                let z = z.clamp(0.0, 800.0);
                [1.0, z + 1.0, z * z + 2.0 * z + 2.0].map(|factor| factor * exp(-z))
            }
            Self::Pareto(index) => {
                [0.0, 1.0, 2.0].map(|n| index / (index - n) * pow(z.max(1.0), n - index))
            }
        }
    }
}

/// `loc + scale · Z`.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub shape: Shape,
    pub loc: f64,
    pub scale: f64,
    pub weight: f64,
}

impl Part {
    /// A normal whose sd and distance from zero are each between 1e-6 and 1e6.
    pub fn anywhere(dice: &mut Dice) -> Self {
        let (loc, scale) = (dice.sign() * dice.magnitude(-6.0, 6.0), dice.magnitude(-6.0, 6.0));
        Self { shape: Shape::Normal, loc, scale, weight: 1.0 }
    }

    pub fn score(&self, x: f64) -> f64 {
        (x - self.loc) / self.scale
    }

    /// Where the density is highest.
    pub fn mode(&self) -> f64 {
        self.loc + self.scale * f64::from(matches!(self.shape, Shape::Pareto(_)))
    }

    pub fn build(&self) -> Result<Affine<AnyContinuous>, Error> {
        let standard = match self.shape {
            Shape::Normal => AnyContinuous::new(Normal::new(0.0, 1.0)?),
            Shape::Uniform => AnyContinuous::new(Uniform::new(0.0, 1.0)?),
            Shape::Exponential => AnyContinuous::new(Exponential::new(1.0)?),
            Shape::Pareto(index) => AnyContinuous::new(Pareto::new(1.0, index)?),
        };
        Affine::new(standard, self.loc, self.scale)
    }
}

/// A mixture, conditioned on lying between two bounds.
#[derive(Clone, Debug)]
pub struct Problem {
    pub parts: Vec<Part>,
    pub bounds: [f64; 2],
}

impl Problem {
    pub fn whole(parts: Vec<Part>) -> Self {
        Self { parts, bounds: [f64::NEG_INFINITY, f64::INFINITY] }
    }

    /// Up to four parts, from overlapping to a thousand scales apart.
    pub fn mixture(dice: &mut Dice) -> Self {
        let around = Part::anywhere(dice);
        let count = 1 + dice.up_to(3);
        let part = |_| {
            // Tail indices keep clear of 1 and 2, where a moment is just about to exist.
            let index = dice.up_to(3) as f64 + dice.between(0.3, 0.9);
            let shapes = [Shape::Uniform, Shape::Exponential, Shape::Pareto(index)];
            Part {
                shape: *shapes.get(dice.up_to(5) as usize).unwrap_or(&Shape::Normal),
                loc: around.loc + dice.sign() * around.scale * dice.magnitude(-1.0, 3.0),
                scale: around.scale * dice.magnitude(-1.0, 1.0),
                weight: dice.magnitude(-3.0, 0.0),
            }
        };
        Self::whole((0..count).map(part).collect())
    }

    /// A mixture with each side cut or not, inside a part or in a gap, and some mass left.
    pub fn truncated(dice: &mut Dice) -> Self {
        loop {
            let mut problem = Self::mixture(dice);
            let whole = problem.integrals(problem.bounds, 0.0)[0];
            for side in 0..2 {
                let part = problem.parts[dice.up_to(problem.parts.len() as u64 - 1) as usize];
                if dice.up_to(3) > 0 {
                    problem.bounds[side] = part.loc + part.scale * dice.between(-4.0, 6.0);
                }
            }
            if problem.integrals(problem.bounds, 0.0)[0] > 1e-3 * whole {
                return problem;
            }
        }
    }

    /// The mixture before truncation.
    pub fn build(&self) -> Result<Mixture<Affine<AnyContinuous>>, Error> {
        let pairs = self.parts.iter().map(|part| Ok((part.build()?, part.weight)));
        Mixture::new(pairs.collect::<Result<Vec<_>, Error>>()?)
    }

    /// The weighted integrals of 1, x - `centre` and its square between two points.
    fn integrals(&self, ends: [f64; 2], centre: f64) -> [f64; 3] {
        self.parts.iter().fold([0.0; 3], |sums, part| {
            let [from, to] = ends.map(|x| part.shape.above(part.score(x)));
            let [mass, first, second] = [0, 1, 2].map(|order| from[order] - to[order]);
            let (shift, scale) = (part.loc - centre, part.scale);
            let square = scale * scale * second + shift * (2.0 * scale * first + shift * mass);
            let terms = [mass, scale * first + shift * mass, square];
            [0, 1, 2].map(|order| sums[order] + part.weight * terms[order])
        })
    }

    pub fn cdf(&self, x: f64) -> f64 {
        let [low, high] = self.bounds;
        self.integrals([low, x.clamp(low, high)], 0.0)[0] / self.integrals(self.bounds, 0.0)[0]
    }

    pub fn ln_share_kept(&self) -> f64 {
        let whole: f64 = self.parts.iter().map(|part| part.weight).sum();
        log(self.integrals(self.bounds, 0.0)[0] / whole)
    }

    pub fn moments(&self) -> Moments {
        let about = |centre: f64| {
            let [mass, first, second] = self.integrals(self.bounds, centre);
            (centre + first / mass, second / mass - (first / mass) * (first / mass))
        };
        let (mean, _) = about(self.parts[0].loc);
        [mean, about(mean).1].map(|moment| Some(moment).filter(|moment| moment.is_finite()))
    }

    /// The least scale of a part.
    pub fn narrowest(&self) -> f64 {
        self.parts.iter().map(|part| part.scale).fold(f64::MAX, f64::min)
    }

    /// A few floats, where the mass is.
    pub fn blur(&self) -> f64 {
        let reach = |part: &Part| part.loc.abs() + part.scale;
        4.0 * f64::EPSILON * self.parts.iter().map(reach).fold(0.0, f64::max)
    }

    /// `p` is the true probability at `x`, to within `error` and the rounding of `x`.
    pub fn has_level(&self, name: &str, x: f64, p: f64, error: f64) -> anyhow::Result<()> {
        let blur = self.blur() + 4.0 * f64::EPSILON * x.abs();
        let (low, high) = (self.cdf(x - blur), self.cdf(x + blur));
        close(&format!("{name}, at {x:?},"), p, low.midpoint(high), error + 0.5 * (high - low))
    }

    /// `law` has this distribution function and its inverses, to within `error` in probability.
    pub fn is_followed_by(
        &self,
        law: &dyn Univariate<Value = f64>,
        levels: Vec<f64>,
        error: f64,
    ) -> anyhow::Result<()> {
        for p in levels {
            let x = law.quantile(p)?;
            self.has_level("the quantile's level", x, p, error)?;
            self.has_level("the upper quantile's level", law.isf(1.0 - p)?, p, error)?;
            self.has_level("cdf", x, law.cdf(x), error)?;
        }
        Ok(())
    }
}
