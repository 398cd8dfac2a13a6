//! Day windows: what was used in the days before each target day.
//!
//! If a trace is counted in other [steps](Trace::steps), every "day" here is such a step.

use std::ops::Range;

use crate::{Calendar, CorpusError, Step, Trace};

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
    /// The days before the window on which it was used.
    pub earlier_days_used: u32,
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
/// missing data: it counts as elapsed time, but is no target. With groups, that goes for each
/// group: an item is a case only on the days when its own group has events.
#[derive(Debug, Clone, Copy)]
pub struct Windows<'a> {
    trace: &'a Trace,
    calendar: &'a Calendar,
    length: usize,
    first_target: usize,
}

#[derive(Debug, Clone, Copy, Default)]
struct Usage {
    uses: u32,
    days_used: u32,
    earlier_days_used: u32,
    last_day: u32,
    lag: u32,
    /// Its uses on the target day.
    requests: u32,
    /// The last day to have left the window for this item, plus 1.
    expired: u32,
}

impl<'a> Windows<'a> {
    /// Windows of `length` days, of which there is then at least one.
    pub fn new(trace: &'a Trace, length: usize) -> Result<Self, CorpusError> {
        let calendar = trace.steps().ok_or(CorpusError::Undated)?;
        if length == 0 {
            return Err(CorpusError::EmptyWindow);
        }
        let days = trace.lifetimes().iter().map(Range::len).max().unwrap_or(0);
        if length >= days {
            let window = length;
            return Err(match calendar.step() {
                Step::Day => CorpusError::WindowTooLong { window, days },
                step => CorpusError::TooFewSteps {
                    window,
                    steps: days,
                    step,
                },
            });
        }
        Ok(Self {
            trace,
            calendar,
            length,
            first_target: length,
        })
    }

    /// Windows that all reach back to the first day. Every later day with events is a target.
    pub fn whole_past(trace: &'a Trace) -> Result<Self, CorpusError> {
        let shortest = Self::new(trace, 1)?;
        Ok(Self {
            length: shortest.calendar.days(),
            ..shortest
        })
    }

    /// The trace that the windows slide over.
    pub fn trace(&self) -> &'a Trace {
        self.trace
    }

    /// The trace's calendar, in its steps.
    pub fn calendar(&self) -> &'a Calendar {
        self.calendar
    }

    /// The days in a window.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The target days, in order.
    pub fn targets(&self) -> impl Iterator<Item = usize> {
        let lifetimes = self.trace.lifetimes();
        (0..self.calendar.days()).filter(move |&day| {
            let first = self.trace.requests()[self.calendar.events(day)].first();
            let began = |&item: &u32| lifetimes[self.trace.group(item) as usize].start;
            first.is_some_and(|item| day >= began(item) + self.first_target)
        })
    }

    /// Calls `visit` with each target day, in order, and its cases. The window slides, so the cost
    /// is that of the cases and the events, whatever the length.
    pub fn for_each(&self, mut visit: impl FnMut(usize, &[Case])) {
        let (mut active, mut cases) = (Vec::new(), Vec::new());
        self.slide(Some(&mut active), |target, active| {
            cases.clear();
            cases.extend(active.iter().filter_map(|&item| target.case(item)));
            visit(target.day, &cases);
        });
    }

    /// Calls `visit` with each target day, in order. It costs only the cases that are asked for.
    pub fn for_each_target(&self, mut visit: impl FnMut(&Target)) {
        self.slide(None, |target, _| visit(target));
    }

    /// `active` is kept as the items of the window.
    fn slide(&self, mut active: Option<&mut Vec<u32>>, mut visit: impl FnMut(&Target, &[u32])) {
        let used_on = |day: usize| &self.trace.requests()[self.calendar.events(day)];
        let mut usage = vec![Usage::default(); self.trace.items()];
        let mut last_present = vec![0; self.trace.groups()];
        let mut targets = self.targets().peekable();
        for day in 0..self.calendar.days() {
            if targets.next_if_eq(&day).is_some() {
                for &item in used_on(day) {
                    usage[item as usize].requests += 1;
                    last_present[self.trace.group(item) as usize] = day;
                }
                let target = Target {
                    day,
                    usage: &usage,
                    trace: self.trace,
                    last_present: &last_present,
                };
                visit(&target, active.as_deref().map_or(&[], Vec::as_slice));
            }
            for &item in used_on(day) {
                if let Some(active) = active.as_mut().filter(|_| usage[item as usize].uses == 0) {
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
                if let Some(active) = &mut active {
                    active.retain(|&item| usage[item as usize].uses > 0);
                }
            }
        }
    }
}

/// A target day, whose cases can be looked up.
#[derive(Debug)]
pub struct Target<'a> {
    day: usize,
    usage: &'a [Usage],
    trace: &'a Trace,
    /// Each group's last target day so far.
    last_present: &'a [usize],
}

impl Target<'_> {
    /// Its number in the calendar.
    pub fn day(&self) -> usize {
        self.day
    }

    /// The item's case, if it was used in the window and its group has events on this day.
    #[inline]
    pub fn case(&self, item: u32) -> Option<Case> {
        let usage = self
            .usage
            .get(item as usize)
            .filter(|usage| usage.uses > 0)?;
        let is_present = self.last_present[self.trace.group(item) as usize] == self.day;
        is_present.then(|| Case {
            item,
            uses: usage.uses,
            days_used: usage.days_used,
            earlier_days_used: usage.earlier_days_used,
            recency: self.day as u32 - usage.last_day,
            lag: (usage.uses >= 2).then_some(usage.lag),
            needed: usage.requests > 0,
            requests: usage.requests,
        })
    }
}

impl Usage {
    fn enter(&mut self, day: u32) {
        self.lag = day - self.last_day;
        self.days_used += u32::from(self.uses == 0 || self.lag > 0);
        self.uses += 1;
        self.requests = 0;
        self.last_day = day;
    }

    fn leave(&mut self, day: u32) {
        self.uses -= 1;
        let is_first_of_day = u32::from(self.expired != day + 1);
        self.days_used -= is_first_of_day;
        self.earlier_days_used += is_first_of_day;
        self.expired = day + 1;
    }
}
