//! Quantiles at the very height of a step, against whole-number arithmetic.

use std::fmt::Debug;

use buffon_dist::*;

fn choose(n: u64, k: u64) -> u128 {
    if k > n { 0 } else { (0..k).fold(1, |c, i| c * u128::from(n - i) / u128::from(i + 1)) }
}

/// `part / whole`, if a float holds it exactly.
fn exactly(part: u128, whole: u128) -> Option<f64> {
    let odd = whole >> whole.trailing_zeros();
    let top = part / odd;
    (part.is_multiple_of(odd) && top as f64 as u128 == top)
        .then(|| top as f64 / (whole / odd) as f64)
}

/// Checks each step of a law that gives `weights` out of `whole` to its values, and counts the ties.
fn check<V: Value>(
    law: &(impl Univariate<Value = V> + Debug),
    weights: impl IntoIterator<Item = (V, u128)>,
    whole: u128,
) -> usize {
    let (mut below, mut ties) = (0, 0);
    for (x, weight) in weights.into_iter().filter(|pair| pair.1 > 0) {
        below += weight;
        let (cdf, sf) = (exactly(below, whole), exactly(whole - below, whole));
        ties += usize::from(cdf.is_some());
        // Next to 1, the floats may not tell one step from another.
        let stands_out = weight > whole >> 50 && (below == whole || whole - below > whole >> 50);
        let computed = [law.cdf(x), law.sf(x)].map(|p| Some(p).filter(|&p| p < 0.5 || stands_out));
        for p in [cdf, computed[0]].into_iter().flatten() {
            assert_eq!(law.quantile(p), Ok(x), "{law:?}: quantile({p:?})");
            let past = p + 1e-11 * p.min(1.0 - p) + f64::EPSILON * p;
            assert!(past > 1.0 || law.quantile(past).unwrap() > x, "{law:?}: past {p:?}");
        }
        for p in [sf, computed[1]].into_iter().flatten() {
            assert_eq!(law.isf(p), Ok(x), "{law:?}: isf({p:?})");
            let past = p - 1e-11 * p.min(1.0 - p) - f64::EPSILON * p;
            assert!(p == 0.0 || law.isf(past).unwrap() > x, "{law:?}: past {p:?} from above");
        }
    }
    ties
}

fn binomial_weights(n: u64, eighths: u128) -> impl Iterator<Item = (u64, u128)> + Clone {
    (0..=n)
        .map(move |k| (k, choose(n, k) * eighths.pow(k as u32) * (8 - eighths).pow((n - k) as u32)))
}

#[test]
fn families_are_right_at_their_steps() -> Result<(), Error> {
    assert_eq!(Binomial::new(2, 0.5)?.quantile(0.75)?, 1);
    assert_eq!(Hypergeometric::new(6, 3, 1)?.quantile(0.5)?, 0);
    assert_eq!(Geometric::new(0.25)?.quantile(0.25)?, 0);
    assert_eq!(NegativeBinomial::new(5.0, 0.5)?.quantile(0.725_585_937_5)?, 6);

    let mut ties = 0;
    for eighths in 1..8 {
        let p = eighths as f64 / 8.0;
        ties += check(&Bernoulli::new(p)?, binomial_weights(1, eighths), 8);
        for n in 1..=40 {
            ties += check(&Binomial::new(n, p)?, binomial_weights(n, eighths), 1 << (3 * n));
        }
        for r in 1..=12 {
            let weight = |k: u64| {
                let powers = eighths.pow(r as u32) * (8 - eighths).pow(k as u32);
                (k, (choose(k + r - 1, k) * powers) << (3 * (40 - r - k)))
            };
            let weights = || (0..=40 - r).map(weight);
            ties += check(&NegativeBinomial::new(r as f64, p)?, weights(), 1 << 120);
            if r == 1 {
                ties += check(&Geometric::new(p)?, weights(), 1 << 120);
            }
        }
    }
    for n in 1..=24 {
        for (good, drawn) in (0..=n).flat_map(|good| (0..=n).map(move |drawn| (good, drawn))) {
            let weights = (0..=drawn).map(|k| (k, choose(good, k) * choose(n - good, drawn - k)));
            ties += check(&Hypergeometric::new(n, good, drawn)?, weights, choose(n, drawn));
        }
    }
    for n in (1..=130).chain([1000, 4096]) {
        let even = |first: u64| (first..first + n).map(|k| (k, 1));
        ties += check(&DiscreteUniform::new(7, n + 6)?, even(7), n.into());
        ties += check(&Zipf::new(n, 0.0)?, even(1), n.into());
        for weight in [1.0, 0.1, 1.0 / 3.0] {
            ties += check(&Categorical::new(vec![weight; n as usize])?, even(0), n.into());
        }
        let sample = Empirical::new((0..n).map(|k| k as f64))?;
        ties += check(&sample, even(0).map(|(k, one)| (k as f64, one)), n.into());
    }
    assert!(ties > 10_000, "{ties}");
    Ok(())
}

#[test]
fn the_middle_of_a_huge_symmetric_law_is_a_step() -> Result<(), Error> {
    for half in (0..55).map(|power| (1_u64 << power) + power) {
        let laws = [
            AnyDiscrete::new(Binomial::new(2 * half - 1, 0.5)?),
            AnyDiscrete::new(Hypergeometric::new(8 * half, 4 * half, 2 * half - 1)?),
            AnyDiscrete::new(NegativeBinomial::new(half as f64, 0.5)?),
        ];
        for law in &laws[..if half < 1 << 53 { 3 } else { 2 }] {
            assert_eq!([law.quantile(0.5)?, law.isf(0.5)?], [half - 1; 2], "{law:?}");
        }
    }
    Ok(())
}

/// Truncations, extremes and mixtures of a law with these weights.
fn check_combinators<V: Value, D>(base: &D, weights: &[(V, u128)]) -> Result<(), Error>
where
    D: Univariate<Value = V> + Density<V> + Clone + Debug,
{
    let whole: u128 = weights.iter().map(|pair| pair.1).sum();
    for kept in (1..=weights.len()).flat_map(|length| weights.windows(length)) {
        let mass = kept.iter().map(|pair| pair.1).sum();
        if mass > 0 {
            let truncated = Truncated::new(base.clone(), kept[0].0, kept[kept.len() - 1].0)?;
            check(&truncated, kept.iter().copied(), mass);
        }
    }
    for count in 1..=3 {
        let (mut below, mut maxima, mut minima) = (0_u128, Vec::new(), Vec::new());
        for &(x, weight) in weights {
            maxima.push((x, (below + weight).pow(count) - below.pow(count)));
            minima.push((x, (whole - below).pow(count) - (whole - below - weight).pow(count)));
            below += weight;
        }
        check(&Extreme::maximum(base.clone(), count.into())?, maxima, whole.pow(count));
        check(&Extreme::minimum(base.clone(), count.into())?, minima, whole.pow(count));
    }
    let mixture = Mixture::new([0.1, 0.7, 0.3].map(|weight| (base.clone(), weight)))?;
    check(&mixture, weights.iter().copied(), whole);
    Ok(())
}

#[test]
fn combinators_are_right_at_their_steps() -> Result<(), Error> {
    for (n, eighths) in (1..=12).flat_map(|n| [2, 4, 7].map(|eighths| (n, eighths))) {
        let weights: Vec<_> = binomial_weights(n, eighths).collect();
        check_combinators(&Binomial::new(n, eighths as f64 / 8.0)?, &weights)?;
    }
    let even: Vec<_> = (0..40).map(|k| (k, 1)).collect();
    check_combinators(&DiscreteUniform::new(0, 39)?, &even)?;
    let gaps = [0_u32, 1, 0, 0, 2, 1, 0, 4, 0];
    let weights: Vec<_> = (0..).zip(gaps.map(u128::from)).collect();
    check_combinators(&Categorical::new(gaps.map(f64::from))?, &weights)?;
    let sample = Empirical::new([-1.0, 0.0, 0.0, 0.3, 2.0, 2.0, 2.0, 9.0])?;
    check_combinators(
        &sample,
        &[(-1.0, 1), (-0.5, 0), (0.0, 2), (0.3, 1), (2.0, 3), (5.0, 0), (9.0, 1)],
    )?;

    let apart = [(DiscreteUniform::new(0, 2)?, 0.1), (DiscreteUniform::new(50, 52)?, 0.1)];
    check(&Mixture::new(apart)?, [0, 1, 2, 50, 51, 52].map(|k| (k, 1)), 6);
    Ok(())
}

#[test]
fn searches_are_right_at_their_steps() -> Result<(), Error> {
    for n in 1..=20 {
        let binomial = Binomial::new(n, 0.5)?;
        let guide = GuideTable::new((0..=n).map(|k| 0.1 * choose(n, k) as f64))?;
        let finite = FiniteSearch::new(n + 1, |k| libm::log(choose(n, k) as f64))?;
        let sequential = SequentialSearch::new(|k| binomial.ln_pmf(k));
        for k in 0..n {
            let p = (0..=k).map(|j| choose(n, j)).sum::<u128>() as f64 / f64::from(1 << n);
            assert_eq!([guide.quantile(p)?, finite.quantile(p)?], [k; 2], "{n}");
            assert_eq!(sequential.quantile(p), Ok(k), "{n}");
        }
    }
    Ok(())
}
