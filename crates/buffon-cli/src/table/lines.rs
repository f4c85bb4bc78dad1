//! Lines of text from a stream, however they end and in constant memory.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use anyhow::{Context, ensure};
use buffon_bayes::formats::{decode_text, read_text};

use super::numbers::SPREADSHEET_ERRORS;

const LONGEST_STREAMED_LINE: usize = 1 << 20;

/// Stands for a blank line or a comment. The CSV parser would skip an empty line without counting it.
pub const BLANK: &str = " ";

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '"']);
    let is_hint = line.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="));
    let is_cell = || SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error));
    line.starts_with('#') && !is_cell() || line.starts_with("```") || is_hint
}

pub fn is_blank(line: &str) -> bool {
    let is_markdown_rule = line.chars().all(|letter| "|-: ".contains(letter))
        && line.contains('|')
        && line.contains("--");
    line.trim().is_empty() || is_markdown_rule || is_comment(line)
}

/// As a reader, it gives a line at a time in UTF-8, with comments blanked.
pub struct Lines {
    input: BufReader<Box<dyn Read>>,
    longest: usize,
    /// The number of the line last read, from 1.
    pub number: u64,
    /// Whether the input ended in the middle of a line.
    pub is_unfinished: bool,
    after_carriage_return: bool,
    unread: Cursor<String>,
}

impl Lines {
    fn new(input: BufReader<Box<dyn Read>>, longest: usize) -> Self {
        let (is_unfinished, after_carriage_return, unread) = Default::default();
        Self { input, longest, number: 0, is_unfinished, after_carriage_return, unread }
    }

    /// Reads all of the input first, which may be gzipped and in any usual encoding.
    pub fn of_whole(input: impl Read) -> anyhow::Result<Self> {
        Ok(Self::new(BufReader::new(Box::new(Cursor::new(read_text(input)?))), usize::MAX))
    }

    /// Reads the input as it comes, unless it is gzipped or in UTF-16.
    pub fn of_stream(input: impl Read + 'static) -> anyhow::Result<Self> {
        let mut input = BufReader::new(Box::new(input) as Box<dyn Read>);
        match input.fill_buf().context("cannot read it")? {
            [0x1f | 0xfe | 0xff | 0, ..] | [_, 0, ..] => Self::of_whole(input),
            _ => Ok(Self::new(input, LONGEST_STREAMED_LINE)),
        }
    }

    /// Whether the next line may have to be waited for.
    pub fn may_wait(&self) -> bool {
        !self.input.buffer().iter().skip(1).any(|byte| b"\r\n".contains(byte))
    }

    /// The next line without its end or a byte order mark. It may end in LF, CR LF or CR.
    pub fn next(&mut self) -> anyhow::Result<Option<String>> {
        let (mut line, number) = (Vec::new(), self.number + 1);
        loop {
            let buffer = self.input.fill_buf().context("cannot read it")?;
            if buffer.is_empty() {
                if line.is_empty() {
                    return Ok(None);
                }
                self.is_unfinished = true;
                break;
            }
            if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(buffer.len());
            line.extend(&buffer[..length]);
            ensure!(line.len() <= self.longest, "line {number} is longer than 1 MiB");
            self.after_carriage_return = buffer.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                break;
            }
        }
        self.number = number;
        ensure!(!line.contains(&0), "line {number} has a zero byte, so it is not text");
        let bytes = match String::from_utf8(line) {
            Ok(line) if !line.starts_with('\u{feff}') => return Ok(Some(line)),
            Ok(line) => line.into_bytes(),
            Err(error) => error.into_bytes(),
        };
        decode_text(&bytes).map(Some).with_context(|| format!("line {number}"))
    }
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.fill_buf()?.is_empty()
            && let Some(line) =
                self.next().map_err(|error| io::Error::other(format!("{error:#}")))?
        {
            self.unread = Cursor::new(if is_blank(&line) { BLANK.into() } else { line } + "\n");
        }
        self.unread.read(buffer)
    }
}
