use needodds_corpus::{Trace, Windows};
use needodds_policy::Memo;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::*;
use crate::curves::Practice;

const WINDOW: usize = 20;

/// Independent items that differ in rate and come in bursts, as words do.
fn sample(items: u32, seed: u64) -> Trace {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut days = vec![Vec::new(); 80];
    for item in 0..items {
        let (rate, mut burst) = (0.3 * rng.random::<f64>().powi(2), 0.0);
        for day in &mut days {
            let used = rng.random::<f64>() < rate + burst;
            burst = if used { 0.2 } else { 0.7 * burst };
            day.extend(used.then_some(item));
        }
    }
    Trace::from_days(Default::default(), days).unwrap()
}

const NAMES: [&str; 10] = [
    "need's recency slope",
    "need's spacing",
    "LRU's miss ratio",
    "LFU's saving on LRU",
    "LRU's recency slope",
    "LFU's recency slope",
    "AS91's practice slope",
    "LIFO's spacing",
    "LIFO's spacing, uncorrected",
    "LFU's saving on LRU, uncorrected",
];

fn statistics(trace: &Trace, resamples: usize, seed: u64) -> [Draws; 10] {
    let design = Design {
        windows: Windows::new(trace, WINDOW).unwrap(),
        lag_threshold: 3,
        practice: Practice::Uses,
    };
    let resamples = Resamples::new(trace.items(), resamples, seed);
    let cases = Cases::new(design, &resamples, &Effect::ALL, WINDOW);
    let need = cases
        .hits(&Subject::Environment, Runs::once(0, &Memo::default()))
        .unwrap();
    let cache = |policy: &str| Subject::Cache {
        policy: policy.parse().unwrap(),
        size: 100,
    };
    let [lru, lfu, as91, lifo] = ["lru", "lfu", "as91", "lifo"].map(|policy| {
        cases
            .hits(&cache(policy), Runs::once(0, &Memo::default()))
            .unwrap()
    });
    let raw = ["lru", "lfu", "lifo"].map(|policy| {
        cases
            .uncorrected_hits(&cache(policy), Runs::once(0, &Memo::default()))
            .unwrap()
    });
    [
        need.law(Effect::Recency, Law::Power).slope,
        need.spacing_advantage(6),
        &lru.misses / &crate::by_item::requests(trace, &resamples),
        lfu.misses.percent_below(&lru.misses),
        lru.law(Effect::Recency, Law::Power).slope,
        lfu.law(Effect::Recency, Law::Power).slope,
        as91.law(Effect::Practice, Law::Power).slope,
        lifo.spacing_advantage(6),
        raw[2].spacing_advantage(6),
        raw[1].misses.percent_below(&raw[0].misses),
    ]
}

#[test]
fn intervals_cover_the_truth_about_95_times_in_100() {
    const SAMPLES: u64 = 400;
    let estimates: Vec<_> = (1..=SAMPLES)
        .into_par_iter()
        .map(|seed| statistics(&sample(300, seed), 399, seed).map(|draws| draws.estimate()))
        .collect();
    let large = statistics(&sample(60_000, 0), 0, 0);
    let coverage: [f64; 10] = std::array::from_fn(|at| {
        // The environment's truths come from a far larger sample. A cache's depend on how many items
        // compete for it, so they are the mean over corpora of this size.
        let mean = estimates
            .iter()
            .map(|sample| sample[at].value.unwrap())
            .sum::<f64>()
            / SAMPLES as f64;
        let truth = if at < 2 { large[at].observed() } else { mean };
        let intervals = estimates.iter().filter_map(|sample| sample[at].interval);
        intervals
            .filter(|&(low, high)| (low..=high).contains(&truth))
            .count() as f64
            / SAMPLES as f64
    });
    println!(
        "coverage: {:?}",
        NAMES.iter().zip(coverage).collect::<Vec<_>>()
    );
    // LRU's miss ratio, which is given no interval, and its recency slope also vary with how busy
    // each day is, which resampling items does not imitate. docs/methods.md reports them as too narrow.
    let sound = NAMES
        .iter()
        .zip(coverage)
        .filter(|(name, _)| !name.starts_with("LRU's"));
    // Three binomial standard errors either side of 0.95. Only a cache's may err on the wide side.
    for (name, share) in sound {
        assert!(share >= 0.917, "{name}: {share}");
    }
    assert!(
        coverage[..2].iter().all(|&share| share <= 0.983),
        "{coverage:?}"
    );
}

#[test]
fn the_spacing_advantage_of_a_hand_worked_corpus() {
    // One target day. At recency 2, 20 of 40 long-lag items are needed and 10 of 40 short-lag ones.
    // At recency 1, all 80 items have a short lag and are needed, which must not count.
    let days = [
        [0..40, 0..0],
        [40..80, 0..0],
        [0..80, 80..160],
        [80..160, 0..0],
        [0..20, 70..160],
    ];
    let trace = Trace::from_days(
        Default::default(),
        days.map(|ranges| ranges.into_iter().flatten()),
    )
    .unwrap();
    let design = Design {
        windows: Windows::new(&trace, 4).unwrap(),
        lag_threshold: 1,
        practice: Practice::Uses,
    };
    let resamples = Resamples::new(trace.items(), 0, 0);
    let cases = Cases::new(design, &resamples, &Effect::ALL, 4);
    let need = cases
        .hits(&Subject::Environment, Runs::once(0, &Memo::default()))
        .unwrap();
    assert_eq!(need.spacing_advantage(1).estimate().value, Some(25.0));
    assert_eq!(need.spacing_advantage(3).estimate().value, None);
}
