//! Why a model could not be made, evaluated or fitted.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;

use buffon_autodiff::Shape;

/// A model, its data or a setting was refused, or the sampler could not go on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The model or its data is wrong, whatever its parameters are.
    #[non_exhaustive]
    Mistake {
        /// The statement, or its entry counted from 1, as in `y[3]`.
        name: String,
        /// What is wrong.
        cause: String,
    },
    /// The model has no density at these values of its parameters. A sampler goes elsewhere.
    #[non_exhaustive]
    Rejected {
        /// The statement, or its entry counted from 1.
        name: String,
        /// What is wrong.
        cause: String,
    },
    /// No start has a finite density and gradient. It holds what was wrong at the first one tried.
    NoStart(Box<Error>),
    /// The model does not have what was asked for, or a setting is out of range; the text says how.
    Unsuited(String),
    /// A [`DataMatrix`](crate::DataMatrix) could not be made.
    Data(buffon_autodiff::Error),
    /// The sampler failed, or its draws gave no estimate.
    Sampler(buffon_mcmc::Error),
}

impl From<buffon_autodiff::Error> for Error {
    fn from(error: buffon_autodiff::Error) -> Self {
        Self::Data(error)
    }
}

impl From<buffon_mcmc::Error> for Error {
    fn from(error: buffon_mcmc::Error) -> Self {
        Self::Sampler(error)
    }
}

impl From<buffon_estimate::Error> for Error {
    fn from(error: buffon_estimate::Error) -> Self {
        Self::Sampler(error.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mistake { name, cause } | Self::Rejected { name, cause } => {
                write!(f, "{name}: {cause}")
            }
            Self::NoStart(first) => {
                write!(f, "no start has a finite density and gradient; at the first, {first}")
            }
            Self::Unsuited(cause) => f.write_str(cause),
            Self::Data(error) => error.fmt(f),
            Self::Sampler(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

/// What is wrong with a statement, before it is known which.
/// It is boxed, so that the results of every call stay small.
#[derive(Debug)]
pub(crate) struct Fault(Box<Finding>);

#[derive(Debug)]
struct Finding {
    is_mistake: bool,
    /// The entry's indices, in brackets.
    entry: String,
    cause: String,
}

impl Fault {
    #[cold]
    pub fn new(is_mistake: bool, cause: impl ToString) -> Self {
        Self(Box::new(Finding { is_mistake, entry: String::new(), cause: cause.to_string() }))
    }

    pub fn mistake(cause: impl ToString) -> Self {
        Self::new(true, cause)
    }

    pub fn is_mistake(&self) -> bool {
        self.0.is_mistake
    }

    pub fn at(mut self, shape: Shape, index: usize) -> Self {
        self.0.entry = entry_name("", shape, index);
        self
    }

    pub fn in_statement(self, name: &str) -> Error {
        let Finding { is_mistake, entry, cause } = *self.0;
        let name = format!("{name}{entry}");
        if is_mistake { Error::Mistake { name, cause } } else { Error::Rejected { name, cause } }
    }
}

impl From<buffon_autodiff::Error> for Fault {
    fn from(error: buffon_autodiff::Error) -> Self {
        Self::new(!matches!(error, buffon_autodiff::Error::Undefined(_)), error)
    }
}

/// The name of an entry, which counts from 1 as CmdStan's files do.
pub(crate) fn entry_name(name: &str, shape: Shape, index: usize) -> String {
    match shape {
        Shape::Vector(_) => format!("{name}[{}]", index + 1),
        Shape::Matrix(_, columns) => {
            format!("{name}[{},{}]", index / columns + 1, index % columns + 1)
        }
        _ => name.into(),
    }
}
