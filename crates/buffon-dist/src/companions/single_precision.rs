//! Uniform, normal and exponential draws made in `f32` throughout, from 32-bit words, for chips
//! without double-precision hardware and for twice the lanes elsewhere.
//!
//! To evaluate one of these distributions, convert it to its `f64` twin with `from`.

use crate::error::Check;
use crate::law::face::{parameters, sampler};
use crate::variates::block::at_most;
use crate::variates::source::{Exponentials, Normals, Transform, Uniforms};
use crate::{Density, Error, Exponential, Normal, Uniform};

/// [`Uniform`] in `f32`: draws lie on a grid of 2²³ points in [a, b).
///
/// `Uniform::from` gives the same distribution with all of its functions.
#[derive(Clone, Copy, PartialEq)]
pub struct UniformF32 {
    a: f32,
    b: f32,
    /// The float below b, which stands in for a draw that rounds up.
    last: f32,
}

impl UniformF32 {
    /// From `a` to `b`.
    ///
    /// # Errors
    /// Unless `a` is at most `b`, and both and their distance are finite.
    #[inline]
    pub fn new(a: f32, b: f32) -> Result<Self, Error> {
        let check = Check("uniform");
        check.that(a.is_finite(), "a", a.into(), "finite")?;
        check.that(
            b >= a && b - a <= f32::MAX,
            "b",
            b.into(),
            "at least a, within a finite distance",
        )?;
        Ok(Self { a, b, last: b.next_down().max(a) })
    }
}

impl Transform<f32> for UniformF32 {
    type Of = Uniforms;

    #[inline(always)]
    fn transform(&self, u: f32) -> f32 {
        at_most(self.a + (self.b - self.a) * u, self.last)
    }
}

/// [`Normal`] in `f32`: draws reach 9.4 sd from the mean.
///
/// `Normal::from` gives the same distribution with all of its functions.
#[derive(Clone, Copy, PartialEq)]
pub struct NormalF32 {
    mean: f32,
    sd: f32,
}

impl NormalF32 {
    /// With the given mean and standard deviation.
    ///
    /// # Errors
    /// Unless both are finite, and `sd` is not negative.
    #[inline]
    pub fn new(mean: f32, sd: f32) -> Result<Self, Error> {
        let check = Check("normal");
        check.that(mean.is_finite(), "mean", mean.into(), "finite")?;
        check.spread("sd", sd.into())?;
        Ok(Self { mean, sd })
    }
}

impl Transform<f32> for NormalF32 {
    type Of = Normals;

    #[inline(always)]
    fn transform(&self, z: f32) -> f32 {
        (self.mean + self.sd * z).clamp(f32::MIN, f32::MAX)
    }
}

/// [`Exponential`] in `f32`.
///
/// `Exponential::from` gives the same distribution with all of its functions.
#[derive(Clone, Copy, PartialEq)]
pub struct ExponentialF32 {
    rate: f32,
    scale: f32,
}

impl ExponentialF32 {
    /// With mean 1 / `rate`.
    ///
    /// # Errors
    /// Unless `rate` is finite and at least 1e-38.
    #[inline]
    pub fn new(rate: f32) -> Result<Self, Error> {
        let holds = (1e-38..=f32::MAX).contains(&rate);
        Check("exponential").that(
            holds,
            "rate",
            rate.into(),
            "positive (at least 1e-38) and finite",
        )?;
        Ok(Self { rate, scale: 1.0 / rate })
    }
}

impl Transform<f32> for ExponentialF32 {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f32) -> f32 {
        at_most(e * self.scale, f32::MAX)
    }
}

macro_rules! twin {
    ($single:ident($($name:ident),+) of $double:ident) => {
        parameters!($single::new($($name: f32),+));
        sampler!($single => f32);

        impl From<$single> for $double {
            fn from(single: $single) -> Self {
                Self::new($(single.$name.into()),+).expect("what is valid in f32 is valid in f64")
            }
        }

        impl Density<f32> for $single {
            fn ln_density(&self, x: &f32) -> f64 {
                $double::from(*self).ln_pdf((*x).into())
            }
        }
    };
}

twin!(UniformF32(a, b) of Uniform);
twin!(NormalF32(mean, sd) of Normal);
twin!(ExponentialF32(rate) of Exponential);
