//! That `need-odds` learns, and that it and every other real policy go by the past alone.

use needodds_corpus::Trace;
use needodds_policy::{PolicySpec, Replay, policies};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::direct;

const SIZE: usize = 50;

/// Independent draws, item i about as often as 1 ÷ i: only frequency predicts.
fn by_frequency(seed: u64, length: usize, items: u32) -> Vec<u32> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let draw = |_| f64::from(items).powf(rng.random()) as u32;
    (0..length).map(draw).collect()
}

/// Draws by depth in an LRU stack, the shallower the likelier: only recency predicts.
fn by_recency(seed: u64, length: usize) -> Vec<u32> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut stack: Vec<u32> = (10_000..11_000).collect();
    let draw = |_| {
        let depth = (-30.0 * (1.0 - rng.random::<f64>()).ln()) as usize;
        stack[..=depth.min(999)].rotate_right(1);
        stack[0]
    };
    (0..length).map(draw).collect()
}

/// The misses in the second half of `requests`, after `before` and the first half.
fn late_misses(policy: &str, before: &[u32], requests: &[u32]) -> f64 {
    let misses = |requests: &[u32]| {
        let trace = Trace::from_items(before.iter().chain(requests)).unwrap();
        let replay = Replay::new(&trace, &policy.parse().unwrap(), SIZE, 0);
        replay.unwrap().finish().misses
    };
    (misses(requests) - misses(&requests[..requests.len() / 2])) as f64
}

/// `need-odds` must close nine tenths of the gap from the wrong policy to the right one, although
/// it alone is misled by `before`.
fn assert_learns(before: &[u32], requests: &[u32], right: &str, wrong: &str) {
    let [right, wrong] = [right, wrong].map(|policy| late_misses(policy, &[], requests));
    assert!(wrong > 1.15 * right, "{wrong} against {right}");
    for policy in ["need-odds:edition=1", "need-odds"] {
        let learned = late_misses(policy, before, requests);
        assert!(
            learned < right + 0.1 * (wrong - right),
            "{policy}: {learned} against {right} and {wrong}"
        );
    }
}

#[test]
fn learns_to_go_by_frequency() {
    assert_learns(&[], &by_frequency(1, 30_000, 1000), "lfu", "lru");
}

#[test]
fn learns_to_go_by_recency() {
    assert_learns(&[], &by_recency(1, 30_000), "lru", "lfu");
}

#[test]
fn learns_again_when_the_stream_changes() {
    let (frequency, recency) = (by_frequency(2, 30_000, 1000), by_recency(2, 30_000));
    assert_learns(&frequency, &recency, "lru", "lfu");
    assert_learns(&recency, &frequency, "lfu", "lru");
}

#[test]
fn learns_to_keep_part_of_a_loop_that_does_not_fit() {
    let requests: Vec<u32> = (0..80).cycle().take(30_000).collect();
    assert_learns(&[], &requests, "belady", "lru");
}

#[test]
fn stays_exact_in_long_stages_and_past_the_last() {
    // At size 16 the last stage ends at age 8,192, which the first items reach while a few others
    // take turns. At size 40 the first stage is longer than one request.
    let mut requests = by_frequency(3, 500, 100);
    requests.extend((200..203).cycle().take(8300));
    requests.extend(by_frequency(4, 500, 100));
    let (trace, spec) = (
        Trace::from_items(requests).unwrap(),
        "need-odds:edition=1".parse().unwrap(),
    );
    for size in [16, 40] {
        let mut replay = Replay::new(&trace, &spec, size, 0).unwrap();
        for (now, victim) in direct::victims(&trace, &spec, size).iter().enumerate() {
            let held = victim.is_none_or(|victim| replay.contains(victim));
            replay.advance_to(now + 1);
            let gone = victim.is_none_or(|victim| !replay.contains(victim));
            assert!(held && gone, "size {size}, request {now}");
        }
    }
}

fn misses(policy: &str, requests: &[u32], size: usize) -> f64 {
    let trace = Trace::from_items(requests).unwrap();
    Replay::new(&trace, &policy.parse().unwrap(), size, 0)
        .unwrap()
        .finish()
        .misses as f64
}

#[test]
fn the_second_edition_has_the_misses_of_its_plain_version() {
    let requests = [
        by_frequency(5, 3000, 400),
        (500..570).cycle().take(1500).collect(),
        by_recency(5, 2000),
    ]
    .concat();
    for size in [3, 20, 50] {
        let ratio = misses("need-odds", &requests, size)
            / direct::need_odds_2::misses(&requests, size) as f64;
        assert!((ratio - 1.0).abs() < 0.002, "size {size}: {ratio}");
    }
}

#[test]
fn lhd_is_near_its_plain_version_and_learns_a_loop() {
    let requests = by_frequency(6, 40_000, 3000);
    let ratio = misses("lhd:period=8000", &requests, 100)
        / direct::lhd::misses(&requests, 100, 8000) as f64;
    assert!((ratio - 1.0).abs() < 0.02, "{ratio}");
    let looped: Vec<u32> = (0..400).cycle().take(300_000).collect();
    let [learned, optimum] =
        ["lhd:period=2000", "belady"].map(|policy| misses(policy, &looped, 300));
    assert!(learned < 1.2 * optimum, "{learned} against {optimum}");
}

#[test]
fn version_1_implies_the_first_edition_unless_another_is_named() {
    let in_version_1 = |typed: &str| typed.parse::<PolicySpec>().unwrap().in_version_1();
    assert_eq!(in_version_1("need-odds").in_full(), "need-odds:edition=1");
    assert_eq!(in_version_1("need-odds").label(), "Need odds");
    assert_eq!(
        in_version_1("need-odds:edition=2").in_full(),
        "need-odds:edition=2"
    );
    assert!(
        in_version_1("follow-leader:a=need-odds")
            .in_full()
            .contains("a=(need-odds:edition=1)")
    );
}

/// The residents after each request of the past. Ids follow first use, so the future changes none.
fn decisions(policy: &str, size: usize, past: &[u32], future: &[u32]) -> Vec<Vec<u32>> {
    let trace = Trace::from_days(Default::default(), [past, future].concat().chunks(47)).unwrap();
    let mut replay = Replay::new(&trace, &policy.parse().unwrap(), size, 0).unwrap();
    let residents = |now| {
        replay.advance_to(now + 1);
        let items = 0..trace.items() as u32;
        items.filter(|&item| replay.contains(item)).collect()
    };
    (0..past.len()).map(residents).collect()
}

/// The futures differ in their order, their length and their number of items.
fn sees_the_future(policy: &str, seed: u64) -> bool {
    let past = by_frequency(seed, 300 + 100 * seed as usize, 80);
    let futures = [
        by_frequency(seed + 100, 500, 80),
        past.iter().rev().copied().collect(),
        (0..400).rev().collect(),
    ];
    [2, 7, 33, 100].into_iter().any(|size| {
        let without = decisions(policy, size, &past, &[]);
        let differs = |future: &Vec<u32>| decisions(policy, size, &past, future) != without;
        futures.iter().any(differs)
    })
}

#[test]
fn changing_the_future_never_changes_a_past_decision() {
    for info in policies().iter().filter(|info| info.name != "belady") {
        for seed in 0..8 {
            assert!(!sees_the_future(info.name, seed), "{}", info.name);
        }
    }
}

#[test]
fn changing_the_future_does_change_what_belady_decided() {
    assert!((0..8).all(|seed| sees_the_future("belady", seed)));
}
