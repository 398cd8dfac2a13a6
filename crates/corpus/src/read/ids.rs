//! A plain trace: one id a line.

use super::reading::{Clock, Reading};
use crate::CorpusError;
use crate::text::{excerpt, filled_lines};

const COLUMN_NAMES: [&str; 8] = [
    "word",
    "url",
    "id",
    "item",
    "item_id",
    "obj_id",
    "object_id",
    "page_id",
];

/// When the format was only detected, anything that may not be an id is refused or reported.
/// When the user named it, every line is an id.
pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), CorpusError> {
    reading.clock(Clock::Undated)?;
    let mut lines = filled_lines(text).map(|(number, line)| (number, line.trim()));
    if reading.options.format.is_none() {
        if let Some((number, line)) = filled_lines(text).find(|(_, line)| has_fields(line.trim())) {
            return Err(reading.fault_at(number, format!(
                "{} is neither a single id nor a row of a known format; name a table's columns with --text-column or \
                 --item-column, or set --input-format (`ids` takes each whole line as an id, and `text` its words)",
                excerpt(line)
            )));
        }
        if has_header(text)
            && let Some((_, header)) = lines.next()
        {
            reading.note(format!(
                "took the first line, {}, for a header",
                excerpt(header)
            ));
        }
    }
    // Among numbers, as in the LIRS traces, a star is a checkpoint.
    let has_checkpoints = text.contains('*')
        && text.contains(|c: char| c.is_ascii_digit())
        && text
            .chars()
            .all(|c| c.is_ascii_digit() || c.is_whitespace() || c == '*');
    for (number, id) in lines {
        match id {
            _ if reading.room() == 0 => break,
            "*" if has_checkpoints => reading.filter("that are checkpoints"),
            _ => reading.item(number, None, unquote(id), None, None)?,
        }
    }
    Ok(())
}

fn has_fields(line: &str) -> bool {
    let separates = |c: char| c.is_whitespace() || c.is_control() || matches!(c, ',' | ';' | '|');
    line.contains(separates) || line.matches("::").count() > 1 || line.starts_with(['{', '['])
}

fn unquote(id: &str) -> &str {
    let inner = id.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.unwrap_or(id)
}

/// A first line that never recurs, and is either a usual column name or a word above numbers.
fn has_header(text: &str) -> bool {
    let ids = || filled_lines(text).map(|(_, line)| unquote(line.trim()));
    let Some(first) = ids().next().filter(|_| ids().nth(1).is_some()) else {
        return false;
    };
    let is_number = |id: &str| id.parse::<f64>().is_ok();
    if COLUMN_NAMES.contains(&first.to_lowercase().as_str()) {
        ids().skip(1).all(|id| id != first)
    } else {
        !is_number(first) && ids().skip(1).all(is_number)
    }
}
