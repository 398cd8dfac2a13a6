//! Day windows: what was used in the days before each target day.

use crate::{Calendar, CorpusError, Trace};

/// An item that was used in the window before a target day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The item.
    pub item: u32,
    /// Its uses in the window.
    pub uses: u32,
    /// The days of the window on which it was used.
    pub days_used: u32,
    /// Days since its last use: 1 for yesterday.
    pub recency: u32,
    /// Days between its last two uses, if both are in the window: 0 for the same day.
    pub lag: Option<u32>,
    /// Whether it is used on the target day.
    pub needed: bool,
    /// Its uses on the target day.
    pub requests: u32,
}

/// The windows of one length over a dated trace.
///
/// A target day has events and a full window of calendar days before it. A day without events is
/// missing data: it counts as elapsed time, but is no target.
#[derive(Debug, Clone, Copy)]
pub struct Windows<'a> {
    trace: &'a Trace,
    calendar: &'a Calendar,
    length: usize,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    uses: u32,
    days_used: u32,
    last_day: u32,
    lag: u32,
    /// The last day to have left the window for this item, plus 1.
    expired: u32,
}

impl<'a> Windows<'a> {
    /// Windows of `length` days, of which there is then at least one.
    pub fn new(trace: &'a Trace, length: usize) -> Result<Self, CorpusError> {
        let calendar = trace.calendar().ok_or(CorpusError::Undated)?;
        if length == 0 {
            return Err(CorpusError::EmptyWindow);
        }
        if length >= calendar.days() {
            return Err(CorpusError::WindowTooLong {
                window: length,
                days: calendar.days(),
            });
        }
        Ok(Self {
            trace,
            calendar,
            length,
        })
    }

    /// The trace that the windows slide over.
    pub fn trace(&self) -> &'a Trace {
        self.trace
    }

    /// The trace's calendar.
    pub fn calendar(&self) -> &'a Calendar {
        self.calendar
    }

    /// The days in a window.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Calls `visit` with each target day, in order, and its cases. The window slides, so the cost
    /// is that of the cases and the events, whatever the length.
    pub fn for_each(&self, mut visit: impl FnMut(usize, &[Case])) {
        let used_on = |day: usize| &self.trace.requests()[self.calendar.events(day)];
        let mut usage = vec![Usage::default(); self.trace.items()];
        let mut requests = vec![0; self.trace.items()];
        let mut active: Vec<u32> = Vec::new();
        let mut cases = Vec::new();
        for day in 0..self.calendar.days() {
            if day >= self.length && !used_on(day).is_empty() {
                for &item in used_on(day) {
                    requests[item as usize] += 1;
                }
                cases.clear();
                cases.extend(active.iter().map(|&item| {
                    usage[item as usize].case(item, day as u32, requests[item as usize])
                }));
                visit(day, &cases);
                used_on(day)
                    .iter()
                    .for_each(|&item| requests[item as usize] = 0);
            }
            for &item in used_on(day) {
                if usage[item as usize].uses == 0 {
                    active.push(item);
                }
                usage[item as usize].enter(day as u32);
            }
            if let Some(oldest) = day.checked_sub(self.length)
                && !used_on(oldest).is_empty()
            {
                for &item in used_on(oldest) {
                    usage[item as usize].leave(oldest as u32);
                }
                active.retain(|&item| usage[item as usize].uses > 0);
            }
        }
    }
}

impl Usage {
    fn enter(&mut self, day: u32) {
        self.lag = day - self.last_day;
        self.days_used += u32::from(self.uses == 0 || self.lag > 0);
        self.uses += 1;
        self.last_day = day;
    }

    fn leave(&mut self, day: u32) {
        self.uses -= 1;
        self.days_used -= u32::from(self.expired != day + 1);
        self.expired = day + 1;
    }

    fn case(&self, item: u32, target_day: u32, requests: u32) -> Case {
        Case {
            item,
            uses: self.uses,
            days_used: self.days_used,
            recency: target_day - self.last_day,
            lag: (self.uses >= 2).then_some(self.lag),
            needed: requests > 0,
            requests,
        }
    }
}
