//! Tables as words. `buffon-bayes` tests the network's.

use buffon_core::{SeedableRng, Xoshiro128PlusPlus};
use buffon_dist::flash::{CategoricalTable, InversionTable};
use buffon_dist::{BulkSample, Categorical, Normal, NumericalInversion};

const DIE: &[u64] = &include!("fixtures/die.words");
const NORMAL: &[u64] = &include!("fixtures/normal.words");

fn draws<T: Copy + Default>(sampler: &impl BulkSample<T>) -> Vec<T> {
    let (mut rng, mut out) = (Xoshiro128PlusPlus::seed_from_u64(1), vec![T::default(); 20_001]);
    sampler.fill(&mut rng, &mut out);
    out[..10_000].fill_with(|| sampler.sample(&mut rng));
    out
}

#[test]
fn a_table_draws_what_its_owner_does() {
    let categorical = Categorical::new((0..300).map(|k| f64::from(k % 7))).unwrap();
    assert_eq!(
        draws(&CategoricalTable::new(&categorical.to_words()).unwrap()),
        draws(&categorical)
    );
    let inversion = NumericalInversion::new(|x| -0.5 * libm::log(x) - x, 0.0..).unwrap();
    let words = inversion.to_words();
    let table = InversionTable::new(&words).unwrap();
    assert_eq!(draws(&table), draws(&inversion));
    assert_eq!(table.quantile(0.3), inversion.quantile(0.3));
}

#[test]
fn saved_words_still_read() {
    let die = Categorical::new([1.0, 1.0, 1.0, 0.0, 2.0, 5.0]).unwrap();
    assert_eq!(draws(&CategoricalTable::new(DIE).unwrap()), draws(&die));
    let (table, normal) = (InversionTable::new(NORMAL).unwrap(), Normal::new(0.0, 1.0).unwrap());
    for p in (0..=1000).map(|step| f64::from(step) / 1000.0) {
        assert!((normal.cdf(table.quantile(p).unwrap()) - p).abs() < 1e-5);
    }
}

#[test]
fn other_words_are_refused_or_harmless() {
    let message = |words| CategoricalTable::new(words).unwrap_err().to_string();
    assert!(message(NORMAL).contains("another kind") && message(&[]).contains("another kind"));
    assert!(message(&DIE[..5]).contains("missing"));
    for damage in [0, u64::MAX, f64::MAX.to_bits()] {
        for at in 0..NORMAL.len().min(30) {
            let [mut die, mut normal] = [DIE, NORMAL].map(<[u64]>::to_vec);
            (die[at % DIE.len()], normal[at]) = (damage, damage);
            assert!(CategoricalTable::new(&die).iter().flat_map(draws).all(|k| k < 6));
            assert!(InversionTable::new(&normal).iter().flat_map(draws).all(|x| !x.is_nan()));
        }
    }
}
