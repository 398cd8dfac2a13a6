//! `history=Nx`. To forget an item is to meet it under a new name next time, so a bounded policy must
//! do what the plain, unbounded one does on a trace whose forgotten items are renamed.

use std::collections::VecDeque;

use needodds_corpus::{ReadOptions, Source, Trace, read};
use needodds_policy::{Capacity, PolicySpec, Replay, policies};

use crate::direct;
use crate::properties::{scenario, victims};

fn remembering() -> Vec<PolicySpec> {
    let takes_history = policies()
        .iter()
        .filter(|info| info.params.iter().any(|param| param.name() == "history"));
    let names = takes_history
        .map(|info| info.name)
        .chain(["need-odds:edition=1"]);
    names.map(|name| name.parse().unwrap()).collect()
}

/// The trace with a new name for each item that falls off a list of `ghosts` victims.
fn renamed(trace: &Trace, victims: &[Option<u32>], ghosts: usize) -> Trace {
    let (mut list, mut lives) = (VecDeque::new(), vec![0; trace.items()]);
    let rename = |(&item, victim): (&u32, &Option<u32>)| {
        list.retain(|&ghost| ghost != item);
        list.extend(*victim);
        while list.len() > ghosts {
            lives[list.pop_front().unwrap() as usize] += 1;
        }
        format!("{item}.{}", lives[item as usize])
    };
    Trace::from_items(trace.requests().iter().zip(victims).map(rename)).unwrap()
}

/// Without the number of the item's life.
fn names(trace: &Trace, victims: &[Option<u32>]) -> Vec<Option<u32>> {
    let first_name = |item: u32| trace.name(item)?.split('.').next()?.parse().ok();
    victims
        .iter()
        .map(|victim| first_name((*victim)?))
        .collect()
}

#[test]
fn a_forgotten_item_is_like_one_never_seen() {
    assert_eq!(remembering().len(), 15);
    for seed in 0..12 {
        let (trace, size) = scenario(seed, 25);
        for policy in remembering() {
            for multiple in [0.0, 0.5, 1.0, 2.5] {
                let bounded = policy.with_history(multiple).unwrap();
                let found = victims(&trace, &bounded, size, 0);
                let lives = renamed(&trace, &found, (multiple * size as f64) as usize);
                // An unbounded `need-odds` would go on learning from the old names.
                let expected = match policy.info().name {
                    "need-odds" => victims(&lives, &bounded, size, 0),
                    _ => direct::victims(&lives, &policy, size),
                };
                assert_eq!(found, names(&lives, &expected), "{bounded}, seed {seed}");
            }
        }
    }
}

#[test]
fn a_history_that_holds_every_item_is_the_full_one() {
    for seed in 0..12 {
        let (trace, size) = scenario(seed, 60);
        for policy in remembering() {
            let ample = policy.with_history(60.0).unwrap();
            assert_eq!(
                victims(&trace, &ample, size, 0),
                victims(&trace, &policy, size, 0),
                "{ample}"
            );
        }
    }
}

#[test]
fn in_bytes_the_ghosts_are_weighed() {
    // When `a` returns, the ghosts `a`, `c` and `b` have come to 15 bytes; `z` was never stored. Then
    // `e` evicts it again, unless its three early uses are remembered.
    let table = "id,size\na,4\na,4\na,4\nc,8\nb,3\nz,99\nd,8\na,4\nf,4\nf,4\ne,4\n";
    let mut options = ReadOptions::default();
    options.columns.date = Some("none".into());
    let trace = read(&[Source::bytes("t.csv", table)], &options)
        .unwrap()
        .trace;
    let evicted = |history: &str| {
        let policy = format!("lfu:history={history}").parse().unwrap();
        let replay = Replay::with_capacity(&trace, &policy, Capacity::Bytes(8), 0).unwrap();
        let evictions = replay.evictions().into_iter();
        String::from_iter(evictions.filter_map(|eviction| trace.name(eviction.item)))
    };
    assert_eq!(
        ["full", "1.875x", "1.75x"].map(evicted),
        ["acbdf", "acbdf", "acbda"]
    );
}

#[test]
fn it_is_spelt_as_a_multiple() {
    let in_full = |typed: &str| typed.parse::<PolicySpec>().map(|spec| spec.in_full());
    assert_eq!(in_full("lfu:history=0x").unwrap(), "lfu:history=resident");
    assert_eq!(in_full("lfu:history=1.5x").unwrap(), "lfu:history=1.5x");
    for wrong in ["2", "-1x", "x", "infx", "NaNx", "200%"] {
        assert!(in_full(&format!("lfu:history={wrong}")).is_err(), "{wrong}");
    }
    assert!(in_full("lirs:rules=libcachesim:history=1x").is_err());
}
