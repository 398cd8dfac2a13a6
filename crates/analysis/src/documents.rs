//! Recker & Pitkow's counts of documents: for each target day, by the days since their last use.

use crate::curves::Design;
use crate::stats::{Draws, Resamples};

/// Counts of the documents that were last used equally long ago.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Documents {
    /// How many there are.
    pub cases: usize,
    /// Those that are used on the target day.
    pub needed: usize,
    /// The requests that they draw on it.
    pub requests: usize,
}

/// One day's requests, by how long ago their documents were last used.
#[derive(Debug)]
#[non_exhaustive]
pub struct TargetDay {
    /// Its number, from 0 for the first day of the log.
    pub day: usize,
    /// All the requests of the day.
    pub requests: usize,
    /// The documents last used 1, 2, 3, … days before.
    pub by_recency: Vec<Documents>,
}

/// Counts the documents of each target day.
pub fn target_days(design: &Design) -> Vec<TargetDay> {
    let (windows, mut days) = (design.windows, Vec::new());
    windows.for_each(|day, cases| {
        let mut by_recency = vec![Documents::default(); windows.length()];
        for case in cases {
            let documents = &mut by_recency[case.recency as usize - 1];
            documents.cases += 1;
            documents.needed += usize::from(case.needed);
            documents.requests += case.requests as usize;
        }
        days.push(TargetDay {
            day,
            requests: windows.calendar().events(day).len(),
            by_recency,
        });
    });
    days
}

/// Sums `by_recency` over the days, of which there must be at least one.
pub fn totals(days: &[TargetDay]) -> Vec<Documents> {
    let total = |at: usize| {
        let sum =
            |of: fn(&Documents) -> usize| days.iter().map(|day| of(&day.by_recency[at])).sum();
        Documents {
            cases: sum(|day| day.cases),
            needed: sum(|day| day.needed),
            requests: sum(|day| day.requests),
        }
    };
    (0..days[0].by_recency.len()).map(total).collect()
}

/// The share of requests that go to yesterday's documents.
pub fn yesterdays_share(design: &Design, resamples: &Resamples) -> Draws {
    let (windows, mut served, mut all) = (design.windows, resamples.amounts(), resamples.amounts());
    windows.for_each_target(|target| {
        let day = target.day();
        for &item in &windows.trace().requests()[windows.calendar().events(day)] {
            let is_served = target.case(item).is_some_and(|case| case.recency == 1);
            served.add(item, day, f64::from(is_served));
            all.add(item, day, 1.0);
        }
    });
    &served.sum_of_requests() / &all.sum_of_requests()
}
