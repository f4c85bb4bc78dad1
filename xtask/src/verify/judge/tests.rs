//! The p-values against SciPy 1.17's.

use super::*;

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected, "{found} is not {expected}");
}

/// An even grid on (0, 1), bent by a power.
fn bent_grid(count: usize, power: f64) -> Vec<f64> {
    (0..count).map(|rank| libm::pow((rank as f64 + 0.5) / count as f64, power)).collect()
}

#[test]
fn normal_matches_norm_sf() {
    assert_close(normal(-0.5), 0.6170750774519738, 1e-12);
    assert_close(normal(6.0), 1.973175290075389e-09, 1e-12);
}

#[test]
fn chi_squared_matches_chi2_sf() {
    assert_close(chi_squared(3.1, 4), 0.5412323332581949, 1e-9);
    assert_close(chi_squared(255.0, 255), 0.48822252177040637, 1e-9);
    assert_close(chi_squared(1300.0, 1030), 1.7861519669304673e-08, 1e-9);
    assert_close(chi_squared(45.0, 1), 1.970344471179912e-11, 1e-9);
}

#[test]
fn pearson_matches_chisquare_on_the_pooled_cells() {
    let (p, cells) = pearson(&[5, 260, 240, 310, 185], &[0.005, 0.25, 0.245, 0.31, 0.19]);
    assert_close(p, 0.7617789634895645, 1e-9);
    assert_eq!(cells, 3);
    assert_eq!(pearson(&[1000, 1], &[1.0, 0.0]).0, 0.0);
}

#[test]
fn kolmogorov_smirnov_matches_ks_1samp() {
    let p = |count, power| kolmogorov_smirnov(&bent_grid(count, power)).unwrap();
    assert_close(p(1000, 1.05), 0.8855329650276481, 1e-6);
    assert_close(p(1000, 1.1), 0.1596325890299247, 1e-6);
    assert_close(p(100_000, 1.03), 1.051127398968574e-10, 1e-6);
}

#[test]
fn binomial_matches_twice_the_smaller_tail_of_binom() {
    assert_close(binomial(0, 8_388_608, 4e-6), 5.351754582183574e-15, 1e-6);
    assert_close(binomial(60, 8_388_608, 4e-6), 4.907753041434444e-05, 1e-6);
    assert_close(binomial(9400, 10_000, 0.95), 9.01877423563725e-06, 1e-6);
    assert_close(binomial(5100, 10_000, 0.5), 0.04658552770494645, 1e-6);
}

#[test]
fn anderson_darling_matches_goodness_of_fit() {
    // SciPy simulates this one: 200,000 samples leave a standard error of 0.0008.
    assert!((anderson_darling(&bent_grid(200, 1.15)) - 0.147174).abs() < 4.0 * 0.0008);
}

#[test]
fn anderson_darling_has_the_known_percentage_points_and_far_tail() {
    use anderson_darling::upper_tail;
    for (statistic, p) in [(1.9329578327, 0.1), (2.4923671600, 0.05), (3.8781250216, 0.01)] {
        assert_close(upper_tail(statistic), p, 1e-6);
    }
    // Far out the first term, χ²₁/2, decides, and the others add a factor √3.
    assert_close(upper_tail(40.0), 3f64.sqrt() * libm::erfc(40f64.sqrt()), 0.01);
    assert_close(upper_tail(0.03), 1.0, 1e-6);
}
