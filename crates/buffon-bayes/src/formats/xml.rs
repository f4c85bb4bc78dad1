//! A small tree of an XML document. Entities other than XML's own five are refused, so nothing is
//! ever fetched or expanded.

use std::format;
use std::string::String;
use std::vec::Vec;

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::MAX_NESTING;
use super::scanner::probability;
use crate::model::draft::Fault;

const MAX_ELEMENTS: usize = 1 << 22;

/// An element. Its name and its attributes' names are in lower case.
#[derive(Default)]
pub(super) struct Element {
    pub at: usize,
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    text: String,
    /// Where each stretch of `text` starts, in it and in the document.
    stretches: Vec<(usize, usize)>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The child of this name, of which there must not be two.
    pub fn optional<'a>(&'a self, name: &'a str) -> Result<Option<&'a Self>, Fault> {
        let mut found = self.all(name);
        match (found.next(), found.next()) {
            (first, None) => Ok(first),
            (_, Some(second)) => {
                Fault::at(second.at, format!("duplicate <{name}> in one <{}>", self.name))
            }
        }
    }

    pub fn one<'a>(&'a self, name: &'a str) -> Result<&'a Self, Fault> {
        let missing = || Fault::at(self.at, format!("<{name}> is missing from <{}>", self.name));
        self.optional(name)?.map_or_else(missing, Ok)
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn probabilities(&self) -> Result<Vec<f64>, Fault> {
        if let Some(child) = self.children.first() {
            return Fault::at(child.at, format!("expected numbers, found <{}>", child.name));
        }
        let parse = |word: &str| {
            let offset = word.as_ptr().addr() - self.text.as_ptr().addr();
            let stretch = self.stretches.partition_point(|&(start, _)| start <= offset) - 1;
            let (start, at) = self.stretches[stretch];
            probability(word.trim_end_matches(','), at + offset - start)
        };
        self.text.split_whitespace().map(parse).collect()
    }

    fn push_text(&mut self, text: &str, at: usize) {
        if !(self.text.is_empty() && text.trim_start().is_empty()) {
            self.stretches.push((self.text.len(), at));
            self.text.push_str(text);
        }
    }
}

/// Parses a document and returns its root.
pub(super) fn parse(text: &str) -> Result<Element, Fault> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut current, mut ancestors, mut elements) = (Element::default(), Vec::new(), 0);
    loop {
        let at = reader.buffer_position() as usize;
        match reader.read_event().map_err(|e| malformed(reader.error_position() as usize, e))? {
            Event::Start(_) if ancestors.len() == MAX_NESTING => {
                return Fault::at(
                    at,
                    format!("elements nest deeper than the limit of {MAX_NESTING}"),
                );
            }
            Event::Start(_) if elements == MAX_ELEMENTS => {
                return Fault::at(
                    at,
                    format!("there are more elements than the limit of {MAX_ELEMENTS}"),
                );
            }
            Event::Start(tag) => {
                elements += 1;
                ancestors.push(std::mem::replace(&mut current, open(&tag, at)?));
            }
            Event::End(_) => {
                let parent = ancestors.pop().ok_or_else(|| malformed(at, "nothing to close"))?;
                let closed = std::mem::replace(&mut current, parent);
                current.children.push(closed);
            }
            Event::Text(text) => current.push_text(&String::from_utf8_lossy(&text), at),
            Event::CData(text) => current.push_text(&String::from_utf8_lossy(&text), at),
            Event::GeneralRef(reference) => current.push_text(&resolve(&reference, at)?, at),
            Event::Eof => break,
            _ => {}
        }
    }
    if !ancestors.is_empty() {
        return Fault::at(text.len(), format!("the file ends inside <{}>", current.name));
    }
    match current.children.pop() {
        Some(root) if current.children.is_empty() => Ok(root),
        Some(second) => Err(malformed(second.at, "there is more than one root element")),
        None => Err(malformed(0, "there is no element")),
    }
}

fn malformed(at: usize, error: impl std::fmt::Display) -> Fault {
    Fault { at, reason: format!("malformed XML: {error}") }
}

fn open(tag: &BytesStart<'_>, at: usize) -> Result<Element, Fault> {
    let lower = |name: &[u8]| String::from_utf8_lossy(name).to_ascii_lowercase();
    let mut attributes = Vec::new();
    // The parser's own search for duplicates takes quadratic time.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| malformed(at, error))?;
        let value = attribute.unescape_value().map_err(|error| malformed(at, error))?;
        attributes.push((lower(attribute.key.as_ref()), value.into_owned()));
    }
    attributes.sort();
    if let Some(pair) = attributes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(malformed(at, format!("duplicate attribute `{}`", pair[0].0)));
    }
    Ok(Element { at, name: lower(tag.local_name().as_ref()), attributes, ..Element::default() })
}

fn resolve(reference: &BytesRef<'_>, at: usize) -> Result<String, Fault> {
    if let Some(character) = reference.resolve_char_ref().map_err(|error| malformed(at, error))? {
        return Ok(character.into());
    }
    let name = String::from_utf8_lossy(reference);
    match resolve_xml_entity(&name) {
        Some(text) => Ok(text.into()),
        None => Fault::at(at, format!("the entity `&{name};` is not expanded; write out its text")),
    }
}
