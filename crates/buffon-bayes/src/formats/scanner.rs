//! Words, strings and numbers, for the formats that are not XML.

use std::format;
use std::string::String;

use crate::model::draft::Fault;

/// How a format writes comments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comments {
    /// `//` and `/* */`.
    Slashes,
    /// `%`.
    Percent,
    /// `#`.
    Hash,
    /// Any of these, while the format is not yet known.
    Any,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    position: usize,
    comments: Comments,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, comments: Comments) -> Self {
        Self { text, position: 0, comments }
    }

    /// The text from here on, blanks included.
    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    pub fn between(&self, start: usize, end: usize) -> &'a str {
        &self.text[start..end]
    }

    pub fn advance(&mut self, bytes: usize) -> &'a str {
        self.position += bytes;
        self.between(self.position - bytes, self.position)
    }

    /// If `text` starts with a comment, what ends it.
    pub fn comment_end(&self, text: &str) -> Option<&'static str> {
        let (style, end) = match text.as_bytes() {
            [b'/', b'/', ..] => (Comments::Slashes, "\n"),
            [b'/', b'*', ..] => (Comments::Slashes, "*/"),
            [b'%', ..] => (Comments::Percent, "\n"),
            [b'#', ..] => (Comments::Hash, "\n"),
            _ => return None,
        };
        (self.comments == style || self.comments == Comments::Any).then_some(end)
    }

    /// Skips blanks and comments, and returns the place of what follows. A comment that is never
    /// closed is not skipped, so that it is reported and hides nothing.
    pub fn place(&mut self) -> usize {
        loop {
            self.position = self.text.len() - self.rest().trim_start().len();
            let Some(end) = self.comment_end(self.rest()) else { return self.position };
            match self.rest().find(end) {
                Some(length) => self.position += length + end.len(),
                None if end == "\n" => self.position = self.text.len(),
                None => return self.position,
            }
        }
    }

    pub fn peek(&mut self) -> Option<char> {
        self.place();
        self.rest().chars().next()
    }

    pub fn is_done(&mut self) -> bool {
        self.peek().is_none()
    }

    pub fn eat(&mut self, symbol: char) -> bool {
        let found = self.peek() == Some(symbol);
        if found {
            self.position += symbol.len_utf8();
        }
        found
    }

    pub fn expect(&mut self, symbol: char) -> Result<(), Fault> {
        if self.eat(symbol) { Ok(()) } else { self.unexpected(&format!("`{symbol}`")) }
    }

    /// The characters up to a blank, a comment or punctuation; perhaps none.
    pub fn peek_word(&mut self) -> &'a str {
        self.place();
        let rest = self.rest();
        let ends = |&(at, c): &(usize, char)| match c {
            '{' | '}' | '(' | ')' | '[' | ']' | ',' | ';' | '|' | '=' | '"' => true,
            '/' | '%' | '#' => self.comment_end(&rest[at..]).is_some(),
            _ => c.is_whitespace(),
        };
        &rest[..rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)]
    }

    pub fn word(&mut self, wanted: &str) -> Result<&'a str, Fault> {
        match self.peek_word().len() {
            0 => self.unexpected(wanted),
            length => Ok(self.advance(length)),
        }
    }

    /// Takes the next word if it is `keyword`, in any case.
    pub fn eat_word(&mut self, keyword: &str) -> bool {
        let found = self.peek_word().eq_ignore_ascii_case(keyword);
        if found {
            self.position += keyword.len();
        }
        found
    }

    pub fn probability(&mut self) -> Result<f64, Fault> {
        let at = self.place();
        probability(self.word("a number")?, at)
    }

    pub fn count(&mut self, wanted: &str) -> Result<usize, Fault> {
        let word = self.peek_word();
        let Ok(count) = word.parse() else { return self.unexpected(wanted) };
        self.position += word.len();
        Ok(count)
    }

    pub fn unexpected<T>(&mut self, wanted: &str) -> Result<T, Fault> {
        let found = match (self.peek_word(), self.peek()) {
            (_, None) => "the end of the file".into(),
            _ if self.rest().starts_with("/*") => "a comment that is never closed".into(),
            ("", Some(symbol)) => format!("`{symbol}`"),
            (word, _) => format!("`{}`", excerpt(word)),
        };
        Fault::at(self.position, format!("expected {wanted}, found {found}"))
    }
}

/// The start of a word, safe to print.
fn excerpt(word: &str) -> String {
    word.chars().take(40).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect()
}

/// Parses a table's entry, which must be finite and not negative.
pub(super) fn probability(word: &str, at: usize) -> Result<f64, Fault> {
    let problem = match word.parse::<f64>() {
        Ok(value) if value >= 0.0 && value.is_finite() => return Ok(value),
        Ok(value) if value < 0.0 => "is negative",
        Ok(_) => "is not a finite number",
        Err(_) if word.contains(',') => "is not a number: decimals need a point, not a comma",
        Err(_) => "is not a number",
    };
    Fault::at(at, format!("the probability `{}` {problem}", excerpt(word)))
}
