//! Reads one file that is in memory: tells its format, and passes it to that format's reader.

use std::io::Read;
use std::mem::take;

use super::detect::{detect_binary, detect_text};
use super::reading::Reading;
use super::remainder::too_long;
use super::traces::lines::Layout;
use super::traces::{binary, oracle_general};
use super::{access_log, chat, headlines, ids, nyt_api, prose, table, unpack};
use crate::text::{decode_as, filled_lines};
use crate::{CorpusError, Format, Source};

pub(super) fn read_held(source: &Source, reading: &mut Reading) -> Result<(), CorpusError> {
    let limit = reading.options.limits.unpacked_bytes;
    unpack::unpack(&source.name, &source.bytes, limit, &mut |file, bytes| {
        reading.file = file.to_owned();
        if !reading.wants_file() {
            return Ok(());
        }
        read_file(bytes, reading)?;
        reading.end_file()
    })
}

pub(super) fn read_file(bytes: &[u8], reading: &mut Reading) -> Result<(), CorpusError> {
    let named = reading.options.format;
    match named.or_else(|| detect_binary(bytes)) {
        #[cfg(feature = "parquet")]
        Some(Format::Parquet) => return table::parquet::read(bytes, reading),
        #[cfg(feature = "xlsx")]
        Some(Format::Xlsx) => return table::xlsx::read(bytes, reading),
        #[cfg(not(all(feature = "parquet", feature = "xlsx")))]
        #[allow(unreachable_patterns, reason = "one of the two may be built")]
        Some(format @ (Format::Parquet | Format::Xlsx)) => {
            let problem = format!(
                "needodds-corpus was built without its `{}` feature",
                format.name()
            );
            return Err(CorpusError::file(&reading.file, problem));
        }
        Some(Format::OracleGeneral) => {
            return oracle_general::read(
                bytes.chain(take(&mut reading.remainder).into_bytes()),
                reading,
            );
        }
        Some(format @ (Format::Lcs | Format::Vscsi | Format::Int32Be | Format::Int64Be)) => {
            return binary::read(format, bytes, reading);
        }
        _ => {}
    }
    reading.used.insert("encoding");
    let encoding = reading.options.encoding.as_deref();
    let text = decode_as(encoding, &reading.file, bytes, &mut reading.warnings)?;
    let Some((_, first)) = filled_lines(&text).next() else {
        if reading.sheet.is_some() {
            return Err(reading.fault("the file is empty"));
        }
        let error = reading
            .fault("the file is empty; expected dated text, a table, a log or one id a line");
        reading.empty_file.get_or_insert(error);
        reading.warn("the file is empty");
        return Ok(());
    };
    if let Some(problem) = crate::foreign::problem_of_text(&text).filter(|_| named.is_none()) {
        return Err(reading.fault(problem));
    }
    // A JSON document is often one line, however large.
    let is_document = first.starts_with(['{', '[']) && filled_lines(&text).nth(1).is_none();
    let limit = reading.options.limits.line_bytes;
    if let Some((line, _)) =
        filled_lines(&text).find(|(_, line)| line.len() as u64 > limit && !is_document)
    {
        return Err(reading.fault_at(line, too_long(limit)));
    }
    let (asked, wants_table) = (&reading.options.columns, reading.sheet.is_some());
    match named.unwrap_or_else(|| detect_text(&text, asked, wants_table)) {
        Format::Headlines | Format::Ids if wants_table => table::delimited::read(&text, reading),
        Format::Headlines => headlines::read(&text, reading),
        Format::Table => table::delimited::read(&text, reading),
        Format::Json => table::json::read(&text, reading),
        Format::NytApi => nyt_api::read(&text, reading),
        Format::AccessLog => access_log::read(&text, reading),
        Format::Chat => chat::read(&text, reading),
        Format::Text => prose::read(&text, reading),
        format @ (Format::Mbox | Format::WhatsApp | Format::Telegram | Format::Tweets) => {
            table::messages::read(format, &text, reading)
        }
        format if let Some(layout) = Layout::of(format) => layout.read(&text, reading),
        _ => ids::read(&text, reading),
    }
}
