//! What a family of one variable says of itself, and what follows from that.
//!
//! Its log-density is a kernel that gives the derivatives with the value, in lanes. Tails and draws are
//! those of the family in `buffon-dist`.

use core::f64::consts::LN_2;
use core::marker::PhantomData;

use buffon_autodiff::kernel::{Block, Inputs, Kernel, padded};
use buffon_core::math::{exp, ln_1m_exp, sqrt};
use buffon_core::{Xoshiro256x8, dispatch};
use buffon_dist::{Density, Distribution, Error, Truncated, Univariate, Value};

use super::Domain;

/// The derivative of a quantile by a parameter, where it has no formula.
pub(super) const UNKNOWN: f64 = f64::NAN;

pub(super) struct Facts {
    pub name: &'static str,
    pub support: Domain,
    pub parameters: &'static [(&'static str, Domain)],
    /// The parameter that a regression varies. A kernel is faster where the others are single numbers.
    pub regressed: usize,
    /// The parameters that are the lower and the upper end of the support.
    pub ends: [Option<usize>; 2],
    /// Whether the density is symmetric about the regressed parameter.
    pub is_symmetric: bool,
}

impl Facts {
    pub const PLAIN: Self = Self {
        name: "",
        support: Domain::Real,
        parameters: &[],
        regressed: 0,
        ends: [None; 2],
        is_symmetric: false,
    };
}

pub(super) trait Formula: Sync {
    const FACTS: Facts;
    type Point: Point;

    /// Of x and the parameters, all within their domains.
    fn ln_density(inputs: Inputs) -> (f64, Inputs);

    /// How fast the quantile that lies at x moves with each parameter.
    fn drift(inputs: Inputs) -> Inputs;

    fn law(
        inputs: Inputs,
    ) -> Result<
        impl Univariate<Value = Self::Point> + Density<Self::Point> + Distribution<Self::Point>,
        Error,
    >;
}

pub(super) struct Family {
    pub facts: Facts,
    pub functions: &'static dyn Functions,
}

/// A kernel of x and the parameters: NaN for a parameter out of range, and -∞ outside the support.
pub(super) trait Functions: Kernel + Sync {
    /// A kernel of two bounds and the parameters: the logarithm of the mass from one to the other.
    fn ln_mass(&self, inputs: Inputs, active: u8) -> (f64, Inputs);

    /// From two bounds and the parameters.
    fn draw(&self, inputs: Inputs, rng: &mut Xoshiro256x8) -> Result<f64, Error>;
}

pub(super) struct Of<F>(pub PhantomData<F>);

impl<F: Formula> Kernel for Of<F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(&self, inputs: Inputs, _: u8) -> (f64, Inputs) {
        let (Facts { support, parameters, ends: [low, high], .. }, x) = (F::FACTS, inputs[0]);
        let mut is_valid = true;
        for (place, (_, domain)) in parameters.iter().enumerate() {
            is_valid &= domain.contains(inputs[place + 1]);
        }
        let is_inside = support.contains(x)
            & low.is_none_or(
                #[inline(always)]
                |low| x >= inputs[low + 1],
            )
            & high.is_none_or(
                #[inline(always)]
                |high| x <= inputs[high + 1],
            );
        let (value, slopes) = F::ln_density(inputs);
        let value = if is_inside { value } else { f64::NEG_INFINITY };
        (if is_valid { value } else { f64::NAN }, slopes)
    }

    fn over(&self, block: &mut Block) {
        dispatch!(_ => {
            let count = F::FACTS.parameters.len() + 1;
            block.in_lanes(self, count, ((1 << count) - 2) & !(2 << F::FACTS.regressed));
        });
    }
}

impl<F: Formula> Functions for Of<F> {
    fn ln_mass(&self, [low, high, a, b, c]: Inputs, active: u8) -> (f64, Inputs) {
        let mut slopes = [0.0; 5];
        if low == f64::NEG_INFINITY && high == f64::INFINITY {
            return (0.0, slopes);
        }
        let ln_mass_at =
            |inputs| F::law(inputs).map_or(f64::NAN, |law| ln_between(&law, low, high));
        let inputs = padded([0.0, a, b, c]);
        let ln_mass = if low.is_nan() || high.is_nan() { f64::NAN } else { ln_mass_at(inputs) };
        if active == 0 || !ln_mass.is_finite() {
            return (ln_mass, slopes);
        }
        // Mass crosses each bound as fast as the quantile there moves, times the density.
        for (side, (bound, sign)) in [(low, -1.0), (high, 1.0)].into_iter().enumerate() {
            let at_bound = padded([bound, a, b, c]);
            if F::FACTS.support.is_discrete() {
                slopes[2..].fill(UNKNOWN);
            } else if bound.is_finite() {
                slopes[side] = sign * exp(self.at(at_bound, 0).0 - ln_mass);
                let crossing = slopes[side];
                let drifts =
                    slopes[2..].iter_mut().zip(F::drift(at_bound)).filter(|_| crossing != 0.0);
                // One that left the floats is found by differences too.
                drifts.for_each(|(slope, drift)| {
                    *slope -= crossing * if drift.is_normal() { drift } else { UNKNOWN }
                });
            }
        }
        for (place, &parameter) in F::FACTS.parameters.iter().enumerate() {
            if !slopes[place + 2].is_finite() && active >> (place + 2) & 1 == 1 {
                slopes[place + 2] = central_difference(inputs, place + 1, parameter, ln_mass_at);
            }
        }
        (ln_mass, slopes)
    }

    fn draw(&self, [low, high, a, b, c]: Inputs, rng: &mut Xoshiro256x8) -> Result<f64, Error> {
        let law = F::law(padded([0.0, a, b, c]))?;
        if low == f64::NEG_INFINITY && high == f64::INFINITY {
            return Ok(law.sample(rng).to_f64());
        }
        let [least, greatest] = F::Point::within(low, high).ok_or(Error::NoMass)?;
        Ok(Truncated::new(law, least, greatest)?.sample(rng).to_f64())
    }
}

/// The tails are accurate enough to leave this some seven digits. An error in a gradient costs
/// Hamiltonian Monte Carlo only time, and brings no bias.
fn central_difference(
    inputs: Inputs,
    place: usize,
    (name, domain): (&str, Domain),
    f: impl Fn(Inputs) -> f64,
) -> f64 {
    let (x, is_location) = (inputs[place], matches!(name, "shape" | "a" | "b" | "mean"));
    let step = match domain {
        Domain::Count | Domain::Flag => return 0.0,
        Domain::Real => 1e-6,
        Domain::Probability | Domain::Fraction => 1e-6 * x.min(1.0 - x),
        // A large shape or mean is a location too, of a bell as wide as its root.
        _ if is_location => (1e-5 * x).min(3e-4 * sqrt(x)),
        _ => 1e-5 * x,
    };
    let [low, high] = [(x - step).min(x.next_down()), (x + step).max(x.next_up())]
        .map(|moved| if domain.contains(moved) { moved } else { x });
    let at = |moved| f(core::array::from_fn(|at| if at == place { moved } else { inputs[at] }));
    (at(high) - at(low)) / (high - low)
}

/// ln P(`low` ≤ X ≤ `high`), from the tails that keep their digits there.
fn ln_between<P: Point>(law: &impl Univariate<Value = P>, low: f64, high: f64) -> f64 {
    let Some([least, greatest]) = P::within(low, high) else { return f64::NEG_INFINITY };
    let Some(cut) = least.cut_below() else { return law.ln_cdf(greatest) };
    let (whole, part) = match law.ln_sf(cut) {
        above if high == f64::INFINITY => return above,
        above if above < -LN_2 => (above, law.ln_sf(greatest)),
        _ => (law.ln_cdf(greatest), law.ln_cdf(cut)),
    };
    if part >= whole { f64::NEG_INFINITY } else { whole + ln_1m_exp(part - whole) }
}

/// A real number or a count.
pub(super) trait Point: Value {
    /// The least and the greatest within two bounds.
    fn within(low: f64, high: f64) -> Option<[Self; 2]>;

    /// The point whose upper tail is all from this one on, unless that is everything.
    fn cut_below(self) -> Option<Self>;
}

impl Point for f64 {
    fn within(low: f64, high: f64) -> Option<[Self; 2]> {
        (low <= high).then_some([low, high])
    }

    fn cut_below(self) -> Option<Self> {
        (self > f64::NEG_INFINITY).then_some(self)
    }
}

impl Point for u64 {
    fn within(low: f64, high: f64) -> Option<[Self; 2]> {
        let least = (low as u64).saturating_add(u64::from((low as u64 as f64) < low));
        (high >= least as f64).then_some([least, high as u64])
    }

    fn cut_below(self) -> Option<Self> {
        self.checked_sub(1)
    }
}

/// Declares a family's function. Its density gives the derivatives by x and by each parameter.
macro_rules! family {
    (
        $(#[$doc:meta])*
        $name:ident($($parameter:ident: $domain:ident),+) of $x:ident: $point:ident in $support:ident,
        law: $law:expr,
        ln_density: $ln_density:expr,
        $(drift: $drift:expr,)?
        $(facts: { $($fact:ident: $value:expr),+ },)?
    ) => {
        $(#[$doc])*
        #[inline]
        pub fn $name<'a, 't>($($parameter: impl Into<Operand<'a, 't>>),+) -> Law<'a, 't> {
            Law::new(Kind::Family(&$name::FAMILY), [$($parameter.into()),+])
        }

        mod $name {
            use super::*;

            // A static keeps the kernels out of the crate of every model that uses them.
            pub static FAMILY: Family =
                Family { facts: Declared::FACTS, functions: &Of::<Declared>(core::marker::PhantomData) };

            struct Declared;

            #[allow(unused_variables)]
            impl Formula for Declared {
                const FACTS: Facts = Facts {
                    name: stringify!($name),
                    support: Domain::$support,
                    parameters: &[$((stringify!($parameter), Domain::$domain)),+],
                    $($($fact: $value,)+)?
                    ..Facts::PLAIN
                };
                type Point = $point;

                #[inline(always)]
                fn ln_density([$x, $($parameter),+, ..]: Inputs) -> (f64, Inputs) {
                    let (value, slopes) = $ln_density;
                    (value, padded(slopes))
                }

                fn drift([$x, $($parameter),+, ..]: Inputs) -> Inputs {
                    [$(padded($drift),)? [UNKNOWN; 5]][0]
                }

                fn law(
                    [_, $($parameter),+, ..]: Inputs,
                ) -> Result<impl Univariate<Value = $point> + Density<$point> + Distribution<$point>, Error> {
                    $law
                }
            }
        }
    };
}

/// What a file of families needs.
pub(super) mod prelude {
    pub(crate) use buffon_autodiff::Operand;
    pub(crate) use buffon_autodiff::kernel::{Inputs, padded};
    pub(crate) use buffon_core::math::{exp, ln};
    pub(crate) use buffon_dist::special::lanes::*;
    pub(crate) use buffon_dist::{self as dist, Density, Distribution, Error, Univariate};
    pub(in crate::laws) use family;

    pub(in crate::laws) use super::{Facts, Family, Formula, Of, UNKNOWN};
    pub(in crate::laws) use crate::laws::{Domain, Kind, Law};
}
