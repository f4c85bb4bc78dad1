//! A family that is chosen at run time.

use buffon_dist::*;

use crate::draws::{Value, draws, either, rng};
use crate::harness::cases;

#[test]
fn every_case_reads_from_text_and_back() {
    for case in cases() {
        let named: AnyFamily = case.label.parse().unwrap();
        assert_eq!(named.to_string().parse(), Ok(named.clone()));
        let median = either!(&case.distribution, d => d.median().real());
        assert_eq!(named.median(), median, "{named}");
        let mut filled = [0.0; 9];
        named.fill(
            &mut buffon_core::Streams::from_stream(1, 0) as &mut buffon_core::Xoshiro256x8,
            &mut filled,
        );
        let expected: Vec<f64> = either!(&case.distribution, d => draws(&**d, 0, 9, 9).iter().map(|x| x.real()).collect());
        assert_eq!(filled[..], expected, "{named}");
        #[cfg(feature = "serde")]
        assert_eq!(
            serde_json::from_str::<AnyFamily>(&serde_json::to_string(&named).unwrap()).unwrap(),
            named
        );
    }
}

#[test]
fn parameters_are_given_in_order_by_name_or_in_another_form() -> Result<(), ParseFamilyError> {
    let expected: AnyFamily = "gamma(2, 0.25)".parse()?;
    for text in [" Gamma ( rate = 0.25, 2, ) ", "gamma(shape=2, scale=4)", "gamma 2 scale=4"] {
        assert_eq!(text.parse::<AnyFamily>()?, expected, "{text}");
    }
    let counts: AnyFamily = "negative-binomial(mean=6, dispersion=2)".parse()?;
    assert_eq!(counts.parameters().collect::<Vec<_>>(), [("r", 2.0), ("p", 0.25)]);
    assert_eq!(
        (counts.cdf(-0.5), counts.cdf(1.5), counts.ln_density(&1.5)),
        (0.0, counts.cdf(1.0), f64::NEG_INFINITY)
    );
    assert_eq!(counts.support(), 0.0..=f64::INFINITY);
    let exact = "discrete_uniform(9007199254740993, 9007199254740993)".parse::<AnyFamily>()?;
    assert_eq!(exact.into_discrete().unwrap().sample(&mut rng()), (1 << 53) + 1);
    assert!(counts.into_continuous().is_none() && expected.into_continuous().is_some());

    let texts = [
        "",
        "normal(0, 1",
        "normal()",
        "normal(0, 1, 2)",
        "normal(0, sd=x)",
        "normal(0, -1)",
        "normal(mean=0, mean=1)",
        "gamma(rate=1, scale=2)",
        "poisson(rate=1)",
    ];
    let messages = texts.map(|text| {
        text.parse::<AnyFamily>().unwrap_err().to_string().chars().take(90).collect::<String>()
    });
    insta::assert_snapshot!(messages.join("\n"));
    Ok(())
}

#[cfg(feature = "serde")]
#[test]
fn saved_forms_stay_readable() -> Result<(), Box<dyn std::error::Error>> {
    use serde_json::{Value, from_str, from_value, to_value};

    let fixture: Vec<Value> = from_str(include_str!("fixtures/named.json"))?;
    for saved in fixture {
        assert_eq!(to_value(from_value::<AnyFamily>(saved.clone())?)?, saved);
    }
    let expected: AnyFamily = "gamma(2, 0.25)".parse()?;
    for text in [r#""gamma(shape=2, scale=4)""#, r#"{"scale": 4.0, "shape": 2, "family": "gamma"}"#]
    {
        assert_eq!(from_str::<AnyFamily>(text)?, expected);
    }
    for text in [
        r#"{"shape": 2}"#,
        r#"{"family": "gamma", "shape": -2, "rate": 1}"#,
        r#"{"family": "chi", "k": [1, 2]}"#,
    ] {
        assert!(from_str::<AnyFamily>(text).is_err(), "{text}");
    }
    assert_eq!(from_str::<Gev>(r#"{"loc":1,"scale":2,"shape":0.1}"#)?, Gev::new(1.0, 2.0, 0.1)?);
    Ok(())
}
