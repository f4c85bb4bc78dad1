//! What must hold for any bytes. With cargo-fuzz installed, from `crates/buffon-bayes`:
//!
//! ```text
//! mkdir -p fuzz/corpus/bif
//! cargo fuzz run --sanitizer none bif fuzz/corpus/bif fuzz/seeds/bif -- -max_total_time=600
//! ```

use buffon_bayes::Network;
use buffon_bayes::formats::{self, Format};

/// Reading never panics, and a network that was read survives being written as `format`.
pub fn check(bytes: &[u8], format: Format) {
    let Ok(file) = formats::read(bytes) else { return };
    let tables = || file.network.variables().iter().map(|variable| variable.table());
    if !tables().all(|table| table.is_ok_and(|table| table.len() < 10_000)) {
        return;
    }
    for (variable, table) in file.network.variables().iter().zip(tables()) {
        for row in table.unwrap().chunks(variable.states().len()) {
            assert!((row.iter().sum::<f64>() - 1.0).abs() < 1e-9, "{row:?}");
        }
    }
    let Ok(text) = formats::write(&file.network, format) else { return };
    assert_same(&file.network, &formats::read(text.as_bytes()).expect(&text).network);
}

fn assert_same(first: &Network, second: &Network) {
    assert_eq!(first.variables().len(), second.variables().len());
    for variable in first.variables() {
        let twin = second.variable(variable.name()).unwrap();
        assert_eq!(variable.states(), twin.states());
        for (p, q) in variable.table().unwrap().iter().zip(twin.table().unwrap().iter()) {
            assert!((p - q).abs() < 1e-14);
        }
    }
}
