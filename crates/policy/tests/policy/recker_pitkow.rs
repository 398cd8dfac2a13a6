//! The one policy that evicts without need, so that the rules for the others don't apply.

use chrono::NaiveDate;
use needodds_corpus::Trace;
use needodds_policy::{Capacity, Replay};

use crate::bytes::{uneven, victims};

/// The paper's sketch, line by line. A file is its item, size and last day, least recently used first.
fn purge(cache: &mut Vec<(u32, u64, usize)>, today: usize, window: usize, level: u64) -> Vec<u32> {
    let above = |cache: &[(u32, u64, usize)]| cache.iter().map(|file| file.1).sum::<u64>() > level;
    let (mut day, mut removed) = (window, Vec::new());
    while above(cache) && day > 1 {
        removed.extend(
            cache
                .extract_if(.., |file| today - file.2 >= day)
                .map(|file| file.0),
        );
        day -= 1;
    }
    while above(cache) {
        let largest = (0..cache.len()).rev().max_by_key(|&at| cache[at].1);
        removed.push(cache.remove(largest.unwrap()).0);
    }
    removed
}

#[test]
fn removes_what_the_sketch_would() {
    for seed in 0..200 {
        let ((trace, capacity), window, quarters) = (uneven(seed), 1 + seed as usize % 7, seed % 5);
        let (calendar, comfort) = (trace.calendar().unwrap(), capacity * quarters / 4);
        let (mut cache, mut expected): (Vec<_>, Vec<Vec<u32>>) =
            (Vec::<(u32, u64, usize)>::new(), Vec::new());
        for day in 0..calendar.days() {
            if let Some(last) = expected.last_mut() {
                last.extend(purge(&mut cache, day, window, comfort));
            }
            for now in calendar.events(day) {
                let item = trace.requests()[now];
                let stored = cache.extract_if(.., |file| file.0 == item).next();
                let size = stored.map_or(trace.size(now).unwrap().max(1), |file| file.1);
                let is_full = cache.iter().map(|file| file.1).sum::<u64>() + size > capacity;
                expected.push(Vec::new());
                if size <= capacity {
                    if is_full {
                        expected[now] =
                            purge(&mut cache, day, window, comfort.min(capacity - size));
                    }
                    cache.push((item, size, day));
                }
            }
        }
        let spec = format!(
            "recker-pitkow:window={window}:comfort={}",
            quarters as f64 / 4.0
        );
        assert!(
            victims(&trace, &spec.parse().unwrap(), Capacity::Bytes(capacity)) == expected,
            "seed {seed}"
        );
    }
}

#[test]
fn a_days_end_removes_all_of_the_oldest_day_and_it_needs_days() {
    let trace = Trace::from_days(NaiveDate::default(), ["ab", "c", "d"].map(str::chars)).unwrap();
    let spec = "recker-pitkow:comfort=0.5".parse().unwrap();
    let mut replay = Replay::new(&trace, &spec, 4, 0).unwrap();
    replay.advance_to(3);
    assert_eq!(
        [0, 1, 2].map(|item| replay.contains(item)),
        [false, false, true]
    );
    let undated = Trace::from_items(0..3).unwrap();
    assert!(
        Replay::new(&undated, &spec, 4, 0)
            .err()
            .unwrap()
            .to_string()
            .contains("goes by days")
    );
}
