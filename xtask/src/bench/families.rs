//! The families' samplers beside rand_distr's and, if Python has it, NumPy's.

use std::hint::black_box;

use anyhow::Context;
use buffon_core::{Rng, SeedableRng, Xoshiro256x8};
use buffon_dist::{self as buffon, BulkSample};
use rand::rngs::SmallRng;

use super::peer::Peer;
use super::race::{Bench, Row, by_level, nanoseconds};

const LENGTH: usize = 4096;
const RAND_DISTR: &str = "rand_distr, SmallRng";
const UNIT: &str = "ns a draw";
const NOT_IN_NUMPY: [&str; 4] = ["Frechet 3", "PERT", "skew normal 4", "NIG 2 1"];

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    let mut races = Races { bench, ratios: Vec::new(), python: None };
    // The parameters are hidden from the optimiser, as a user's would be.
    macro_rules! race {
        ($($name:literal: $ours:ident::$new:ident($($a:expr),+);)+) => {$(
            races.family($name, LENGTH, || buffon::$ours::$new($(black_box($a)),+).ok())?;
        )+};
    }
    race! {
        "uniform": Uniform::new(0.0, 1.0);
        "normal": Normal::new(0.0, 1.0);
        "exponential": Exponential::new(1.0);
        "lognormal": LogNormal::new(0.0, 1.0);
        "gamma 2.5": Gamma::with_scale(2.5, 1.0);
        "gamma 0.5": Gamma::with_scale(0.5, 1.0);
        "beta 2 4": Beta::new(2.0, 4.0);
        "t 5": StudentT::new(5.0);
        "Cauchy": Cauchy::new(0.0, 1.0);
        "Weibull 1.5": Weibull::new(1.5, 1.0);
        "Frechet 3": Frechet::new(3.0, 1.0);
        "PERT": Pert::new(0.0, 1.0, 4.0);
        "skew normal 4": SkewNormal::new(0.0, 1.0, 4.0);
        "NIG 2 1": NormalInverseGaussian::new(2.0, 1.0);
        "zeta 2.5": Zeta::new(2.5);
        "Poisson 4": Poisson::new(4.0);
        "Poisson 1000": Poisson::new(1000.0);
        "binomial 10 0.25": Binomial::new(10, 0.25);
        "binomial 1000 0.3": Binomial::new(1000, 0.3);
    }
    let weights: Vec<f64> = (0..1000).map(|i| f64::from(1 + i * 7919 % 1000)).collect();
    races.family("categorical of 1000", 16, || buffon::Categorical::new(&weights).ok())?;

    let target = by_level(8.0, 5.0);
    let row = Row { name: "fill, geometric mean", unit: "", peer: RAND_DISTR, target };
    races.bench.report_mean(row, &races.ratios);
    Ok(())
}

struct Races<'a> {
    bench: &'a mut Bench,
    /// Of each `fill` to rand_distr, unless the filter left it out.
    ratios: Vec<Option<f64>>,
    python: Option<anyhow::Result<Peer>>,
}

impl Races<'_> {
    /// `builds` is how many times a turn constructs the distribution.
    fn family<T: Copy + Default, D: BulkSample<T>>(
        &mut self,
        name: &str,
        builds: usize,
        build: impl Fn() -> Option<D>,
    ) -> anyhow::Result<()> {
        let ours = build().with_context(|| format!("cannot build {name}"))?;
        let mut out = vec![T::default(); LENGTH];
        let (mut lanes, mut small) = (Xoshiro256x8::seed_from_u64(1), SmallRng::seed_from_u64(1));
        let names = ["fill", "sample", "new and sample"].map(|way| format!("{way}, {name}"));
        let row =
            |way: usize, target| Row { name: &names[way], unit: UNIT, peer: RAND_DISTR, target };
        let (peers_draw, peers_build) = (&format!("draw {name}"), &format!("build {name}"));

        let mut fill = || ours.fill(&mut lanes, black_box(&mut out));
        self.ratios.push(self.bench.race_rand(
            row(0, by_level(3.0, 2.0)),
            LENGTH,
            &mut fill,
            peers_draw,
        )?);
        self.against_numpy(name, &mut fill)?;
        let sample = || each(&mut small, &mut out, |rng| ours.sample(rng));
        self.bench.race_rand(row(1, Some(0.9)), LENGTH, sample, peers_draw)?;
        let new_and_sample = || {
            each(&mut small, &mut out[..builds], |rng| {
                build().map_or_else(T::default, |new| new.sample(rng))
            })
        };
        self.bench.race_rand(row(2, Some(0.9)), builds, new_and_sample, peers_build)?;
        Ok(())
    }

    fn against_numpy(&mut self, family: &str, fill: &mut dyn FnMut()) -> anyhow::Result<()> {
        let name = &format!("fill against NumPy, {family}");
        if !self.bench.wants(name) || NOT_IN_NUMPY.contains(&family) {
            return Ok(());
        }
        match self.python.get_or_insert_with(|| Peer::python("families.py")) {
            Err(reason) => self.bench.skip(name, format_args!("{reason:#}")),
            Ok(python) => {
                let choice = python.ask(&format!("choose {family}"))?;
                let row = Row { name, unit: UNIT, peer: &choice, target: Some(1.0) };
                self.bench.race_costs(row, || {
                    Ok([nanoseconds(LENGTH, &mut *fill), python.time("time")?])
                })?;
            }
        }
        Ok(())
    }
}

/// A function of its own, as the peer's loop is.
#[inline(never)]
fn each<T, R: Rng>(rng: &mut R, out: &mut [T], draw: impl Fn(&mut R) -> T) {
    out.iter_mut().for_each(|slot| *slot = draw(rng));
    black_box(out);
}
