//! The crate through its public interface.
#![allow(clippy::unwrap_used)]

use std::f64::consts::E;

use needodds_packing::{
    Advice, BinPacker, Fraction, Generator, Items, Knapsack, PackingError, fewest_bins,
};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Sizes in the tests are whole numbers of this, so that they can be checked exactly.
const BIN: u64 = 600_000;

fn parsed(sizes: &str) -> Result<Items, PackingError> {
    let mut items = Items::default();
    sizes
        .split_whitespace()
        .try_for_each(|size| items.push(size.parse()?))?;
    Ok(items)
}

fn items(sizes: &[u64]) -> Items {
    parsed(
        &sizes
            .iter()
            .map(|size| format!("{size}/{BIN} "))
            .collect::<String>(),
    )
    .unwrap()
}

fn robust(share: f64, bits: u32, trust: f64) -> BinPacker {
    BinPacker::RobustReserveCritical { share, bits, trust }
}

/// Each algorithm with right advice, and the robust one with wrong advice too.
fn packers(right: Advice) -> Vec<BinPacker> {
    let mut all = vec![
        BinPacker::NextFit,
        BinPacker::FirstFit,
        BinPacker::BestFit,
        BinPacker::ReserveCritical(right.critical),
    ];
    all.extend([4, 8, 12].map(|bits| robust(right.share, bits, 1.0)));
    for trust in [0.0, 0.2, 0.5, 0.8, 1.0] {
        all.extend([right.share, 0.0, 0.4, 1.0].map(|share| robust(share, 24, trust)));
    }
    all
}

#[test]
fn sizes_are_exact() {
    let bins = |sizes: &str, packer: BinPacker| packer.pack(&parsed(sizes).unwrap()).unwrap().bins;
    for full in [
        &"0.1 ".repeat(10),
        "1/3 1/3 1/3",
        "2/3 1/3",
        "0.1 0.2 7e-1",
        "1/7 6/7",
        "30% .70",
    ] {
        assert_eq!(
            [full, &format!("{full} 1e-30")].map(|sizes| bins(sizes, BinPacker::FirstFit)),
            [1, 2],
            "{full}"
        );
    }
    // 1/3 is tiny, and so fits a spare third; 1/2 is small; 2/3 is critical.
    assert_eq!(
        Advice::of(&parsed("1/3 1/2 2/3 0.500000000000000000001 0.666666666666666666667").unwrap())
            .critical,
        2
    );
    assert_eq!(
        ["2/3 1/3", "2/3 0.33333333333333333334"]
            .map(|sizes| bins(sizes, BinPacker::ReserveCritical(1))),
        [1, 2]
    );
    assert_eq!(
        "45".parse::<Fraction>()
            .unwrap()
            .of("1.5e2".parse().unwrap()),
        "0.3".parse()
    );
}

#[test]
fn what_is_no_size_or_advice_is_refused() {
    for text in [
        "0", "-0.5", "0/3", "1/0", "nan", "inf", "1/2/3", ".", "0x1", "1e999", "0.5.1",
    ] {
        assert_eq!(parsed(text), Err(PackingError::NotASize(text.to_owned())));
    }
    assert_eq!(parsed("0.5 1.25"), Err(PackingError::TooLarge(1.25)));
    assert_eq!(
        (parsed("1e-40"), parsed("1e-30 1/999983 1/999979")),
        (Err(PackingError::TooFine), Err(PackingError::TooFine))
    );
    let one = parsed("1").unwrap();
    for packer in [
        robust(1.1, 8, 1.0),
        robust(0.5, 0, 1.0),
        robust(0.5, 8, -0.1),
        robust(0.5, 8, f64::NAN),
    ] {
        assert!(packer.pack(&one).is_err());
    }
    for prediction in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(Knapsack::RobustThreshold(prediction).fill(&one).is_err());
    }
    assert_eq!(
        (
            BinPacker::FirstFit.pack(&Items::default()).unwrap().bins,
            fewest_bins(&Items::default()).optimum()
        ),
        (0, Some(0))
    );
}

#[test]
fn reservations_by_hand() {
    let items = parsed("0.2 0.2 0.4 0.6 0.9 0.1 0.4 0.6 0.3").unwrap();
    let right = Advice::of(&items);
    assert_eq!((right.critical, right.share), (2, 2.0 / 3.0));
    let bins = |packer: BinPacker| packer.pack(&items).unwrap().bin_of;
    assert_eq!(
        bins(BinPacker::ReserveCritical(2)),
        [0, 1, 2, 0, 3, 0, 2, 1, 4]
    );
    // The second item finds the share at 1, and opens a tiny bin. The last fits a spare third.
    assert_eq!(
        bins(robust(right.share, 8, 1.0)),
        [0, 1, 2, 0, 3, 0, 2, 4, 4]
    );
    assert_eq!(
        bins(robust(right.share, 8, 0.0)),
        [0, 0, 1, 2, 3, 2, 1, 4, 4]
    );
    assert_eq!(
        bins(BinPacker::ReserveCritical(usize::MAX)),
        [0, 1, 2, 0, 3, 0, 2, 1, 4]
    );
}

/// Full bins cut into pieces, so that their number is the optimum. They come shuffled, rising or falling.
fn cut_bins(seed: u64, bins: usize) -> Vec<u64> {
    let (mut rng, mut sizes) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
    // A few kinds of piece, at or just beside a fraction where the classes and the fits change.
    let piece = |rng: &mut ChaCha8Rng| match rng.random_range(0..4) {
        0 => rng.random_range(BIN / 50..BIN),
        _ => {
            [
                BIN / 2,
                BIN / 3,
                BIN / 6,
                BIN / 4,
                BIN / 9,
                BIN / 7,
                2 * BIN / 3,
                BIN / 12,
            ][rng.random_range(0..8)]
                + rng.random_range(0..3)
                - 1
        }
    };
    let kinds: Vec<u64> = (0..rng.random_range(1..6))
        .map(|_| piece(&mut rng))
        .collect();
    for _ in 0..bins {
        let mut room = BIN;
        while room > 0 {
            let size = room.min(if seed.is_multiple_of(5) {
                piece(&mut rng)
            } else {
                kinds[rng.random_range(0..kinds.len())]
            });
            sizes.push(size);
            room -= size;
        }
    }
    match seed % 3 {
        0 => sizes.shuffle(&mut rng),
        1 => sizes.sort_unstable(),
        _ => sizes.sort_unstable_by(|a, b| b.cmp(a)),
    }
    sizes
}

#[test]
fn first_and_best_fit_choose_as_a_scan_would() {
    for seed in 0..60 {
        let sizes = cut_bins(seed, 40);
        for packer in [BinPacker::FirstFit, BinPacker::BestFit] {
            let mut rooms: Vec<u64> = Vec::new();
            let place = |&size: &u64| {
                let fitting = (0..rooms.len()).filter(|&bin| rooms[bin] >= size);
                let bin = fitting
                    .min_by_key(|&bin| {
                        if packer == BinPacker::BestFit {
                            rooms[bin]
                        } else {
                            0
                        }
                    })
                    .unwrap_or(rooms.len());
                rooms.resize(rooms.len().max(bin + 1), BIN);
                rooms[bin] -= size;
                bin
            };
            assert_eq!(
                packer.pack(&items(&sizes)).unwrap().bin_of,
                sizes.iter().map(place).collect::<Vec<_>>()
            );
        }
    }
}

/// For a small item without a partner, and a critical and a tiny bin that are not yet full.
const SPARE_BINS: f64 = 3.0;

#[test]
fn every_packing_is_valid_and_within_its_bound() {
    for seed in 0..300 {
        let sizes = cut_bins(seed, 300);
        let (items, mut levels) = (items(&sizes), Vec::new());
        let right = Advice::of(&items);
        assert_eq!(fewest_bins(&items).at_least, 300);
        for packer in packers(right) {
            let packing = packer.pack(&items).unwrap();
            levels.splice(.., vec![0; packing.bins]);
            packing
                .bin_of
                .iter()
                .zip(&sizes)
                .for_each(|(&bin, size)| levels[bin] += size);
            assert!(
                packing.bin_of.len() == sizes.len()
                    && levels.iter().all(|level| (1..=BIN).contains(level)),
                "{packer:?}"
            );
            let bound = packer.guarantee(right).unwrap() * 300.0 + SPARE_BINS;
            assert!(
                packing.bins as f64 <= bound,
                "{packer:?}, seed {seed}: {} over {bound}",
                packing.bins
            );
        }
    }
}

fn generated(name: &str, count: usize) -> Items {
    Generator::ALL
        .iter()
        .find(|generator| generator.name == name)
        .unwrap()
        .items(count, 1)
}

#[test]
fn the_hard_inputs_are_hard_but_within_the_bounds() {
    for generator in Generator::ALL {
        let items = generator.items(3600, 1);
        let (right, fewest) = (Advice::of(&items), fewest_bins(&items).at_least as f64);
        for packer in packers(right) {
            let bins = packer.pack(&items).unwrap().bins as f64;
            assert!(
                bins <= packer.guarantee(right).unwrap() * fewest + SPARE_BINS,
                "{packer:?} on {}: {bins} for {fewest}",
                generator.name
            );
        }
    }
    for (name, packer, bins, optimum) in [
        ("first-fit-trap", BinPacker::FirstFit, 2000, 1200),
        ("next-fit-trap", BinPacker::NextFit, 1800, 901),
        ("late-critical", BinPacker::BestFit, 1800, 1200),
        ("sixths", BinPacker::ReserveCritical(3600), 3600, 720),
    ] {
        let items = generated(name, 3600);
        assert_eq!(
            (
                packer.pack(&items).unwrap().bins,
                fewest_bins(&items).optimum()
            ),
            (bins, Some(optimum)),
            "{name}"
        );
    }
}

#[test]
fn thresholds_accept_what_a_sort_would() {
    for seed in 0..200 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let sizes: Vec<u64> = (0..150)
            .map(|_| 1 + (rng.random::<f64>().powi(3) * 60_000.0) as u64)
            .collect();
        let a = rng.random_range(0.001..0.05);
        let adaptive = |i: f64| a * E / (a * E * (i - 1.0) + 1.0);
        let cases: [(_, &dyn Fn(f64) -> f64); 3] = [
            (Knapsack::AdaptiveThreshold(a), &adaptive),
            (Knapsack::RobustThreshold(a), &|i| (a / (2.0 * i)).sqrt()),
            (Knapsack::Greedy, &|_| 1.0),
        ];
        for (knapsack, threshold) in cases {
            let mut accepted: Vec<usize> = Vec::new();
            for at in 0..sizes.len() {
                let mut with: Vec<u64> =
                    accepted.iter().chain([&at]).map(|&at| sizes[at]).collect();
                with.sort_unstable_by(|a, b| b.cmp(a));
                if with.iter().sum::<u64>() <= BIN
                    && with
                        .iter()
                        .zip(1..)
                        .all(|(&size, i)| size as f64 / BIN as f64 <= threshold(f64::from(i)))
                {
                    accepted.push(at);
                }
            }
            assert_eq!(
                knapsack.fill(&items(&sizes)).unwrap().accepted,
                accepted,
                "{knapsack:?}"
            );
        }
    }
    let optimum = Knapsack::Optimum
        .fill(&parsed("0.6 0.1 0.5 0.2 0.2").unwrap())
        .unwrap();
    assert_eq!(
        (optimum.accepted, optimum.mean_size),
        (vec![1, 2, 3, 4], 0.25)
    );
}

/// For the additive constant, which is small beside optima of a few hundred items or more.
const SPARE_ITEMS: f64 = 2.0;

#[test]
fn the_thresholds_keep_to_their_ratios_and_the_hard_inputs_come_close() {
    let random = (0..30).map(|seed| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut sizes: Vec<u64> = (0..4000)
            .map(|_| 1 + (rng.random::<f64>().powi(1 + seed as i32 % 3) * 9000.0) as u64)
            .collect();
        sizes[..2000 * (seed as usize % 3)].sort_unstable_by(|a, b| b.cmp(a));
        items(&sizes)
    });
    let inputs: Vec<Items> = random
        .chain(["uniform", "equal", "falling"].map(|name| generated(name, 20_000)))
        .collect();
    for r in [0.1, 0.3, 0.7, 1.0, 1.3, 2.0, 2.7, 5.0] {
        for form in [Knapsack::AdaptiveThreshold, Knapsack::RobustThreshold] {
            let mut least_lead = f64::INFINITY;
            for items in &inputs {
                let optimum = Knapsack::Optimum.fill(items).unwrap();
                let (knapsack, best) = (form(optimum.mean_size / r), optimum.accepted.len() as f64);
                let (accepted, ratio) = (
                    knapsack.fill(items).unwrap().accepted.len() as f64,
                    knapsack.guarantee(optimum.mean_size).unwrap(),
                );
                assert!(
                    accepted >= ratio * best - SPARE_ITEMS,
                    "{knapsack:?}, r {r}: {accepted} of {best}"
                );
                least_lead = least_lead.min(accepted / best - ratio);
            }
            assert!(r < 1.0 || least_lead < 0.01, "r {r}: {least_lead}");
        }
    }
}
