//! A trace without its damage: days left out with the gap closed, and repeated texts dropped.

use std::collections::HashSet;
use std::ops::{Range, RangeInclusive};

use chrono::NaiveDate;

use crate::{Calendar, CorpusError, Step, Trace};

impl Trace {
    /// Without the days in these runs of dates, as if they had never been: the day after a run follows
    /// the day before it. The other days keep their dates.
    pub fn excluding(&self, runs: &[RangeInclusive<NaiveDate>]) -> Result<Self, CorpusError> {
        let calendar = self.calendar().ok_or(CorpusError::Undated)?;
        let is_kept = |&day: &usize| !runs.iter().any(|run| run.contains(&calendar.date(day)));
        let days = (0..calendar.days()).filter(is_kept);
        let positions = days.flat_map(|day| calendar.events(day));
        self.mended(calendar, &Vec::from_iter(positions), runs)
    }

    /// Without each text that has the very words of an earlier one on its day.
    pub fn without_repeats(&self) -> Result<Self, CorpusError> {
        let (calendar, mut positions) = (self.calendar().ok_or(CorpusError::Undated)?, Vec::new());
        self.for_each_text(calendar, |_, text, is_repeat| {
            positions.extend(text.filter(|_| !is_repeat))
        });
        self.mended(calendar, &positions, &[])
    }

    /// Calls `visit` with each text's day and positions, and whether it repeats one of that day.
    pub(crate) fn for_each_text(
        &self,
        calendar: &Calendar,
        mut visit: impl FnMut(usize, Range<usize>, bool),
    ) {
        let (mut seen, mut day) = (
            HashSet::with_hasher(foldhash::fast::FixedState::default()),
            0,
        );
        for text in self.texts() {
            while calendar.events(day).end <= text.start {
                day += 1;
                seen.clear();
            }
            let is_repeat = !seen.insert(&self.requests[text.clone()]);
            visit(day, text, is_repeat);
        }
    }

    /// The requests at these rising positions, in a calendar without the `excluded` dates.
    fn mended(
        &self,
        calendar: &Calendar,
        positions: &[usize],
        excluded: &[RangeInclusive<NaiveDate>],
    ) -> Result<Self, CorpusError> {
        let (Some(&first), Some(&last)) = (positions.first(), positions.last()) else {
            return Err(CorpusError::NoEvents);
        };
        let day_of = calendar.labels();
        // How many days before each are gone.
        let mut gone = vec![0];
        for day in 0..calendar.days() {
            let is_gone = excluded.iter().any(|run| run.contains(&calendar.date(day)));
            gone.push(gone[day] + i64::from(is_gone));
        }
        let closed = |at: usize| gone[day_of[at] as usize];
        let days = positions
            .iter()
            .map(|&at| i64::from(day_of[at]) - closed(at));
        let mut starts = Calendar::starts_of(days.zip(0..));
        starts.push(positions.len() as u32);

        let mut trace = self.gathered(positions).trace;
        trace.calendar = Some(Calendar {
            first_day: calendar.date(day_of[first] as usize),
            last_day: calendar.date(day_of[last] as usize),
            excluded: merged([&calendar.excluded, excluded].concat()),
            starts,
            ..*calendar
        });
        let hours = &self.derived.hours;
        for (new, &old) in (0..).zip(positions).filter(|_| !hours.is_empty()) {
            let opened = hours.partition_point(|&(_, start)| start as usize <= old);
            let hour = hours[opened - 1].0 - 24 * closed(old);
            if trace.derived.hours.last().is_none_or(|last| last.0 != hour) {
                trace.derived.hours.push((hour, new));
            }
        }
        trace.in_steps(self.steps().map_or(Step::Day, Calendar::step))
    }
}

/// In order, and with no two that overlap.
fn merged(mut runs: Vec<RangeInclusive<NaiveDate>>) -> Vec<RangeInclusive<NaiveDate>> {
    runs.retain(|run| !run.is_empty());
    runs.sort_by_key(|run| *run.start());
    runs.dedup_by(|later, earlier| {
        let overlaps = later.start() <= earlier.end();
        if overlaps {
            *earlier = *earlier.start()..=*earlier.end().max(later.end());
        }
        overlaps
    });
    runs
}
