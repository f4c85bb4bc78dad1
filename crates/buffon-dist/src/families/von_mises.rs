//! The von Mises distribution.

use super::prelude::*;
use crate::Cauchy;
use crate::search::roots::root_between;
use crate::special::bessel::scaled_i0;
use crate::special::marching::{falling_integral, integral};

/// The normal distribution of angles, with density in proportion to exp(concentration cos(x - mean)).
///
/// Its values lie within π of the mean, and its moments are those of that interval, not of the circle.
/// Draws follow Best and Fisher (1979), in a form that holds at any concentration.
///
/// ```
/// let heading = buffon_dist::VonMises::new(1.0, 4.0)?;
/// assert_eq!(heading.cdf(1.0), 0.5);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct VonMises {
    mean: f64,
    concentration: f64,
}

impl VonMises {
    /// In radians. A concentration of 0 gives the uniform distribution.
    ///
    /// # Errors
    /// Unless `mean` is within ±1e15, and `concentration` from 0 to 1e300.
    #[inline]
    pub fn new(mean: f64, concentration: f64) -> Result<Self, Error> {
        let check = Check("von_mises");
        check.that(mean.abs() <= 1e15, "mean", mean, "within ±1e15")?;
        check.shape_or_zero("concentration", concentration)?;
        Ok(Self { mean, concentration })
    }

    /// The log-density at the mean less that at `distance` from it.
    fn fall(&self, distance: f64) -> f64 {
        let sine = sin(0.5 * distance);
        2.0 * self.concentration * sine * sine
    }

    fn peak(&self) -> f64 {
        1.0 / (2.0 * PI * scaled_i0(self.concentration))
    }

    /// About the standard deviation.
    fn spread(&self) -> f64 {
        1.0 / sqrt(self.concentration + 0.3)
    }

    /// The mean of `f` of the distance from the mean, in units of the spread.
    fn mean_of(&self, f: &dyn Fn(f64) -> f64) -> f64 {
        let spread = self.spread();
        2.0 * self.peak()
            * spread
            * integral(1.0, PI / spread, 0.0, &|t| f(t) * exp(-self.fall(spread * t)))
    }

    /// The draw that a standard Cauchy variate proposes, or NaN if the exponential `e` rejects it.
    #[inline(always)]
    fn candidate(&self, cauchy: f64, e: f64) -> f64 {
        let twice = 2.0 * self.concentration;
        let least = 0.5 + 0.5 / (sqrt(1.0 + at_most(twice * twice, 1e300)) + twice);
        let tangent = sqrt(least / (least + twice)) * cauchy;
        let height = least + twice * tangent * (tangent / (1.0 + tangent * tangent));
        let angle = (2.0 * PI * short::half_turns(tangent.abs(), 1.0)).copysign(tangent);
        only_if(e >= short::bend(height), self.mean + angle)
    }
}

family! {
    VonMises::new(mean: f64, concentration: f64) -> Continuous,
    name: "von_mises",
    drawn_by: "rejection from a wrapped Cauchy",
    fitted_to: Angles,
    cases: "1 4; 0 0; -2 0.3; 3 700; 0 1e12",
}

impl Law for VonMises {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.mean - PI..=self.mean + PI
    }

    fn tails_within(&self, x: f64) -> Tails {
        /// π less its float.
        const ROUNDED_OFF: f64 = 1.224_646_799_147_353_2e-16;
        let (offset, distance) = (x - self.mean, (x - self.mean).abs().min(PI));
        if offset == 0.0 {
            return Tails::new(Side::Lower, 0.5);
        }
        let ln_f = |t: f64| -2.0 * self.concentration * sin(distance + 0.5 * t) * sin(0.5 * t);
        let guess = 2.0 / (self.concentration * sin(distance) + 1.0 / self.spread());
        let rest = falling_integral(guess, (PI - distance) + ROUNDED_OFF, 0.0, &ln_f);
        Tails::scaled(Side::of(offset), rest * self.peak(), -self.fall(distance))
    }

    fn invert(&self, level: Level) -> f64 {
        let centred = Self { mean: 0.0, ..*self };
        let z = gaussian::quantile(level) * self.spread();
        let (uniform, evaluate) =
            (PI * (1.0 - 2.0 * level.p), |x| (centred.careful_tails(x), centred.ln_density_at(x)));
        self.mean + root_between(level, -PI, PI, z.clamp(-uniform, uniform), evaluate)
    }

    fn moments(&self) -> Moments {
        (Some(self.mean), Some(self.mean_of(&|t| t * t) * self.spread() * self.spread()))
    }

    fn likeliest(&self) -> Option<f64> {
        (self.concentration > 0.0).then_some(self.mean)
    }

    fn higher_moments(&self) -> Moments {
        shape_from([0.0, self.mean_of(&|t| t * t), 0.0, self.mean_of(&|t| t * t * t * t)])
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(self.mean_of(&|t| self.fall(t * self.spread())) - log(self.peak()))
    }
}

impl DensityLaw for VonMises {
    fn ln_density_within(&self, x: f64) -> f64 {
        log(self.peak()) - self.fall(x - self.mean)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let sine = lanes::sin_cos_turns((x - self.mean) * (0.25 / PI)).0;
        only_if(
            is_between(x, self.mean - PI, self.mean + PI),
            -2.0 * self.concentration * sine * sine,
        )
    }

    fn ln_front(&self) -> f64 {
        log(self.peak())
    }
}

impl Sampler<f64> for VonMises {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        loop {
            let x = self.candidate(Cauchy::STANDARD.draw(rng), transform::exponential(rng));
            if !x.is_nan() {
                return x;
            }
        }
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let (this, cauchy) =
            (*self, |rng: &mut dyn Rng, out: &mut [f64]| Cauchy::STANDARD.draw_all(rng, out));
        fill_by_rejection(out, |block| {
            fill_from_two(
                rng,
                block,
                cauchy,
                Real::exponentials,
                #[inline(always)]
                move |c, e| this.candidate(c, e),
            )
        });
    }
}

#[cfg(feature = "alloc")]
impl VonMises {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (centre, per_turn) = (sample.mean, 0.5 / PI);
        let sine = sample.mean_of(
            #[inline(always)]
            move |x| lanes::sin_cos_turns((x - centre) * per_turn).0,
        );
        // One less the mean cosine, which keeps its digits when the angles are close together.
        let shortfall = |about: f64| {
            sample.mean_of(
                #[inline(always)]
                move |x| {
                    let sine = lanes::sin_cos_turns((x - about) * (0.5 * per_turn)).0;
                    2.0 * sine * sine
                },
            )
        };
        let mean = centre + atan2(sine, 1.0 - shortfall(centre));
        let lack = shortfall(mean).min(1.0 - 1e-9);
        let (length, reach) = (1.0 - lack, 2.0 * libm::asin(sqrt(0.5 * lack)));
        let concentration = length * (2.0 - length * length) / (lack * (1.0 + length));
        Plan::new([Location(mean, reach), Positive(concentration)])
            .like([mean - reach, mean + reach])
    }
}
