//! Web access logs: Common and Combined Log Format, and Squid's native one.

use super::reading::{Clock, Reading};
use crate::CorpusError;
use crate::dates::Moment;
use crate::text::filled_lines;

struct Entry<'a> {
    moment: Moment,
    method: &'a str,
    object: &'a str,
    status: u16,
    size: u64,
}

pub(super) fn is_entry(line: &str) -> bool {
    common(line).or_else(|| squid(line)).is_some()
}

/// `host ident user [time] "request" status bytes`, and whatever follows.
fn common(line: &str) -> Option<Entry<'_>> {
    let (time, rest) = line.split_once(" [")?.1.split_once("] \"")?;
    // Old servers did not escape quotes in the request, so look for the one that a status follows.
    let ending = |(at, _): (usize, &str)| {
        let mut fields = rest[at + 2..].split_whitespace();
        Some((&rest[..at], status(fields.next()?)?, size(fields.next()?)?))
    };
    let (request, status, size) = rest.match_indices("\" ").find_map(ending)?;
    let mut words = request.split_whitespace();
    Some(Entry {
        moment: Moment::parse(time)?,
        method: words.next().unwrap_or(""),
        object: words.next().unwrap_or(""),
        status,
        size,
    })
}

/// `time elapsed client result/status bytes method URL …`.
fn squid(line: &str) -> Option<Entry<'_>> {
    let fields: Vec<&str> = line.split_whitespace().take(7).collect();
    let [time, elapsed, _, result, bytes, method, object] = fields[..] else {
        return None;
    };
    elapsed.parse::<i64>().ok()?;
    Some(Entry {
        moment: Moment::after_epoch(time.parse::<f64>().ok()? * 1000.0)?,
        method,
        object,
        status: status(result.split_once('/')?.1)?,
        size: size(bytes)?,
    })
}

fn status(text: &str) -> Option<u16> {
    text.parse().ok().filter(|_| text.len() == 3)
}

fn size(text: &str) -> Option<u64> {
    if text == "-" {
        Some(0)
    } else {
        text.parse().ok()
    }
}

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), CorpusError> {
    let options = reading.options;
    let get = ["GET".to_owned()];
    let methods = if options.methods.is_empty() {
        &get[..]
    } else {
        &options.methods
    };
    let statuses = if options.statuses.is_empty() {
        &[200, 304][..]
    } else {
        &options.statuses
    };
    reading.clock(Clock::Dated)?;
    reading.used.insert("log");
    reading.note("read as an access log");
    // A 304 carries no size.
    reading.largest_sizes = true;
    for (line, text) in filled_lines(text) {
        match common(text).or_else(|| squid(text)) {
            None => reading.unreadable(line, "that are not log entries"),
            Some(entry)
                if !methods
                    .iter()
                    .any(|method| method.eq_ignore_ascii_case(entry.method)) =>
            {
                reading.filter("by --methods")
            }
            Some(entry) if !statuses.contains(&entry.status) => reading.filter("by --statuses"),
            Some(entry) => reading.item(
                line,
                Some(entry.moment),
                entry.object,
                Some(entry.size),
                None,
            )?,
        }
    }
    Ok(())
}
