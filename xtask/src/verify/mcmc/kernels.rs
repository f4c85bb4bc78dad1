//! Every kernel leaves its target unchanged, and gives unbiased moments in the long run.

use buffon_core::Xoshiro256x8;
use buffon_core::math::sqrt;
use buffon_core::transform::{normal, uniform};
use buffon_dist::Normal;
use buffon_estimate::ProposalFn;
use buffon_mcmc::*;

use crate::verify::Suite;
use crate::verify::law::Law;
use crate::verify::trial::Trial;

pub type Point = [f64; 2];
pub type AnyKernel = Box<dyn Kernel<Point>>;

/// X is standard normal, and Y given X normal about slope X + bend X².
#[derive(Clone, Copy)]
pub struct Shape {
    slope: f64,
    bend: f64,
    sd: f64,
}

const CORRELATION: f64 = 0.9;
const CORRELATED: Shape = Shape { slope: CORRELATION, bend: 0.0, sd: 0.435_889_894_354_067_3 };
/// Skewed, with slices in two pieces.
pub const BANANA: Shape = Shape { slope: 0.0, bend: 0.8, sd: 0.6 };

impl Shape {
    fn place(self, [x, z]: Point) -> Point {
        [x, x * (self.slope + self.bend * x) + self.sd * z]
    }

    fn standardise(self, [x, y]: Point) -> Point {
        [x, (y - x * (self.slope + self.bend * x)) / self.sd]
    }

    fn at(self, point: Point) -> f64 {
        let [x, z] = self.standardise(point);
        -0.5 * (x * x + z * z)
    }

    fn slopes(self, point: Point) -> Point {
        let [x, z] = self.standardise(point);
        [z / self.sd * (self.slope + 2.0 * self.bend * x) - x, -z / self.sd]
    }
}

impl Target<Point> for Shape {
    fn ln_density(&mut self, point: &Point) -> f64 {
        self.at(*point)
    }

    fn ln_density_and_gradient(&mut self, point: &Point, gradient: &mut [f64]) -> Option<f64> {
        gradient.copy_from_slice(&self.slopes(*point));
        Some(self.at(*point))
    }
}

fn jiggle(point: &mut Point, rng: &mut Xoshiro256x8) {
    *point = point.map(|x| x + 0.7 * normal(rng));
}

/// Steps with mean ½ in each coordinate, and their Hastings correction.
pub fn drift(point: &mut Point, rng: &mut Xoshiro256x8) -> f64 {
    let steps = [0.5 + normal(rng), 0.5 + normal(rng)];
    *point = [point[0] + steps[0], point[1] + steps[1]];
    -(steps[0] + steps[1])
}

fn conditional(
    site: usize,
    point: &mut Point,
    power: f64,
    rng: &mut Xoshiro256x8,
) -> Result<(), buffon_dist::Error> {
    point[site] = CORRELATION * point[1 - site] + CORRELATED.sd / sqrt(power) * normal(rng);
    Ok(())
}

fn local(shape: Shape) -> impl Kernel<Point> + Clone {
    let propose = move |point: &Point, rng: &mut Xoshiro256x8| {
        let mut moved = *point;
        let ln_correction = drift(&mut moved, rng);
        ((moved, ln_correction), shape.at(moved) - shape.at(*point))
    };
    LocalMetropolis::asymmetric(
        propose,
        |point, (moved, _)| *point = moved,
        |_, proposed| proposed.1,
    )
}

fn solved(shape: Shape) -> impl Kernel<Point> + Clone {
    SolvedSlice::new(move |point: &mut Point, level, rng| {
        let (x, z) = (normal(rng), normal(rng));
        let stretch = sqrt(-2.0 * level * uniform(rng) / (x * x + z * z));
        *point = shape.place([stretch * x, stretch * z]);
    })
}

fn blocks(shape: Shape) -> impl Kernel<Point> {
    let second = move |point: &Point, gradient: &mut [f64]| {
        gradient[0] = shape.slopes(*point)[1];
        shape.at(*point) + point[0]
    };
    Cycle::new((
        InBlock::new(|point: &mut Point| &mut point[..1], Slice::stepping_out(1.0)),
        InBlock::with_gradient(|point: &mut Point| &mut point[1], Nuts::new(), second),
        InBlock::new(|point: &mut Point| &mut point[0], RandomWalk::new()),
    ))
}

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    let wide = || {
        ProposalFn::new(
            |rng| [1.5 * normal(rng), 2.5 * normal(rng)],
            |[x, y]| -x * x / 4.5 - y * y / 12.5,
        )
    };
    let reference = Shape { slope: 0.0, bend: 0.0, sd: 3.0 };
    let gibbs = || Gibbs::new(2, |site, point, rng| conditional(site, point, 1.0, rng));
    let mut add = |name, shape, steps, make: Maker| add(suite, name, shape, steps, make);
    macro_rules! kernel {
        ($name:literal, $shape:ident, $steps:literal, $make:expr) => {
            add($name, $shape, $steps, std::sync::Arc::new(move |shape| Box::new(($make)(shape))))
        };
    }
    kernel!("Metropolis", BANANA, 3, |_| Metropolis::new(jiggle));
    kernel!("Hastings", BANANA, 3, |_| Hastings::new(drift));
    kernel!("Independence", BANANA, 3, |_| Independence::new(wide()));
    kernel!("LocalMetropolis", BANANA, 3, local);
    kernel!("RandomWalk", BANANA, 3, |_| RandomWalk::new());
    kernel!("RandomWalk, diagonal", BANANA, 3, |_| RandomWalk::new().metric(Metric::Diagonal));
    kernel!("Gibbs", CORRELATED, 1, |_| gibbs());
    kernel!("Gibbs, random order", CORRELATED, 1, |_| gibbs().random_order());
    kernel!("SolvedSlice", BANANA, 1, solved);
    kernel!("BoundedSlice", CORRELATED, 1, |_| BoundedSlice::new([-7.0; 2], [7.0; 2]));
    kernel!("Slice, stepping out", BANANA, 2, |_| Slice::stepping_out(1.0));
    kernel!("Slice, doubling", BANANA, 2, |_| Slice::doubling(0.1));
    kernel!("Slice, shrinking a box", BANANA, 3, |_| Slice::shrinking_box(1.0));
    kernel!("Hmc", BANANA, 2, |_| Hmc::new(4));
    kernel!("Nuts", BANANA, 2, |_| Nuts::new());
    kernel!("Nuts, dense", BANANA, 2, |_| Nuts::new().metric(Metric::Dense));
    kernel!("Nuts, coarse and shallow", BANANA, 2, |_| Nuts::new()
        .target_acceptance(0.5)
        .max_depth(3));
    kernel!("Cycle", BANANA, 1, |shape| Cycle::new((
        Nuts::new(),
        local(shape),
        Metropolis::new(jiggle)
    )));
    kernel!("KernelMixture", BANANA, 3, |_| KernelMixture::new(
        (Hmc::new(3), Hastings::new(drift)),
        [1.0, 3.0]
    ));
    kernel!("InBlock", BANANA, 2, blocks);
    // The hot rungs carry on between restarts, so more steps are needed for independent outcomes.
    kernel!("Tempering", BANANA, 20, |shape| Tempering::new(
        Cycle::new((local(shape), solved(shape))),
        3
    )
    .hottest(0.2));
    kernel!("Tempering, Gibbs", CORRELATED, 40, |_| Tempering::new(
        Gibbs::tempered(2, conditional),
        3
    )
    .hottest(0.2));
    kernel!("Tempering, reference", CORRELATED, 20, |_| Tempering::new(Hmc::new(2), 2)
        .reference(reference));
    Ok(())
}

type Maker = std::sync::Arc<dyn Fn(Shape) -> AnyKernel + Send + Sync>;

fn add(suite: &mut Suite, name: &str, shape: Shape, steps: usize, make: Maker) {
    let again = make.clone();
    suite.add(format!("{name} keeps its target"), move |trial| {
        keeps_target(trial, shape, steps, make(shape))
    });
    suite.add(format!("{name} has unbiased second moments"), move |trial| {
        second_moments(trial, again(CORRELATED))
    });
}

/// Starts a tuned kernel from exact draws, steps, and tests where it lands.
pub fn keeps_target(
    trial: &mut Trial,
    shape: Shape,
    steps: usize,
    kernel: AnyKernel,
) -> anyhow::Result<()> {
    let (mut rng, count) = (trial.rng(), trial.size(if steps > 3 { 20_000 } else { 60_000 }));
    let mut chain = Chain::new(trial.rng(), shape, kernel, [0.1, 0.1])?;
    chain.warm_up(500)?;
    let (mut landed, mut moved) = ([Vec::new(), Vec::new(), Vec::new()], 0);
    for _ in 0..count {
        let start = shape.place([normal(&mut rng), normal(&mut rng)]);
        chain.set_state(start)?;
        (0..steps).try_for_each(|_| chain.step().map(drop))?;
        moved += usize::from(*chain.state() != start);
        let [x, z] = shape.standardise(*chain.state());
        landed
            .iter_mut()
            .zip([x, z, (x + z) / sqrt(2.0)])
            .for_each(|(draws, value)| draws.push(value));
    }
    trial.holds("it moves", moved > count / 4, format_args!("{moved} of {count}"));
    let law = Law::of(&Normal::new(0.0, 1.0)?)?;
    ["x,", "y given x,", "their sum,"]
        .iter()
        .zip(&landed)
        .try_for_each(|(label, draws)| trial.draws(label, &law, draws))
}

fn second_moments(trial: &mut Trial, kernel: AnyKernel) -> anyhow::Result<()> {
    let mut chain = Chain::new(trial.rng(), CORRELATED, kernel, [2.0, -1.0])?;
    chain.warm_up(1000)?;
    let mut moments = [const { ChainMean::new() }; 3];
    for _ in 0..trial.size(1_000_000) {
        let &[x, y] = chain.step()?;
        moments
            .iter_mut()
            .zip([x * x, x * y, y * y])
            .for_each(|(moment, value)| moment.push(value));
    }
    for (moment, (name, truth)) in
        moments.iter().zip([("x²", 1.0), ("x y", CORRELATION), ("y²", 1.0)])
    {
        let estimate = moment.estimate()?;
        trial.estimate(name, &estimate, truth, 0.0);
        trial.holds(format_args!("{name} is resolved"), estimate.std_error() < 0.03, estimate);
    }
    Ok(())
}
