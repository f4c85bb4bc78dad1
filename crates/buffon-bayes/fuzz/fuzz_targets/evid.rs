#![no_main]

use std::sync::LazyLock;

use buffon_bayes::{Network, formats};

static NETWORK: LazyLock<Network> =
    LazyLock::new(|| formats::read(&include_bytes!("../seeds/uai/pump.uai")[..]).unwrap().network);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (variable, state) in formats::read_evid(bytes, &NETWORK).unwrap_or_default() {
        NETWORK.variable(variable).unwrap().state_index(state).unwrap();
    }
});
