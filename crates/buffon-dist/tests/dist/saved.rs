//! Saved distributions stay readable, and are checked as they are read.

use std::fmt::Debug;

use buffon_dist::*;
use serde_json::{Value, from_str, from_value, to_value};

#[test]
fn the_fixture_reads_back_and_is_what_is_written() -> Result<(), Box<dyn std::error::Error>> {
    let fixture: Vec<Value> = from_str(include_str!("fixtures/distributions.json"))?;
    let mut saved = fixture.into_iter();
    macro_rules! check {
        ($($built:expr),+ $(,)?) => {$(
            let (built, next) = ($built?, saved.next().expect("an entry for each"));
            assert_eq!(to_value(&built)?, next);
            assert_equal(&from_value(next)?, &built);
        )+};
    }
    let (normal, infinity) = (Normal::new(1.0, 2.0)?, f64::INFINITY);
    check! {
        Uniform::new(1.0, 2.0), Normal::new(1.0, 2.0), LogNormal::new(1.0, 2.0), Exponential::new(3.0),
        Laplace::new(1.0, 2.0), Cauchy::new(1.0, 2.0), Logistic::new(1.0, 2.0), Gumbel::new(1.0, 2.0),
        Rayleigh::new(3.0), Pareto::new(1.0, 2.0), Weibull::new(1.0, 2.0), Triangular::new(1.0, 2.0, 3.0),
        Gamma::with_scale(1.0, 2.0), InverseGamma::new(1.0, 2.0), ChiSquared::new(3.0), Beta::new(1.0, 2.0),
        StudentT::new(3.0), FisherF::new(1.0, 2.0), InverseGaussian::new(1.0, 2.0),
        TruncatedNormal::new(1.0, 2.0, 3.0, infinity), UniformF32::new(1.0, 2.0), NormalF32::new(1.0, 2.0),
        ExponentialF32::new(3.0), Bernoulli::new(0.25), Binomial::new(u64::MAX, 0.25), Geometric::new(0.25),
        NegativeBinomial::new(1.5, 0.25), Poisson::new(3.0), Hypergeometric::new(9, 2, 3), Zipf::new(9, 1.5),
        DiscreteUniform::new(1, 6), Categorical::new([1.0, 2.0]), CategoricalOf::new([('a', 1.0), ('b', 2.0)]),
        Empirical::new([2.0, 1.0]), Affine::new(normal, 3.0, -4.0), Truncated::new(normal, -infinity, 0.5),
        Mixture::new([(Either::Left(normal), 1.0), (Either::Right(Exponential::new(3.0)?), 2.0)]),
    }
    assert_eq!(saved.next(), None);
    Ok(())
}

fn assert_equal<T: PartialEq + Debug>(read: &T, built: &T) {
    assert_eq!(read, built);
}

#[test]
fn infinities_survive_json() -> Result<(), Box<dyn std::error::Error>> {
    macro_rules! check {
        ($($built:expr),+ $(,)?) => {$(
            let built = $built?;
            assert_equal(&from_str(&serde_json::to_string(&built)?)?, &built);
        )+};
    }
    let infinity = f64::INFINITY;
    let t = StudentT::new(infinity)?;
    check! {
        FisherF::new(3.0, infinity), FisherF::new(infinity, 3.0), Exponential::new(infinity),
        Beta::new(infinity, 2.0), Beta::new(2.0, infinity), Normal::new(1.0, 0.0),
        TruncatedNormal::new(0.0, 1.0, -infinity, infinity), Affine::new(t, 1.0, 2.0),
        Truncated::new(t, 0.0, infinity), Mixture::new([(t, 1.0)]),
    }
    assert_eq!(serde_json::to_string(&t)?, r#"{"nu":"inf"}"#);
    for (text, lo, hi) in [
        (r#"{"mean":0,"sd":1,"lo":0}"#, 0.0, infinity),
        (r#"{"mean":0,"sd":1,"hi":2}"#, -infinity, 2.0),
        (r#"{"mean":0,"sd":1,"lo":"-inf","hi":null}"#, -infinity, infinity),
    ] {
        assert_equal(&from_str(text)?, &TruncatedNormal::new(0.0, 1.0, lo, hi)?);
    }
    assert_equal(&from_str(r#"{"base":{"nu":"inf"},"lo":0}"#)?, &Truncated::new(t, 0.0, infinity)?);
    Ok(())
}

#[test]
fn reading_goes_through_the_checks() {
    let messages = [
        from_str::<Normal>(r#"{"mean":0,"sd":-1}"#).unwrap_err(),
        from_str::<Categorical>(r#"{"weights":[1,-1]}"#).unwrap_err(),
        from_str::<CategoricalOf<u8>>(r#"{"outcomes":[1],"indices":{"weights":[1,1]}}"#)
            .unwrap_err(),
        from_str::<Mixture<Poisson>>(r#"{"parts":[],"indices":{"weights":[1]}}"#).unwrap_err(),
        from_str::<Affine<StudentT>>(r#"{"base":{"nu":1},"loc":0,"scale":0}"#).unwrap_err(),
        from_str::<Truncated<Poisson>>(r#"{"base":{"lambda":1},"lo":3,"hi":2}"#).unwrap_err(),
    ];
    assert!(messages.iter().all(|error| error.to_string().contains("must be")), "{messages:?}");
}
