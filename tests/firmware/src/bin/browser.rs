//! Runs all the work as WebAssembly, and then whatever would read a clock. `browser.mjs` loads it.

use std::ops::ControlFlow::Continue;
use std::time::Duration;

use buffon::SimdLevel;
use buffon::prelude::*;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// It only reads the bytes, and checks their bounds.
    safe fn print(text: *const u8, length: usize);
}

fn say(line: &str) {
    print(line.as_ptr(), line.len());
}

fn main() {
    std::panic::set_hook(Box::new(|info| say(&info.to_string())));
    assert_eq!(SimdLevel::current() == SimdLevel::Wasm128, cfg!(target_feature = "simd128"));
    firmware::each_job(&mut |name, job| say(&format!("{name},{:016x},,", job())));

    let run = Run::new(7).samples(10_000);
    assert_eq!(run.on_progress(&|_| Continue(())).mean(normal), run.mean(normal));
    assert_eq!(run.assess(0.0, normal).unwrap().seconds_each, None);
    let refusal = run.time_limit(Duration::from_secs(1)).mean(normal).unwrap_err();
    assert!(refusal.to_string().contains("no clock"));
    assert!(run.checkpoint("saved", Duration::ZERO).mean(normal).is_err());
    let chains = Chains::new(7, 2, |x: &[f64; 1]| -x[0] * x[0], RandomWalk::new(), |_| [0.0]);
    assert!(chains.unwrap().on_progress(&|_| Continue(())).mean(200, |x| x[0]).is_ok());
}
