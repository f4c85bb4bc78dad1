//! The same rows, by statrs.

use statrs::distribution::*;

use crate::reference::Row;

/// statrs's value, or nothing where it lacks the family or the function.
///
/// Quantiles are left out, since nothing here could stop a search that did not end.
pub fn evaluate(family: &str, row: &Row) -> Option<f64> {
    let count = |index: usize| row.parameters[index] as u64;
    match (family, &row.parameters[..]) {
        ("uniform", &[a, b]) => real(Uniform::new(a, b), row),
        ("normal", &[mean, sd]) => real(Normal::new(mean, sd), row),
        ("lognormal", &[mu, sigma]) => real(LogNormal::new(mu, sigma), row),
        ("exponential", &[rate]) => real(Exp::new(rate), row),
        ("laplace", &[loc, scale]) => real(Laplace::new(loc, scale), row),
        ("cauchy", &[loc, scale]) => real(Cauchy::new(loc, scale), row),
        ("gumbel", &[loc, scale]) => real(Gumbel::new(loc, scale), row),
        ("pareto", &[scale, shape]) => real(Pareto::new(scale, shape), row),
        ("weibull", &[shape, scale]) => real(Weibull::new(shape, scale), row),
        ("triangular", &[min, mode, max]) => real(Triangular::new(min, max, mode), row),
        ("gamma", &[shape, rate]) => real(Gamma::new(shape, rate), row),
        ("inverse_gamma", &[shape, scale]) => real(InverseGamma::new(shape, scale), row),
        ("chi_squared", &[k]) => real(ChiSquared::new(k), row),
        ("beta", &[a, b]) => real(Beta::new(a, b), row),
        ("student_t", &[nu]) => real(StudentsT::new(0.0, 1.0, nu), row),
        ("fisher_f", &[d1, d2]) => real(FisherSnedecor::new(d1, d2), row),
        // It panics where the square underflows.
        ("chi", &[k]) if k.fract() == 0.0 && row.function != "ln_pdf" && row.x * row.x == 0.0 => {
            Some(f64::NAN)
        }
        ("chi", &[k]) if k.fract() == 0.0 => real(Chi::new(count(0)), row),
        ("levy", &[loc, scale]) => real(Levy::new(loc, scale), row),
        ("bernoulli", &[p]) => counts(Bernoulli::new(p), row, 0),
        ("binomial", &[_, p]) => counts(Binomial::new(p, count(0)), row, 0),
        ("geometric", &[p]) => counts(Geometric::new(p), row, 1),
        ("negative_binomial", &[r, p]) => counts(NegativeBinomial::new(r, p), row, 0),
        ("poisson", &[lambda]) => counts(Poisson::new(lambda), row, 0),
        ("hypergeometric", _) => counts(Hypergeometric::new(count(0), count(1), count(2)), row, 0),
        _ => None,
    }
}

fn real<D: Continuous<f64, f64> + ContinuousCDF<f64, f64>, E>(
    built: Result<D, E>,
    row: &Row,
) -> Option<f64> {
    let function = match row.function.as_str() {
        "ln_pdf" => D::ln_pdf,
        "cdf" => D::cdf,
        "sf" => D::sf,
        _ => return None,
    };
    Some(built.map_or(f64::NAN, |distribution| function(&distribution, row.x)))
}

/// `first` is the count that statrs starts from.
fn counts<D: Discrete<u64, f64> + DiscreteCDF<u64, f64>, E>(
    built: Result<D, E>,
    row: &Row,
    first: u64,
) -> Option<f64> {
    let function = match row.function.as_str() {
        "ln_pmf" => D::ln_pmf,
        "cdf" => D::cdf,
        "sf" => D::sf,
        _ => return None,
    };
    Some(built.map_or(f64::NAN, |distribution| function(&distribution, row.x as u64 + first)))
}
