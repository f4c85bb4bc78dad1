//! The normal-inverse Gaussian distribution.

use super::prelude::*;
use crate::search::roots::root_between;
use crate::special::bessel::scaled_k1;
use crate::special::marching::falling_integral;
use crate::{InverseGaussian, InverseGaussianF32};

/// Barndorff-Nielsen's (1997) normal-inverse Gaussian distribution, with location 0 and scale 1: a
/// normal variate of mean beta V and variance V, where V is inverse Gaussian. For another location
/// and scale, use [`Affine`](crate::Affine).
///
/// ```
/// let returns = buffon_dist::NormalInverseGaussian::new(5.0, 3.0)?;
/// assert_eq!(returns.mean(), Some(0.75));
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct NormalInverseGaussian {
    alpha: f64,
    beta: f64,
    /// √(alpha² - beta²).
    gamma: f64,
    mixing: InverseGaussian,
}

impl NormalInverseGaussian {
    /// The tails fall at the rates `alpha - beta` on the right and `alpha + beta` on the left.
    ///
    /// # Errors
    /// Unless `alpha` is from 1e-15 to 1e15, and `beta` smaller in size.
    #[inline]
    pub fn new(alpha: f64, beta: f64) -> Result<Self, Error> {
        let gamma = checked_gamma(alpha, beta)?;
        Ok(Self { alpha, beta, gamma, mixing: InverseGaussian::new(1.0 / gamma, 1.0)? })
    }

    /// Near the mode, and about the width of the peak.
    fn core(&self) -> (f64, f64) {
        let centre = self.beta / (self.gamma + 2.0);
        (centre, hypot(1.0, centre) / sqrt(1.0 + self.gamma))
    }
}

family! {
    NormalInverseGaussian::new(alpha: f64, beta: f64) -> Continuous,
    name: "normal_inverse_gaussian",
    drawn_by: "an inverse Gaussian and a normal",
    fitted_to: Real,
    cases: "2 1; 1 0; 0.01 -0.005; 300 299; 1e6 2e5",
}

impl Law for NormalInverseGaussian {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        let ((centre, width), ln_density) = (self.core(), self.ln_density_within(x));
        let side = Side::of(x - centre);
        if x == 0.0 && self.beta == 0.0 {
            return Tails::new(side, 0.5);
        } else if ln_density < -1e17 {
            return Tails::from_ln(side, ln_density);
        }
        let noise = 8.0 * f64::EPSILON * (ln_density.abs() + 30.0 * (centre.abs() / width));
        let ln_f = |t: f64| self.ln_density_at(x + side.sign() * t) - ln_density;
        Tails::scaled(side, falling_integral(width, f64::INFINITY, noise, &ln_f), ln_density)
    }

    fn invert(&self, level: Level) -> f64 {
        let (centre, width) = self.core();
        let (guess, far) = (
            centre + width * gaussian::quantile(level),
            1e6 + 1e4 / (self.alpha - self.beta.abs()),
        );
        let reach = far + 1e3 * (centre.abs() + width);
        root_between(level, -reach, reach, guess, |x| {
            (self.tails_within(x), self.ln_density_within(x))
        })
    }

    fn moments(&self) -> Moments {
        let ratio = self.alpha / self.gamma;
        (Some(self.beta / self.gamma), Some(ratio * ratio / self.gamma))
    }

    fn likeliest(&self) -> Option<f64> {
        mode_by_search(self)
    }

    fn higher_moments(&self) -> Moments {
        let lean = self.beta / self.alpha;
        (Some(3.0 * lean / sqrt(self.gamma)), Some(3.0 * (1.0 + 4.0 * lean * lean) / self.gamma))
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_quantiles(self)
    }
}

impl DensityLaw for NormalInverseGaussian {
    fn ln_density_within(&self, x: f64) -> f64 {
        ln_density([self.alpha, self.beta, self.gamma], x)
    }
}

impl Sampler<f64> for NormalInverseGaussian {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        combine(self.beta, self.mixing.draw(rng), Real::normal(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        fill(self.beta, &self.mixing, rng, out);
    }
}

#[cfg(feature = "alloc")]
impl NormalInverseGaussian {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        // The mean is beta / gamma, and the variance (1 + mean²) / gamma.
        let (length, sd) = (hypot(1.0, sample.mean), sample.sd());
        let gamma = (length / sd) * (length / sd);
        let unit = gamma / length;
        Plan::new([Location(gamma * length, unit), Location(gamma * sample.mean, unit)])
    }
}

#[inline]
fn checked_gamma<F: Real>(alpha: F, beta: F) -> Result<F, Error> {
    let check = Check("normal_inverse_gaussian");
    check.that(
        F::of(1e-15) <= alpha && alpha <= F::of(1e15),
        "alpha",
        alpha,
        "from 1e-15 to 1e15",
    )?;
    check.that(beta.magnitude() < alpha, "beta", beta, "smaller in size than alpha")?;
    Ok(sqrt((alpha - beta) * (alpha + beta)))
}

/// alpha q - beta x - gamma at q = √(1 + x²). It is gamma (cosh v - 1), where v is the distance from
/// the mean in asinh x, and sinh v can be had without cancellation.
fn fall<F: Real>([alpha, beta, gamma]: [F; 3], x: F, q: F) -> F {
    let sine = if x * beta > F::of(0.0) {
        (x - beta / gamma) * ((gamma * (x / q) + beta / q) / (alpha * (x / q) + beta))
    } else {
        alpha / gamma * x - beta / gamma * q
    };
    gamma * sine * (finite(sine) / (F::of(1.0) + hypot(F::of(1.0), finite(sine))))
}

fn ln_density<F: Real>([alpha, beta, gamma]: [F; 3], x: F) -> F {
    let q = hypot(F::of(1.0), x);
    log(scaled_k1(finite(alpha * q)) / F::of(PI) / q) - log(q) - fall([alpha, beta, gamma], x, q)
}

#[inline(always)]
fn combine<F: Real>(beta: F, variance: F, z: F) -> F {
    beta * variance + sqrt(variance) * z
}

fn fill<F: Real>(beta: F, mixing: &impl Sampler<F>, rng: &mut dyn Rng, out: &mut [F]) {
    let variances = |rng: &mut dyn Rng, out: &mut [F]| mixing.draw_all(rng, out);
    fill_from_two(
        rng,
        out,
        variances,
        F::normals,
        #[inline(always)]
        move |v, z| combine(beta, v, z),
    );
}

twin! {
    NormalInverseGaussianF32::new(alpha: f32, beta: f32; gamma: f32, mixing: InverseGaussianF32)
        of NormalInverseGaussian,
    ln_pdf(x: f32 in LINE_F32) = ln_density([alpha, beta, gamma], x),
}

impl NormalInverseGaussianF32 {
    /// As [`NormalInverseGaussian::new`].
    ///
    /// # Errors
    /// Unless `alpha` is from 1e-15 to 1e15, and `beta` smaller in size.
    #[inline]
    pub fn new(alpha: f32, beta: f32) -> Result<Self, Error> {
        let gamma = checked_gamma(alpha, beta)?;
        Ok(Self { alpha, beta, gamma, mixing: InverseGaussianF32::new(1.0 / gamma, 1.0)? })
    }
}

impl Sampler<f32> for NormalInverseGaussianF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        combine(self.beta, self.mixing.draw(rng), Real::normal(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        fill(self.beta, &self.mixing, rng, out);
    }
}
