//! The families' functions: single calls beside statrs's, and slices beside its loop and SciPy's
//! arrays.

use std::hint::black_box;

use buffon_core::{SeedableRng, Xoshiro256x8, transform};
use buffon_dist::*;

use super::peer::Peer;
use super::race::{Bench, Row, nanoseconds};

const LENGTH: usize = 8192;
/// Each way of calling, its peer, and the targets for each row and for their geometric mean.
const WAYS: [(&str, &str, Option<f64>, f64); 4] = [
    ("one call", "statrs", Some(0.6), 1.2),
    ("ln_pdf slice", "statrs's loop", None, 5.0),
    ("cdf slice", "SciPy", None, 3.0),
    ("quantile slice", "SciPy", None, 3.0),
];

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    bench.take_fewer_turns();
    let mut levels = vec![0.0; LENGTH];
    transform::fill_uniform(&mut Xoshiro256x8::seed_from_u64(1), &mut levels);
    let mut races = Races { bench, levels, ratios: Default::default(), python: None };
    macro_rules! race {
        ($($name:literal: $ours:ident::$new:ident($($a:expr),+);)+) => {$(
            races.family($name, &black_box($ours::$new($($a),+)?))?;
        )+};
    }
    race! {
        "uniform": Uniform::new(-3.0, 7.5);
        "normal": Normal::new(1.0, 2.0);
        "lognormal": LogNormal::new(1.0, 0.5);
        "exponential": Exponential::new(3.0);
        "Laplace": Laplace::new(1.0, 2.0);
        "Cauchy": Cauchy::new(1.0, 2.0);
        "Gumbel": Gumbel::new(1.0, 2.0);
        "Pareto": Pareto::new(2.0, 2.5);
        "Weibull": Weibull::new(1.5, 2.0);
        "triangular": Triangular::new(-2.0, 1.0, 7.0);
        "Levy": Levy::new(1.0, 2.0);
        "gamma 0.5": Gamma::with_rate(0.5, 2.0);
        "gamma 2.5": Gamma::with_rate(2.5, 2.0);
        "gamma 300": Gamma::with_rate(300.0, 2.0);
        "inverse gamma": InverseGamma::new(3.5, 2.0);
        "chi-squared": ChiSquared::new(5.0);
        "chi": Chi::new(3.0);
        "beta 2.5 4.5": Beta::new(2.5, 4.5);
        "beta 300 200": Beta::new(300.0, 200.0);
        "t 5": StudentT::new(5.0);
        "F 5 12": FisherF::new(5.0, 12.0);
        "Bernoulli": Bernoulli::new(0.3);
        "binomial 20": Binomial::new(20, 0.3);
        "binomial 1000": Binomial::new(1000, 0.3);
        "geometric": Geometric::new(0.2);
        "negative binomial": NegativeBinomial::new(4.5, 0.3);
        "Poisson 4": Poisson::new(4.0);
        "Poisson 1000": Poisson::new(1000.0);
        "hypergeometric": Hypergeometric::new(100, 40, 20);
        "discrete uniform": DiscreteUniform::new(1, 100);
        "categorical": Categorical::new((1..=50).map(f64::from));
    }
    for ((way, peer, _, target), ratios) in WAYS.into_iter().zip(&races.ratios) {
        let name = &format!("{way}, geometric mean");
        races.bench.report_mean(Row { name, unit: "", peer, target: Some(target) }, ratios);
    }
    Ok(())
}

struct Races<'a> {
    bench: &'a mut Bench,
    levels: Vec<f64>,
    /// For each of the ways.
    ratios: [Vec<Option<f64>>; 4],
    python: Option<anyhow::Result<Peer>>,
}

impl Races<'_> {
    fn family<V: Copy + Default, D: Univariate<Value = V> + Density<V>>(
        &mut self,
        name: &str,
        ours: &D,
    ) -> anyhow::Result<()> {
        let (levels, mut points, mut out) =
            (self.levels.clone(), vec![V::default(); LENGTH], vec![0.0; LENGTH]);
        ours.quantile_slice(&levels, &mut points)?;
        let mut found = points.clone();
        self.against_statrs(0, "ln_pdf", name, &mut || {
            each(ours, &points, &mut out, |d, x| d.ln_density(&x))
        })?;
        self.against_statrs(0, "cdf", name, &mut || {
            each(ours, &points, &mut out, |d, x| d.cdf(x))
        })?;
        let quantile = |d: &D, p| d.quantile(p).unwrap_or_default();
        self.against_statrs(0, "quantile", name, &mut || {
            each(ours, &levels, &mut found, quantile)
        })?;
        self.against_statrs(1, "loop", name, &mut || {
            _ = ours.ln_density_slice(&points, black_box(&mut out))
        })?;
        self.against_scipy(2, "cdf", name, &mut || {
            _ = ours.cdf_slice(&points, black_box(&mut out))
        })?;
        self.against_scipy(3, "ppf", name, &mut || {
            _ = ours.quantile_slice(&levels, black_box(&mut found))
        })
    }

    fn against_statrs(
        &mut self,
        way: usize,
        function: &str,
        family: &str,
        ours: &mut dyn FnMut(),
    ) -> anyhow::Result<()> {
        let (title, peer, target, _) = WAYS[way];
        let name = &if way == 0 {
            format!("{title} of {function}, {family}")
        } else {
            format!("{title}, {family}")
        };
        let row = Row { name, unit: "ns a value", peer, target };
        self.ratios[way].push(self.bench.race_rand(
            row,
            LENGTH,
            ours,
            &format!("{function} {family}"),
        )?);
        Ok(())
    }

    fn against_scipy(
        &mut self,
        way: usize,
        function: &str,
        family: &str,
        ours: &mut dyn FnMut(),
    ) -> anyhow::Result<()> {
        let name = &format!("{}, {family}", WAYS[way].0);
        let mut ratio = None;
        if self.bench.wants(name) {
            match self.python.get_or_insert_with(|| Peer::python("functions.py")) {
                Err(reason) => self.bench.skip(name, format_args!("{reason:#}")),
                Ok(python) => {
                    let choice = python.ask(&format!("choose {function} {family}"))?;
                    let row = Row { name, unit: "ns a value", peer: &choice, target: None };
                    ratio = self.bench.race_costs(row, || {
                        Ok([nanoseconds(LENGTH, &mut *ours), python.time("time")?])
                    })?;
                }
            }
        }
        self.ratios[way].push(ratio);
        Ok(())
    }
}

/// Each argument is hidden from the optimiser, so that the calls cannot be made side by side. The
/// peer's loop is the same.
#[inline(never)]
fn each<D, A: Copy, B>(distribution: &D, arguments: &[A], out: &mut [B], f: impl Fn(&D, A) -> B) {
    for (slot, argument) in out.iter_mut().zip(arguments) {
        *slot = f(distribution, *black_box(argument));
    }
}
