//! The classic empirical tests (Knuth, volume 2, section 3.3.2), on the high bits of words.

use crate::verify::judge;
use crate::verify::trial::{Evidence, Trial};

const EXPECTED_IN_CELL: usize = 256;

/// Equidistribution, serial tests in two and three dimensions, and gaps.
pub fn sequence(trial: &mut Trial, next: &mut impl FnMut() -> u64) {
    for (dimensions, bits) in [(1, 12), (2, 6), (3, 4)] {
        serial(trial, dimensions, bits, next);
    }
    gaps(trial, next);
}

/// Disjoint tuples of `bits` from each word fill their cells evenly.
pub fn serial(trial: &mut Trial, dimensions: u32, bits: u32, next: &mut impl FnMut() -> u64) {
    let mut counts = vec![0; 1 << (dimensions * bits)];
    for _ in 0..trial.size(EXPECTED_IN_CELL * counts.len()) {
        counts[(0..dimensions).fold(0, |cell, _| cell << bits | next() >> (64 - bits)) as usize] +=
            1;
    }
    let (p, cells) = judge::pearson(&counts, &vec![1.0 / counts.len() as f64; counts.len()]);
    let name = if dimensions == 1 {
        "equidistribution".into()
    } else {
        format!("serial, {dimensions} dimensions")
    };
    trial.record(name, Evidence::UniformPValue(p), format_args!("{cells} cells"));
}

/// The waits between visits to the lowest sixteenth are geometric.
fn gaps(trial: &mut Trial, next: &mut impl FnMut() -> u64) {
    const LONGEST: usize = 128;
    let mut counts = [0; LONGEST + 1];
    for _ in 0..trial.size(1 << 17) {
        counts[(0..LONGEST).take_while(|_| next() >> 60 != 0).count()] += 1;
    }
    let at_least = |gap: usize| libm::pow(15.0 / 16.0, gap as f64);
    let exactly = |gap| at_least(gap) / if gap < LONGEST { 16.0 } else { 1.0 };
    trial.counts("gaps", &counts, &(0..=LONGEST).map(exactly).collect::<Vec<_>>());
}

/// Among n points in k cells, spacings repeat a Poisson number of times with mean n³/4k (Marsaglia
/// 1985). A lattice repeats them far more often.
pub fn birthday_spacings(trial: &mut Trial, next: &mut impl FnMut() -> u64) {
    const POINTS: usize = 1 << 16;
    const AXIS_BITS: u32 = 23;
    let years = trial.size(32);
    let mut repeats = 0;
    for _ in 0..years {
        let mut day = || (next() >> (64 - AXIS_BITS)) << AXIS_BITS | next() >> (64 - AXIS_BITS);
        let mut days: Vec<u64> = (0..POINTS).map(|_| day()).collect();
        days.sort_unstable();
        let mut spacings: Vec<u64> = days.windows(2).map(|pair| pair[1] - pair[0]).collect();
        spacings.sort_unstable();
        repeats += spacings.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64;
    }
    let chance = (POINTS * POINTS) as f64 / (4u64 << (2 * AXIS_BITS)) as f64;
    trial.count("birthday spacings, repeats", repeats, (years * POINTS) as u64, chance);
}

/// Every two of eight sequences are independent: their joint cells are even, and their bits agree
/// half of the time.
pub fn side_by_side(trial: &mut Trial, mut next: impl FnMut() -> [u64; 8]) {
    let rows: Vec<[u64; 8]> = (0..trial.size(1 << 18)).map(|_| next()).collect();
    for (a, b) in (0..8).flat_map(|a| (a + 1..8).map(move |b| (a, b))) {
        let (mut counts, mut differing) = ([0; 256], 0);
        for row in &rows {
            counts[(row[a] >> 60 << 4 | row[b] >> 60) as usize] += 1;
            differing += u64::from((row[a] ^ row[b]).count_ones());
        }
        trial.counts(format_args!("{a} and {b}, jointly"), &counts, &[1.0 / 256.0; 256]);
        trial.count(
            format_args!("{a} and {b}, differing bits"),
            differing,
            64 * rows.len() as u64,
            0.5,
        );
    }
}
