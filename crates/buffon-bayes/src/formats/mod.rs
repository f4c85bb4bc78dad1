//! Reads and writes network files.
//!
//! A file is recognised by its content. It may be gzipped, in UTF-8, UTF-16 or Windows-1252, and
//! have any line ends. Nothing is dropped or filled in: what cannot be read is an error with its
//! line, and a table that had to be mended gets a warning.
//!
//! ```
//! use buffon_bayes::formats::{self, Format};
//!
//! let bif = "variable Rain { type discrete [2] { yes, no }; }
//!            probability (Rain) { table 0.2, 0.8; }";
//! let network = formats::read(bif.as_bytes())?.network;
//! let hugin = formats::write(&network, Format::Hugin)?;
//! assert_eq!(formats::read(hugin.as_bytes())?.network, network);
//! # Ok::<(), buffon_bayes::Error>(())
//! ```

mod bif;
mod hugin;
mod scanner;
mod text;
mod uai;
mod write;
mod xdsl;
mod xml;
mod xmlbif;

use std::collections::BTreeMap;
use std::format;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::string::String;
use std::vec::Vec;

#[doc(hidden)]
pub use text::{decode_text, read_text};
pub use write::write;

use crate::model::draft::{Draft, Fault};
use crate::model::tabulate::Tolerance;
use crate::{Error, Network};
use scanner::{Comments, Scanner};

/// How deeply XML elements and Hugin's parentheses may nest.
const MAX_NESTING: usize = 256;
/// Holds a variable's name where a format allows only identifiers.
const NAME_PROPERTY: &str = "buffon_name";

/// A file format for networks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The Bayesian Interchange Format, `.bif`.
    Bif,
    /// Its XML form, `.xml`, `.xmlbif` or `.bifxml`.
    XmlBif,
    /// Hugin's `.net`.
    Hugin,
    /// GeNIe's `.xdsl`.
    Xdsl,
    /// The `.uai` of the inference competitions, which has no names and is only read.
    Uai,
}

impl Format {
    /// The format that a file name's extension, without its dot and in any case, stands for.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "bif" => Some(Self::Bif),
            "xml" | "xmlbif" | "bifxml" => Some(Self::XmlBif),
            "net" => Some(Self::Hugin),
            "xdsl" => Some(Self::Xdsl),
            "uai" => Some(Self::Uai),
            _ => None,
        }
    }
}

/// What a file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NetworkFile {
    /// The network.
    pub network: Network,
    /// The format that the content was in.
    pub format: Format,
    /// One message for each table with rows that missed a sum of 1 by more than 1e-4, and one
    /// if names look as if the file were in a code page other than Windows-1252.
    pub warnings: Vec<String>,
}

/// Reads a network in any [`Format`].
///
/// # Errors
/// [`Error::InvalidFile`] if the input is not a whole discrete Bayesian network, or passes a limit:
/// 256 MiB after gunzip, 256 levels of nesting, and those of
/// [`NetworkBuilder::build`](crate::NetworkBuilder::build).
pub fn read(input: impl Read) -> Result<NetworkFile, Error> {
    let text = text::read_text(input)?;
    let parsed = parse(&text).and_then(|(format, draft)| {
        let counts = format == Format::Hugin;
        let (network, mut warnings) =
            draft.finish(if counts { Tolerance::Counts } else { Tolerance::Sloppiness })?;

        if let Some(name) = names(&network).find(|name| text::looks_garbled(name)) {
            warnings
                .push(format!("the name `{name}` looks garbled; if so, save the file as UTF-8"));
        }
        Ok(NetworkFile { network, format, warnings })
    });
    parsed.map_err(|fault| locate(fault, &text))
}

/// Opens a file and [`read`]s it.
///
/// # Errors
/// [`Error::InvalidFile`] if it cannot be opened, and as for [`read`].
pub fn read_file(path: impl AsRef<Path>) -> Result<NetworkFile, Error> {
    let file = File::open(path).map_err(text::unreadable)?;
    text::check_length(file.metadata().map_err(text::unreadable)?.len())?;
    read(file)
}

/// Reads a UAI `.evid` file, whose numbers are positions of variables and states in `network`,
/// and returns `(variable, state)` names.
///
/// # Errors
/// [`Error::InvalidFile`] if it is malformed, holds several cases, or a position is out of range.
pub fn read_evid(input: impl Read, network: &Network) -> Result<Vec<(&str, &str)>, Error> {
    let text = text::read_text(input)?;
    uai::parse_evidence(&text, network).map_err(|fault| locate(fault, &text))
}

fn parse(text: &str) -> Result<(Format, Draft<'_>), Fault> {
    if text.trim_start().starts_with('<') {
        let root = xml::parse(text)?;
        return match root.name.as_str() {
            "smile" => Ok((Format::Xdsl, xdsl::parse(&root)?)),
            "bif" | "network" => Ok((Format::XmlBif, xmlbif::parse(&root)?)),
            other => {
                Fault::at(root.at, format!("this XML starts with <{other}>, not <BIF> or <smile>"))
            }
        };
    }
    let mut scanner = Scanner::new(text, Comments::Any);
    match scanner.peek_word().to_ascii_lowercase().as_str() {
        "network" | "variable" | "probability" => Ok((Format::Bif, bif::parse(text)?)),
        "net" | "class" | "node" | "discrete" | "continuous" | "decision" | "utility"
        | "potential" => Ok((Format::Hugin, hugin::parse(text)?)),
        "bayes" | "markov" => Ok((Format::Uai, uai::parse(text)?)),
        _ if scanner.is_done() => Fault::at(0, "the file is empty"),
        _ => scanner.unexpected("a network in BIF, XMLBIF, Hugin, GeNIe or UAI format"),
    }
}

/// The names of all variables and states.
fn names(network: &Network) -> impl Iterator<Item = &String> {
    network.variables.iter().flat_map(|variable| variable.states.iter().chain([&variable.name]))
}

fn locate(fault: Fault, text: &str) -> Error {
    // A fault at the very end belongs to the last line that has something on it.
    let before = text.trim_end().bytes().take(fault.at);
    let line = 1 + before.filter(|&byte| byte == b'\n').count();
    Error::InvalidFile { line: Some(line), reason: fault.reason }
}

/// Refuses a node that has no place in a discrete Bayesian network.
fn unsupported<T>(at: usize, name: &str, kind: &str) -> Result<T, Fault> {
    Fault::at(at, format!("`{name}` is a {kind} node, and only discrete chance nodes can be read"))
}

/// Replaces the identifiers in definitions by the names that they stand for.
fn rename(draft: &mut Draft<'_>, names: &BTreeMap<&str, String>) {
    for definition in &mut draft.definitions {
        for identifier in definition.parents.iter_mut().chain([&mut definition.child]) {
            if let Some(name) = names.get(identifier.as_str()) {
                identifier.clone_from(name);
            }
        }
    }
}
