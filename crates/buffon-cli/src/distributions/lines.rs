//! Lines of text from a stream, however they end and in constant memory.

use std::io::{BufRead, BufReader, Read};

use anyhow::{Context, ensure};

const LONGEST_LINE: usize = 4096;

pub struct Lines<R> {
    input: BufReader<R>,
    /// The number of the line last read, from 1.
    pub number: u64,
    after_carriage_return: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        Self { input: BufReader::new(input), number: 0, after_carriage_return: false }
    }

    /// Whether the next line may have to be waited for.
    pub fn may_wait(&self) -> bool {
        !self.input.buffer().iter().skip(1).any(|byte| b"\r\n".contains(byte))
    }

    /// The next line without its end or a byte order mark. It may end in LF, CR LF or CR.
    pub fn next(&mut self) -> anyhow::Result<Option<String>> {
        let mut line = Vec::new();
        self.number += 1;
        loop {
            let Some(&byte) = self.input.fill_buf().context("cannot read it")?.first() else {
                if line.is_empty() {
                    return Ok(None);
                }
                break;
            };
            self.input.consume(1);
            match (byte, std::mem::replace(&mut self.after_carriage_return, byte == b'\r')) {
                (b'\n', true) => {}
                (b'\n' | b'\r', _) => break,
                _ => line.push(byte),
            }
            ensure!(
                byte != 0,
                "it has a zero byte, as UTF-16 and binary files do; give UTF-8 text"
            );
            ensure!(
                line.len() <= LONGEST_LINE,
                "it is longer than {LONGEST_LINE} bytes; give one number a line"
            );
        }
        Ok(Some(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').to_owned()))
    }
}
