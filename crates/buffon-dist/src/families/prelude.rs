//! What a family's file is written with.

pub(super) use core::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, PI};
pub(super) use core::ops::RangeInclusive;

pub(super) use buffon_core::{lanes, math, transform};
pub(super) use libm::{atan2, erf, pow, sin, tan};
pub(super) use rand::Rng;

pub(super) use crate::Error;
pub(super) use crate::error::Check;
#[cfg(feature = "alloc")]
pub(super) use crate::fit::{Plan, Sample, Unknown::*};
pub(super) use crate::law::expectation::*;
pub(super) use crate::law::face::family;
pub(super) use crate::law::split::Split;
pub(super) use crate::law::tails::{Level, Side, Tails};
pub(super) use crate::law::twin::{HALF_LINE_F32, LINE_F32, POSITIVE_F32, twin};
pub(super) use crate::law::{
    DensityLaw, HALF_LINE, Law, Moments, REAL_LINE, guess_by_moments, ln_density_at_zero,
    moments_about, moments_of_point, standardise,
};
pub(super) use crate::special::gaussian;
pub(super) use crate::special::real::{Real, exp, expm1, hypot, log, log1p, sqrt};
pub(super) use crate::special::saddle::{LN_SQRT_TAU, ln_add_exp, ln_ratio};
pub(super) use crate::special::short::{self, counts, only_if};
pub(super) use crate::variates::block::*;
pub(super) use crate::variates::source::*;
