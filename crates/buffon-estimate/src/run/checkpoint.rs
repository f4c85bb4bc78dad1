//! Saving a run's tally so that it can resume. docs/file-formats.md has the layout.

use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use core::time::Duration;
use std::path::Path;

use super::claimed_file::ClaimedFile;
use super::execute::{Work, Workers};
use super::{Fingerprint, Job, Run, Stopwatch};
use crate::accumulate::{restore, save};
use crate::{Accumulator, Error};

const MAGIC: u64 = u64::from_le_bytes(*b"buffonCK");
const FORMAT_VERSION: u64 = 1;
const HEADER_WORDS: usize = 5;

pub(super) struct Checkpoint<'a> {
    path: &'a Path,
    /// Only in the process that decides.
    file: Option<ClaimedFile>,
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
        let mut file = None;
        workers.decide(&mut || {
            file = Some(ClaimedFile::claim(path).map_err(|cause| error(path, cause))?);
            Ok(Vec::new())
        })?;

        let mut library = Fingerprint::new();
        library.text(concat!(
            env!("CARGO_PKG_VERSION_MAJOR"),
            ".",
            env!("CARGO_PKG_VERSION_MINOR")
        ));
        let before_upgrade = library.finish();
        if work.job.upgrade().is_some() {
            library.word(1);
        }
        let mut first_block = 0;
        workers.draw(work, 0..1, &mut |tally| {
            first_block = Fingerprint::of_words(&save(tally));
            core::ops::ControlFlow::Continue(())
        })?;

        let header =
            [MAGIC, FORMAT_VERSION, run.fingerprint(work).finish(), library.finish(), first_block];
        let checkpoint = Self { path, file, interval, header, last_saved: Stopwatch::start() };
        let saved =
            workers.decide(&mut || checkpoint.read().map_err(|cause| error(path, cause)))?;
        if let [saved_by, _, blocks, ref state @ ..] = saved[..] {
            if blocks > work.blocks() || !restore(tally, state) {
                return Err(error(path, "its tally does not fit this run").into());
            }
            if let Some(upgrade) = work.job.upgrade().filter(|_| saved_by == before_upgrade) {
                upgrade(tally);
            }
            *blocks_done = blocks;
        }
        Ok(Some(checkpoint))
    }

    /// The words from the library's hash to the end of the tally's state; nothing if there is no file.
    fn read(&self) -> Result<Vec<u64>, String> {
        let magic = MAGIC.to_le_bytes();
        let found = self.file.as_ref().map_or(Ok(None), |file| file.read(&magic));
        let Some(bytes) = found.map_err(|cause| cause.to_string())? else { return Ok(Vec::new()) };
        if !bytes.starts_with(&magic) {
            return Err("it is not a buffon checkpoint, or is damaged".into());
        }
        let (words, odd_bytes) = bytes.as_chunks();
        let words: Vec<u64> = words.iter().map(|word| u64::from_le_bytes(*word)).collect();
        let Some((&checksum, body)) =
            words.split_last().filter(|(_, body)| body.len() > HEADER_WORDS)
        else {
            return Err("it is damaged: the file is cut short".into());
        };
        if checksum != Fingerprint::of_words(body) || !odd_bytes.is_empty() {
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
        Ok(body[3..].to_vec())
    }

    pub(super) fn save_if_due(
        &mut self,
        tally: &mut impl Accumulator,
        blocks_done: u64,
        forced: bool,
    ) -> Result<(), Error> {
        if let Some(file) = &mut self.file
            && (forced || self.last_saved.elapsed() >= self.interval)
        {
            let mut words = [&self.header[..], &[blocks_done], &save(tally)].concat();
            words.push(Fingerprint::of_words(&words));
            let bytes: Vec<u8> = words.into_iter().flat_map(u64::to_le_bytes).collect();
            file.replace(&bytes).map_err(|cause| error(self.path, cause))?;
            self.last_saved = Stopwatch::start();
        }
        Ok(())
    }
}

fn error(path: &Path, cause: impl ToString) -> Error {
    Error::Checkpoint { path: path.into(), cause: cause.to_string() }
}
