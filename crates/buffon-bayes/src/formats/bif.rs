//! Reads BIF (Cozman 1998), as JavaBayes, bnlearn, aGrUM and pgmpy write it.
//!
//! The dialects differ in their names: quoted or bare, parted by commas or by blanks, and some with
//! blanks or brackets inside a bare name. So a list is cut into pieces at every blank and comma,
//! and the pieces between two commas are joined where that gives what the list should hold.

use std::collections::BTreeSet;
use std::format;
use std::string::String;
use std::vec::Vec;

use super::scanner::{Comments, Scanner};
use crate::model::draft::{Declaration, Definition, Draft, Fault};
use crate::model::tabulate::{Body, LabelledRow};

pub(super) fn parse(text: &str) -> Result<Draft<'_>, Fault> {
    let mut scanner = Scanner::new(text, Comments::Slashes);
    let mut draft = Draft::default();
    let mut declared = BTreeSet::new();
    while !scanner.is_done() {
        let at = scanner.place();
        if scanner.eat_word("network") {
            draft.name = List::read(&mut scanner, '{')?.joined.concat();
            while !scanner.eat('}') {
                skip_property(&mut scanner, "`property` or `}`")?;
            }
        } else if scanner.eat_word("variable") {
            let [name] = List::read(&mut scanner, '{')?.joined[..] else {
                return Fault::at(at, "expected one name between `variable` and `{`");
            };
            declared.insert(name);
            let states = states(&mut scanner, name)?;
            draft.declarations.push(Declaration { at, name: name.into(), states });
        } else if scanner.eat_word("probability") {
            draft.definitions.push(definition(&mut scanner, at, &declared)?);
        } else if !scanner.eat(';') {
            return scanner.unexpected("`variable` or `probability`");
        }
    }
    Ok(draft)
}

/// A list of names, read in both ways.
#[derive(Default)]
struct List<'a> {
    pieces: Vec<&'a str>,
    joined: Vec<&'a str>,
}

impl<'a> List<'a> {
    /// Reads names up to and including `close`.
    fn read(scanner: &mut Scanner<'a>, close: char) -> Result<Self, Fault> {
        let mut list = Self::default();
        // Where the bare name that the next piece would extend began.
        let mut open_name = None;
        loop {
            let start = scanner.place();
            let rest = scanner.rest();
            if closes(rest, close) {
                scanner.advance(1);
                return Ok(list);
            } else if scanner.eat(',') || (close == ')' && scanner.eat('|')) {
                open_name = None;
            } else if let Some(quoted) = rest.strip_prefix('"') {
                let end = quoted.find(['"', '\n']).filter(|&end| quoted[end..].starts_with('"'));
                let Some(end) = end else { return Fault::at(start, "a quote is never closed") };
                scanner.advance(end + 2);
                list.pieces.push(&quoted[..end]);
                list.joined.push(&quoted[..end]);
                open_name = None;
            } else {
                let ends = |&(at, c): &(usize, char)| match c {
                    ',' | '"' | '{' | '}' => true,
                    '|' => close == ')',
                    ')' => closes(&rest[at..], close),
                    '/' => scanner.comment_end(&rest[at..]).is_some(),
                    _ => c.is_whitespace(),
                };
                let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
                if length == 0 {
                    return scanner.unexpected(&format!("a name or `{close}`"));
                }
                list.pieces.push(scanner.advance(length));
                let first = open_name.inspect(|_| _ = list.joined.pop()).unwrap_or(start);
                list.joined.push(scanner.between(first, start + length));
                let line_goes_on =
                    !scanner.rest().trim_start_matches([' ', '\t']).starts_with('\n');
                open_name = line_goes_on.then_some(first);
            }
        }
    }

    fn with_length(self, length: usize) -> Vec<&'a str> {
        let by_blanks = self.joined.len() == 1 || self.pieces.len() == length;
        if self.joined.len() != length && by_blanks { self.pieces } else { self.joined }
    }
}

/// Whether `text` starts with the end of a list. A `)` that more of the list follows is part of a
/// name, such as the interval `[0_5)`.
fn closes(text: &str, close: char) -> bool {
    text.strip_prefix(close).is_some_and(|after| {
        close != ')' || !after.trim_start_matches(' ').starts_with([',', ')', '|', '_'])
    })
}

/// Skips `property ... ;`. Some files forget the `;`, so a line also ends it if a statement follows.
fn skip_property(scanner: &mut Scanner<'_>, wanted: &str) -> Result<(), Fault> {
    if scanner.eat(';') {
        return Ok(());
    }
    if !scanner.eat_word("property") {
        return scanner.unexpected(wanted);
    }
    // Only a property that is one string may have a line break between its quotes.
    let mut quote_ends: &[char] = if scanner.peek() == Some('"') { &['"'] } else { &['"', '\n'] };
    while let Some(length) = scanner.rest().find([';', '"', '\n']) {
        scanner.advance(length);
        match scanner.advance(1) {
            ";" => return Ok(()),
            "\"" => {
                let rest = scanner.rest();
                if let Some(end) = rest.find(quote_ends).filter(|&end| rest[end..].starts_with('"'))
                {
                    scanner.advance(end + 1);
                }
                quote_ends = &['"', '\n'];
            }
            _ => {
                let keyword = scanner.peek_word().to_ascii_lowercase();
                if ["property", "type", "table", "default"].contains(&keyword.as_str())
                    || matches!(scanner.peek(), Some('}' | '('))
                {
                    return Ok(());
                }
                if scanner.rest().starts_with("/*") {
                    break;
                }
            }
        }
    }
    scanner.unexpected("`;` after the property")
}

fn states(scanner: &mut Scanner<'_>, name: &str) -> Result<Vec<String>, Fault> {
    let mut states = Vec::new();
    while !scanner.eat('}') {
        let at = scanner.place();
        if !scanner.eat_word("type") {
            skip_property(scanner, "`type`, `property` or `}`")?;
            continue;
        }
        if !states.is_empty() {
            return Fault::at(at, format!("duplicate type: `{name}` already has its states"));
        }
        if !scanner.eat_word("discrete") {
            return super::unsupported(at, name, scanner.word("`discrete`")?);
        }
        scanner.expect('[')?;
        let count = scanner.count("the number of states")?;
        scanner.expect(']')?;
        scanner.expect('{')?;
        states = List::read(scanner, '}')?.with_length(count);
        if states.len() != count {
            let listed = states.len();
            return Fault::at(at, format!("`{name}` declares {count} states, but lists {listed}"));
        }
    }
    Ok(states.into_iter().map(String::from).collect())
}

fn definition<'a>(
    scanner: &mut Scanner<'a>,
    at: usize,
    declared: &BTreeSet<&str>,
) -> Result<Definition<'a>, Fault> {
    scanner.expect('(')?;
    let List { pieces, joined } = List::read(scanner, ')')?;
    let family = if joined.iter().all(|name| declared.contains(name)) { joined } else { pieces };
    let Some((&child, parents)) = family.split_first() else {
        return Fault::at(at, "expected a variable's name after `probability (`");
    };
    scanner.expect('{')?;

    let (mut rows, mut tables) = (Vec::new(), Vec::new());
    while !scanner.eat('}') {
        let at = scanner.place();
        if scanner.eat('(') {
            let labels = List::read(scanner, ')')?.with_length(parents.len());
            if labels.is_empty() && !parents.is_empty() {
                return Fault::at(at, format!("a row of `{child}` names no states of its parents"));
            }
            rows.push(LabelledRow { at, labels, values: numbers(scanner)? });
        } else if scanner.eat_word("default") {
            rows.push(LabelledRow { at, labels: Vec::new(), values: numbers(scanner)? });
        } else if scanner.eat_word("table") {
            tables.push((at, numbers(scanner)?));
        } else {
            skip_property(scanner, "a row, `table`, `default` or `}`")?;
        }
    }
    let (at, body) = match tables.pop() {
        None => (at, Body::Rows(rows)),
        Some((at, table)) if tables.is_empty() && rows.is_empty() => (at, Body::Transposed(table)),
        Some((at, _)) => {
            let reason = format!("duplicate probabilities: `{child}` has a `table` and others too");
            return Fault::at(at, reason);
        }
    };
    let parents = parents.iter().map(|&parent| parent.into()).collect();
    Ok(Definition { at, child: child.into(), parents, body })
}

fn numbers(scanner: &mut Scanner<'_>) -> Result<Vec<f64>, Fault> {
    let mut numbers = Vec::new();
    while !scanner.eat(';') {
        if matches!(scanner.peek(), Some('(' | '}') | None) {
            return scanner.unexpected("a number or `;`");
        }
        numbers.push(scanner.probability()?);
        scanner.eat(',');
    }
    Ok(numbers)
}
