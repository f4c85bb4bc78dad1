//! Messages in which like ones are folded into one line.

use crate::output::listed;

/// Sentences in the order of their first use, each with all that it was said of.
#[derive(Default)]
pub struct Remarks(Vec<(String, Vec<String>)>);

impl Remarks {
    pub fn add(&mut self, subject: impl Into<String>, text: impl Into<String>) {
        let text = text.into();
        match self.0.iter_mut().find(|(known, _)| *known == text) {
            Some((_, subjects)) => subjects.push(subject.into()),
            None => self.0.push((text, vec![subject.into()])),
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(text, subjects)| format!("{}: {text}", listed(subjects)))
    }
}

/// What is said of one file.
#[derive(Default)]
pub struct Said {
    /// Which way it was read, where there were two.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}
