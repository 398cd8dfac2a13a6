//! Tells a format from the content.

use super::{access_log, chat, headlines, nyt_api, oracle_general, table, unpack};
use crate::Format;
use crate::text::filled_lines;

pub(super) fn detect_binary(bytes: &[u8]) -> Option<Format> {
    if bytes.starts_with(b"PAR1") && bytes.contains(&0) {
        Some(Format::Parquet)
    } else if unpack::is_zip(bytes) {
        Some(Format::Xlsx)
    } else {
        oracle_general::detect(bytes).then_some(Format::OracleGeneral)
    }
}

pub(super) fn detect_text(text: &str) -> Format {
    // Several lines, so that a fault in the first is reported by the right reader.
    let any = |lines: usize, test: fn(&str) -> bool| {
        filled_lines(text).take(lines).any(|(_, line)| test(line))
    };
    if any(5, table::json::opens_document) {
        if nyt_api::detect(text) {
            Format::NytApi
        } else {
            Format::Json
        }
    } else if any(3, chat::is_opening) {
        Format::Chat
    } else if any(50, access_log::is_entry) {
        Format::AccessLog
    } else if any(10, headlines::is_headline) && !table::delimited::has_header(text) {
        Format::Headlines
    } else if table::delimited::detect(text) {
        Format::Table
    } else {
        Format::Ids
    }
}
