//! Tells a format from the content.
//!
//! A format is *recognised* by its signature, or by rows that no other format would have. Anything
//! weaker is a *guess*, of which the format's reader warns, naming the option that settles it.

use super::table::{delimited, json, messages};
use super::traces::lines::Layout;
use super::traces::{binary, oracle_general};
use super::{access_log, chat, headlines, nyt_api, prose};
use crate::text::filled_lines;
use crate::{Columns, Format};

pub(super) fn detect_binary(bytes: &[u8]) -> Option<Format> {
    let is_oracle = || crate::foreign::problem(bytes).is_none() && oracle_general::detect(bytes);
    binary::by_signature(bytes).or_else(|| is_oracle().then_some(Format::OracleGeneral))
}

/// To name a column is to ask for a table, though prose may be called a table of one.
pub(super) fn detect_text(text: &str, asked: &Columns, wants_table: bool) -> Format {
    // Several lines, so that a fault in the first is reported by the right reader.
    let any = |lines: usize, test: fn(&str) -> bool| {
        filled_lines(text).take(lines).any(|(_, line)| test(line))
    };
    let names_columns = wants_table || *asked != Columns::default();
    let is_all_text = !wants_table && {
        let mut rest = asked.clone();
        rest.date.take_if(|date| date == "none");
        rest.text.take().is_some_and(|column| column == "1") && rest == Columns::default()
    };
    if let Some(format) = messages::detect(text) {
        format
    } else if any(5, json::opens_document) {
        if nyt_api::detect(text) {
            Format::NytApi
        } else {
            Format::Json
        }
    } else if any(3, chat::is_opening) {
        Format::Chat
    } else if any(50, access_log::is_entry) || (!names_columns && any(20, access_log::names_fields))
    {
        Format::AccessLog
    } else if let Some(layout) = Layout::detect(text).filter(|_| !names_columns) {
        layout.format
    } else if !wants_table && any(10, headlines::is_headline) && !delimited::has_header(text) {
        Format::Headlines
    } else if is_all_text && prose::surrounds_table(text) {
        Format::Text
    } else if delimited::detect(text) {
        Format::Table
    } else if is_all_text || (!names_columns && prose::detect(text)) {
        Format::Text
    } else if names_columns {
        Format::Table
    } else {
        Format::Ids
    }
}
