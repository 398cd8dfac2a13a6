//! The models as predictors of need.

use std::collections::HashMap;
use std::f64::consts::E;

use needodds_policy::{ModelSpec, models, retrieve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Exp, Gamma, Poisson};

use crate::direct;

fn odds(model: &str, ages: &[u32], window: u32) -> f64 {
    model
        .parse::<ModelSpec>()
        .unwrap()
        .predictor()
        .odds(ages, window)
        .unwrap()
}

#[test]
fn hand_worked_odds() {
    // With one time constant all of MCM's traces act as one, which a use tops up to 1.
    let q = 0.5 / E;
    let cases: [(&str, &[u32], f64); 11] = [
        ("constant:scale=0.3", &[9, 4], 0.3),
        ("frequency:scale=3:c=2", &[9, 4], 12.0),
        ("recency:scale=3:d=0.5", &[9, 4], 1.5),
        ("gpe:scale=3:c=2:d=0.5", &[9, 4], 3.0 * 4.0 / 2.0),
        ("actr:scale=6:d=0.5", &[9, 4], 6.0 / 3.0 + 6.0 / 2.0),
        // Lag 4, so the second decay is max(0.5, 4 × 4^−0.5) = 2.
        ("as91:scale=1:d1=0.5:b=4", &[9, 5], 1.0 / 3.0 + 1.0 / 25.0),
        // The first trace is 4^−0.5 at the second use, whose decay is 0.5 + 3 × 0.5.
        ("pavlik:scale=1:a=0.5:c=3", &[9, 5], 1.0 / 3.0 + 1.0 / 25.0),
        // T = 3 ÷ (1/4 + 1/4 + 1/4), and both lags are 0, so d = 0.5 + 1.5 ÷ ln e.
        ("ppe:scale=1:x=1:c=2:b=0.5:m=1.5", &[4, 4, 4], 9.0 / 16.0),
        ("ppe:scale=1:b=0.5", &[4], 0.5),
        ("mcm:scale=1:mu=4:nu=1:omega=0.5", &[9, 4], q / (1.0 - q)),
        // T = 1 + 3 ÷ (1/4 + 1/2 + 1/4) = 4 and M = (3 + 5) ÷ 2 = 4.
        ("ampe:scale=8:b=2:tp=4:gp=5", &[4, 2], 8.0 * 2.0 / 4.0 / 2.0),
    ];
    for (model, ages, expected) in cases {
        let found = odds(model, ages, 100);
        assert!(
            (found - expected).abs() < 1e-12,
            "{model}: {found} against {expected}"
        );
    }
}

/// Worked out in Python from the published formulas and values.
#[test]
fn odds_at_the_default_parameters() {
    for (model, expected) in [
        ("gpe", 0.02389538691),
        ("actr", 0.03095690392),
        ("as91", 0.01865784985),
        ("pavlik", 0.03460314588),
        ("ppe", 0.02094391083),
        ("mcm", 0.02344300849),
        ("ampe", 0.02195000567),
    ] {
        let found = odds(model, &[40, 12, 10, 3], 100);
        assert!((found / expected - 1.0).abs() < 1e-8, "{model}: {found}");
    }
}

fn history(rng: &mut ChaCha8Rng) -> Vec<u32> {
    let mut ages: Vec<u32> = (0..rng.random_range(1..30))
        .map(|_| rng.random_range(0.0..8.0_f64).exp2() as u32)
        .collect();
    ages.sort_by(|a, b| b.cmp(a));
    ages
}

#[test]
fn predictors_follow_the_plain_formulas() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for name in direct::memory::MODELS {
        let free = name.parse::<ModelSpec>().unwrap().free();
        let number = |key: &str| free.iter().find(|param| param.name == key).unwrap().default;
        let plain = direct::memory::strength(name, &number);
        for _ in 0..100 {
            let ages = history(&mut rng);
            let expected = number("scale")
                * plain(&ages.iter().map(|&age| f64::from(age)).collect::<Vec<_>>());
            assert!(
                (odds(name, &ages, 256) / expected - 1.0).abs() < 1e-12,
                "{name} {ages:?}"
            );
        }
    }
}

#[test]
fn odds_are_finite_at_the_corners_of_every_range() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for name in models()
        .iter()
        .map(|info| info.name)
        .chain(["anderson-milson:law=power"])
    {
        let model: ModelSpec = name.parse().unwrap();
        for _ in 0..200 {
            let values: Vec<f64> = model
                .free()
                .iter()
                .map(|param| [param.low, param.default, param.high][rng.random_range(0..3)])
                .collect();
            let mut ages = history(&mut rng);
            ages.extend(vec![1; [0, 500][rng.random_range(0..2)]]);
            // Through its text, which must read back.
            let odds = odds(&model.with(&values).to_string(), &ages, 256);
            assert!(odds.is_finite() && odds >= 0.0, "{name} {values:?}: {odds}");
        }
    }
}

#[test]
fn an_impossible_history_has_no_odds() {
    let predictor = "actr".parse::<ModelSpec>().unwrap().predictor();
    for ages in [&[][..], &[0], &[11], &[1, 2]] {
        assert_eq!(predictor.odds(ages, 10), None);
    }
}

#[test]
fn without_decay_anderson_milson_is_gamma_poisson() {
    for (uses, window) in [(1, 10), (3, 100), (20, 100), (300, 100)] {
        let ages: Vec<u32> = (0..uses).map(|n| window - n * window / uses).collect();
        let found = odds(
            "anderson-milson:shape=0.5:spread=0.25:decay=1e-6",
            &ages,
            window,
        );
        let expected = (0.5 + f64::from(uses)) / (4.0 + f64::from(window));
        assert!(
            (found / expected - 1.0).abs() < 0.02,
            "{uses} uses: {found} against {expected}"
        );
    }
}

/// Simulates the generative story, and averages the true rate over items with like histories.
#[test]
fn anderson_milson_gives_the_mean_rate_of_simulated_items() {
    const WINDOW: u32 = 40;
    for (law, decay) in [("exponential", 0.2), ("power", 0.8)] {
        let model =
            format!("anderson-milson:shape=0.5:spread=0.4:decay={decay}:revival=0.03:law={law}");
        let predictor = model.parse::<ModelSpec>().unwrap().predictor();
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        let mut known: HashMap<Vec<u32>, f64> = HashMap::new();
        let mut groups: HashMap<(u32, u32), [f64; 4]> = HashMap::new();
        for _ in 0..200_000 {
            let pi = Gamma::new(0.5, 0.4).unwrap().sample(&mut rng);
            let d = Exp::new(1.0 / decay).unwrap().sample(&mut rng);
            let rate = |u: f64| {
                pi * if law == "power" {
                    (u + 1.0).powf(-d)
                } else {
                    (-d * u).exp()
                }
            };
            let mut u = Exp::new(0.03_f64).unwrap().sample(&mut rng).floor();
            let mut ages = Vec::new();
            for age in (1..=WINDOW).rev() {
                let uses = Poisson::new(rate(u)).map_or(0.0, |poisson| poisson.sample(&mut rng));
                ages.extend(vec![age; uses as usize]);
                u = if rng.random::<f64>() < (-0.03_f64).exp() {
                    u + 1.0
                } else {
                    0.0
                };
            }
            let Some(last) = ages.last() else { continue };
            let group = groups
                .entry((ages.len().ilog2(), last.ilog2() / 2))
                .or_default();
            let predicted = *known
                .entry(ages)
                .or_insert_with_key(|ages| predictor.odds(ages, WINDOW).unwrap());
            for (sum, term) in
                group
                    .iter_mut()
                    .zip([1.0, rate(u), predicted, (rate(u) - predicted).powi(2)])
            {
                *sum += term;
            }
        }
        groups.retain(|_, group| group[0] >= 500.0);
        assert!(groups.len() >= 10);
        for (key, [_, actual, predicted, squares]) in groups {
            // 5% for the grid and the age classes, and three standard errors for the sample.
            let allowed = 0.05 * actual + 3.0 * squares.sqrt();
            println!(
                "{law} {key:?} {:.3} ±{:.3}",
                predicted / actual,
                squares.sqrt() / actual
            );
            assert!(
                (predicted - actual).abs() < allowed,
                "{law} {key:?}: {predicted} against {actual}"
            );
        }
    }
}

#[test]
fn retrieval_goes_by_need_and_stops_when_the_gain_no_longer_pays() {
    // Probabilities 0.2, 0.75, 0, 0.5 and 0.1.
    let odds = [0.25, 3.0, 0.0, 1.0, 1.0 / 9.0];
    assert_eq!(retrieve(&odds, 10.0, 2.0), [1, 3, 0]);
    assert_eq!(retrieve(&odds, 10.0, 6.0), [1]);
    assert_eq!(retrieve(&odds, 1.0, 0.0), [1, 3, 0, 4, 2]);
}

#[test]
fn a_batch_gives_each_history_its_own_odds() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // Enough of one shape for Anderson & Milson's gaps to be tabulated, and a burst among them.
    let mut histories: Vec<Vec<u32>> = (0..300)
        .map(|_| {
            [101..=300, 11..=100, 1..=10]
                .map(|ages| rng.random_range(ages))
                .to_vec()
        })
        .collect();
    histories.extend((0..50).map(|age| [vec![200 + age; 400], vec![1 + age]].concat()));
    let real = |ages: &Vec<u32>| ages.iter().copied().map(f64::from).collect();
    let histories: Vec<Vec<f64>> = histories.iter().map(real).collect();
    let histories: Vec<&[f64]> = histories.iter().map(Vec::as_slice).collect();
    for model in models() {
        let predictor = model.name.parse::<ModelSpec>().unwrap().predictor();
        let together = predictor.odds_of_each(&histories, 300.0).unwrap();
        for (ages, together) in histories.iter().zip(together) {
            let alone = predictor.odds_at(ages, 300.0).unwrap();
            assert!(
                (together / alone - 1.0).abs() < 1e-9,
                "{}: {together} {alone}",
                model.name
            );
        }
        assert_eq!(predictor.odds_of_each(&[&[3.0], &[]], 300.0), None);
    }
}
