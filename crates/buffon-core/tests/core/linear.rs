//! The shared Cholesky factorisation.

use buffon_core::linear::{Summation, cholesky};

#[test]
fn the_factor_is_exact_where_it_can_be_and_a_failure_names_its_row() {
    for summation in [Summation::InLanes, Summation::InOrder] {
        let factor = |last: f64, least_share: f64| {
            let mut matrix = [4.0, -7.0, -7.0, 2.0, 10.0, -7.0, 6.0, 15.0, last];
            cholesky(&mut matrix, 3, summation, |_, entry, pivot| pivot > least_share * entry)
                .map(|()| matrix)
        };
        assert_eq!(factor(26.0, 0.0), Ok([2.0, -7.0, -7.0, 1.0, 3.0, -7.0, 3.0, 4.0, 1.0]));
        assert_eq!(factor(26.0, 0.95), Err(1));
        for last in [25.0, 24.0, f64::NAN, f64::INFINITY] {
            assert_eq!(factor(last, -1.0), Err(2));
        }
    }
}
