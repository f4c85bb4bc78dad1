//! The congruential generator against the textbook and against brute force.

use buffon_core::{Error, Mcg, Rng};

const M: u64 = Mcg::MINSTD_MODULUS;

#[test]
fn minstd_gives_the_published_values() {
    let mut mcg = Mcg::new(Mcg::MINSTD_16807, M, 7).unwrap();
    assert_eq!([(); 3].map(|()| mcg.next_state()), [117649, 1977326743, 621132276]);
    assert_eq!(mcg.next_uniform(), 452154665.0 / M as f64);
    for (multiplier, expected) in [(Mcg::MINSTD_16807, 1043618065), (Mcg::MINSTD_48271, 399268537)]
    {
        let mut mcg = Mcg::new(multiplier, M, 1).unwrap();
        mcg.advance(10_000);
        assert_eq!((mcg.state(), mcg.period()), (expected, M - 1));
    }
}

#[test]
fn periods_and_refusals_match_brute_force() {
    for modulus in 3..70u64 {
        for (multiplier, seed) in (0..modulus).flat_map(|a| (0..modulus).map(move |x| (a, x))) {
            let step = |x: u64| x * multiplier % modulus;
            let on_cycle = (0..modulus).fold(seed, |x, _| step(x));
            let cycle = std::iter::successors(Some(step(on_cycle)), |&x| Some(step(x)));
            let period = 1 + cycle.take_while(|&x| x != on_cycle).count() as u64;
            match Mcg::new(multiplier, modulus, seed) {
                Ok(mcg) => assert!(period > 1 && mcg.period() == period),
                Err(Error::CollapsesToZero { .. }) => assert_eq!(on_cycle, 0),
                Err(_) => assert!(period == 1 && on_cycle != 0),
            }
        }
    }
}

#[test]
fn huge_moduli_have_exact_periods() {
    let largest_prime = u64::MAX - 58;
    assert_eq!(Mcg::new(2, largest_prime, 1).unwrap().period(), largest_prime - 1);
    assert_eq!(Mcg::new(13u64.pow(13), 1 << 59, 1).unwrap().period(), 1 << 57);
    for modulus in [4294967291 * 4294967279, 4294967291 * 4294967291, u64::MAX] {
        let mut mcg = Mcg::new(7, modulus, 11).unwrap();
        mcg.advance(mcg.period());
        assert_eq!(mcg.state(), 11);
    }
    assert!(Mcg::new(largest_prime - 1, largest_prime, 1).unwrap().next_uniform() < 1.0);
}

#[test]
fn refusals_name_their_cause() {
    let cases = [
        (3, 1, 1),
        (16807, M, M),
        (6, 1 << 40, 1),
        (1, M, 5),
        (65539, 1 << 31, 1),
        (2, M, 1),
        (7, M, 1),
    ];
    let messages =
        cases.map(|(a, m, x)| Mcg::new(a, m, x).and_then(Mcg::into_rng).unwrap_err().to_string());
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn every_byte_of_a_word_is_uniform() {
    const DRAWS: usize = 1 << 17;
    for (a, m) in
        [(16807, M), (48271, M), (13u64.pow(13), 1 << 59), (13891176665706064842, u64::MAX - 58)]
    {
        let mut rng = Mcg::new(a, m, 1).unwrap().into_rng().unwrap();
        let mut counts = [[0.0; 256]; 12];
        for _ in 0..DRAWS {
            let bytes =
                rng.next_u64().to_le_bytes().into_iter().chain(rng.next_u32().to_le_bytes());
            counts.iter_mut().zip(bytes).for_each(|(counts, byte)| counts[byte as usize] += 1.0);
        }
        let expected = DRAWS as f64 / 256.0;
        for (byte, counts) in counts.iter().enumerate() {
            let chi_squared: f64 =
                counts.iter().map(|c| (c - expected) * (c - expected) / expected).sum();
            let z = (chi_squared - 255.0) / 510f64.sqrt();
            assert!(z.abs() < 5.0, "multiplier {a}, byte {byte}: z = {z}");
        }
    }
}
