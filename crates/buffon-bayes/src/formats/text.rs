//! From the bytes that people save to text with plain line ends.

use std::borrow::Cow;
use std::format;
use std::io::{self, Read};
use std::string::String;
use std::vec::Vec;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::Error;

const MAX_FILE_BYTES: u64 = 256 << 20;

fn refuse(reason: impl Into<String>) -> Error {
    Error::InvalidFile { line: None, reason: reason.into() }
}

pub(super) fn unreadable(error: io::Error) -> Error {
    refuse(format!("cannot read the file: {error}"))
}

pub(super) fn check_length(bytes: u64) -> Result<(), Error> {
    if bytes > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(refuse(format!(
            "the file is too large: the limit is {limit} MiB, after gunzip"
        )));
    }
    Ok(())
}

/// Reads everything, gunzips it if need be, and decodes it.
///
/// # Errors
/// [`Error::InvalidFile`] if it cannot be read or passes 256 MiB, and as for [`decode_text`].
pub fn read_text(input: impl Read) -> Result<String, Error> {
    let mut bytes = read_bounded(input, unreadable)?;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let damaged = |error| refuse(format!("the gzip data is damaged or cut short: {error}"));
        bytes = read_bounded(MultiGzDecoder::new(bytes.as_slice()), damaged)?;
    }
    decode_text(&bytes)
}

fn read_bounded(input: impl Read, failed: fn(io::Error) -> Error) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    input.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    check_length(bytes.len() as u64)?;
    Ok(bytes)
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else the encoding that an XML
/// declaration names, or else Windows-1252. Every line end becomes `\n`.
///
/// # Errors
/// [`Error::InvalidFile`] if the bytes are not text, or not in the encoding that they claim.
pub fn decode_text(bytes: &[u8]) -> Result<String, Error> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(refuse("the file is in UTF-32; save it as UTF-8"));
    }
    let (encoding, mark) =
        Encoding::for_bom(bytes).map_or_else(|| unmarked(bytes).map(|found| (found, 0)), Ok)?;
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
    else {
        return Err(refuse(format!("the file is marked as {}, but is not", encoding.name())));
    };
    // DOS editors end a file with Ctrl-Z, and tools that add a mark may add a second one.
    let text = text.trim_end_matches(['\x1a', '\0']).trim_start_matches('\u{feff}');
    if text.contains('\0') {
        return Err(refuse("the file is not text: it holds zero bytes"));
    }
    let mut text = Cow::Borrowed(text);
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    Ok(text.into_owned())
}

fn unmarked(bytes: &[u8]) -> Result<&'static Encoding, Error> {
    let invalid_at = match (bytes, str::from_utf8(bytes)) {
        ([1..=127, 0, ..], _) => return Ok(UTF_16LE),
        ([0, 1..=127, ..], _) => return Ok(UTF_16BE),
        (_, Ok(_)) => return Ok(UTF_8),
        (_, Err(error)) => error.valid_up_to(),
    };
    if let Some(encoding) = declared(bytes) {
        return Ok(encoding);
    }
    // Windows-1252 is seldom valid UTF-8 by chance, and reading UTF-8 as that would garble names.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        let wide = chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        (valid + wide, invalid + usize::from(!chunk.invalid().is_empty()))
    });
    if valid < invalid {
        return Ok(WINDOWS_1252);
    }
    let line = 1 + bytes[..invalid_at].iter().filter(|&&byte| byte == b'\n').count();
    let byte = bytes[invalid_at];
    let reason =
        format!("the byte {byte:#04x} is not UTF-8, as other lines are; save the file as UTF-8");
    Err(Error::InvalidFile { line: Some(line), reason })
}

/// Whether a name looks like text of another code page that was read as Windows-1252: a run of its
/// upper half that is long, or that holds a symbol.
pub(super) fn looks_garbled(name: &str) -> bool {
    let mut runs = name.split(|c: char| !('\u{80}'..='\u{ff}').contains(&c));
    runs.any(|run| match run.chars().count() {
        0 | 1 => false,
        2 | 3 => !run.chars().all(char::is_alphabetic),
        _ => true,
    })
}

/// The legacy encoding in an XML declaration. A claim of Unicode is already known to be false.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut reader = quick_xml::Reader::from_reader(bytes.strip_prefix(b"<?").and(Some(bytes))?);
    let Ok(quick_xml::events::Event::Decl(declaration)) = reader.read_event() else { return None };
    Encoding::for_label(&declaration.encoding()?.ok()?).filter(|e| e.output_encoding() != UTF_8)
}
