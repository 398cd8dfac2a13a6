//! What a cache does in place of summing a very long history.
#![allow(clippy::unwrap_used)]

use needodds_memory::engine::{Memory, Settings};
use needodds_memory::models::pavlik::Pavlik;
use needodds_memory::models::ppe::Ppe;
use needodds_memory::{ModelInfo, models};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// After each of many uses, calls `check` with their number, the exact strength at some later time, and the cache's model.
fn follow<M: Memory>(typed: &str, check: impl Fn(usize, f64, f64, &mut (M, M::History)) -> bool) {
    let (_, settings) = Settings::parse(typed, "model", models(), |info: &ModelInfo| {
        (info.name, info.params)
    })
    .unwrap();
    for longest_lag in [3.0, 12.0_f64] {
        let mut both = [M::new(&settings), M::for_a_cache(&settings)]
            .map(|model| (model, M::History::default()));
        let (mut rng, mut time) = (ChaCha8Rng::seed_from_u64(1), 0.0);
        for uses in 1..3000 {
            both.iter_mut()
                .for_each(|(model, history)| model.record(history, time));
            let later = time + rng.random_range(0.0..20.0_f64).exp2().floor();
            assert!(
                check(
                    uses,
                    later,
                    both[0].0.strength(&both[0].1, later),
                    &mut both[1]
                ),
                "{typed}, use {uses}"
            );
            time += rng.random_range(0.0..longest_lag).exp2().floor();
        }
    }
}

#[test]
fn pavlik_is_exact_for_128_uses_and_then_within_a_thousandth() {
    for typed in ["pavlik", "pavlik:a=0.177:c=0.217", "pavlik:a=0.1:c=4"] {
        follow::<Pavlik>(typed, |uses, now, exact, (model, history)| {
            (model.strength(history, now) / exact - 1.0).abs()
                <= if uses <= 128 { 0.0 } else { 1e-3 }
        });
    }
}

#[test]
fn ppe_lies_within_its_bracket() {
    for typed in [
        "ppe:x=0",
        "ppe:x=0.6",
        "ppe:x=1",
        "ppe:x=2:b=2",
        "ppe",
        "ppe:x=30",
    ] {
        follow::<Ppe>(typed, |_, now, exact, (model, history)| {
            let bracket = model.bracket(history, now);
            bracket.low <= exact
                && exact <= bracket.high
                && (typed == "ppe:x=30" || bracket.high < 1.1 * bracket.low)
        });
    }
}
