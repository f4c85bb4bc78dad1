//! Parameters at which a family becomes another, or a single point.

use buffon_dist::catalogue::{Any, Dynamic};
use buffon_dist::*;

use crate::draws::{assert_close, draws, rng};
use crate::harness::Case;
use crate::properties::check;

const INFINITY: f64 = f64::INFINITY;

#[test]
fn infinite_degrees_of_freedom_give_the_limiting_family() -> Result<(), Error> {
    use crate::composition::assert_same;
    assert_close(StudentT::new(INFINITY)?.cdf(1.5), 0.933_192_798_731_141_9, 1e-15);
    assert_same(&StudentT::new(INFINITY)?, &Normal::new(0.0, 1.0)?);
    for d in [0.5, 2.0, 3.0] {
        let scaled = Affine::new(ChiSquared::new(d)?, 0.0, 1.0 / d)?;
        assert_same(&FisherF::new(d, INFINITY)?, &scaled);
    }
    assert_same(&FisherF::new(INFINITY, 9.0)?, &InverseGamma::new(4.5, 4.5)?);
    let heavy = FisherF::new(INFINITY, 3.0)?;
    assert_eq!((heavy.mean(), heavy.variance()), (Some(3.0), None));
    for label in ["student_t inf", "fisher_f 1e-300 inf", "fisher_f inf 0.01", "fisher_f inf 1e300"]
    {
        check(&Case::new(label).distribution);
    }
    Ok(())
}

fn assert_is_point(d: &dyn Dynamic<f64>, x: f64) {
    assert_eq!((d.support(), d.mean(), d.variance()), (x..=x, Some(x), Some(0.0)), "{d:?}");
    let values = |x| [d.cdf(x), d.sf(x), d.ln_cdf(x), d.ln_sf(x), d.ln_density(&x)];
    assert_eq!(values(x.next_down()), [0.0, 1.0, -INFINITY, 0.0, -INFINITY], "{d:?}");
    assert_eq!(values(x), [1.0, 0.0, 0.0, -INFINITY, INFINITY], "{d:?}");
    assert_eq!(values(x.next_up()), [1.0, 0.0, 0.0, -INFINITY, -INFINITY], "{d:?}");
    for p in [0.0, 1e-300, 0.3, 0.5, 1.0] {
        assert_eq!([d.quantile(p), d.isf(p)], [Ok(x); 2], "{d:?}");
    }
    assert_eq!([draws(d, 0, 999, 0), draws(d, 1, 999, 333)], [[x; 999]; 2], "{d:?}");
}

#[test]
fn a_limit_without_spread_is_one_point() -> Result<(), Error> {
    for (labels, x) in [
        ("normal 1 0; lognormal 0 0; uniform 1 1; fisher_f inf inf; beta 2 0; beta inf 0.5", 1.0),
        ("gamma 0 2; chi_squared 0; exponential inf; beta 0 2; beta 2 inf; beta 0 inf", 0.0),
        ("beta inf inf", 0.5),
        ("lognormal 0.7 0", buffon_core::math::exp(0.7)),
    ] {
        for label in labels.split("; ") {
            let Any::Real(point) = Case::new(label).distribution else { panic!("{label}") };
            assert_is_point(&*point, x);
        }
    }
    let one = Normal::new(1.0, 0.0)?;
    assert_is_point(&Affine::new(one, 5.0, -2.0)?, 3.0);
    assert_is_point(&Truncated::new(one, 0.0, 1.0)?, 1.0);
    assert_is_point(&Mixture::new([(one, 1.0), (one, 1.0)])?, 1.0);
    assert_is_point(&Extreme::maximum(one, 30)?, 1.0);
    assert_eq!(NormalF32::new(1.0, 0.0)?.sample(&mut rng()), 1.0);
    assert_eq!(UniformF32::new(1.0, 1.0)?.sample(&mut rng()), 1.0);

    let none = NegativeBinomial::new(0.0, 0.3)?;
    assert_eq!((none.pmf(0), none.cdf(0), none.quantile(1.0)?), (1.0, 1.0, 0));
    assert_eq!([draws(&none, 0, 99, 0), draws(&none, 1, 99, 99)], [[0; 99]; 2]);
    assert!(Beta::new(0.0, 0.0).is_err() && special::gamma_p(0.0, 1.0).is_err());
    Ok(())
}

#[test]
fn a_point_may_be_part_of_a_mixture() -> Result<(), Error> {
    let spike = Mixture::new([(Normal::new(0.0, 0.0)?, 1.0), (Normal::new(0.0, 1.0)?, 1.0)])?;
    assert_eq!((spike.cdf(0.0), spike.quantile(0.3)?, spike.quantile(0.75)?), (0.75, 0.0, 0.0));
    let positive = Truncated::new(spike, 0.0, INFINITY)?;
    assert_close(positive.cdf(0.0), 2.0 / 3.0, 1e-14);
    assert_close(positive.mean().unwrap(), (2.0 / std::f64::consts::PI).sqrt() / 3.0, 1e-10);
    Ok(())
}
