//! Every family by `sample`, by `fill`, through its functions, and fitted. The families need no
//! heap, but their list does.

use alloc::format;
use alloc::vec::Vec;

use buffon::dist::catalogue::{Any, AnySingle, Dynamic, FAMILIES, Single, TWINS};
use buffon::dist::{AnyFamily, BulkSample};

use super::generators::filled;
use crate::{Bits, Jobs};

pub fn run(jobs: &mut Jobs<'_>) {
    for family in FAMILIES {
        let last = family.each_case().count() - 1;
        for (_, case) in family.each_case().enumerate().filter(|&(at, _)| at < 2 || at == last) {
            let name = format!("{} {case}", family.name);
            match name.parse::<AnyFamily>().unwrap().distribution() {
                Any::Real(real) => exercise(jobs, &name, &**real),
                Any::Count(counts) => exercise(jobs, &name, &**counts),
            }
        }
    }
    for twin in TWINS {
        for case in twin.family.each_case() {
            let name = format!("{} {case} in f32", twin.family.name);
            match twin.build(&Vec::from_iter(case.split_whitespace().map(|it| it.parse().unwrap())))
            {
                Ok(AnySingle::Real(pair)) => exercise_single(jobs, &name, &*pair.single),
                Ok(AnySingle::Count(pair)) => exercise_single(jobs, &name, &*pair.single),
                // Some cases are beyond the range of `f32`.
                Err(_) => {}
            }
        }
    }
    jobs.run("a fit", &mut |rng, digest| {
        let mut data = [0.0; 50];
        "weibull 1.5 2".parse::<AnyFamily>().unwrap().fill(rng, &mut data);
        let fit = AnyFamily::fitter("weibull").unwrap().fit(&data).unwrap();
        fit.parameters()
            .iter()
            .for_each(|found| digest.add(&[found.value, found.std_error.unwrap()]));
    });
}

fn exercise<T: Bits + PartialOrd + core::fmt::Debug>(
    jobs: &mut Jobs<'_>,
    name: &str,
    family: &dyn Dynamic<T>,
) {
    filled(jobs, &format!("{name} fill"), |rng, out| family.draw_many(rng, out));
    jobs.run(name, &mut |rng, digest| {
        let (points, mut values) = ([(); 32].map(|()| family.draw_one(rng)), [0.0; 32]);
        digest.add(&points);
        family.ln_density_slice(&points, &mut values).unwrap();
        digest.add(&values);
        family.cdf_slice(&points, &mut values).unwrap();
        digest.add(&values);
        for x in [family.quantile(0.3), family.isf(1e-9)].map(Result::unwrap) {
            digest.add(&[x]);
            digest.add(&[family.cdf(x), family.ln_sf(x), family.ln_density(&x)]);
        }
    });
}

fn exercise_single<T: Bits>(jobs: &mut Jobs<'_>, name: &str, family: &dyn Single<T>) {
    filled(jobs, &format!("{name} fill"), |rng, out| family.draw_many(rng, out));
    jobs.run(name, &mut |rng, digest| {
        let points = [(); 64].map(|()| family.draw_one(rng));
        digest.add(&points);
        digest.add(&points.map(|x| family.ln_density(x)));
    });
}
