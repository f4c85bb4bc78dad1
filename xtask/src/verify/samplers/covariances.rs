//! Normal and t vectors whose covariances are generated from the seed, from well conditioned to
//! singular, at random locations and scales.
//!
//! Each problem starts from a factor F, and buffon is given only F Fᵀ. The answers come from F,
//! whose condition number is the root of the covariance's, by nalgebra's QR decomposition.

use std::f64::consts::TAU;

use buffon_core::Xoshiro256x8;
use buffon_core::math::{exp, ln, powf, sin};
use buffon_core::transform::{integer_between, normal, uniform};
use buffon_dist::{BulkSample, Normal, StudentT};
use buffon_multivariate::nalgebra::{DMatrix, DVector, Dyn};
use buffon_multivariate::{Copula, Density, MultivariateNormal, MultivariateT};

use super::{Law, Suite, Trial};

const NU: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// Condition numbers up to 1e12.
    Regular,
    /// Fewer dimensions than coordinates, some of which are exact copies.
    LowRank,
    /// Eigenvalues that fall smoothly to below rounding.
    Fading,
}

pub fn add_checks(suite: &mut Suite) {
    for kind in [Kind::Regular, Kind::LowRank, Kind::Fading] {
        suite.add(format!("generated covariances, {kind:?}"), move |trial| {
            for index in 0..trial.size(120) {
                let problem = Problem::new(kind, &mut trial.rng());
                let normal = MultivariateNormal::with_covariance(
                    problem.mean.clone(),
                    problem.covariance(),
                )?;
                problem.check_density(trial, &normal)?;
                problem.check_conditional(trial, &normal)?;
                if index % 40 == 0 {
                    problem.check_draws(trial, &normal)?;
                }
            }
            Ok(())
        });
    }
    suite.add("generated covariances, Gaussian processes", |trial| {
        (0..trial.size(24)).try_for_each(|_| check_process(trial))
    });
}

fn log_uniform(rng: &mut Xoshiro256x8, low: f64, high: f64) -> f64 {
    low * powf(high / low, uniform(rng))
}

fn between(rng: &mut Xoshiro256x8, low: usize, high: usize) -> usize {
    integer_between(rng, low as i64, high as i64) as usize
}

/// The vector `mean + units ∘ factor z`, for standard normals z.
struct Problem {
    kind: Kind,
    mean: DVector<f64>,
    units: DVector<f64>,
    /// Its rows have length 1.
    factor: DMatrix<f64>,
}

impl Problem {
    fn new(kind: Kind, rng: &mut Xoshiro256x8) -> Self {
        let n = log_uniform(rng, 3.0, 100.0) as usize;
        let (rank, condition) = match kind {
            Kind::Regular => (n, log_uniform(rng, 1.0, 1e12)),
            Kind::LowRank => (between(rng, 1, n - 2), log_uniform(rng, 1.0, 1e6)),
            Kind::Fading => (n, log_uniform(rng, 1e12, 1e30)),
        };
        let mut factor = DMatrix::from_fn(n, rank, |_, _| normal(rng)).qr().q();
        for (j, mut column) in factor.column_iter_mut().enumerate() {
            column *= powf(condition, -0.5 * j as f64 / (rank - 1).max(1) as f64);
        }
        factor.row_iter_mut().for_each(|mut row| row /= row.norm());
        if kind == Kind::LowRank {
            let copy = factor.row(between(rng, 0, n - 2)).into_owned();
            factor.set_row(n - 1, &copy);
        }
        let units = DVector::from_fn(n, |_, _| log_uniform(rng, 1e-6, 1e6));
        let reach = log_uniform(rng, 1e-6, 1e6);
        let mean = units.map(|_| reach * (2.0 * uniform(rng) - 1.0));
        Self { kind, mean, units, factor }
    }

    fn correlation(&self) -> DMatrix<f64> {
        &self.factor * self.factor.transpose()
    }

    fn covariance(&self) -> DMatrix<f64> {
        self.correlation().component_mul(&(&self.units * self.units.transpose()))
    }

    fn draw(&self, rng: &mut Xoshiro256x8) -> DVector<f64> {
        let z = DVector::from_fn(self.factor.ncols(), |_, _| normal(rng));
        &self.mean + (&self.factor * z).component_mul(&self.units)
    }

    fn standardise(&self, x: &DVector<f64>) -> DVector<f64> {
        (x - &self.mean).component_div(&self.units)
    }

    /// How far rounding moves a point, in its coordinates' units.
    fn rounding(&self) -> f64 {
        f64::EPSILON * (1.0 + self.mean.component_div(&self.units).amax())
    }

    fn check_density(
        &self,
        trial: &mut Trial,
        normal: &MultivariateNormal<Dyn>,
    ) -> anyhow::Result<()> {
        let (x, (n, rank)) = (self.draw(&mut trial.rng()), self.factor.shape());
        let t = MultivariateT::new(self.mean.clone(), self.covariance(), NU)?;
        let densities = [normal.ln_pdf(&x), t.ln_pdf(&x)];
        let finite = densities.iter().all(|density| density.is_finite());
        trial.holds("a true draw has a density", finite, format_args!("{densities:?}"));
        if self.kind == Kind::LowRank {
            trial.close("rank", normal.rank() as f64, rank as f64, 0.0);
        } else if self.kind == Kind::Regular {
            let lower = self.factor.transpose().qr().r().transpose();
            let inverse = lower.solve_lower_triangular(&DMatrix::identity(n, n));
            let inverse = inverse.ok_or_else(|| anyhow::anyhow!("the factor is singular"))?;
            let square = (&inverse * self.standardise(&x)).norm_squared();
            let ln_volume: f64 = (0..n).map(|i| ln(lower[(i, i)].abs() * self.units[i])).sum();
            let truth = -0.5 * (square + n as f64 * ln(TAU)) - ln_volume;
            // Rounding the covariance moves each eigenvalue by about n ε.
            let error = n as f64 * f64::EPSILON * inverse.norm_squared() * (1.0 + square);
            trial.close("log-density", densities[0], truth, 1e-11 + 4.0 * error);
        }
        Ok(())
    }

    fn check_conditional(
        &self,
        trial: &mut Trial,
        normal: &MultivariateNormal<Dyn>,
    ) -> anyhow::Result<()> {
        let (mut rng, (n, rank)) = (trial.rng(), self.factor.shape());
        let (x, all) = (self.draw(&mut rng), Vec::from_iter(0..n));
        let count = between(&mut rng, 1, n - 1);
        let given: Vec<_> = (0..count).map(|i| (i, x[i])).collect();
        let (first, second) = given.split_at(count / 2);
        let in_stages = normal.conditional(&all[..], first)?.conditional(&all[..], second)?;
        let at_once = normal.conditional(&all[..], &given)?;

        // Only the first `rank` values say anything new.
        let used = count.min(rank);
        let (basis, upper) = self.factor.rows(0, used).transpose().qr().unpack();
        let along = &self.factor * &basis;
        let weights = upper.solve_upper_triangular(&along.transpose());
        let weights = weights.ok_or_else(|| anyhow::anyhow!("the factor is singular"))?;
        let mean = weights.tr_mul(&self.standardise(&x).rows(0, used));
        let across = &self.factor - along * basis.transpose();
        let covariance = &across * across.transpose();

        // A singular covariance is resolved to a millionth, and the weights pass that on.
        let blur = if normal.rank() < n { 1e-6 + self.rounding() } else { 1e-7 };
        let error = |i: usize| 4.0 * blur * (1.0 + weights.column(i).norm());
        for (way, found) in [("at once", at_once), ("in stages", in_stages)] {
            let found_mean = self.standardise(found.mean());
            let found = found.covariance().component_div(&(&self.units * self.units.transpose()));
            let miss =
                |i: usize| (found_mean[i] - mean[i]).abs() / (error(i) + 64.0 * self.rounding());
            let worst = (0..n).map(miss).fold(0.0, f64::max);
            trial.close(format_args!("conditional mean {way}, in tolerances"), worst, 0.0, 1.0);
            let misses =
                (&found - &covariance).map_with_location(|i, j, gap| gap / (error(i) * error(j)));
            trial.close(
                format_args!("conditional covariance {way}, in tolerances"),
                misses.amax(),
                0.0,
                1.0,
            );
        }

        if self.kind == Kind::LowRank {
            let mut contradiction: Vec<_> = x.iter().copied().enumerate().collect();
            contradiction[n - 1].1 += (0.01 + 1e4 * self.rounding()) * self.units[n - 1];
            let refused = normal.conditional([0], &contradiction).is_err();
            trial.holds("a copy that differs is refused", refused, "");
        }
        Ok(())
    }

    /// A random combination of the coordinates must have its normal or t distribution.
    fn check_draws(
        &self,
        trial: &mut Trial,
        gaussian: &MultivariateNormal<Dyn>,
    ) -> anyhow::Result<()> {
        let (mut rng, n, standard) = (trial.rng(), self.mean.len(), Normal::new(0.0, 1.0)?);
        let weights = DVector::from_fn(n, |_, _| normal(&mut rng));
        let weights = &weights / self.factor.tr_mul(&weights).norm();
        let mut vectors = vec![self.mean.clone(); trial.size(1 << 12)];
        let combine = |vectors: &[DVector<f64>]| {
            Vec::from_iter(vectors.iter().map(|x| weights.dot(&self.standardise(x))))
        };
        gaussian.fill(&mut rng, &mut vectors);
        trial.draws("normal:", &Law::of(&standard)?, &combine(&vectors))?;
        let t = MultivariateT::new(self.mean.clone(), self.covariance(), NU)?;
        t.fill(&mut rng, &mut vectors);
        trial.draws("t:", &Law::of(&StudentT::new(NU)?)?, &combine(&vectors))?;

        let marginals = (0..n).map(|i| Normal::new(self.mean[i], self.units[i]));
        let copula =
            Copula::gaussian(self.correlation(), marginals.collect::<Result<Vec<_>, _>>()?)?;
        copula.fill(&mut rng, &mut vectors);
        trial.draws("copula:", &Law::of(&standard)?, &combine(&vectors))?;
        let density = copula.ln_density(&vectors[0]);
        trial.holds("a copula's draw has a density", density.is_finite(), density);
        Ok(())
    }
}

/// A smooth function at a few hundred random points, some of them twice. Given half of them, a
/// squared-exponential process must find the rest, to within the spread that it claims.
fn check_process(trial: &mut Trial) -> anyhow::Result<()> {
    let mut rng = trial.rng();
    let (n, length) = (between(&mut rng, 100, 300), log_uniform(&mut rng, 0.05, 0.5));
    let mut times: Vec<f64> = (0..n).map(|_| uniform(&mut rng)).collect();
    times.copy_within(..5, n / 2 - 2);
    let (unit, phase) = (log_uniform(&mut rng, 1e-6, 1e6), TAU * uniform(&mut rng));
    let level = unit * log_uniform(&mut rng, 1e-6, 1e6);
    let kernel = DMatrix::from_fn(n, n, |i, j| {
        let gap = (times[i] - times[j]) / length;
        unit * unit * exp(-0.5 * gap * gap)
    });
    let value = |i: usize| level + unit * sin(times[i] / length + phase);
    let given: Vec<_> = (0..n / 2).map(|i| (i, value(i))).collect();
    let posterior = MultivariateNormal::with_covariance(DVector::repeat(n, level), kernel)?
        .conditional(&Vec::from_iter(0..n)[..], &given)?;
    let sds = posterior.covariance().diagonal().map(f64::sqrt);
    let miss = |i: usize| (posterior.mean()[i] - value(i)).abs() / (5.0 * sds[i] + 1e-6 * unit);
    trial.close("process, in tolerances", (0..n).map(miss).fold(0.0, f64::max), 0.0, 1.0);
    let mut sorted = Vec::from_iter(sds.rows(n / 2, n / 2).iter().map(|sd| sd / unit));
    sorted.sort_by(f64::total_cmp);
    trial.close("process, median spread", sorted[n / 4], 0.0, 1e-2);
    let rest: Vec<_> = (n / 2..n - 1).map(|i| (i, value(i))).collect();
    let again = posterior.conditional([n - 1], &rest)?;
    trial.close(
        "process, given the rest too",
        again.mean()[0],
        value(n - 1),
        5.0 * again.covariance()[0].sqrt() + 1e-6 * unit,
    );
    Ok(())
}
