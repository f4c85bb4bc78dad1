//! The crate's error type.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// Why a network could not be built, read, written or queried.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The network has no variable of this name.
    UnknownVariable(String),
    /// The variable has no state of this name.
    #[non_exhaustive]
    UnknownState {
        /// The variable's name.
        variable: String,
        /// The name that was given.
        state: String,
        /// The states that the variable has.
        states: Vec<String>,
    },
    /// The variables and tables do not make a Bayesian network.
    InvalidNetwork(String),
    /// A file could not be read, or does not hold what it should.
    #[non_exhaustive]
    InvalidFile {
        /// The line at fault, counted from 1, unless it is the file as a whole.
        line: Option<usize>,
        /// What is wrong.
        reason: String,
    },
    /// The format cannot hold this network.
    Unwritable(String),
    /// The parts of a query do not fit the network or each other.
    InvalidQuery(String),
    /// The evidence is proved to have probability zero.
    ImpossibleEvidence,
    /// Every sample contradicted the evidence, which may or may not be possible.
    #[non_exhaustive]
    NoWeight {
        /// How many samples were drawn.
        samples: u64,
    },
    /// The work needs more table entries than are allowed.
    #[non_exhaustive]
    TableTooLarge {
        /// What needs them.
        purpose: String,
        /// How many are needed, or `u64::MAX` if that many or more.
        entries: u64,
        /// How many are allowed.
        limit: u64,
    },
    /// The run's settings were refused, or its threads, ranks or checkpoint failed.
    Run(buffon_estimate::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVariable(name) => write!(f, "the network has no variable `{name}`"),
            Self::UnknownState { variable, state, states } => {
                write!(f, "`{variable}` has no state `{state}`; its states are {}", Listed(states))
            }
            Self::InvalidFile { line: Some(line), reason } => write!(f, "line {line}: {reason}"),
            Self::InvalidFile { line: None, reason }
            | Self::InvalidNetwork(reason)
            | Self::Unwritable(reason)
            | Self::InvalidQuery(reason) => f.write_str(reason),
            Self::Run(error) => error.fmt(f),
            Self::ImpossibleEvidence => {
                f.write_str("the evidence is impossible: the network gives it probability 0")
            }
            Self::NoWeight { samples } => write!(
                f,
                "no sample had weight among {samples}: the evidence is impossible, or too \
                 unlikely for this method"
            ),
            Self::TableTooLarge { purpose, entries, limit } => write!(
                f,
                "{purpose} needs at least {entries} table entries, and the limit is {limit}"
            ),
        }
    }
}

impl core::error::Error for Error {}

impl From<buffon_estimate::Error> for Error {
    fn from(error: buffon_estimate::Error) -> Self {
        Self::Run(error)
    }
}

/// Names in a message: quoted, and cut short where there are very many.
pub(crate) struct Listed<'a, S>(pub &'a [S]);

impl<S: AsRef<str>> fmt::Display for Listed<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 100;
        for (position, name) in self.0.iter().take(SHOWN).enumerate() {
            write!(f, "{}`{}`", if position == 0 { "" } else { ", " }, name.as_ref())?;
        }
        if self.0.len() > SHOWN {
            write!(f, " and {} more", self.0.len() - SHOWN)?;
        }
        Ok(())
    }
}
