//! A cache that is filled each morning, greedily by value per byte, and left as it is all day.

use needodds_corpus::{Case, Windows};
use needodds_memory::Predictor;
use needodds_policy::Counts;
use needodds_prefetch::Problem;

use crate::error::Result;

/// How one cache did over all the target days.
#[derive(Debug, Default, Clone, Copy)]
#[non_exhaustive]
pub struct Mornings {
    /// Its hits and misses.
    pub counts: Counts,
    /// The bytes that it loaded in the mornings, not counting those kept from the day before.
    pub prefetched_bytes: u64,
}

/// Runs a cache of each capacity, in bytes. A document is worth its need odds or, without a
/// predictor, the requests that it will in fact get.
pub fn prefetch(
    windows: Windows,
    predictor: Option<&Predictor>,
    capacities: &[u64],
) -> Result<Vec<Mornings>> {
    let (trace, calendar, length) = (windows.trace(), windows.calendar(), windows.length());
    let mut all = vec![Mornings::default(); capacities.len()];
    // The last target day on which each cache held each document, counting from 2.
    let mut held = vec![vec![0; trace.items()]; capacities.len()];
    let (mut ages, mut sizes, mut target, mut outcome) = (
        vec![Vec::new(); trace.items()],
        vec![0; trace.items()],
        1,
        Ok(()),
    );
    windows.for_each(|day, cases| {
        for past in day - length..day {
            for at in calendar.events(past) {
                let item = trace.requests()[at] as usize;
                ages[item].push((day - past) as u32);
                sizes[item] = trace.size(at).unwrap_or(0);
            }
        }
        let object = |case: &Case| {
            let ages = std::mem::take(&mut ages[case.item as usize]);
            let odds = predictor.map(|predictor| {
                predictor
                    .odds(&ages, length as u32)
                    .unwrap_or(0.0)
                    .min(1e100)
            });
            (
                sizes[case.item as usize],
                odds.unwrap_or(case.requests.into()),
            )
        };
        let problem = match Problem::of_values(&cases.iter().map(object).collect::<Vec<_>>()) {
            Ok(problem) => problem,
            Err(error) => return outcome = Err(error),
        };
        target += 1;
        for ((&capacity, served), held) in capacities.iter().zip(&mut all).zip(&mut held) {
            for item in problem
                .greedy(capacity)
                .objects()
                .into_iter()
                .map(|at| cases[at as usize].item as usize)
            {
                let was_kept = std::mem::replace(&mut held[item], target) == target - 1;
                served.prefetched_bytes += if was_kept { 0 } else { sizes[item] };
            }
            for at in calendar.events(day) {
                let counts = &mut served.counts;
                let (requests, bytes) = match held[trace.requests()[at] as usize] == target {
                    true => (&mut counts.hits, &mut counts.hit_bytes),
                    false => (&mut counts.misses, &mut counts.miss_bytes),
                };
                *requests += 1;
                *bytes += trace.size(at).unwrap_or(0);
            }
        }
    });
    Ok(outcome.map(|()| all)?)
}
