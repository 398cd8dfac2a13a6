//! Bytes to lines of text, however the file was saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::CorpusError;

const UNREADABLE: [(&[u8], &str); 5] = [
    (b"\xd0\xcf\x11\xe0", "an old Excel or Word"),
    (b"%PDF-", "a PDF"),
    (b"7z\xbc\xaf", "a 7z"),
    (b"\xfd7zXZ", "an xz"),
    (b"BZh91AY", "a bzip2"),
];

/// Decodes UTF-8, UTF-16 or, failing those, Windows-1252, and turns every
/// line end into `\n`. The last encoding is a guess, so it adds to `warnings`.
pub fn decode<'a>(
    file: &str,
    bytes: &'a [u8],
    warnings: &mut Vec<String>,
) -> Result<Cow<'a, str>, CorpusError> {
    if let Some((_, kind)) = UNREADABLE
        .iter()
        .find(|(magic, _)| bytes.starts_with(magic))
    {
        let problem = format!(
            "this is {kind} file, which can't be read; unpack it, or save it as text or xlsx"
        );
        return Err(CorpusError::file(file, problem));
    }
    if bytes.get(257..262) == Some(b"ustar") {
        return Err(CorpusError::file(
            file,
            "this is a tar archive; unpack it and pass the folder",
        ));
    }
    let text = to_unicode(file, bytes, warnings)?;
    // DOS editors end a file with Ctrl-Z.
    let text = if text.contains('\r') || text.ends_with('\x1a') {
        let text = text.trim_end_matches('\x1a');
        Cow::Owned(
            text.replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', "\n"),
        )
    } else {
        text
    };
    if let Some(at) = text.find('\0') {
        let problem = "a NUL byte, so this is not text; save the file as UTF-8 text, or name a binary format with --input-format";
        return Err(CorpusError::line(
            file,
            line_at(&text.as_bytes()[..at]),
            problem,
        ));
    }
    Ok(text)
}

fn to_unicode<'a>(
    file: &str,
    bytes: &'a [u8],
    warnings: &mut Vec<String>,
) -> Result<Cow<'a, str>, CorpusError> {
    if let Some((encoding, mark)) =
        Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)))
    {
        return encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                let name = encoding.name();
                let problem = format!("marked as {name} but not valid {name}; save it again");
                CorpusError::file(file, problem)
            });
    }
    let invalid_at = match std::str::from_utf8(bytes) {
        Ok(text) => return Ok(Cow::Borrowed(text)),
        Err(error) => error.valid_up_to(),
    };
    let line = line_at(&bytes[..invalid_at]);
    // Reading all of a mostly UTF-8 file as Windows-1252 would garble its good characters.
    // A few Windows-1252 pairs, such as É before a closing quote, are valid UTF-8 by chance.
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (
            good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            bad + chunk.invalid().len(),
        )
    });
    if 10 * good > bad && !bytes.contains(&0) {
        let problem = "not UTF-8, though other parts of the file are; save it all as UTF-8";
        return Err(CorpusError::line(file, line, problem));
    }
    warnings.push(format!(
        "{file}:{line}: not UTF-8, so read as Windows-1252; if that is wrong, save it as UTF-8"
    ));
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// Without a mark, UTF-16 shows as a NUL beside most characters, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(2000)].as_chunks::<2>().0;
    let nuls = [0, 1].map(|side| pairs.iter().filter(|pair| pair[side] == 0).count());
    let mostly = |side: usize| 2 * nuls[side] > pairs.len() && 20 * nuls[1 - side] < nuls[side];
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .enumerate()
        .find(|&(side, _)| mostly(side))
        .map(|(_, encoding)| encoding)
}

/// The number of the line that `before` ends in.
fn line_at(before: &[u8]) -> usize {
    let breaks = before.iter().filter(|byte| matches!(byte, b'\r' | b'\n'));
    1 + breaks.count() - before.windows(2).filter(|pair| pair == b"\r\n").count()
}

/// The lines that hold anything, with their numbers from 1.
pub(crate) fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    // Joining files leaves byte-order marks at the start of later lines.
    let lines = text
        .split('\n')
        .map(|line| line.trim_start_matches('\u{feff}'));
    (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty())
}

/// The start of a line, quoted for a message.
pub(crate) fn excerpt(line: &str) -> String {
    let line = line.trim();
    match line.char_indices().nth(40) {
        Some((cut, _)) => format!("{:?}", format!("{}…", &line[..cut])),
        None => format!("{line:?}"),
    }
}
