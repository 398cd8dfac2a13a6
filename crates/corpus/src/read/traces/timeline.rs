//! Dates a trace's requests once they have all been read, if their times are a clock.

use crate::CorpusError;
use crate::dates::{Moment, absolute_unit};
use crate::read::reading::{Clock, Reading};

/// So many are kept apart in any case.
const MOST_SECONDS: usize = 1 << 16;

/// Successive requests in one second.
struct Second {
    time: i64,
    requests: u32,
    /// That of the first one's row.
    line: usize,
}

pub(super) struct Timeline {
    /// The position of the first request.
    start: u32,
    seconds: Vec<Second>,
    /// How far a time may fall, and count as the latest so far.
    jitter: i64,
    /// Whether a long trace may keep only the hours, which is all that its calendar needs.
    by_hours: bool,
    /// The latest time so far.
    latest: i64,
    /// The first row whose time falls further.
    fall: Option<usize>,
}

impl Timeline {
    pub fn new(reading: &Reading, jitter: i64) -> Self {
        Self {
            start: reading.position(),
            seconds: Vec::new(),
            jitter,
            by_hours: reading.is_one_stream,
            latest: 0,
            fall: None,
        }
    }

    /// For a format without times, `time` is always none.
    pub fn add(&mut self, line: usize, time: Option<i64>, requests: u32) {
        let time = time.unwrap_or(0);
        let by_hours = self.by_hours && self.seconds.len() > MOST_SECONDS;
        let joins = |last: &Second| {
            time <= self.latest
                || self.fall.is_some()
                || (by_hours && time / 3600 == last.time / 3600)
        };
        match self.seconds.last_mut().filter(|last| joins(last)) {
            Some(last) => {
                last.requests = last.requests.saturating_add(requests);
                if time < self.latest.saturating_sub(self.jitter) {
                    self.fall.get_or_insert(line);
                }
                self.latest = self.latest.max(time);
            }
            None => {
                self.seconds.push(Second {
                    time,
                    requests,
                    line,
                });
                self.latest = time;
            }
        }
    }

    /// `kind` follows "read as".
    pub fn finish(self, kind: &str, reading: &mut Reading) -> Result<(), CorpusError> {
        // The order of the rows is the trace, so times that contradict it, or never change, are no clock.
        let span = match &self.seconds[..] {
            [first, .., last] if self.fall.is_none() => Some((first.time, last.time)),
            _ => None,
        };
        reading.clock(match span {
            Some((first, _)) if absolute_unit(first as f64).is_some() => Clock::Dated,
            Some(_) => Clock::Relative,
            None => Clock::Undated,
        })?;
        reading.note(format!("read as {kind}"));
        if let Some(line) = self.fall {
            reading.note(format!(
                "the time falls at row {line}, so the rows keep their order and have no dates"
            ));
        }
        if let Some((first, last)) = span {
            if reading
                .spans
                .iter()
                .any(|&(from, to)| first < to && from < last)
            {
                reading.warn("its times overlap an earlier file's, so their requests are merged into one trace");
            }
            reading.spans.push((first, last));
        }
        let mut start = self.start;
        for second in self.seconds.iter().filter(|second| second.requests > 0) {
            let moment = Moment::after_epoch(second.time as f64 * 1000.0);
            if span.is_some() && moment.is_none() {
                return Err(reading.fault_at(second.line, "the time is beyond any calendar"));
            }
            reading.date(
                second.line,
                start..start + second.requests,
                span.and(moment),
            )?;
            start += second.requests;
        }
        Ok(())
    }
}
