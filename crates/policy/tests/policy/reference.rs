//! Where libCacheSim's counts and the definitions part ways.

use std::fs;
use std::path::Path;

use needodds_corpus::{ReadOptions, Store, Trace, data_sets, read};
use needodds_policy::Replay;

use crate::direct::lirs;

fn misses(trace: &Trace, size: usize, departs: bool) -> u64 {
    lirs::serve(trace.requests(), size, departs)
        .iter()
        .filter(|(hit, _)| !hit)
        .count() as u64
}

#[test]
#[ignore = "needs the data sets: make test-data"]
fn lirs_follows_the_paper_and_the_reference_is_that_with_one_more_rule() {
    let mut rows = 0;
    for (name, file) in [
        ("nyt-1986", "nyt-miss-counts.csv"),
        ("cloudphysics", "cloudphysics-miss-counts.csv"),
    ] {
        let set = data_sets().iter().find(|set| set.name == name).unwrap();
        let trace = read(
            &Store::from_env().open(set, &|_, _| ()).unwrap(),
            &ReadOptions::default(),
        )
        .unwrap()
        .trace;
        let reference = fs::read_to_string(Path::new("../../reference").join(file)).unwrap();
        for line in reference.lines().filter(|line| line.starts_with("lirs,")) {
            let numbers: Vec<u64> = line
                .split(',')
                .filter_map(|field| field.parse().ok())
                .collect();
            let size = numbers[0] as usize;
            let product = Replay::new(
                &trace,
                &"lirs:rules=paper:stack=2:least_hir=1".parse().unwrap(),
                size,
                0,
            )
            .unwrap()
            .finish();
            assert_eq!(product.misses, misses(&trace, size, false), "{line}");
            assert_eq!(numbers[1], misses(&trace, size, true), "{line}");
            rows += 1;
        }
    }
    assert_eq!(rows, 10);
}

#[test]
fn with_that_rule_a_cache_of_three_holds_four_items() {
    let holds = |item: char| {
        let trace = Trace::from_items("abccad".chars().chain([item])).unwrap();
        lirs::serve(trace.requests(), 3, true)[6].0
    };
    assert!("abcd".chars().all(holds));
}
