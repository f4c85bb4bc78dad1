//! Where things are written. `println!` and `eprintln!` panic on a closed pipe, so use these.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::exit::UsageError;

/// Standard output, for results. Flush it, or a failed write goes unnoticed.
pub fn results() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

/// A line on standard error.
pub fn note(text: impl Display) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// A name from a file must not steer the terminal.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, "\u{fffd}")
}

/// The start of a user's text, to quote in a message.
pub fn shortened(text: &str) -> String {
    text.chars().take(40).collect()
}

/// "a, b and c", with a count in place of the end of a long list.
pub fn listed(items: impl IntoIterator<Item: Display>) -> String {
    const MOST_SHOWN: usize = 6;
    let mut items = items.into_iter();
    let mut shown: Vec<String> =
        items.by_ref().take(MOST_SHOWN).map(|it| printable(&it.to_string())).collect();
    let last = match items.count() {
        0 => shown.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}

/// A bar on standard error that shows only on a terminal, and clears itself when dropped.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed} {msg}");
    ProgressBar::new(length)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}

/// Writes beside `path` and renames, so that a failure leaves the old file or none.
pub fn replace_file(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    let write = || -> io::Result<()> {
        // Renaming onto a link or a device would replace it, not what it stands for.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let old = target.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return std::fs::write(&target, bytes);
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
        let mut file = tempfile::Builder::new()
            .make_in(folder.unwrap_or(Path::new(".")), |name| std::fs::File::create_new(name))?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Guards against a slip such as `--plot chain*.csv`, which would overwrite the first input.
pub fn refuse_input_as_output(output: &Path, inputs: &[std::path::PathBuf]) -> anyhow::Result<()> {
    let is_svg = output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    let is_input = |target: std::path::PathBuf| {
        inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target))
    };
    let would_lose = output.is_file() && !is_svg || output.canonicalize().is_ok_and(is_input);
    ensure!(!would_lose, "{} exists and is not a plot, so it is left alone", output.display());
    Ok(())
}

/// Refuses a plot that could not be written, before the work that it would show.
pub fn check_plot_path(path: &Path) -> anyhow::Result<()> {
    let is_svg = path.extension().is_none_or(|ending| ending.eq_ignore_ascii_case("svg"));
    ensure!(
        is_svg,
        UsageError(format!("the plot is an SVG, so {} must end in .svg", path.display()))
    );
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(
        folder.is_none_or(|folder| folder.is_dir()),
        "cannot write {}: no such folder",
        path.display()
    );
    Ok(())
}
