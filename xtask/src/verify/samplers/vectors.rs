//! Random vectors, through functions of them whose distribution is known.

use buffon_dist::*;
use buffon_multivariate::nalgebra::{
    DMatrix, DVector, Dyn, Matrix2, Matrix3, U3, Vector2, Vector3,
};
use buffon_multivariate::{
    ChainRule, Copula, Dirichlet, InSphere, InverseWishart, Lkj, Multinomial, MultivariateNormal,
    MultivariateNormalF32, MultivariateT, OnSphere, Wishart,
};

use super::{DRAWS, Law, Suite, Trial};

/// A name, a function of a vector, and that function's distribution.
type View<'a, V> = (&'a str, &'a dyn Fn(&V) -> f64, &'a dyn Univariate<Value = f64>);

/// Draws by `sample`, and draws by `fill`.
fn both_ways<V: Clone>(
    trial: &mut Trial,
    sampler: &impl BulkSample<V>,
) -> [(&'static str, Vec<V>); 2] {
    let mut rng = trial.rng();
    let singly: Vec<V> = (0..trial.size(DRAWS)).map(|_| sampler.sample(&mut rng)).collect();
    let mut filled = vec![singly[0].clone(); singly.len()];
    filled.chunks_mut(8191).for_each(|slice| sampler.fill(&mut rng, slice));
    [("sample", singly), ("fill", filled)]
}

fn judge<V: Clone>(
    trial: &mut Trial,
    sampler: &impl BulkSample<V>,
    views: &[View<'_, V>],
) -> anyhow::Result<()> {
    for (way, vectors) in both_ways(trial, sampler) {
        for (name, view, truth) in views {
            let values: Vec<f64> = vectors.iter().map(view).collect();
            trial.draws(&format!("{way}, {name}:"), &Law::of(*truth)?, &values)?;
        }
    }
    Ok(())
}

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    add_elliptical(suite);
    add_simplex(suite);
    add_copulas(suite);
    add_matrices(suite);
    suite.add("MultivariateNormalF32", |trial| {
        let covariance = Matrix3::new(4.0, 1.0, 0.5, 1.0, 2.0, 0.25, 0.5, 0.25, 1.0);
        let sampler =
            MultivariateNormalF32::with_covariance(Vector3::new(1.0, 2.0, 3.0), covariance)?;
        let (last, sum) = (Normal::new(3.0, 1.0)?, Normal::new(6.0, 10.5_f64.sqrt())?);
        judge(
            trial,
            &sampler,
            &[("last", &|x| x[2].into(), &last), ("sum", &|x| x.sum().into(), &sum)],
        )
    });
    suite.add("OnSphere", |trial| {
        let height = Uniform::new(-1.0, 1.0)?;
        let slanted = |x: &Vector3<f64>| 0.6 * x[0] - 0.8 * x[1];
        judge(
            trial,
            &OnSphere::new(U3)?,
            &[("height", &|x| x[2], &height), ("slant", &slanted, &height)],
        )?;
        let share = Beta::new(0.5, 34.5)?;
        judge(trial, &OnSphere::new(Dyn(70))?, &[("a square of 70", &|x| x[69] * x[69], &share)])
    });
    suite.add("InSphere", |trial| {
        let (radius, height) =
            (Beta::new(3.0, 1.0)?, Affine::new(Beta::new(2.0, 2.0)?, -1.0, 2.0)?);
        judge(
            trial,
            &InSphere::new(U3)?,
            &[("radius", &|x| x.norm(), &radius), ("height", &|x| x[0], &height)],
        )
    });
    suite.add("ChainRule", |trial| {
        let walk = ChainRule::new(|past: &[f64]| Normal::new(*past.last().unwrap_or(&0.0), 1.0));
        let (mut path, end) = ([0.0; 4], Law::of(&Normal::new(0.0, 2.0)?)?);
        trial.each_draw("draw", &end, |rng| walk.draw(rng, &mut path).map(|()| path[3]))?;
        trial.each_draw("quantiles", &end, |rng| {
            let uniforms = [(); 4].map(|()| buffon_core::transform::uniform_open(rng));
            walk.quantiles(&uniforms, &mut path).map(|()| path[3])
        })?;
        let positive = Law::of(&TruncatedNormal::new(0.0, 2.0, 0.0, f64::INFINITY)?)?;
        let ends_positive = |so_far: &[f64]| so_far.get(3).is_none_or(|&x| x > 0.0);
        trial.each_draw("draw_given", &positive, |rng| {
            walk.draw_given(rng, &mut path, ends_positive).map(|_| path[3])
        })
    });
    suite.add("Rejection and Mixture, vectors", |trial| {
        let normal = MultivariateNormal::with_covariance(Vector2::zeros(), Matrix2::identity())?;
        let t = MultivariateT::new(Vector2::x(), Matrix2::identity(), 3.0)?;
        let proposal =
            Mixture::new([(Either::Left(normal.clone()), 1.0), (Either::Right(t), 1.0)])?;
        let sampler = Rejection::new(proposal, |x| normal.ln_pdf(x), std::f64::consts::LN_2)?;
        let law = Law::of(&Rayleigh::new(1.0)?)?;
        trial.each_draw("length", &law, |rng| sampler.sample(rng).map(|x| x.norm()))
    });
    Ok(())
}

fn add_elliptical(suite: &mut Suite) {
    // A `fill` changes method above rank 32.
    for (n, rank) in [(2, 2), (10, 10), (10, 4), (32, 32), (33, 33)] {
        suite.add(format!("MultivariateNormal, dimension {n}, rank {rank}"), move |trial| {
            let factor = DMatrix::from_fn(n, rank, |i, j| {
                1.0 / (1.0 + i as f64 - j as f64).max(0.5) * f64::from(i >= j)
            });
            let (covariance, mean) =
                (&factor * factor.transpose(), DVector::from_fn(n, |i, _| i as f64));
            let inverse = covariance.clone().pseudo_inverse(1e-9).map_err(anyhow::Error::msg)?;
            let normal = match n {
                2 => MultivariateNormal::with_precision(mean.clone(), inverse.clone())?,
                _ => MultivariateNormal::with_covariance(mean.clone(), covariance.clone())?,
            };
            let distance = |x: &DVector<f64>| (x - &mean).dot(&(&inverse * (x - &mean)));
            let (sum, square) =
                (Normal::new(mean.sum(), covariance.sum().sqrt())?, ChiSquared::new(rank as f64)?);
            judge(
                trial,
                &normal,
                &[("sum", &|x| x.sum(), &sum), ("squared distance", &distance, &square)],
            )
        });
    }
    for nu in [0.7, 5.0] {
        suite.add(format!("MultivariateT, nu {nu}"), move |trial| {
            let t = MultivariateT::new(Vector2::x(), Matrix2::new(1.0, 2.0, 2.0, 5.0), nu)?;
            let white = |x: &Vector2<f64>| Vector2::new(x[0] - 1.0, x[1] - 2.0 * (x[0] - 1.0));
            let (single, ratio) = (StudentT::new(nu)?, FisherF::new(2.0, nu)?);
            let distance = |x: &Vector2<f64>| 0.5 * white(x).norm_squared();
            judge(
                trial,
                &t,
                &[
                    ("coordinate", &|x| white(x)[1], &single),
                    ("squared distance", &distance, &ratio),
                ],
            )
        });
    }
}

fn add_simplex(suite: &mut Suite) {
    // Below 0.1 it works in logarithms.
    for least in [2.0, 0.1, 0.099, 1e-3] {
        suite.add(format!("Dirichlet, least concentration {least}"), move |trial| {
            let dirichlet = Dirichlet::new(Vector3::new(1.0, 2.0, 5.0) * least)?;
            let (first, second) =
                (Beta::new(least, 7.0 * least)?, Beta::new(2.0 * least, 6.0 * least)?);
            judge(
                trial,
                &dirichlet,
                &[("first", &|x| x[0], &first), ("second", &|x| x[1], &second)],
            )
        });
    }
    for n in [7, 1_000_000_000_000] {
        suite.add(format!("Multinomial, {n} trials"), move |trial| {
            for (way, vectors) in
                both_ways(trial, &Multinomial::new(n, Vector3::new(5.0, 1.0, 2.0))?)
            {
                for (i, p) in [0.625, 0.125, 0.25].into_iter().enumerate() {
                    let counts: Vec<u64> = vectors.iter().map(|counts| counts[i]).collect();
                    trial.draws(
                        &format!("{way}, count {i}:"),
                        &Law::of(&Binomial::new(n, p)?)?,
                        &counts,
                    )?;
                }
            }
            Ok(())
        });
    }
}

/// Undoing the marginals must give back the hidden vector.
fn add_copulas(suite: &mut Suite) {
    for nu in [None, Some(4.0)] {
        suite.add(
            format!("Copula, {}", if nu.is_some() { "t" } else { "Gaussian" }),
            move |trial| {
                let marginals = (Weibull::new(1.5, 2.0)?, Logistic::new(0.0, 1.0)?);
                let correlation = Matrix2::new(1.0, 0.5, 0.5, 1.0);
                let (copula, score) = match nu {
                    Some(nu) => (
                        Copula::student_t(correlation, nu, marginals)?,
                        Either::Right(StudentT::new(nu)?),
                    ),
                    None => (
                        Copula::gaussian(correlation, marginals)?,
                        Either::Left(Normal::new(0.0, 1.0)?),
                    ),
                };
                let hidden = |p| score.quantile(p).unwrap_or(f64::NAN);
                let difference = |x: &Vector2<f64>| {
                    hidden(marginals.0.cdf(x[0])) - hidden(marginals.1.cdf(x[1]))
                };
                judge(
                    trial,
                    &copula,
                    &[
                        ("first", &|x| x[0], &marginals.0),
                        ("second", &|x| x[1], &marginals.1),
                        ("hidden difference", &difference, &score),
                    ],
                )
            },
        );
    }
}

fn add_matrices(suite: &mut Suite) {
    let scale = Matrix3::new(4.0, 1.0, 0.5, 1.0, 2.0, -0.3, 0.5, -0.3, 1.0);
    let along = |x: &Matrix3<f64>| {
        (Vector3::new(1.0, -2.0, 0.5).transpose() * x * Vector3::new(1.0, -2.0, 0.5))[0]
    };
    let across =
        move |x: &Matrix3<f64>| x.try_inverse().map_or(0.0, |inverse| 1.0 / along(&inverse));
    suite.add("Wishart", move |trial| {
        let (form, rest) = (
            Gamma::with_scale(2.25, 2.0 * along(&scale))?,
            Gamma::with_scale(1.25, 2.0 * across(&scale))?,
        );
        judge(
            trial,
            &Wishart::new(4.5, scale)?,
            &[("a form", &along, &form), ("of the inverse", &across, &rest)],
        )
    });
    suite.add("InverseWishart", move |trial| {
        let (form, rest) = (
            InverseGamma::new(1.75, 0.5 * along(&scale))?,
            InverseGamma::new(2.75, 0.5 * across(&scale))?,
        );
        judge(
            trial,
            &InverseWishart::new(5.5, scale)?,
            &[("a form", &along, &form), ("of the inverse", &across, &rest)],
        )
    });
    suite.add("Lkj", |trial| {
        let each = Affine::new(Beta::new(2.2, 2.2)?, -1.0, 2.0)?;
        let views: [View<'_, DMatrix<f64>>; 3] = [
            ("first", &|x| x[(1, 0)], &each),
            ("middle", &|x| x[(1, 3)], &each),
            ("last", &|x| x[(4, 3)], &each),
        ];
        judge(trial, &Lkj::new(Dyn(5), 0.7)?, &views)
    });
}
