//! Runs this test program again under `mpirun`, with all ranks on this machine.

use std::ops::ControlFlow;
use std::panic::catch_unwind;
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{env, fs, thread};

use buffon_core::transform::{normal, uniform};
use buffon_estimate::{Cluster, Error, Estimate, Run};

use crate::runs::every_kind;

/// Starts the calling test on each number of ranks. There, it runs `body` with a shared folder.
fn on_ranks(sizes: &[usize], body: fn(&Path)) {
    if let Some(folder) = env::var_os("BUFFON_SHARED_FOLDER") {
        body(folder.as_ref());
        let mark = format!("{} finished", std::process::id());
        return fs::write(Path::new(&folder).join(mark), "").unwrap();
    }
    for &size in sizes {
        let folder = tempfile::tempdir().unwrap();
        let output = Command::new("mpirun")
            .args(["--oversubscribe", "--allow-run-as-root", "--timeout", "300"])
            .args(["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"])
            .args(["-n", &size.to_string()])
            .arg(env::current_exe().unwrap())
            .args(["--exact", thread::current().name().unwrap(), "--nocapture"])
            .env("BUFFON_SHARED_FOLDER", folder.path())
            // Launchers that start together race for their folder.
            .env("TMPDIR", folder.path())
            .output()
            .expect("mpirun is needed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let names = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name());
        assert_eq!(names.filter(|name| name.to_string_lossy().ends_with("finished")).count(), size);
    }
}

fn run_on(cluster: &Cluster) -> Run<'_> {
    Run::new(3).samples(50_000).on_cluster(cluster)
}

#[track_caller]
fn assert_works(run: Run<'_>) {
    assert_eq!(run.mean(normal).unwrap(), Run::new(3).samples(50_000).mean(normal).unwrap());
}

#[track_caller]
fn assert_fails(outcome: Result<Estimate, Error>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn ranks_change_no_bit_and_share_their_errors() {
    on_ranks(&[1, 3], |folder| {
        let cluster = Cluster::join().unwrap();
        let (rank, size) = (cluster.rank(), cluster.size());
        let (alone, shared) = (Run::new(3), Run::new(3).on_cluster(&cluster));
        assert_eq!(every_kind(shared), every_kind(alone));
        assert_eq!(every_kind(shared.threads(1 + rank)), every_kind(alone));

        let timed = shared.time_limit(Duration::from_millis(30)).mean(normal).unwrap();
        assert_eq!(alone.samples(timed.samples()).mean(normal).unwrap(), timed);

        let path = folder.join("run.checkpoint");
        let saving = shared.checkpoint(&path, Duration::ZERO);
        assert!(
            saving.on_progress(&|_| ControlFlow::Break(())).mean(normal).unwrap().samples()
                < 1_000_000
        );
        assert_eq!(saving.mean(normal), alone.mean(normal));
        assert!(saving.mean(uniform).unwrap_err().to_string().contains("another run"));

        let rarely_nan = |rng: &mut _| if uniform(rng) < 2e-5 { f64::NAN } else { 1.0 };
        assert_eq!(
            shared.mean(rarely_nan).unwrap_err().to_string(),
            alone.mean(rarely_nan).unwrap_err().to_string()
        );
        let nan_on_the_last = shared.mean(|_| if rank + 1 == size { f64::NAN } else { 1.0 });
        assert!(nan_on_the_last.unwrap_err().to_string().contains("the function gave NaN at draw"));
        let panics_on_the_last =
            shared.mean(|_| if rank + 1 == size { panic!("planted") } else { 1.0 });
        assert!(panics_on_the_last.unwrap_err().to_string().contains("panicked"));

        let fails_later = |rng: &mut _| match uniform(rng) {
            u if u < 2e-5 && rank + 1 == size => panic!("planted"),
            u => u,
        };
        assert_fails(shared.mean(fails_later), "panicked");
    });
}

#[test]
fn ranks_that_disagree_or_cannot_start_all_fail_and_can_go_on() {
    on_ranks(&[3], |folder| {
        let (cluster, path) = (Cluster::join().unwrap(), folder.join("run.checkpoint"));
        let run = run_on(&cluster);
        for odd in [0, 2] {
            let is_odd = cluster.rank() == odd;
            for (other, cause) in [
                (Run::new(4).samples(50_000).on_cluster(&cluster), "different seeds"),
                (run.samples(60_000), "different seeds"),
                (run.checkpoint(&path, Duration::MAX), "different seeds"),
                (run.block_size(0), "the block size must be"),
                (run.threads(5000), "the number of threads must be"),
            ] {
                assert_fails((if is_odd { other } else { run }).mean(normal), cause);
            }
            assert_fails(run.mean(if is_odd { uniform } else { normal }), "different functions");
            match is_odd {
                true => assert_eq!(cluster.share(Some(1)), None),
                false => assert_fails(run.mean(normal), "different calls"),
            }
        }
        assert_fails(run.checkpoint(&folder.join("no/such"), Duration::MAX).mean(normal), "write");
        assert_eq!(cluster.share(Some(7 + cluster.rank() as u64)), Some(7));
        assert_works(run);
    });
}

#[test]
fn ranks_end_when_one_returns_an_error_of_its_own() {
    on_ranks(&[3], |_| {
        let cluster = Cluster::join().unwrap();
        let level = if cluster.rank() == 1 { 1.5 } else { 0.5 };
        let cause = if cluster.rank() == 1 { "1.5" } else { "rank 1 has left" };
        assert_fails(run_on(&cluster).quantile(level, normal), cause);
    });
}

#[test]
fn ranks_end_when_one_panics_in_its_own_code() {
    on_ranks(&[3], |_| {
        let outcome = catch_unwind(|| {
            let cluster = Cluster::join().unwrap();
            assert!(cluster.rank() > 0, "planted");
            (cluster.share(Some(1)), run_on(&cluster).mean(normal))
        });
        if let Ok((shared, mean)) = outcome {
            assert_eq!(shared, None);
            assert_fails(mean, "rank 0 has left");
        }
    });
}

#[test]
fn ranks_finalise_with_their_last_cluster() {
    on_ranks(&[2], |_| {
        let (first, second) = (Cluster::join().unwrap(), Cluster::join().unwrap());
        assert!(thread::spawn(|| Cluster::join().is_err()).join().unwrap());
        drop(first);
        assert_works(run_on(&second));
        drop(second);
        assert!(mpi::environment::is_finalized());
        assert!(Cluster::join().unwrap_err().to_string().contains("finalised"));
    });
}

#[test]
fn ranks_respect_an_mpi_that_the_program_started() {
    on_ranks(&[2], |_| {
        let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Single).unwrap();
        drop(Cluster::join().unwrap());
        let cluster = Cluster::join().unwrap();
        for threads in [0, 4, 1 + cluster.rank()] {
            assert_fails(run_on(&cluster).threads(threads).mean(normal), "a single thread");
        }
        assert_works(run_on(&cluster));
        drop(universe);
        assert_fails(run_on(&cluster).mean(normal), "finalised");
        assert_eq!((cluster.size(), cluster.share(Some(1))), (2, None));
    });
}
