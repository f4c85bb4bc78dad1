//! A peer in a process of its own, kept running so that its turns alternate with ours.
//!
//! It prints `ready`, or else a line that says what it lacks. Then it answers each line of
//! standard input with one line.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, ensure};

pub struct Peer {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Peer {
    /// Starts a script of `xtask/peers` on one thread, with `$BUFFON_PYTHON` or else `python3`.
    pub fn python(script: &str) -> anyhow::Result<Self> {
        let python = std::env::var_os("BUFFON_PYTHON").unwrap_or_else(|| "python3".into());
        let mut command = Command::new(&python);
        command.arg("-u").arg(crate::in_repository("xtask/peers").join(script));
        Self::start(command.env("OMP_NUM_THREADS", "1"), "; set BUFFON_PYTHON")
    }

    /// Builds and starts the loops of rand_distr and statrs, with the flags that suit them best.
    pub fn rand() -> anyhow::Result<Self> {
        let mut command = Command::new(env!("CARGO"));
        command
            .args(["run", "--quiet", "--release", "--manifest-path"])
            .arg(crate::in_repository("xtask/peers/rand/Cargo.toml"))
            .env("CARGO_TARGET_DIR", crate::in_repository("target/rand-peers"))
            .env("RUSTFLAGS", "-Ctarget-cpu=native -Cllvm-args=-inline-threshold=3000");
        Self::start(&mut command, "")
    }

    fn start(command: &mut Command, advice: &str) -> anyhow::Result<Self> {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = spawned
            .with_context(|| format!("cannot run {}{advice}", command.get_program().display()))?;
        let answers = BufReader::new(child.stdout.take().context("no pipe from the peer")?);
        let mut peer = Self { child, answers };
        let greeting = peer.read_line()?;
        ensure!(greeting == "ready", "{greeting}");
        Ok(peer)
    }

    pub fn ask(&mut self, request: &str) -> anyhow::Result<String> {
        writeln!(self.child.stdin.as_mut().context("no pipe to the peer")?, "{request}")?;
        self.read_line()
    }

    /// Asks for a cost.
    pub fn time(&mut self, request: &str) -> anyhow::Result<f64> {
        Ok(self.ask(request)?.parse()?)
    }

    fn read_line(&mut self) -> anyhow::Result<String> {
        let mut line = String::new();
        ensure!(self.answers.read_line(&mut line)? > 0, "the peer ended early");
        Ok(line.trim().into())
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its standard input, which ends it.
        let _ = self.child.wait();
    }
}
