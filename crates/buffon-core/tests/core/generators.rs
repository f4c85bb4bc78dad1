//! Each generator against an independent source, and its streams pinned for good.

use buffon_core::*;

fn words(mut rng: impl Rng, count: usize) -> Vec<u64> {
    (0..count).map(|_| rng.next_u64()).collect()
}

/// Reads a generator in every way that it can be read.
fn mixed_reads(mut rng: impl Rng) -> Vec<u8> {
    let mut bytes = Vec::new();
    for length in 0..100 {
        bytes.extend(rng.next_u64().to_le_bytes());
        bytes.extend(rng.next_u32().to_le_bytes());
        let mut block = vec![0; 8 * length];
        rng.fill_bytes(&mut block);
        bytes.extend(block);
    }
    bytes
}

fn assert_same<Ours: SeedableRng + Rng, Theirs: SeedableRng<Seed = Ours::Seed> + Rng>() {
    for seed in [0, 1, 7, u64::MAX] {
        assert_eq!(
            mixed_reads(Ours::seed_from_u64(seed)),
            mixed_reads(Theirs::seed_from_u64(seed))
        );
    }
    for step in [0, 37u8] {
        let mut seed = Ours::Seed::default();
        seed.as_mut().iter_mut().zip(1..).for_each(|(byte, i)| *byte = step.wrapping_mul(i));
        assert_eq!(
            mixed_reads(Ours::from_seed(seed.clone())),
            mixed_reads(Theirs::from_seed(seed))
        );
    }
}

#[test]
fn generators_match_the_rand_crates() {
    assert_same::<Xoshiro256PlusPlus, rand_xoshiro::Xoshiro256PlusPlus>();
    assert_same::<Xoshiro128PlusPlus, rand_xoshiro::Xoshiro128PlusPlus>();
    assert_same::<Pcg64Dxsm, rand_pcg::Pcg64Dxsm>();
}

#[test]
fn pcg_matches_numpy_and_advances() {
    // PCG64DXSM with state 2^100 + 12345 and inc 1975308643: random_raw(3).
    let mut rng = Pcg64Dxsm::try_from([12345, 1 << 36, 1975308643, 0]).unwrap();
    assert_eq!(
        words(rng.clone(), 3),
        [8009266796216843215, 4416574557259348683, 11773434912952820886]
    );
    let expected = words(rng.clone(), 1002);
    rng.advance(1000);
    assert_eq!(words(rng, 2), expected[1000..]);
}

#[test]
fn philox_matches_its_authors_and_numpy() {
    let pi = [0x243f6a8885a308d3, 0x13198a2e03707344, 0xa4093822299f31d0, 0x082efa98ec4e6c89];
    assert_eq!(
        Philox4x64::block([0x452821e638d01377, 0xbe5466cf34e90c6c], pi),
        [0xa528f45403e61d95, 0x38c72dbd566e9788, 0xa5a1610e72fd18b5, 0x57bd43b5e52b7fe6]
    );
    // Philox(key=[7, 9], counter=[2^64 - 2, 5, 0, 0]).random_raw(6), which carries in the counter.
    assert_eq!(
        words(Philox4x64::new([7, 9], [u64::MAX, 5, 0, 0]), 6),
        [
            2822682697301496214,
            14872382103372668424,
            8869608245803297492,
            13274438766664167851,
            6890623292187642887,
            14730620683271089891
        ]
    );
}

#[test]
fn the_default_generator_interleaves_eight_reference_xoshiros() {
    let ours = words(Xoshiro256x8::from_stream(11, 3), 800);
    for lane in 0..8 {
        let state = Philox4x64::block([11, 3], [lane as u64, 0, 0, 4]).map(u64::to_le_bytes);
        let seed = state.as_flattened().try_into().unwrap();
        let theirs = words(rand_xoshiro::Xoshiro256PlusPlus::from_seed(seed), 100);
        assert!(ours[lane..].iter().step_by(8).eq(&theirs));
    }
}

#[test]
fn the_default_stream_is_the_same_however_it_is_read() {
    let mut by_word = Xoshiro256x8::seed_from_u64(5);
    let mut mixed = by_word.clone();
    for length in (0..700).step_by(7) {
        let mut bytes = vec![0; length];
        mixed.fill_bytes(&mut bytes);
        for chunk in bytes.chunks(8) {
            assert_eq!(chunk, &by_word.next_u64().to_le_bytes()[..chunk.len()]);
        }
        assert_eq!(mixed, by_word);
        assert_eq!(u64::from(mixed.next_u32()), by_word.next_u64() >> 32);
    }
}

#[test]
fn streams_never_change() {
    fn start<R: Streams + SeedableRng + Rng>() -> String {
        let starts = [R::seed_from_u64(7), R::from_stream(7, 0), R::from_stream(7, u64::MAX)];
        format!("{:016x?}", starts.map(|rng| words(rng, 10)[9]))
    }
    let minstd = Mcg::new(Mcg::MINSTD_48271, Mcg::MINSTD_MODULUS, 7).unwrap().into_rng().unwrap();
    insta::assert_snapshot!(
        [
            start::<Xoshiro256x8>(),
            start::<Xoshiro256PlusPlus>(),
            start::<Xoshiro128PlusPlus>(),
            start::<Pcg64Dxsm>(),
            start::<Philox4x64>(),
            format!("{:016x?}", words(minstd, 3)),
        ]
        .join("\n")
    );
}
