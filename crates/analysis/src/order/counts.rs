//! The curves of a trace that has an item at most once a day, counted quickly enough for many shuffles.
//!
//! Between one of an item's uses and the next, or one leaving the window, only its recency changes. So
//! its cases are counted a stretch of days at a time, and the cost goes with the uses.

use std::collections::BTreeMap;
use std::ops::Range;

use needodds_policy::Eviction;

use super::statistic::Tallies;
use crate::curves::{Design, Effect, Tally};
use crate::octaves;

/// Counts by recency, for each class of history: first two uses with a long lag, then by [`octaves`] of uses.
pub(super) struct Counts {
    by_class: Vec<Vec<i64>>,
    /// The cases with two uses again: for a short lag and a long one, by [`octaves`] of uses before the window.
    by_past: [Vec<Vec<i64>>; 2],
    window: usize,
    lag_threshold: usize,
}

const LONG_LAG: usize = 0;

impl Counts {
    fn none(design: &Design) -> Self {
        let window = design.windows.length();
        Self {
            by_class: vec![vec![0; window + 2]; octaves::class(window as u32) as usize + 1],
            by_past: Default::default(),
            window,
            lag_threshold: design.lag_threshold,
        }
    }

    /// Applies a `change` to each row of counts that an item with such a history is in.
    #[inline]
    fn update(&mut self, uses: usize, lag: usize, earlier: usize, change: impl Fn(&mut [i64])) {
        let is_long = uses == 2 && lag > self.lag_threshold;
        let class = if is_long {
            LONG_LAG
        } else {
            octaves::class(uses as u32) as usize
        };
        change(&mut self.by_class[class]);
        if uses == 2 {
            let (rows, class) = (
                &mut self.by_past[usize::from(is_long)],
                octaves::class(earlier as u32) as usize,
            );
            if rows.len() <= class {
                rows.resize(class + 1, vec![0; self.window + 2]);
            }
            change(&mut rows[class]);
        }
    }

    pub(super) fn cases(design: &Design) -> Self {
        let (windows, mut counts) = (design.windows, Self::none(design));
        let (trace, window) = (windows.trace(), windows.length());
        let mut use_days = vec![Vec::new(); trace.items()];
        // Each group's runs of target days.
        let mut targets: Vec<Vec<Range<usize>>> = vec![Vec::new(); trace.groups()];
        let mut target_days = windows.targets().peekable();
        for day in 0..windows.calendar().days() {
            let is_target = target_days.next_if_eq(&day).is_some();
            for &item in &trace.requests()[windows.calendar().events(day)] {
                use_days[item as usize].push(day);
                let runs = &mut targets[trace.group(item) as usize];
                match runs.last_mut() {
                    Some(run) if run.end >= day => run.end = day + 1,
                    _ => runs.extend(is_target.then_some(day..day + 1)),
                }
            }
        }
        for (item, days) in (0..).zip(&use_days) {
            let (runs, mut oldest) = (&targets[trace.group(item) as usize], 0);
            for (at, &last) in days.iter().enumerate() {
                let (mut from, next) =
                    (last + 1, days.get(at + 1).map_or(usize::MAX, |day| day + 1));
                while oldest <= at && from < next {
                    let leaves = days[oldest] + window + 1;
                    let to = leaves.clamp(from, next);
                    let later = &runs[runs.partition_point(|run| run.end <= from)..];
                    counts.update(
                        at + 1 - oldest,
                        last - days[at.max(1) - 1],
                        oldest,
                        |changes| {
                            for run in later.iter().take_while(|run| run.start < to) {
                                changes[run.start.max(from) - last] += 1;
                                changes[run.end.min(to) - last] -= 1;
                            }
                        },
                    );
                    (from, oldest) = (to, oldest + usize::from(leaves <= to));
                }
            }
        }
        for changes in counts
            .by_class
            .iter_mut()
            .chain(counts.by_past.iter_mut().flatten())
        {
            (1..changes.len()).for_each(|recency| changes[recency] += changes[recency - 1]);
        }
        counts
    }

    /// Of the cache with these evictions, or else of the environment.
    pub(super) fn hits(design: &Design, evictions: Option<&[Eviction]>) -> Self {
        let mut counts = Self::none(design);
        design.for_each_hit(evictions, |_, case| {
            let [uses, lag, earlier] = [case.uses, case.lag.unwrap_or(0), case.earlier_days_used]
                .map(|count| count as usize);
            counts.update(uses, lag, earlier, |row| row[case.recency as usize] += 1);
        });
        counts
    }

    /// An effect's points, where these are the cases.
    pub(super) fn tallies(&self, hits: &Self, design: &Design, effect: Effect) -> Tallies {
        let mut points = BTreeMap::<usize, Tally>::new();
        let [cases, hits] = [self, hits].map(|counts| match effect {
            Effect::ShortByPast => &counts.by_past[0],
            Effect::LongByPast => &counts.by_past[1],
            _ => &counts.by_class,
        });
        for (class, cases) in cases.iter().enumerate() {
            for recency in (1..=self.window).filter(|&recency| cases[recency] > 0) {
                let x = match (effect, class) {
                    (Effect::SpacingShort, 2) | (Effect::SpacingLong, LONG_LAG) => recency,
                    (Effect::ShortByPast | Effect::LongByPast, _) => design.by_past(class, recency),
                    (Effect::Both, _) => {
                        let uses = octaves::least(if class == LONG_LAG { 2 } else { class as u32 });
                        octaves::pair(uses as u32, recency as u32, self.window) as usize
                    }
                    _ => break,
                };
                let point = points.entry(x).or_default();
                point.cases += cases[recency] as f64;
                point.hits += hits.get(class).map_or(0, |row| row[recency]) as f64;
            }
        }
        points.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use needodds_corpus::{ReadOptions, Source, Windows, read};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn they_are_the_counts_of_each_case_in_turn(
            uses in prop::collection::vec((0..3_u32, 0..60_u32, 0..4_u32), 0..300),
            window in 1_usize..25,
        ) {
            let row = |(learner, day, word): &(u32, u32, u32)| format!("s{learner},{day},w{word}\n");
            let rows: String = uses.iter().map(row).collect();
            let table = format!("learner,day,word\ns0,0,w0\ns0,30,w0\n{rows}");
            let mut options = ReadOptions::default();
            options.columns.group = Some("learner".into());
            options.time_unit = Some(needodds_corpus::TimeUnit::Days);
            options.tokenizer.once_a_day = true;
            let trace = read(&[Source::bytes("t.csv", table)], &options).unwrap().trace;
            let design = Design { lag_threshold: 3, ..Design::new(Windows::new(&trace, window).unwrap()) };
            let (cases, hits) = (Counts::cases(&design), Counts::hits(&design, None));
            for effect in [Effect::SpacingShort, Effect::SpacingLong, Effect::Both, Effect::ShortByPast, Effect::LongByPast] {
                let mut plain = BTreeMap::<usize, Tally>::new();
                design.for_each_case(|_, case| {
                    if let Some(x) = design.x(effect, case) {
                        plain.entry(x).or_default().cases += 1.0;
                        plain.entry(x).or_default().hits += f64::from(case.needed);
                    }
                });
                prop_assert_eq!(cases.tallies(&hits, &design, effect), Vec::from_iter(plain));
            }
        }
    }
}
