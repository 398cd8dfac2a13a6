//! Capacities in bytes.

use std::collections::HashMap;

use needodds_corpus::{ReadOptions, Source, Trace, read};
use needodds_policy::{Capacity, PolicyError, PolicySpec, Replay};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::direct::sized;
use crate::properties::{every_spec, scenario};

/// The dated `trace`, with a size for each request.
fn with_sizes(trace: &Trace, mut size_of: impl FnMut(u32) -> u64) -> Trace {
    let (calendar, mut csv) = (trace.calendar().unwrap(), "date,id,size\n".to_owned());
    for (day, date) in calendar
        .first_day()
        .iter_days()
        .take(calendar.days())
        .enumerate()
    {
        for &item in &trace.requests()[calendar.events(day)] {
            csv += &format!("{date},o{item},{}\n", size_of(item));
        }
    }
    read(&[Source::bytes("sized.csv", csv)], &ReadOptions::default())
        .unwrap()
        .trace
}

/// Sizes from 0 to 16, which now and then change from one request to the next.
pub fn uneven(seed: u64) -> (Trace, u64) {
    let ((trace, size), mut rng) = (scenario(seed, 40), ChaCha8Rng::seed_from_u64(seed));
    let size_of = |item: u32| {
        if rng.random_bool(0.1) {
            rng.random_range(0..=16)
        } else {
            u64::from(item * 7 % 15 + 1)
        }
    };
    (with_sizes(&trace, size_of), size as u64 * (1 + seed % 8))
}

pub fn victims(trace: &Trace, spec: &PolicySpec, capacity: Capacity) -> Vec<Vec<u32>> {
    let mut victims = vec![Vec::new(); trace.requests().len()];
    for eviction in Replay::with_capacity(trace, spec, capacity, 7)
        .unwrap()
        .evictions()
    {
        victims[eviction.position as usize].push(eviction.item);
    }
    victims
}

fn in_bytes() -> impl Iterator<Item = PolicySpec> {
    every_spec()
        .into_iter()
        .filter(|spec| spec.info().refuses_bytes.is_none())
}

#[test]
fn objects_of_one_byte_are_items_and_sizes_count_only_in_bytes() {
    for seed in 0..20 {
        let (plain, size) = scenario(seed, 40);
        let ones = with_sizes(&plain, |_| 1);
        for spec in in_bytes() {
            let expected = victims(&plain, &spec, Capacity::Items(size));
            assert!(
                victims(&ones, &spec, Capacity::Bytes(size as u64)) == expected,
                "{spec}"
            );
            assert!(
                victims(&uneven(seed).0, &spec, Capacity::Items(size)) == expected,
                "{spec}"
            );
        }
    }
}

#[test]
fn every_policy_evicts_just_until_the_object_fits_and_counts_its_bytes() {
    for seed in 0..60 {
        let (trace, capacity) = uneven(seed);
        for spec in in_bytes() {
            let mut cache: HashMap<u32, u64> = HashMap::new();
            let [mut misses, mut hit_bytes, mut miss_bytes] = [0; 3];
            for (now, victims) in victims(&trace, &spec, Capacity::Bytes(capacity))
                .iter()
                .enumerate()
            {
                let (item, size) = (trace.requests()[now], trace.size(now).unwrap());
                let hit = cache.contains_key(&item);
                misses += u64::from(!hit);
                *(if hit { &mut hit_bytes } else { &mut miss_bytes }) += size;
                if !hit && size <= capacity {
                    cache.insert(item, size.max(1));
                }
                for victim in victims {
                    assert!(
                        cache.values().sum::<u64>() > capacity && *victim != item,
                        "{spec}"
                    );
                    cache.remove(victim).unwrap();
                }
                assert!(cache.values().sum::<u64>() <= capacity, "{spec}");
            }
            let counts = Replay::with_capacity(&trace, &spec, Capacity::Bytes(capacity), 7)
                .unwrap()
                .finish();
            assert_eq!(
                (counts.misses, counts.hit_bytes, counts.miss_bytes),
                (misses, hit_bytes, miss_bytes),
                "{spec}"
            );
            let roomy = Replay::with_capacity(&trace, &spec, Capacity::Bytes(u64::MAX), 7)
                .unwrap()
                .finish();
            assert_eq!(roomy.misses, trace.items() as u64, "{spec}");
        }
    }
}

#[test]
fn evicts_what_a_scan_would() {
    for seed in 0..100 {
        let (trace, capacity) = uneven(seed);
        for policy in [
            "lru",
            "fifo",
            "lfu",
            "lfu:history=resident",
            "actr",
            "size",
            "gdsf",
        ] {
            let plain = sized::victims(&trace, policy, capacity, &|now| {
                trace.size(now).unwrap().max(1)
            });
            assert!(
                victims(&trace, &policy.parse().unwrap(), Capacity::Bytes(capacity)) == plain,
                "{policy}, seed {seed}"
            );
        }
    }
}

#[test]
fn bytes_are_refused_where_they_mean_nothing() {
    let refusal = |trace: &Trace, policy: &str, bytes| {
        Replay::with_capacity(trace, &policy.parse().unwrap(), Capacity::Bytes(bytes), 0)
            .err()
            .unwrap()
    };
    let plain = scenario(0, 40).0;
    assert!(
        refusal(&uneven(0).0, "belady", 9)
            .to_string()
            .starts_with("`belady` takes no capacity in bytes")
    );
    assert_eq!(refusal(&uneven(0).0, "lru", 0), PolicyError::ZeroSize);
    assert_eq!(refusal(&plain, "lru", 9), PolicyError::NoSizes);
    assert_eq!(
        refusal(&with_sizes(&plain, |_| 0), "lru", 9),
        PolicyError::NoSizes
    );
    assert_eq!(
        refusal(&with_sizes(&plain, |_| 1 << 59), "lru", 9),
        PolicyError::TooManyBytes
    );
}
