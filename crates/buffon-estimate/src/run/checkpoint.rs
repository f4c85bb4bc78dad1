//! Saving a run's tally so that it can resume. docs/file-formats.md has the layout.

use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use core::time::Duration;
use std::io::{ErrorKind, Read, Write};
use std::path::Path;
use std::{fs, io};

use super::execute::{Stopwatch, Work, Workers};
use super::{Fingerprint, Job, Run};
use crate::accumulate::{restore, save};
use crate::{Accumulator, Error};

const MAGIC: u64 = u64::from_le_bytes(*b"buffonCK");
const FORMAT_VERSION: u64 = 1;
const HEADER_WORDS: usize = 5;

pub(super) struct Checkpoint<'a> {
    path: &'a Path,
    interval: Duration,
    header: [u64; HEADER_WORDS],
    last_saved: Stopwatch,
}

impl<'a> Checkpoint<'a> {
    /// Restores `tally` and `blocks_done` from the run's checkpoint, if it has one that exists.
    pub(super) fn open<J: Job>(
        run: &Run<'a>,
        work: &Work<'_, J>,
        workers: &dyn Workers<J>,
        tally: &mut J::Tally,
        blocks_done: &mut u64,
    ) -> Result<Option<Self>, J::Error> {
        let Some((path, interval)) = run.checkpoint else { return Ok(None) };
        let mut library = Fingerprint::new();
        library.text(concat!(
            env!("CARGO_PKG_VERSION_MAJOR"),
            ".",
            env!("CARGO_PKG_VERSION_MINOR")
        ));
        let mut first_block = 0;
        workers.draw(work, 0..1, &mut |tally| {
            first_block = fingerprint(&save(tally));
            core::ops::ControlFlow::Continue(())
        })?;

        let header =
            [MAGIC, FORMAT_VERSION, run.fingerprint(work).finish(), library.finish(), first_block];
        let mut checkpoint = Self { path, interval, header, last_saved: Stopwatch::start() };
        let saved = workers.decide(&mut || match checkpoint.read() {
            Ok(Some(saved)) => Ok(saved),
            // Saving at once finds a folder that cannot be written before any work is at stake.
            Ok(None) => checkpoint.save_if_due(tally, 0, true).map(|()| Vec::new()),
            Err(cause) => Err(checkpoint.error(cause)),
        })?;
        if let [blocks, ref state @ ..] = saved[..] {
            if blocks > work.blocks() || !restore(tally, state) {
                return Err(checkpoint.error("its tally does not fit this run".into()).into());
            }
            *blocks_done = blocks;
        }
        Ok(Some(checkpoint))
    }

    /// The block count and the tally's state; `None` if there is no file.
    fn read(&self) -> Result<Option<Vec<u64>>, String> {
        let mut bytes = Vec::new();
        let mut file = match fs::File::open(self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            opened => opened.map_err(|error| error.to_string())?,
        };
        (&mut file).take(8).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        if bytes != MAGIC.to_le_bytes() {
            return Err("it is not a buffon checkpoint, or is damaged".into());
        }
        file.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        let (words, odd_bytes) = bytes.as_chunks();
        let words: Vec<u64> = words.iter().map(|word| u64::from_le_bytes(*word)).collect();
        let Some((&checksum, body)) =
            words.split_last().filter(|(_, body)| body.len() > HEADER_WORDS)
        else {
            return Err("it is damaged: the file is cut short".into());
        };
        if checksum != fingerprint(body) || !odd_bytes.is_empty() {
            return Err("it is damaged: its checksum does not match".into());
        }
        let [_, version, settings, library, first_block] = self.header;
        if body[1] != version {
            return Err(format!(
                "it has format version {}, and this release reads {version}",
                body[1]
            ));
        }
        if body[2] != settings {
            return Err(
                "it is from another run: the seed, count, precision or problem differs".into()
            );
        }
        // Another release may draw differently from the same function, and must still resume.
        if body[3] == library && body[4] != first_block {
            return Err("it is from another run: the function or problem differs".into());
        }
        Ok(Some(body[HEADER_WORDS..].to_vec()))
    }

    pub(super) fn save_if_due(
        &mut self,
        tally: &mut impl Accumulator,
        blocks_done: u64,
        forced: bool,
    ) -> Result<(), Error> {
        if forced || self.last_saved.elapsed() >= self.interval {
            let mut words = [&self.header[..], &[blocks_done], &save(tally)].concat();
            words.push(fingerprint(&words));
            let bytes: Vec<u8> = words.into_iter().flat_map(u64::to_le_bytes).collect();
            replace(self.path, &bytes)
                .map_err(|cause| self.error(format!("cannot write it: {cause}")))?;
            self.last_saved = Stopwatch::start();
        }
        Ok(())
    }

    fn error(&self, cause: String) -> Error {
        Error::Checkpoint { path: self.path.into(), cause }
    }
}

fn fingerprint(words: &[u64]) -> u64 {
    let mut fingerprint = Fingerprint::new();
    words.iter().for_each(|&word| fingerprint.word(word));
    fingerprint.finish()
}

/// Writes beside `path` and renames, so that a kill at any moment leaves a whole file. The name is
/// fixed, so that the next save reuses what a kill left behind.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut partial = path.as_os_str().to_os_string();
    partial.push(".buffon-partial");
    let mut file = fs::File::create(&partial)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    fs::rename(&partial, path)
}
