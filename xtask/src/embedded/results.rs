//! Running a build of the firmware, and reading what it prints.

use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, bail, ensure};

/// A fault leaves a firmware spinning, so it is stopped after this long.
const TIME_LIMIT: Duration = Duration::from_secs(600);

pub fn output_of(command: &mut Command) -> anyhow::Result<String> {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    let (mut pipe, (sender, receiver)) = (child.stdout.take().context("no pipe")?, mpsc::channel());
    std::thread::spawn(move || {
        let mut text = String::new();
        sender.send(pipe.read_to_string(&mut text).map(|_| text))
    });
    let Ok(text) = receiver.recv_timeout(TIME_LIMIT) else {
        child.kill()?;
        child.wait()?;
        bail!("{command:?} did not end within {TIME_LIMIT:?}");
    };
    let text = text?;
    ensure!(child.wait()?.success(), "{command:?} failed after printing:\n{text}");
    Ok(text)
}

#[derive(Clone, serde::Deserialize)]
struct Job {
    name: String,
    digest: String,
    stack: Option<u64>,
    heap: Option<u64>,
}

#[derive(Clone)]
pub struct Results(Vec<Job>);

impl Results {
    pub fn of(command: &mut Command) -> anyhow::Result<Self> {
        let text = output_of(command)?;
        let mut lines = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        Ok(Self(lines.deserialize().collect::<Result<_, _>>()?))
    }

    /// Unless `complete`, the jobs may be only the first of the reference's.
    pub fn compare(&self, name: &str, reference: &Self, complete: bool) -> anyhow::Result<()> {
        let (count, wanted) = (self.0.len(), reference.0.len());
        ensure!(
            count > 0 && (count == wanted || !complete && count < wanted),
            "{name} ran {count} of {wanted} jobs"
        );
        let differing = self
            .0
            .iter()
            .zip(&reference.0)
            .filter(|(a, b)| (&a.name, &a.digest) != (&b.name, &b.digest));
        let differing: Vec<&str> = differing.map(|(job, _)| job.name.as_str()).collect();
        ensure!(differing.is_empty(), "{name} differs from the host in: {}", differing.join("; "));
        println!("{name:<58} {count} digests agree");
        Ok(())
    }

    /// Prints the fills that need the most and the least stack, and the other demanding jobs. It
    /// returns the most that a fill needs.
    pub fn print_memory_use(mut self) -> u64 {
        self.0.sort_by_key(|job| std::cmp::Reverse(job.stack));
        let (fills, others): (Vec<_>, Vec<_>) =
            self.0.iter().partition(|job| job.name.ends_with(" fill"));
        let extremes = fills
            .iter()
            .enumerate()
            .filter(|&(at, job)| at < 3 || at + 1 == fills.len() || job.heap > Some(0));
        let demanding = others.iter().filter(|job| job.stack > Some(2048) || job.heap > Some(0));
        println!("\n{:<48} {:>8} {:>8}", "job, in release", "stack, B", "heap, B");
        for job in extremes.map(|(_, job)| job).chain(demanding) {
            let [stack, heap] = [job.stack, job.heap].map(|bytes| bytes.unwrap_or(u64::MAX));
            println!("{:<48} {stack:>8} {heap:>8}", job.name);
        }
        fills.first().and_then(|job| job.stack).unwrap_or(u64::MAX)
    }
}
