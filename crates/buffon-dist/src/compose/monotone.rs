//! A distribution under a monotone map, by the change of variables.

use core::fmt::Debug;
use core::ops::RangeInclusive;

use rand::Rng;

use super::base::{inverse_of, tails_of};
use super::moments;
use super::monotone_range::monotone_range;
use crate::custom::debug_fields;
use crate::law::face::univariate;
use crate::law::tails::{Level, Side, Tails};
use crate::law::{Law, Moments};
use crate::traits::value::within;
use crate::variates::block::finite;
use crate::{BulkSample, Continuous, Density, Distribution, Error};

/// The distribution of g(X), for a g that strictly rises or falls where X has its mass, with its
/// density and all its functions. For draws alone, rand's `Distribution::map` is enough.
///
/// ```
/// use buffon_dist::{Continuous, LogNormal, Monotone, Normal};
///
/// let lognormal = Monotone::new(Normal::new(0.0, 1.0)?, f64::exp, f64::ln, |x| x)?;
/// assert!((lognormal.pdf(2.0) - LogNormal::new(0.0, 1.0)?.pdf(2.0)).abs() < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Monotone<D, G, H, S> {
    base: D,
    map: G,
    inverse: H,
    ln_slope: S,
    rises: bool,
    /// Where the map is monotone, and the image of that.
    domain: [f64; 2],
    ends: [f64; 2],
}

impl<D: Continuous, G: Fn(f64) -> f64, H: Fn(f64) -> f64, S: Fn(f64) -> f64> Monotone<D, G, H, S> {
    /// From g, its inverse, and ln |g′(x)| as a function of x.
    ///
    /// # Errors
    /// When the map is NaN or turns within the mass of `base`, out to tails of 1e-12, or when the
    /// inverse or the slope does not belong to it. They are checked at some points, and trusted
    /// elsewhere. Further out the map may turn, and the support then ends there.
    pub fn new(base: D, map: G, inverse: H, ln_slope: S) -> Result<Self, Error> {
        let [(from, a), (to, b)] = monotone_range(&base, &map)?;
        let refuse =
            |name, point, value, allowed| Err(Error::Function { name, point, value, allowed });
        let points = [0.2, 0.37, 0.5, 0.71, 0.9].map(|p| finite(inverse_of(&base, Side::Lower, p)));

        // Two points, since a correct map may have a kink or be flat to rounding at one.
        let probes = [1, 3].map(|i| (points[i], 1e-5 * (points[i + 1] - points[i - 1])));
        let disagrees = |wrong: &dyn Fn(f64, f64, f64) -> bool| {
            probes.iter().all(|&(x, step)| {
                let (run, rise) = ((x + step) - x, (map(x + step) - map(x)).abs());
                run > 1e-12 * x.abs() && rise > 1e-12 * map(x).abs() && wrong(x, run, rise)
            })
        };
        let (x, y) = (points[1], map(points[1]));
        if disagrees(&|x, run, _| !((inverse(map(x)) - x).abs() < run)) {
            return refuse("inverse", y, inverse(y), "the point that the map takes there");
        } else if disagrees(&|x, run, rise| !((libm::log(rise / run) - ln_slope(x)).abs() < 0.01)) {
            return refuse("log-slope", x, ln_slope(x), "that of the map");
        }
        let (rises, ends) = (a < b, [a.min(b), a.max(b)]);
        Ok(Self { base, map, inverse, ln_slope, rises, domain: [from, to], ends })
    }

    fn image(&self, x: f64) -> f64 {
        let y = (self.map)(within(x, self.domain[0], self.domain[1]));
        finite(within(y, self.ends[0], self.ends[1]))
    }
}

impl<D: Continuous, G: Fn(f64) -> f64, H: Fn(f64) -> f64, S: Fn(f64) -> f64> Law
    for Monotone<D, G, H, S>
{
    type Point = f64;

    fn bounds(&self) -> RangeInclusive<f64> {
        self.ends[0]..=self.ends[1]
    }

    fn tails_within(&self, y: f64) -> Tails {
        let tails = tails_of(&self.base, (self.inverse)(y));
        if self.rises { tails } else { tails.mirrored() }
    }

    fn invert(&self, level: Level) -> f64 {
        let level = if self.rises { level } else { level.mirrored() };
        self.image(inverse_of(&self.base, level.side, level.p))
    }

    fn moments(&self) -> Moments {
        let [lower, upper] = moments::cut_ends(&self.base, [true; 2]);
        let cut = if self.rises { [lower, upper] } else { [upper, lower] };
        // The inverse rounds each point to one of the base's floats.
        let [low, high] = [0.25, 0.75].map(|p| inverse_of(&self.base, Side::Lower, p));
        let noise = 0.25 * f64::EPSILON * low.abs().max(high.abs()) / (high - low);
        moments::numerical(self, &|y| self.tails(y), cut, if noise < 1.0 { noise } else { 0.0 })
    }
}

impl<D, G, H, S> Distribution<f64> for Monotone<D, G, H, S>
where
    D: Continuous + Distribution<f64>,
    G: Fn(f64) -> f64,
    H: Fn(f64) -> f64,
    S: Fn(f64) -> f64,
{
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.image(self.base.sample(rng))
    }
}

impl<D, G, H, S> BulkSample<f64> for Monotone<D, G, H, S>
where
    D: Continuous + BulkSample<f64>,
    G: Fn(f64) -> f64,
    H: Fn(f64) -> f64,
    S: Fn(f64) -> f64,
{
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.base.fill(rng, out);
        out.iter_mut().for_each(|x| *x = self.image(*x));
    }
}

impl<D: Continuous, G: Fn(f64) -> f64, H: Fn(f64) -> f64, S: Fn(f64) -> f64> Density<f64>
    for Monotone<D, G, H, S>
{
    fn ln_density(&self, &y: &f64) -> f64 {
        if !self.bounds().contains(&y) {
            return if y.is_nan() { y } else { f64::NEG_INFINITY };
        }
        let x = (self.inverse)(y);
        let ln_density = self.base.ln_pdf(x) - (self.ln_slope)(x);
        // At an end, a density and a slope that both vanish leave nothing to go by.
        if ln_density.is_nan() && self.ends.contains(&y) { f64::NEG_INFINITY } else { ln_density }
    }
}

univariate!([D: Continuous, G: Fn(f64) -> f64, H: Fn(f64) -> f64, S: Fn(f64) -> f64] Monotone<D, G, H, S> => f64);

impl<D: Continuous, G: Fn(f64) -> f64, H: Fn(f64) -> f64, S: Fn(f64) -> f64> Continuous
    for Monotone<D, G, H, S>
{
    fn ln_pdf(&self, x: f64) -> f64 {
        self.ln_density(&x)
    }
}

debug_fields!(Monotone<D: Debug, G, H, S>: base, rises);
