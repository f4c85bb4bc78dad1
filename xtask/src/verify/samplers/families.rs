//! Each family, at each of its cases.

use buffon_dist::catalogue::{Any, Dynamic};
use buffon_dist::*;

use super::{DRAWS, Law, LongRun, Suite, Trial};
use crate::reference::{Case, cases};
use crate::verify::law::Value;

/// Their draws take too long for a long run, except at the first parameters or under `--deep`.
const SLOW: [&str; 3] = ["hypergeometric", "zipf", "beta_binomial"];

pub fn add_checks(suite: &mut Suite) {
    let mut previous = String::new();
    for Case { label, distribution } in cases() {
        let family = label.split(' ').next().unwrap_or_default().to_owned();
        let is_first = std::mem::replace(&mut previous, family.clone()) != family;
        let long_run = match (is_first, SLOW.contains(&family.as_str())) {
            _ if suite.is_deep() => LongRun::Both,
            (true, false) => LongRun::Both,
            (false, true) => LongRun::Neither,
            _ => LongRun::Fill,
        };
        suite.add(label, move |trial| match &distribution {
            Any::Real(real) if family == "empirical" => {
                trial.every_way(&**real, &Law::from_cdf(|x| real.cdf(x), real.support()), long_run)
            }
            Any::Real(real) => {
                show(trial, &**real, is_first, |x| real.cdf(x))?;
                trial.every_way(&**real, &Law::of(&**real)?, long_run)
            }
            Any::Count(counts) => {
                show(
                    trial,
                    &**counts,
                    is_first,
                    |x| if x < 0.0 { 0.0 } else { counts.cdf(x as u64) },
                )?;
                trial.every_way(&**counts, &Law::of(&**counts)?, long_run)
            }
        });
    }
    single::<_, Uniform>(suite, "UniformF32", || UniformF32::new(-3.0, 7.5));
    single::<_, Normal>(suite, "NormalF32", || NormalF32::new(1.0, 2.0));
    single::<_, Exponential>(suite, "ExponentialF32", || ExponentialF32::new(25.0));
}

fn show<T: Value>(
    trial: &mut Trial,
    family: &dyn Dynamic<T>,
    wanted: bool,
    cdf: impl Fn(f64) -> f64,
) -> anyhow::Result<()> {
    if !wanted {
        return Ok(());
    }
    let mut draws = vec![T::default(); DRAWS];
    family.draw_many(&mut trial.rng(), &mut draws);
    trial.show_draws(family, |from, to| cdf(to) - cdf(from), &draws)
}

fn single<S: BulkSample<f32> + Copy + 'static, D: From<S> + Continuous>(
    suite: &mut Suite,
    name: &str,
    build: fn() -> Result<S, Error>,
) {
    suite.add(name, move |trial| {
        let single = build()?;
        let law = Law::rounded(&D::from(single), f32::EPSILON.into())?;
        super::transforms::both_ways(
            trial,
            &law,
            |rng| single.sample(rng),
            |rng, out| single.fill(rng, out),
        )
    });
}
