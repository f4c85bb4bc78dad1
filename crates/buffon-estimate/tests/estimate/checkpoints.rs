use std::ops::ControlFlow;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use buffon_core::Rng;
use buffon_core::transform::{normal, uniform};
use buffon_estimate::{Error, Estimate, Progress, Run};

const ALWAYS: Duration = Duration::ZERO;
const RUN: Run<'_> = Run::new(9).samples(20_000).block_size(100);

fn stop_halfway(progress: &Progress) -> ControlFlow<()> {
    if progress.samples >= 5000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// The draws of `normal`, slowly enough to be killed on the way.
fn slow_mean(path: &Path) -> Estimate {
    let slowly = |rng: &mut _| {
        let z = normal(rng);
        thread::sleep(Duration::from_micros(if z > 2.0 { 2000 } else { 0 }));
        z
    };
    RUN.threads(2).checkpoint(path, ALWAYS).mean(slowly).unwrap()
}

#[test]
#[ignore = "the process that other tests kill or compete with"]
fn victim() {
    let Some(path) = env::var_os("BUFFON_CHECKPOINT") else { return };
    assert_eq!(slow_mean(path.as_ref()).samples(), 20_000);
}

fn victim_on(path: &Path) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", "checkpoints::victim", "--ignored"]).env("BUFFON_CHECKPOINT", path);
    command
}

#[test]
fn a_killed_run_resumes_to_the_same_bits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    for kill in 0..8 {
        let before = fs::read(&path).ok();
        let mut child = victim_on(&path).stdout(Stdio::null()).spawn().unwrap();
        while fs::read(&path).ok() == before && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(1));
        }
        thread::sleep(Duration::from_micros(3777 * kill));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert!(path.exists());
    assert_eq!(slow_mean(&path), RUN.mean(normal).unwrap());
}

fn refusal(path: &Path) -> String {
    RUN.checkpoint(path, ALWAYS).mean(|_| panic!("the work began")).unwrap_err().to_string()
}

#[test]
fn a_second_process_is_refused_while_the_first_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    let start_rival = |_: &Progress| {
        let rival = victim_on(&path).output().unwrap();
        assert!(String::from_utf8_lossy(&rival.stdout).contains("in use by another run"));
        ControlFlow::Continue(())
    };
    let first = RUN.checkpoint(&path, ALWAYS).on_progress(&start_rival).mean(normal);
    assert_eq!(first, RUN.mean(normal));
    assert!(victim_on(&path).output().unwrap().status.success());
}

#[cfg(unix)]
#[test]
fn links_stay_and_hide_no_rival() {
    use std::os::unix::fs::symlink;

    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir_all(at("scratch/deep")).unwrap();
    symlink("scratch/deep", at("shortcut")).unwrap();
    symlink("../target", at("scratch/deep/second")).unwrap();
    symlink("shortcut/second", at("first")).unwrap();
    let try_rivals = |progress: &Progress| {
        fs::hard_link(at("scratch/target"), at("hard")).unwrap();
        for name in ["first", "shortcut/second", "scratch/target", "hard"] {
            assert!(refusal(&at(name)).contains("in use"), "{name}");
        }
        fs::remove_file(at("hard")).unwrap();
        stop_halfway(progress)
    };
    RUN.checkpoint(&at("first"), ALWAYS).on_progress(&try_rivals).mean(normal).unwrap();
    let halfway = fs::read(at("scratch/target")).unwrap();
    assert_eq!(RUN.checkpoint(&at("first"), ALWAYS).mean(normal), RUN.mean(normal));
    assert_ne!(fs::read(at("scratch/target")).unwrap(), halfway);
    assert!(at("first").is_symlink() && at("shortcut/second").is_symlink());
    assert_eq!(fs::read_dir(at("scratch")).unwrap().count(), 2, "something was left behind");

    symlink("circle", at("circle")).unwrap();
    assert!(refusal(&at("circle")).contains("symbolic links"));
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    assert!(refusal(&at("no/such/folder")).contains("cannot write it"));
    assert!(refusal(folder.path()).contains("not a regular file"));

    // Permissions do not bind root, but a folder in the way does.
    let path = at("run");
    let run = RUN.checkpoint(&path, Duration::MAX);
    run.on_progress(&stop_halfway).mean(normal).unwrap();
    for obstacle in ["run.buffon-partial", "run.buffon-lock"].map(at) {
        fs::create_dir(&obstacle).unwrap();
        let error = run.on_progress(&|_| panic!("the work began")).mean(normal).unwrap_err();
        assert!(error.to_string().contains("cannot write it"), "{error}");
        fs::remove_dir(obstacle).unwrap();
    }
    let finished = run.mean(normal).unwrap();
    fs::create_dir(at("run.buffon-lock")).unwrap();
    assert_eq!(run.mean(normal), Ok(finished));
}

#[test]
fn resuming_skips_the_work_that_was_done() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    let run = RUN.checkpoint(&path, Duration::MAX);
    let done = run.on_progress(&stop_halfway).quantile(0.3, normal).unwrap().samples();
    let past_it = |progress: &Progress| {
        assert!(progress.samples > done);
        ControlFlow::Continue(())
    };
    assert_eq!(
        run.threads(3).on_progress(&past_it).quantile(0.3, normal),
        RUN.quantile(0.3, normal)
    );
    assert_eq!(run.quantile(0.3, normal), RUN.quantile(0.3, normal));
    assert!(run.quantile(0.4, normal).is_err());
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    RUN.checkpoint(&path, ALWAYS).on_progress(&stop_halfway).mean(normal).unwrap();
    let whole = fs::read(&path).unwrap();
    let refusal = |bytes: &[u8], run: Run<'_>, draw: fn(&mut _) -> f64| {
        fs::write(&path, bytes).unwrap();
        let Err(Error::Checkpoint { cause, .. }) = run.checkpoint(&path, ALWAYS).mean(draw) else {
            panic!("it was accepted")
        };
        assert_eq!(fs::read(&path).unwrap(), bytes);
        cause
    };
    for at in (0..whole.len()).step_by(97) {
        let mut flipped = whole.clone();
        flipped[at] ^= 4;
        assert!(refusal(&flipped, RUN, normal).contains("damaged"));
        assert!(refusal(&whole[..at], RUN, normal).contains("damaged"));
    }
    assert!(
        refusal(&whole, Run::new(10).samples(20_000).block_size(100), normal)
            .contains("another run")
    );
    assert!(refusal(&whole, RUN.samples(30_000), normal).contains("another run"));
    assert!(refusal(&whole, RUN, uniform).contains("another run"));
}

#[test]
fn checkpoints_of_format_1_still_resume() {
    type Estimator = fn(Run<'_>) -> Result<Estimate, Error>;
    // Straight from the generator, whose stream never changes.
    fn word(rng: &mut impl Rng) -> f64 {
        f64::from(rng.next_u32()) / 4294967296.0
    }
    let estimators: [(&str, Estimator); 6] = [
        ("mean", |run| run.mean(word)),
        ("probability", |run| run.probability(|rng| word(rng) < 0.3)),
        ("ratio", |run| run.ratio(|rng| [word(rng), word(rng)])),
        ("weighted", |run| run.weighted_mean(|rng| (word(rng), word(rng)))),
        ("quantile", |run| run.quantile(0.3, word)),
        ("design", |run| run.mean_over(&buffon_estimate::Design::antithetic(1)?, |u| u[0] * u[0])),
    ];
    let (run, folder) = (Run::new(9).samples(100).block_size(10), tempfile::tempdir().unwrap());
    for (name, estimator) in estimators {
        let (fixture, path) =
            (format!("tests/estimate/fixtures/{name}.checkpoint"), folder.path().join(name));
        fs::copy(fixture, &path).unwrap();
        assert_eq!(estimator(run.checkpoint(&path, ALWAYS)), estimator(run));
    }
}
