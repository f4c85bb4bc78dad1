//! The transforms from bits to variates, in both precisions.

use buffon_core::{Xoshiro256x8, transform::*};
use buffon_dist::{DiscreteUniform, Exponential, Normal, Uniform};

use super::{LONG_RUN, Law, Suite, Trial, Value};

pub fn add_checks(suite: &mut Suite) {
    macro_rules! add {
        ($law:expr => $($name:literal: $float:ty, $one:expr, $fill:expr;)+) => {$(
            suite.add(concat!("transform ", $name), |trial| {
                let law = Law::rounded(&$law?, <$float>::EPSILON.into())?;
                both_ways::<$float, _>(trial, &law, LONG_RUN, $one, $fill)
            });
        )+};
    }
    add! { Uniform::new(0.0, 1.0) =>
        "uniform": f64, uniform, fill_uniform;
        "uniform_f32": f32, uniform_f32, fill_uniform_f32;
        "uniform_open": f64, uniform_open, fill_uniform_open;
        "uniform_open_f32": f32, uniform_open_f32, fill_uniform_open_f32;
    }
    add! { Normal::new(0.0, 1.0) =>
        "normal": f64, normal, fill_normal;
        "normal_f32": f32, normal_f32, fill_normal_f32;
        "box_muller": f64, in_turn(box_muller), fill_box_muller;
        "box_muller_f32": f32, in_turn(box_muller_f32), fill_box_muller_f32;
        "polar": f64, in_turn(polar), fill_polar;
        "polar_f32": f32, in_turn(polar_f32), fill_polar_f32;
    }
    add! { Exponential::new(1.0) =>
        "exponential": f64, exponential, fill_exponential;
        "exponential_f32": f32, exponential_f32, fill_exponential_f32;
    }
    // Three quarters of the words' range is where plain scaling is most biased.
    for max in [5, 3 << 62] {
        suite.add(format!("transform integers up to {max}"), move |trial| {
            let law = Law::of(&DiscreteUniform::new(0, max)?)?;
            trial.sampler("fill", &law, LONG_RUN, |rng, out| fill_integers_up_to(rng, max, out))?;
            trial.each_draw("one", &law, |rng| anyhow::Ok(integer_up_to(rng, max)))?;
            let (first, last) = (i64::MIN, i64::MIN.wrapping_add_unsigned(max));
            trial.each_draw("signed", &law, |rng| {
                anyhow::Ok(integer_between(rng, last, first).abs_diff(first))
            })
        });
    }
    suite.add("transform integers, residues", |trial| {
        let law = Law::of(&DiscreteUniform::new(0, 2)?)?;
        trial
            .each_draw("64 bits", &law, |rng| anyhow::Ok(integer_up_to(rng, (3 << 62) - 1) % 3))?;
        trial.each_draw("32 bits", &law, |rng| {
            anyhow::Ok(u64::from(integer_up_to_u32(rng, (3 << 30) - 1) % 3))
        })
    });
}

/// Hands out each pair one after the other, so that the test of neighbours sees its independence.
fn in_turn<F>(pair: fn(&mut Xoshiro256x8) -> [F; 2]) -> impl FnMut(&mut Xoshiro256x8) -> F {
    let mut spare = None;
    move |rng| {
        spare.take().unwrap_or_else(|| {
            let [first, second] = pair(rng);
            spare = Some(second);
            first
        })
    }
}

/// The whole battery, on single draws and on fills of either float.
pub fn both_ways<F: Copy + Default + Into<W>, W: Value>(
    trial: &mut Trial,
    law: &Law<W>,
    count: usize,
    mut one: impl FnMut(&mut Xoshiro256x8) -> F,
    fill: impl Fn(&mut Xoshiro256x8, &mut [F]),
) -> anyhow::Result<()> {
    let mut narrow = Vec::new();
    trial.sampler("fill", law, count, |rng, out| {
        narrow.resize(out.len(), F::default());
        fill(rng, &mut narrow);
        out.iter_mut().zip(&narrow).for_each(|(wide, &x)| *wide = x.into());
    })?;
    trial.sampler("one", law, count, |rng, out| out.fill_with(|| one(rng).into()))
}
