#![no_main]

use buffon_bayes::formats::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| buffon_bayes_fuzz::check(bytes, Format::Bif));
