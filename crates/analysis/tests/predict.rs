//! Predictions for items and for uses.
#![allow(clippy::unwrap_used)]

use needodds_analysis::predict::{Source, items, uses};
use needodds_analysis::quietly;
use needodds_analysis::stats::log_loss;
use needodds_corpus::{Tokenizer, Trace, simulated_environment};
use proptest::prelude::*;

fn dated<T: ToString>(days: impl IntoIterator<Item = impl IntoIterator<Item = T>>) -> Trace {
    Trace::from_days(Default::default(), days).unwrap()
}

#[test]
fn hand_worked_base_levels() {
    let actr = |window| Source::Model("actr:scale=1:d=1".parse().unwrap(), window);
    let trace = dated(["aab", "", "a", "", "ac"].map(str::chars));
    let all = [None, None, None, Some(1.0), Some(0.25 + 0.25 + 0.5), None];
    assert_eq!(uses(&trace, &actr(None), &quietly).unwrap(), all);
    assert_eq!(
        uses(&trace, &actr(Some(3)), &quietly).unwrap()[4],
        Some(0.5)
    );
    assert_eq!(
        items(&trace, &actr(Some(3)), &quietly).unwrap(),
        [Some(1.0 / 3.0 + 1.0), None, Some(1.0)]
    );
    let undated = Trace::from_items("abaa".chars()).unwrap();
    assert_eq!(
        uses(&undated, &actr(None), &quietly).unwrap(),
        [None, None, Some(0.5), Some(1.0 / 3.0 + 1.0)]
    );
}

#[test]
fn the_days_before_a_corpus_are_not_empty_days_to_any_model() {
    let trace = dated(["ab", "a", "", "ab", "a", "a"].map(str::chars));
    for model in needodds_memory::models() {
        let with = |window| Source::Model(model.name.parse().unwrap(), window);
        let all = [items, uses].map(|table| table(&trace, &with(None), &quietly).unwrap());
        for window in [7, 100, 100_000_000] {
            let found =
                [items, uses].map(|table| table(&trace, &with(Some(window)), &quietly).unwrap());
            assert_eq!(found, all, "{}", model.name);
        }
        // A short window is the whole past until the corpus outgrows it.
        assert_eq!(
            uses(&trace, &with(Some(4)), &quietly).unwrap()[..5],
            all[1][..5]
        );
    }
    // Five of six days, and two: n ÷ (T + 1).
    let shares = items(
        &trace,
        &Source::Model("past-frequency".parse().unwrap(), Some(100)),
        &quietly,
    )
    .unwrap();
    for (odds, expected) in shares.into_iter().zip([5.0 / 2.0, 2.0 / 5.0]) {
        assert!((odds.unwrap() - expected).abs() < 1e-12);
    }
}

#[test]
fn need_odds_foresees_a_day_far_better_than_a_constant() {
    let trace = simulated_environment(1, &Tokenizer::default()).unwrap();
    let day = |day: usize| trace.requests()[trace.calendar().unwrap().events(day)].to_vec();
    let (mut learned, mut constant, mut expected, mut found) = (0.0, 0.0, 0.0, 0.0);
    for target in [400, 500, 600, 700] {
        let odds = items(&dated((0..target).map(day)), &Source::NeedOdds, &quietly).unwrap();
        let needed = |item: usize| f64::from(day(target).contains(&(item as u32)));
        let (cases, hits) = (odds.len() as f64, (0..odds.len()).map(needed).sum::<f64>());
        for (item, odds) in odds.iter().map(|odds| odds.unwrap()).enumerate() {
            learned += log_loss(odds.ln(), 1.0, needed(item));
            expected += odds / (1.0 + odds);
        }
        (constant, found) = (
            constant + log_loss((hits / (cases - hits)).ln(), cases, hits),
            found + hits,
        );
    }
    assert!(
        learned < 0.9 * constant && (0.7..1.4).contains(&(expected / found)),
        "{learned} {constant} {expected} {found}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_row_depends_on_later_events(
        days in prop::collection::vec(prop::collection::vec(0..9_u8, 1..12), 2..25),
        cut in 0.1..0.9_f64,
        is_dated: bool,
    ) {
        // The cut may fall within a day.
        let mut left = 1 + (cut * days.concat().len() as f64) as usize;
        let before = |day: &Vec<u8>| {
            let kept = day.len().min(left);
            left -= kept;
            day[..kept].to_vec()
        };
        let [whole, start] = [days.clone(), days.iter().map(before).collect()].map(|days: Vec<Vec<u8>>| match is_dated {
            true => dated(days),
            false => Trace::from_items(days.concat()).unwrap(),
        });
        let models = needodds_memory::models().iter().map(|model| model.name.parse().unwrap());
        let models = models.flat_map(|model: needodds_memory::ModelSpec| [None, Some(5)].map(|window| Source::Model(model.clone(), window)));
        for source in models.chain([Source::NeedOdds]) {
            let [whole, start] = [&whole, &start].map(|trace| uses(trace, &source, &quietly).unwrap());
            prop_assert_eq!(&whole[..start.len()], start);
        }
    }
}
