use std::io::Read;

use buffon_core::{Rng, SeedableRng, Xoshiro256x8};

use crate::command::{buffon, command};

/// The first bytes, and standard error after the pipe has been closed.
fn first_bytes(arguments: &[&str]) -> ([u8; 64], String) {
    let mut child = command(arguments).spawn().unwrap();
    let mut bytes = [0; 64];
    child.stdout.take().unwrap().read_exact(&mut bytes).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    (bytes, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn writes_the_default_generator_and_ends_quietly() {
    let mut expected = [0; 64];
    Xoshiro256x8::seed_from_u64(7).fill_bytes(&mut expected);
    assert_eq!(first_bytes(&["bits", "--seed", "7"]), (expected, String::new()));
}

#[test]
fn a_fresh_seed_is_reported_and_repeats_the_run() {
    for generator in ["xoshiro256++", "xoshiro128++", "pcg64-dxsm", "Philox", "minstd"] {
        let (bytes, report) = first_bytes(&["bits", "--generator", generator]);
        let seed = report.trim().strip_prefix("seed: ").unwrap();
        assert_eq!(first_bytes(&["bits", "--generator", generator, "--seed", seed]).0, bytes);
    }
}

#[test]
fn an_unknown_generator_is_bad_usage() {
    let finished = buffon(&["bits", "--generator", "twister"], "");
    assert_eq!((finished.code, finished.stdout.len()), (2, 0));
    assert!(finished.stderr.contains("xoshiro256x8"));
}
