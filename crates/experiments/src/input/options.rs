//! The options for reading a corpus.

use std::num::NonZeroU64;
use std::ops::RangeInclusive;

use anyhow::{Context, Error, Result, bail, ensure};
use chrono::{Days, NaiveDate};
use needodds_corpus::{
    Casing, DateOrder, Format, ReadOptions, Split, Step, TOP_TEN_WORDS, TimeUnit,
};

use crate::options::{Declared, Options, Takes, option, set};
use crate::wording::{choose, parse_bytes, parse_count};

pub struct Reading;

impl Options for Reading {
    type Settings = ReadOptions;
    const HEADING: Option<&str> = Some("Reading");

    fn all() -> impl Iterator<Item = &'static Declared<ReadOptions>> {
        READ_OPTIONS.iter()
    }
}

fn add<T>(list: &mut Vec<T>, values: impl IntoIterator<Item = T>) -> Result<()> {
    list.extend(values);
    Ok(())
}

const READ_OPTIONS: &[Declared<ReadOptions>] = {
    use Takes::{List, Nothing, Value};
    &[
        option(
            "input_format",
            "The files' format [default: auto, from the content]",
            Value("FORMAT", |to, typed| set(&mut to.format, format(typed)?)),
        ),
        option(
            "split",
            "Where words end: at `whitespace`, or at `punctuation` too",
            Value("WHERE", |to, typed| {
                set(&mut to.tokenizer.split, split(typed)?)
            }),
        ),
        option(
            "stop_words",
            "Words to leave out; `top-ten` stands for the ten commonest in English",
            List("WORD,WORD", |to, typed| {
                add(
                    &mut to.tokenizer.stop_words,
                    stop_words(&[typed.to_owned()]),
                )
            }),
        ),
        option(
            "keep_apostrophes",
            "Keep an apostrophe within a word, so that we'll is not well",
            Nothing(|to| &mut to.tokenizer.keep_apostrophes),
        ),
        option(
            "casing",
            "How words are lower-cased: `usual`, or `turkish`, where I is ı",
            Value("LANGUAGE", |to, typed| {
                set(&mut to.tokenizer.casing, casing(typed)?)
            }),
        ),
        option(
            "encoding",
            "The encoding of text, such as shift_jis, gbk or windows-1251 [default: UTF-8 or UTF-16]",
            Value("NAME", |to, typed| {
                set(&mut to.encoding, Some(typed.into()))
            }),
        ),
        option(
            "once_a_day",
            "Count an item at most once a day",
            Nothing(|to| &mut to.tokenizer.once_a_day),
        ),
        option(
            "date_column",
            "A table's dates: a column's name, its number from 1, or `none`",
            Value("COLUMN", |to, typed| {
                set(&mut to.columns.date, Some(typed.into()))
            }),
        ),
        option(
            "text_column",
            "Its text, each word of which is an event",
            Value("COLUMN", |to, typed| {
                set(&mut to.columns.text, Some(typed.into()))
            }),
        ),
        option(
            "item_column",
            "Or its items, one event a row",
            Value("COLUMN", |to, typed| {
                set(&mut to.columns.item, Some(typed.into()))
            }),
        ),
        option(
            "size_column",
            "The items' sizes in bytes",
            Value("COLUMN", |to, typed| {
                set(&mut to.columns.size, Some(typed.into()))
            }),
        ),
        option(
            "prediction_column",
            "For predictor=column: when each item is next requested, as a position from 1",
            Value("COLUMN", |to, typed| {
                set(&mut to.columns.prediction, Some(typed.into()))
            }),
        ),
        option(
            "files",
            "Read only the files with such names, in folders and archives too",
            List("GLOB,GLOB", |to, typed| {
                add(&mut to.files, [typed.to_owned()])
            }),
        ),
        option(
            "group_column",
            "Count an item apart for each value of this column, such as a recipient",
            Value("COLUMN", |to, typed| {
                set(&mut to.columns.group, Some(typed.into()))
            }),
        ),
        option(
            "group",
            "Keep only the rows with this value in the group column",
            Value("VALUE", |to, typed| set(&mut to.group, Some(typed.into()))),
        ),
        option(
            "date_order",
            "For dates such as 01/02/03: `dmy`, `mdy` or `ymd`",
            Value("ORDER", |to, typed| {
                set(&mut to.date_order, Some(date_order(typed)?))
            }),
        ),
        option(
            "time_unit",
            "For dates that are numbers: `weeks`, `days`, `hours`, `minutes`, `seconds`, `milliseconds`, `microseconds`, `nanoseconds`, `excel`, `spss`, `chrome` or `filetime`",
            Value("UNIT", |to, typed| {
                set(&mut to.time_unit, Some(time_unit(typed)?))
            }),
        ),
        option(
            "sheet",
            "A workbook's sheet, by name or number [default: the longest]",
            Value("SHEET", |to, typed| set(&mut to.sheet, Some(typed.into()))),
        ),
        option(
            "front_page_only",
            "Of New York Times API responses, keep only articles with print_page 1",
            Nothing(|to| &mut to.front_page_only),
        ),
        option(
            "print_section",
            "And only those of this section; the paper's front page is section A, page 1",
            Value("SECTION", |to, typed| {
                set(&mut to.print_section, Some(typed.into()))
            }),
        ),
        option(
            "methods",
            "Of an access log, the methods to keep [default: GET]",
            List("METHOD,METHOD", |to, typed| {
                add(&mut to.methods, [typed.into()])
            }),
        ),
        option(
            "statuses",
            "And the statuses [default: 200,304]",
            List("N,N", |to, typed| add(&mut to.statuses, [whole(typed)?])),
        ),
        option(
            "speakers",
            "Of CHILDES transcripts, whose speech to keep [default: everyone's]",
            List("CODE,CODE", |to, typed| {
                add(&mut to.speakers, [typed.into()])
            }),
        ),
        option(
            "exclude_speakers",
            "Or whose to leave out",
            List("CODE,CODE", |to, typed| {
                add(&mut to.excluded_speakers, [typed.into()])
            }),
        ),
        option(
            "operations",
            "Of a cache trace, the operations to keep, such as `read`, `get` or `all` [default: a key-value trace's gets; all of another's]",
            List("OP,OP", |to, typed| add(&mut to.operations, [typed.into()])),
        ),
        option(
            "block_size",
            "Of a block trace, make a request for each block of this size that a row touches",
            Value("BYTES", |to, typed| {
                set(&mut to.block_size, NonZeroU64::new(parse_bytes(typed)?))
            }),
        ),
        option(
            "limit",
            "Read only the first events, such as 5000, 50k or 10M",
            Value("N", |to, typed| {
                set(&mut to.limit, Some(parse_count(typed).map_err(Error::msg)?))
            }),
        ),
        option(
            "from",
            "The first day to keep: 2020-07-18, or for relative times a number from 0",
            Value("DAY", |to, typed| set(&mut to.from, Some(day(typed)?))),
        ),
        option(
            "to",
            "The last day to keep",
            Value("DAY", |to, typed| set(&mut to.to, Some(day(typed)?))),
        ),
        option(
            "exclude",
            "Days to leave out, closing the gap: 1986-11-01..1986-11-26, or a single day",
            List("DAY..DAY", |to, typed| add(&mut to.exclude, [days(typed)?])),
        ),
        option(
            "drop_repeats",
            "Leave out a text that has the very words of an earlier one on its day",
            Nothing(|to| &mut to.drop_repeats),
        ),
        option(
            "events_per_day",
            "Cut the trace into pseudo-days of this many events",
            Value("N", |to, typed| {
                set(&mut to.events_per_day, Some(whole(typed)?))
            }),
        ),
        option(
            "step",
            "What windows, ages and lags count: `day`, `hour`, `week`, or `text` (a headline, utterance or row) [default: day]",
            Value("UNIT", |to, typed| set(&mut to.step, step(typed)?)),
        ),
        option(
            "max_unreadable",
            "The share of a file's rows that may be unreadable [default: 10%]",
            Value("SHARE", |to, typed| {
                set(&mut to.limits.unreadable, share(typed)?)
            }),
        ),
        option(
            "max_line",
            "The longest line [default: 16MiB]",
            Value("BYTES", |to, typed| {
                set(&mut to.limits.line_bytes, parse_bytes(typed)?)
            }),
        ),
        option(
            "max_unpacked",
            "The most that a file may unpack to [default: 4GiB]",
            Value("BYTES", |to, typed| {
                set(&mut to.limits.unpacked_bytes, parse_bytes(typed)?)
            }),
        ),
        option(
            "max_columns",
            "The most columns in a table [default: 20000]",
            Value("N", |to, typed| set(&mut to.limits.columns, whole(typed)?)),
        ),
        option(
            "max_run",
            "The most events that one row may stand for; on average, a thousandth of it [default: 1000000]",
            Value("N", |to, typed| set(&mut to.limits.run, whole(typed)?)),
        ),
        option(
            "max_days",
            "The longest span of dates [default: 100000]",
            Value("DAYS", |to, typed| set(&mut to.limits.days, whole(typed)?)),
        ),
    ]
};

/// The words, with `top-ten` spelt out.
pub fn stop_words(words: &[String]) -> Vec<String> {
    let expand = |word: &String| {
        if word == "top-ten" {
            TOP_TEN_WORDS.map(String::from).to_vec()
        } else {
            vec![word.clone()]
        }
    };
    words.iter().flat_map(expand).collect()
}

fn format(typed: &str) -> Result<Option<Format>> {
    let mut choices = vec![("auto", None)];
    choices.extend(
        Format::ALL
            .iter()
            .map(|&format| (format.name(), Some(format))),
    );
    choices.extend(
        [
            ("csv", Format::Table),
            ("tsv", Format::Table),
            ("jsonl", Format::Json),
        ]
        .map(|(name, format)| (name, Some(format))),
    );
    choose("input format", typed, &choices)
}

fn split(typed: &str) -> Result<Split> {
    choose(
        "split",
        typed,
        &[
            ("whitespace", Split::Whitespace),
            ("punctuation", Split::Punctuation),
        ],
    )
}

pub fn step(typed: &str) -> Result<Step> {
    let steps = Step::ALL.iter().map(|&step| (step.name(), step));
    choose("step", typed, &Vec::from_iter(steps))
}

fn casing(typed: &str) -> Result<Casing> {
    let turkish = ["turkish", "azerbaijani", "tr", "az"].map(|name| (name, Casing::Turkish));
    choose(
        "casing",
        typed,
        &[&[("usual", Casing::Usual)], &turkish[..]].concat(),
    )
}

fn date_order(typed: &str) -> Result<DateOrder> {
    choose(
        "date order",
        typed,
        &[
            ("dmy", DateOrder::DayMonthYear),
            ("mdy", DateOrder::MonthDayYear),
            ("ymd", DateOrder::YearMonthDay),
        ],
    )
}

fn time_unit(typed: &str) -> Result<TimeUnit> {
    let units = [
        ("days", TimeUnit::Days),
        ("seconds", TimeUnit::Seconds),
        ("milliseconds", TimeUnit::Milliseconds),
        ("microseconds", TimeUnit::Microseconds),
        ("nanoseconds", TimeUnit::Nanoseconds),
        ("excel", TimeUnit::Excel),
        ("weeks", TimeUnit::Weeks),
        ("hours", TimeUnit::Hours),
        ("minutes", TimeUnit::Minutes),
        ("spss", TimeUnit::Spss),
        ("chrome", TimeUnit::Chrome),
        ("filetime", TimeUnit::Filetime),
    ];
    choose("time unit", typed, &units)
}

fn whole<T: std::str::FromStr>(typed: &str) -> Result<T> {
    typed
        .parse()
        .ok()
        .with_context(|| format!("`{typed}` is not a positive whole number in range"))
}

fn day(typed: &str) -> Result<NaiveDate> {
    let relative = typed
        .parse()
        .ok()
        .filter(|&days| days < 1_000_000)
        .and_then(|days| NaiveDate::default().checked_add_days(Days::new(days)));
    relative.or_else(|| typed.parse().ok()).with_context(|| {
        format!("`{typed}` is neither a date such as 2020-07-18 nor a day's number")
    })
}

fn days(typed: &str) -> Result<RangeInclusive<NaiveDate>> {
    let (first, last) = typed.split_once("..").unwrap_or((typed, typed));
    let days = day(first.trim()).and_then(|first| Ok(first..=day(last.trim())?));
    let days = days
        .with_context(|| format!("`{typed}` is no run of days such as 1986-11-01..1986-11-26"))?;
    ensure!(!days.is_empty(), "`{typed}` ends before it begins");
    Ok(days)
}

fn share(typed: &str) -> Result<f64> {
    let (number, whole) = typed
        .strip_suffix('%')
        .map_or((typed, 1.0), |number| (number, 100.0));
    match number.trim().parse::<f64>() {
        Ok(number) if (0.0..=whole).contains(&number) => Ok(number / whole),
        _ => bail!("`{typed}` is not a share such as 25% or 0.25"),
    }
}
