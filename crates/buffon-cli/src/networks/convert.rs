//! `buffon convert`: a network in another format.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use buffon_bayes::formats::{self, Format};
use flate2::write::GzEncoder;

use crate::exit::UsageError;
use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    /// A BIF, XMLBIF, Hugin, GeNIe or UAI file, gzipped or not
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// The file to write: .bif, .xml, .xmlbif, .bifxml, .net or .xdsl, with .gz after it to compress
    #[arg(value_name = "OUT")]
    destination: PathBuf,
}

pub fn run(Arguments { source, destination }: &Arguments) -> anyhow::Result<()> {
    let compressed = destination.extension().is_some_and(|last| last.eq_ignore_ascii_case("gz"));
    let format =
        format_of(&if compressed { destination.with_extension("") } else { destination.clone() });
    let format = format.ok_or_else(|| {
        let name = destination.display();
        UsageError(format!("{name} must end in .bif, .xml, .xmlbif, .bifxml, .net or .xdsl, or one of those and .gz"))
    })?;
    let file = super::read(source)?;
    ensure!(
        !source
            .canonicalize()
            .is_ok_and(|source| destination.canonicalize().is_ok_and(|d| d == source)),
        "{} would be overwritten, and lose its comments and layout; choose another name",
        source.display()
    );
    file.warnings.iter().for_each(output::warn);

    let text = formats::write(&file.network, format);
    let mut bytes =
        text.with_context(|| format!("cannot write {}", destination.display()))?.into_bytes();
    if compressed {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(&bytes)?;
        bytes = encoder.finish()?;
    }
    output::replace_file(destination, &bytes)
}

fn format_of(path: &Path) -> Option<Format> {
    Format::from_extension(path.extension()?.to_str()?).filter(|&format| format != Format::Uai)
}
