//! Saved distributions stay readable in either kind of dimension, and are checked as they are read.

use buffon_multivariate::nalgebra::{Dyn, Matrix2, U2, U3, Vector2};
use buffon_multivariate::*;
use serde_json::{Value, from_str, from_value, to_value};

#[test]
fn the_fixture_reads_back_and_is_what_is_written() -> Result<(), Box<dyn std::error::Error>> {
    let files =
        [include_str!("fixtures/distributions.json"), include_str!("fixtures/matrices.json")];
    let fixture = [from_str::<Vec<Value>>(files[0])?, from_str(files[1])?].concat();
    let (vector, matrix) = (Vector2::new(1.0, 2.0), Matrix2::new(4.0, 1.0, 1.0, 3.0));
    macro_rules! check {
        ($($index:literal: $type:ident::$constructor:ident $arguments:tt;)+) => {$(
            let (built, saved) = ($type::$constructor $arguments?, &fixture[$index]);
            assert_eq!(to_value(&built)?, *saved);
            assert_eq!(from_value::<$type<U2>>(saved.clone())?, built);
            assert_eq!(to_value(from_value::<$type<Dyn>>(saved.clone())?)?, *saved);
            assert!(from_value::<$type<U3>>(saved.clone()).is_err());
        )+};
    }
    check! {
        0: MultivariateNormal::with_covariance(vector, matrix);
        1: MultivariateNormal::with_precision(vector, matrix);
        2: MultivariateT::new(vector, matrix, 5.0);
        3: Dirichlet::new(vector);
        4: Multinomial::new(7, vector);
        5: Wishart::new(5.0, matrix);
        5: InverseWishart::new(5.0, matrix);
        6: Lkj::new(U2, 1.5);
    }
    Ok(())
}

#[test]
fn reading_goes_through_the_checks() {
    for (matrix, cause) in
        [("[1,2,2,1]", "negative eigenvalue"), ("[1,0,1]", "length"), ("[1]", "rows")]
    {
        let text = format!(r#"{{"mean":[0,0],"form":"covariance","matrix":{matrix}}}"#);
        let message = from_str::<MultivariateNormal<Dyn>>(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
