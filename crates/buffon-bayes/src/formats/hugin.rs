//! Reads Hugin's NET language: discrete chance nodes whose potentials have `data`.

use std::collections::BTreeMap;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use super::scanner::{Comments, Scanner};
use super::{MAX_NESTING, NAME_PROPERTY, unsupported};
use crate::model::draft::{Declaration, Definition, Draft, Fault};
use crate::model::tabulate::Body;

pub(super) fn parse(text: &str) -> Result<Draft<'_>, Fault> {
    let scanner = &mut Scanner::new(text, Comments::Percent);
    let mut draft = Draft::default();
    // The name of each node, by its identifier.
    let mut names = BTreeMap::new();
    let in_class = scanner.eat_word("class");
    if in_class {
        draft.name = scanner.word("the name of the class")?.into();
        scanner.expect('{')?;
    }
    while !(if in_class { scanner.eat('}') } else { scanner.is_done() }) {
        let at = scanner.place();
        scanner.eat_word("discrete");
        let mut before = scanner.clone();
        match scanner.word("`node` or `potential`")?.to_ascii_lowercase().as_str() {
            "net" => {
                let mut attributes = attributes(scanner)?;
                let name = attributes.remove(NAME_PROPERTY).or_else(|| attributes.remove("name"));
                draft.name = name.unwrap_or_default().concat();
            }
            "node" => {
                let identifier = scanner.word("the name of the node")?;
                let declaration = node(attributes(scanner)?, identifier, at);
                names.insert(identifier, declaration.name.clone());
                draft.declarations.push(declaration);
            }
            "potential" => draft.definitions.push(potential(scanner, at)?),
            kind @ ("continuous" | "decision" | "utility" | "function" | "instance"
            | "temporal") => {
                scanner.eat_word("node");
                return unsupported(at, scanner.peek_word(), kind);
            }
            _ if in_class && scanner.eat('=') => _ = value(scanner, text_item)?,
            _ => return before.unexpected("`node` or `potential`"),
        }
    }
    if !scanner.is_done() {
        return scanner.unexpected("the end of the file, since only one class can be read");
    }
    super::rename(&mut draft, &names);
    Ok(draft)
}

type Attributes<'a> = BTreeMap<&'a str, Vec<String>>;

fn attributes<'a>(scanner: &mut Scanner<'a>) -> Result<Attributes<'a>, Fault> {
    let mut attributes = Attributes::new();
    scanner.expect('{')?;
    while !scanner.eat('}') {
        let at = scanner.place();
        let key = attribute_key(scanner)?;
        if attributes.insert(key, value(scanner, text_item)?).is_some() && key == "states" {
            return Fault::at(at, "duplicate attribute: the node already has `states`");
        }
    }
    Ok(attributes)
}

fn attribute_key<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str, Fault> {
    let key = scanner.word("an attribute or `}`")?;
    scanner.expect('=')?;
    Ok(key)
}

/// Reads the items of a value up to its `;`, whatever parentheses group them.
fn value<'a, T>(
    scanner: &mut Scanner<'a>,
    item: fn(&mut Scanner<'a>) -> Result<T, Fault>,
) -> Result<Vec<T>, Fault> {
    let (mut items, mut depth) = (Vec::new(), 0);
    loop {
        match scanner.peek() {
            Some('(') if depth == MAX_NESTING => {
                let reason = format!("parentheses nest deeper than the limit of {MAX_NESTING}");
                return Fault::at(scanner.place(), reason);
            }
            Some('(') => depth += 1,
            Some(')') if depth > 0 => depth -= 1,
            Some(',') => {}
            Some(';') if depth == 0 => return scanner.expect(';').map(|()| items),
            Some(';' | ')' | '{' | '}') | None => {
                return scanner.unexpected(if depth == 0 { "`;`" } else { "`)`" });
            }
            // Only an expression, which is in parentheses, has a `=`: this is the next attribute.
            Some('=') if depth == 0 => return scanner.unexpected("`;` after the last attribute"),
            Some(_) => {
                items.push(item(scanner)?);
                continue;
            }
        }
        scanner.advance(1);
    }
}

/// A string, or a bare word of an expression or of aGrUM's lists of states.
fn text_item(scanner: &mut Scanner<'_>) -> Result<String, Fault> {
    let at = scanner.place();
    if !scanner.eat('"') {
        let rest = scanner.rest();
        let ends = |c: char| c.is_whitespace() || "(){};,\"%".contains(c);
        return Ok(scanner.advance(rest.find(ends).unwrap_or(rest.len())).into());
    }
    let mut string = String::new();
    let mut characters = scanner.rest().char_indices().peekable();
    while let Some((offset, character)) = characters.next() {
        match character {
            '"' => {
                scanner.advance(offset + 1);
                return Ok(string);
            }
            '\\' => match characters.next_if(|(_, next)| matches!(next, '"' | '\\')) {
                Some((_, escaped)) => string.push(escaped),
                None => string.push('\\'),
            },
            _ => string.push(character),
        }
    }
    Fault::at(at, "a quote is never closed")
}

fn node(mut attributes: Attributes<'_>, identifier: &str, at: usize) -> Declaration {
    let mut take = |key| attributes.remove(key).unwrap_or_default();
    let (mut states, values) = (take("states"), take("state_values"));
    // Numbered, interval and boolean nodes may leave their labels empty.
    if states.iter().all(String::is_empty) {
        states = match take("subtype").concat().as_str() {
            "interval" => values.windows(2).map(|ends| ends.join(" - ")).collect(),
            "boolean" => vec!["false".into(), "true".into()],
            _ if !values.is_empty() => values,
            _ => (0..states.len()).map(|position| position.to_string()).collect(),
        };
    }
    let name = take(NAME_PROPERTY).pop().unwrap_or_else(|| identifier.into());
    Declaration { at, name, states }
}

fn potential<'a>(scanner: &mut Scanner<'a>, at: usize) -> Result<Definition<'a>, Fault> {
    scanner.expect('(')?;
    let child = String::from(scanner.word("the name of a node")?);
    let mut parents = Vec::new();
    if scanner.eat('|') {
        while scanner.peek() != Some(')') {
            parents.push(scanner.word("the name of a parent or `)`")?.into());
            scanner.eat(',');
        }
    }
    scanner.expect(')')?;
    scanner.expect('{')?;
    let mut data = None;
    while !scanner.eat('}') {
        let at = scanner.place();
        if attribute_key(scanner)? != "data" {
            value(scanner, text_item)?;
        } else if data.replace((at, value(scanner, Scanner::probability)?)).is_some() {
            return Fault::at(at, format!("duplicate table: `{child}` already has `data`"));
        }
    }
    let Some((at, table)) = data else {
        let reason = format!(
            "the table of `{child}` is missing: its potential has no `data`, and expressions are \
             not evaluated"
        );
        return Fault::at(at, reason);
    };
    Ok(Definition { at, child, parents, body: Body::Table(table) })
}
