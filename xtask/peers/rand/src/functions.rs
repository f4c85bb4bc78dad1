//! statrs's functions, one call at a time and in a loop that the compiler may vectorise.

use std::hint::black_box;
use std::rc::Rc;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use statrs::distribution::*;

use crate::{Rows, nanoseconds};

const LENGTH: usize = 8192;

pub fn add_rows(rows: &mut Rows) {
    macro_rules! add {
        ($ln:ident: $($name:literal: $family:ident($($parameter:expr),+);)+) => {$(
            let built = $family::new($($parameter),+).unwrap();
            family(rows, $name, black_box(built), |d, x| d.$ln(x), |d, x| d.cdf(x), |d, p| d.inverse_cdf(p));
        )+};
    }
    add! { ln_pdf:
        "uniform": Uniform(-3.0, 7.5);
        "normal": Normal(1.0, 2.0);
        "lognormal": LogNormal(1.0, 0.5);
        "exponential": Exp(3.0);
        "Laplace": Laplace(1.0, 2.0);
        "Cauchy": Cauchy(1.0, 2.0);
        "Gumbel": Gumbel(1.0, 2.0);
        "Pareto": Pareto(2.0, 2.5);
        "Weibull": Weibull(1.5, 2.0);
        "triangular": Triangular(-2.0, 7.0, 1.0);
        "Levy": Levy(1.0, 2.0);
        "gamma 0.5": Gamma(0.5, 2.0);
        "gamma 2.5": Gamma(2.5, 2.0);
        "gamma 300": Gamma(300.0, 2.0);
        "inverse gamma": InverseGamma(3.5, 2.0);
        "chi-squared": ChiSquared(5.0);
        "chi": Chi(3);
        "beta 2.5 4.5": Beta(2.5, 4.5);
        "beta 300 200": Beta(300.0, 200.0);
        "t 5": StudentsT(0.0, 1.0, 5.0);
        "F 5 12": FisherSnedecor(5.0, 12.0);
    }
    add! { ln_pmf:
        "Bernoulli": Bernoulli(0.3);
        "binomial 20": Binomial(0.3, 20);
        "binomial 1000": Binomial(0.3, 1000);
        "geometric": Geometric(0.2);
        "negative binomial": NegativeBinomial(4.5, 0.3);
        "Poisson 4": Poisson(4.0);
        "Poisson 1000": Poisson(1000.0);
        "hypergeometric": Hypergeometric(100, 40, 20);
        "discrete uniform": DiscreteUniform(1, 100);
        "categorical": Categorical(&(1..=50).map(f64::from).collect::<Vec<_>>());
    }
}

fn family<D: 'static, V: Copy + 'static>(
    rows: &mut Rows,
    name: &str,
    distribution: D,
    ln_density: impl Fn(&D, V) -> f64 + Copy + 'static,
    cdf: impl Fn(&D, V) -> f64 + Copy + 'static,
    quantile: impl Fn(&D, f64) -> V + Copy + 'static,
) {
    let mut rng = SmallRng::seed_from_u64(1);
    let levels: Rc<[f64]> = (0..LENGTH).map(|_| rng.random()).collect();
    let points: Rc<[V]> = levels.iter().map(|&p| quantile(&distribution, p)).collect();
    let shared = Rc::new(distribution);
    rows.insert(format!("ln_pdf {name}"), row::<true, _, _, _>(&shared, &points, ln_density));
    rows.insert(format!("loop {name}"), row::<false, _, _, _>(&shared, &points, ln_density));
    rows.insert(format!("cdf {name}"), row::<true, _, _, _>(&shared, &points, cdf));
    rows.insert(format!("quantile {name}"), row::<true, _, _, _>(&shared, &levels, quantile));
}

fn row<const SINGLY: bool, D: 'static, A: Copy + 'static, B: Clone>(
    distribution: &Rc<D>,
    arguments: &Rc<[A]>,
    f: impl Fn(&D, A) -> B + Copy + 'static,
) -> Box<dyn Fn() -> f64> {
    #[inline(never)]
    fn each<const SINGLY: bool, D, A: Copy, B>(
        d: &D,
        arguments: &[A],
        out: &mut [B],
        f: impl Fn(&D, A) -> B,
    ) {
        for (slot, argument) in out.iter_mut().zip(arguments) {
            *slot = f(d, *if SINGLY { black_box(argument) } else { argument });
        }
    }
    let (distribution, arguments) = (distribution.clone(), arguments.clone());
    Box::new(move || {
        let mut out = vec![f(&distribution, arguments[0]); LENGTH];
        nanoseconds(LENGTH, |_| {
            each::<SINGLY, _, _, _>(&*distribution, &arguments, black_box(&mut out), f)
        })
    })
}
