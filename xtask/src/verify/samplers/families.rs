//! Each family, at each of its cases.

use buffon_dist::catalogue::{Any, AnySingle, Dynamic, Pair, TWINS};

use super::transforms::both_ways;
use super::{DRAWS, LONG_RUN, Law, LongRun, Suite, Trial};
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
    for twin in TWINS {
        for (index, case) in twin.family.each_case().enumerate() {
            let arguments = Vec::from_iter(case.split_whitespace().flat_map(str::parse));
            // Some cases are beyond the range of `f32`.
            let Some(built) = Some(twin.build(&arguments)).filter(|it| index == 0 || it.is_ok())
            else {
                continue;
            };
            let long_run = if index == 0 || suite.is_deep() { LONG_RUN } else { DRAWS };
            suite.add(format!("{} {case} in f32", twin.family.name), move |trial| {
                match built.as_ref().map_err(|error| *error)? {
                    AnySingle::Real(pair) => single(trial, pair, long_run),
                    AnySingle::Count(pair) => single(trial, pair, long_run),
                }
            });
        }
    }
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

/// `ln_pdf` is held against the twin's in the tests of `buffon-dist`.
fn single<T: Copy + Default + Into<W>, W: Value>(
    trial: &mut Trial,
    Pair { single, double }: &Pair<T, W>,
    count: usize,
) -> anyhow::Result<()> {
    let law = Law::rounded(&**double, f32::EPSILON.into())?;
    both_ways(trial, &law, count, |rng| single.draw_one(rng), |rng, out| single.draw_many(rng, out))
}
