//! A file that one run at a time may replace, and that a kill or a power cut leaves whole.
//!
//! Each save puts a new file in its place, so the lock is on a file beside it. The system lifts a
//! lock when its process ends, so what a kill leaves behind blocks nobody.

use alloc::vec::Vec;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

const MOST_LINKS: usize = 40;
const LOCK: &str = ".buffon-lock";
const PARTIAL: &str = ".buffon-partial";

pub(super) struct ClaimedFile {
    /// Absolute, and no symbolic link.
    path: PathBuf,
    /// Or why there is none: a finished run may still be read from a folder that is read-only.
    lock: Result<Locked, ErrorKind>,
    /// The file as it was found and as it was last saved, against rivals that come by a hard link.
    versions: [Option<Locked>; 2],
}

impl ClaimedFile {
    /// Fails at once if another run has the file, under any name.
    pub(super) fn claim(path: &Path) -> io::Result<Self> {
        let path = follow_links(path)?;
        if path.exists() && !path.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let lock = match lock_by_name(&beside(&path, LOCK)) {
            Err(error) if error.kind() == ErrorKind::ResourceBusy => return Err(error),
            Err(error) if !path.exists() => return Err(cannot_write(error)),
            outcome => outcome.map_err(|error| error.kind()),
        };
        let mut claimed = Self { path, lock, versions: [None, None] };
        claimed.versions[0] = claimed.lock_version()?;
        Ok(claimed)
    }

    /// The contents, or only their start if that is not `magic`; `None` if there is no file.
    pub(super) fn read(&self, magic: &[u8]) -> io::Result<Option<Vec<u8>>> {
        use io::Read;

        let mut file = match File::open(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            opened => opened?,
        };
        let mut bytes = Vec::new();
        (&mut file).take(magic.len() as u64).read_to_end(&mut bytes)?;
        if bytes == magic {
            file.read_to_end(&mut bytes)?;
        }
        Ok(Some(bytes))
    }

    pub(super) fn replace(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write_and_rename(bytes).map_err(cannot_write)?;
        self.versions[1] = self.lock_version().unwrap_or(None);
        Ok(())
    }

    fn write_and_rename(&self, bytes: &[u8]) -> io::Result<()> {
        self.lock.as_ref().map_err(|&kind| kind)?;
        // The name is fixed, so that the next save reuses what a kill left behind.
        let partial = beside(&self.path, PARTIAL);
        let mut file = File::create(&partial)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&partial, &self.path)?;
        // The new name lasts only once its folder is on the disk, where a system can be asked to.
        let Some(Ok(folder)) = self.path.parent().map(File::open) else { return Ok(()) };
        folder.sync_all().or_else(|error| match error.kind() {
            ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
            _ => Err(error),
        })
    }

    /// Only on Unix, where a lock keeps nobody from reading.
    fn lock_version(&self) -> io::Result<Option<Locked>> {
        File::open(&self.path).ok().filter(|_| cfg!(unix)).map(Locked::new).transpose()
    }
}

impl Drop for ClaimedFile {
    fn drop(&mut self) {
        self.versions = [None, None];
        // Elsewhere `is_named` cannot tell that the file has gone.
        if cfg!(unix) && self.lock.is_ok() {
            let _ = fs::remove_file(beside(&self.path, LOCK));
        }
    }
}

struct Locked(File);

impl Locked {
    fn new(file: File) -> io::Result<Self> {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(in_use()),
            // Some shared file systems have no locks, and their runs need checkpoints most.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self(file)),
        }
    }
}

impl Drop for Locked {
    /// Closing is not enough while a child that is being started shares the file.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

fn lock_by_name(path: &Path) -> io::Result<Locked> {
    let lock = Locked::new(File::options().append(true).create(true).open(path)?)?;
    // Its owner may have removed it between our opening and locking it.
    if is_named(&lock.0, path) { Ok(lock) } else { Err(in_use()) }
}

#[cfg(unix)]
fn is_named(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    matches!((file.metadata(), path.metadata()), (Ok(held), Ok(named)) if held.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_named(_: &File, _: &Path) -> bool {
    true
}

/// Unlike `fs::canonicalize`, this reaches a target that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_os_string();
    name.push(suffix);
    name.into()
}

fn in_use() -> io::Error {
    io::Error::new(ErrorKind::ResourceBusy, "it is in use by another run or process")
}

fn cannot_write(cause: io::Error) -> io::Error {
    io::Error::new(cause.kind(), alloc::format!("cannot write it: {cause}"))
}
