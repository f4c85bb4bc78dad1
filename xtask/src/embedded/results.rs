//! Running a build of the firmware, and reading what it prints.

use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, bail, ensure};

/// A fault leaves a firmware spinning, so it is stopped after this long.
const TIME_LIMIT: Duration = Duration::from_secs(600);

/// How the names of some jobs start or end, and the KiB of stack and of heap that the manual allows.
const MEMORY_LIMITS: [(&str, u64, u64); 10] = [
    ("fill", 8, 0),
    ("single precision", 2, 0),
    ("a small run", 8, 0),
    ("an integral", 18, 0),
    ("Metropolis-Hastings", 16, 0),
    ("slice sampling", 16, 0),
    ("inversion", 8, 64),
    ("a network", 8, 32),
    ("NUTS", 32, 96),
    ("a model", 48, 64),
];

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

    /// Prints the most that each kind of job needs, and returns the limits that are passed.
    pub fn check_memory(&self) -> anyhow::Result<Vec<String>> {
        println!(
            "\n{:<40} {:>9} {:>9} {:>9} {:>9}",
            "jobs on the Cortex-M4, in release", "stack, B", "limit", "heap, B", "limit"
        );
        let mut broken = Vec::new();
        for (kind, most_stack, most_heap) in MEMORY_LIMITS {
            let jobs =
                self.0.iter().filter(|job| job.name.starts_with(kind) || job.name.ends_with(kind));
            let greatest = |bytes: fn(&Job) -> Option<u64>| {
                let found = jobs.clone().filter_map(|job| Some((bytes(job)?, &job.name))).max();
                found.with_context(|| format!("no job of the kind {kind:?} was measured"))
            };
            let (stack, heap) = (greatest(|job| job.stack)?, greatest(|job| job.heap)?);
            let [most_stack, most_heap] = [most_stack << 10, most_heap << 10];
            println!("{kind:<40} {:>9} {most_stack:>9} {:>9} {most_heap:>9}", stack.0, heap.0);
            for ((bytes, job), most, memory) in
                [(stack, most_stack, "stack"), (heap, most_heap, "heap")]
            {
                broken.extend(
                    (bytes > most).then(|| format!("{job} needs {bytes} bytes of {memory}")),
                );
            }
        }
        Ok(broken)
    }
}
