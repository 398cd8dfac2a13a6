//! Reads files of any known format into one corpus.

mod access_log;
mod chat;
mod detect;
mod headlines;
mod ids;
mod mending;
mod nyt_api;
mod prose;
mod reading;
mod skips;
mod stream;
mod table;
mod traces;
mod unpack;
mod unused;
mod warnings;

use std::fs::File;
use std::io::{self, Read};
use std::mem::take;

use self::detect::{detect_binary, detect_text};
use self::reading::Reading;
pub(crate) use self::stream::is_streamed;
pub use self::table::is_decoding;
pub(crate) use self::table::{has_decimals, simplified, size};
use self::traces::lines::Layout;
use self::traces::{binary, oracle_general};
use self::unused::check_options;
use crate::text::{decode_as, filled_lines};
use crate::{CorpusError, Format, Origin, ReadOptions, Sheet, Source, Trace};

/// A trace, with an account of its reading.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Corpus {
    /// The events.
    pub trace: Trace,
    /// Rows that were unreadable or had nothing to count. Blank ones are not rows.
    pub skipped: usize,
    /// Sound rows that the options or the format's rules left out.
    pub filtered: usize,
    /// What may be wrong, including where rows were skipped.
    pub warnings: Vec<String>,
    /// The choices that were made: formats, columns, filters.
    pub notes: Vec<String>,
}

impl From<Trace> for Corpus {
    fn from(trace: Trace) -> Self {
        Self {
            trace,
            skipped: 0,
            filtered: 0,
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }
}

/// Reads files as one corpus. Dated events are put in time order, stably; undated files follow one
/// another as given.
pub fn read(sources: &[Source], options: &ReadOptions) -> Result<Corpus, CorpusError> {
    read_all(options, &|reading| {
        sources
            .iter()
            .try_for_each(|source| read_held(source, reading))
    })
}

/// As [`read`], for inputs of which some may be on disk.
pub fn read_from(origins: &[Origin], options: &ReadOptions) -> Result<Corpus, CorpusError> {
    read_all(options, &|reading| {
        reading.is_one_stream = matches!(origins, [Origin::Streamed(_) | Origin::StandardInput]);
        origins.iter().try_for_each(|origin| match origin {
            Origin::Held(source) => read_held(source, reading),
            Origin::Streamed(path) => stream::read(
                &origin.name(),
                File::open(path).map_err(CorpusError::io(path))?,
                reading,
            ),
            Origin::StandardInput => stream::read(&origin.name(), io::stdin(), reading),
        })
    })
}

/// Reads one table as it is, from any format that holds tables. `wanted` are names that its header
/// may have, which help to tell it from a title. Of the options, only the format, the sheet and the
/// limits apply.
pub fn read_sheet(
    source: &Source,
    wanted: &[&str],
    options: &ReadOptions,
) -> Result<Sheet, CorpusError> {
    let mut reading = Reading::new(options);
    reading.sheet = Some(Sheet::default());
    reading.wanted = wanted.iter().map(|&name| name.to_owned()).collect();
    read_held(source, &mut reading)?;
    let sheet = reading.sheet.take().filter(|sheet| sheet.height() > 0);
    let mut sheet = sheet.ok_or_else(|| reading.fault("this is not a table"))?;
    sheet
        .warnings
        .extend(reading.notes().chain(reading.all_warnings()));
    sheet.sha256 = source.sha256();
    Ok(sheet)
}

impl Source {
    /// Itself, or if it is packed the files inside it, which may come to `limit` bytes.
    pub fn unpacked(&self, limit: u64) -> Result<Vec<Self>, CorpusError> {
        let mut files = Vec::new();
        unpack::unpack(&self.name, &self.bytes, limit, &mut |name, bytes| {
            files.push(Self::bytes(name, bytes));
            Ok(())
        })?;
        Ok(files)
    }
}

fn read_held(source: &Source, reading: &mut Reading) -> Result<(), CorpusError> {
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

fn too_long(limit: u64) -> String {
    format!("the line is longer than {limit} bytes; raise --max-line if that is right")
}

fn read_all(
    options: &ReadOptions,
    files: &dyn Fn(&mut Reading) -> Result<(), CorpusError>,
) -> Result<Corpus, CorpusError> {
    let mut reading = Reading::new(options);
    files(&mut reading)?;
    chat::finish(&mut reading)?;
    if let Some(ambiguity) = reading.ambiguity.take() {
        // A column can run on through several files, and one of the others may settle its order.
        reading.orders.dedup();
        let [order] = reading.orders[..] else {
            return Err(ambiguity);
        };
        drop(reading);
        return read_all(
            &ReadOptions {
                date_order: Some(order),
                ..options.clone()
            },
            files,
        );
    }
    check_options(&reading)?;
    reading.finish()
}

fn read_file(bytes: &[u8], reading: &mut Reading) -> Result<(), CorpusError> {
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
