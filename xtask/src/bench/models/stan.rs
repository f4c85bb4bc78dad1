//! Building and running the programs of `xtask/peers/stan` with the CmdStan that `$CMDSTAN` names.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};

use crate::in_repository;

/// All that CmdStan's guide recommends for speed.
const OPTIMISATIONS: [&str; 3] =
    ["STAN_CPP_OPTIMS=true", "STAN_NO_RANGE_CHECKS=true", "STANCFLAGS=--O1"];

pub struct Program(PathBuf);

/// One chain's draws by name, and the seconds of warm-up and sampling, as Stan timed them.
pub struct Output {
    pub columns: Vec<(String, Vec<f64>)>,
    pub seconds: f64,
}

impl Program {
    pub fn build(cmdstan: &Path, name: &str, data: &serde_json::Value) -> anyhow::Result<Self> {
        let folder = in_repository("target/stan");
        std::fs::create_dir_all(&folder)?;
        // A main object of our own gets these flags too, and leaves the installation's alone.
        let (program, main) = (folder.join(name), folder.join("main.cpp"));
        let source = in_repository(&format!("xtask/peers/stan/{name}.stan"));
        for (from, to) in [
            (source, program.with_extension("stan")),
            (cmdstan.join("src/cmdstan/main.cpp"), main.clone()),
        ] {
            let text = std::fs::read(&from).with_context(|| from.display().to_string())?;
            if std::fs::read(&to).ok().as_ref() != Some(&text) {
                std::fs::write(to, text)?;
            }
        }
        let mut make = Command::new("make");
        make.current_dir(cmdstan)
            .args(OPTIMISATIONS)
            .arg(format!("CMDSTAN_MAIN={}", main.display()));
        let flags = std::env::var("CXXFLAGS").unwrap_or_default();
        succeed(make.env("CXXFLAGS", flags + " -O3 -march=native -mtune=native").arg(&program))?;
        std::fs::write(program.with_extension("json"), data.to_string())?;
        Ok(Self(program))
    }

    /// `settings` follow `sample` on its command line.
    pub fn sample(&self, seed: u64, settings: &str) -> anyhow::Result<Output> {
        let file = |extension| format!("file={}", self.0.with_extension(extension).display());
        let mut command = Command::new(&self.0);
        command.arg("sample").args(settings.split(' ')).args(["random", &format!("seed={seed}")]);
        succeed(command.args(["data", &file("json"), "output", &file("csv"), "refresh=0"]))?;

        let text = std::fs::read_to_string(self.0.with_extension("csv"))?;
        let total = text.lines().find_map(|line| line.strip_suffix(" seconds (Total)"));
        let seconds = total.context("Stan gave no time")?.trim_start_matches(['#', ' ']).parse()?;
        let mut table =
            csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(text.trim_end().as_bytes());
        let mut columns: Vec<_> =
            table.headers()?.iter().map(|name| (name.to_owned(), Vec::new())).collect();
        for row in table.deserialize::<Vec<f64>>().filter_map(Result::ok) {
            columns.iter_mut().zip(row).for_each(|((_, column), value)| column.push(value));
        }
        Ok(Output { columns, seconds })
    }
}

fn succeed(command: &mut Command) -> anyhow::Result<()> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(())
}
