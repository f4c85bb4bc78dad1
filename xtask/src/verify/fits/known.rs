//! The tests whose p-values come from a formula.

use buffon_dist::fit::{Test, chi_squared_of_counts, kolmogorov_smirnov_of_two};
use buffon_dist::{AnyFamily, Univariate};

use super::{Suite, draws, judge, judge_uniform};

pub fn add_checks(suite: &mut Suite) {
    for (test, text, size) in [
        (Test::KolmogorovSmirnov, "gamma 2.5 1", 7),
        (Test::KolmogorovSmirnov, "cauchy 0 1", 150),
        (Test::KolmogorovSmirnov, "normal 1e9 1", 1100),
        (Test::AndersonDarling, "weibull 1.5 2", 25),
        (Test::ChiSquared, "gumbel 0 1", 600),
        (Test::ChiSquared, "poisson 4", 300),
    ] {
        suite.add(format!("{test:?}, {size} of a known {text}"), move |trial| {
            let truth: AnyFamily = text.parse()?;
            let p_value = |_| Ok(test.of(&draws(trial, &truth, size), &truth)?.p_value());
            let p_values = (0..2000).map(p_value).collect::<anyhow::Result<Vec<_>>>()?;
            judge_uniform(trial, "p-values", &p_values, false)
        });
    }
    suite.add("two samples", |trial| {
        for (text, sizes, may_tie) in
            [("normal 0 1", [131, 200], false), ("poisson 3", [40, 40], true)]
        {
            let truth: AnyFamily = text.parse()?;
            let p_value = |_| {
                let [first, second] = sizes.map(|size| draws(trial, &truth, size));
                Ok(kolmogorov_smirnov_of_two(&first, &second)?.p_value())
            };
            let p_values = (0..2000).map(p_value).collect::<anyhow::Result<Vec<_>>>()?;
            judge_uniform(trial, text, &p_values, may_tie)?;
        }
        Ok(())
    });
    suite.add("beside the judge", |trial| {
        let truth: AnyFamily = "logistic 0 1".parse()?;
        let data = draws(trial, &truth, 20_000);
        let mut levels: Vec<f64> = data.iter().map(|&x| truth.cdf(x)).collect();
        levels.sort_by(f64::total_cmp);
        // The judge's is the limit, which this many observations come within 0.002 of.
        let found = Test::KolmogorovSmirnov.of(&data, &truth)?.p_value();
        trial.close("Kolmogorov-Smirnov", found, judge::kolmogorov_smirnov(&levels)?, 0.003);
        let found = Test::AndersonDarling.of(&data, &truth)?.p_value();
        trial.close("Anderson-Darling", found, judge::anderson_darling(&levels), 1e-7);
        let (counts, shares) = ([2050, 2900, 5050], [0.2, 0.3, 0.5]);
        let found = chi_squared_of_counts(&counts, &shares)?.p_value();
        trial.close("chi-squared", found, judge::pearson(&counts, &shares).0, 1e-12);
        Ok(())
    });
}
