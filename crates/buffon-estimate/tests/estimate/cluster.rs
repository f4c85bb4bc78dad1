//! Runs this test program again under `mpirun`, with all ranks on this machine.

use std::ops::ControlFlow;
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use buffon_core::transform::{normal, uniform};
use buffon_estimate::{Cluster, Error, Run};

use crate::runs::every_kind;

#[test]
fn ranks_change_no_bit_and_share_their_errors() {
    for ranks in [1, 3] {
        let folder = tempfile::tempdir().unwrap();
        let output = Command::new("mpirun")
            .args(["--oversubscribe", "--allow-run-as-root", "--timeout", "300"])
            .args(["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"])
            .args(["-n", &ranks.to_string()])
            .arg(env::current_exe().unwrap())
            .args(["--exact", "cluster::each_rank", "--ignored", "--nocapture"])
            .env("BUFFON_SHARED_FOLDER", folder.path())
            .output()
            .expect("mpirun is needed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        for rank in 0..ranks {
            assert!(folder.path().join(format!("{rank} of {ranks} finished")).exists());
        }
    }
}

#[test]
#[ignore = "what each rank runs for ranks_change_no_bit_and_share_their_errors"]
fn each_rank() {
    let Some(folder) = env::var_os("BUFFON_SHARED_FOLDER").map(std::path::PathBuf::from) else {
        return;
    };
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
        saving.on_progress(&|_| ControlFlow::Break(())).mean(normal).unwrap().samples() < 1_000_000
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
    if size > 1 {
        assert!(matches!(
            Run::new(rank as u64).on_cluster(&cluster).mean(normal),
            Err(Error::Parallel(_))
        ));
    }
    fs::write(folder.join(format!("{rank} of {size} finished")), "").unwrap();
}
