//! Runs all the work on the host. Without an argument it lists the SIMD levels to choose from.

use buffon::SimdLevel;

fn main() {
    let Some(wanted) = std::env::args().nth(1) else {
        return SimdLevel::available().for_each(|level| println!("{level}"));
    };
    SimdLevel::set_limit(SimdLevel::available().find(|level| level.to_string() == wanted));
    assert_eq!(SimdLevel::current().to_string(), wanted);
    // Unoptimised SIMD code has large frames.
    let worker = std::thread::Builder::new().stack_size(256 << 20);
    let work = || firmware::each_job(&mut |name, job| println!("{name},{:016x},,", job()));
    worker.spawn(work).expect("a thread starts").join().expect("the work succeeds");
}
