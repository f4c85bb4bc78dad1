//! A peer written in Python, kept running so that its turns alternate with ours.
//!
//! The script prints `ready`, or else a line that says what it lacks. Then it answers each line of
//! standard input with one line.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, ensure};

pub struct PythonPeer {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl PythonPeer {
    /// Starts a script of `xtask/peers` on one thread, with `$BUFFON_PYTHON` or else `python3`.
    pub fn start(script: &str) -> anyhow::Result<Self> {
        let python = std::env::var_os("BUFFON_PYTHON").unwrap_or_else(|| "python3".into());
        let mut child = Command::new(&python)
            .arg("-u")
            .arg(crate::in_repository("xtask/peers").join(script))
            .envs(["OMP_NUM_THREADS", "MKL_NUM_THREADS"].map(|name| (name, "1")))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot run {}; set BUFFON_PYTHON", python.display()))?;
        let answers = BufReader::new(child.stdout.take().context("no pipe from Python")?);
        let mut peer = Self { child, answers };
        let greeting = peer.read_line()?;
        ensure!(greeting == "ready", "{greeting}");
        Ok(peer)
    }

    pub fn ask(&mut self, request: &str) -> anyhow::Result<String> {
        writeln!(self.child.stdin.as_mut().context("no pipe to Python")?, "{request}")?;
        self.read_line()
    }

    fn read_line(&mut self) -> anyhow::Result<String> {
        let mut line = String::new();
        ensure!(self.answers.read_line(&mut line)? > 0, "the Python peer ended early");
        Ok(line.trim().into())
    }
}

impl Drop for PythonPeer {
    fn drop(&mut self) {
        // Waiting closes its standard input, which ends it.
        let _ = self.child.wait();
    }
}
