//! Ages that are not whole numbers, and models of the user's own.
#![allow(clippy::unwrap_used)]

use needodds_memory::{CustomModel, FreeParam, ModelSpec, models};
use proptest::prelude::*;

fn odds(model: &str, ages: &[f64]) -> Option<f64> {
    model
        .parse::<ModelSpec>()
        .unwrap()
        .predictor()
        .odds_at(ages, 100.0)
}

#[test]
fn hand_worked_fractions() {
    // The second use comes a quarter of a unit after the first.
    let pavlik = 0.5_f64.powf(-0.5) + 0.25_f64.powf(-(0.5 + 0.25 * 2.0));
    let q = 0.5 * (-0.25_f64 / 4.0).exp();
    for (model, expected) in [
        ("actr:scale=1:d=1", 2.0 + 4.0),
        ("as91:scale=1:d1=0.5:b=1", 2.0_f64.sqrt() + 16.0),
        ("gpe:scale=1:c=1:d=0.5", 2.0 * 2.0),
        ("pavlik:scale=1:a=0.5:c=0.25", pavlik),
        ("mcm:scale=1:mu=4:nu=1:omega=0.5", q / (1.0 - q)),
    ] {
        let found = odds(model, &[0.5, 0.25]).unwrap();
        assert!((found / expected - 1.0).abs() < 1e-12, "{model}: {found}");
    }
}

#[test]
fn a_gap_of_minutes_is_not_a_gap_of_a_day() {
    for model in ["as91", "actr", "pavlik", "ppe", "mcm", "ampe"] {
        let [minutes, hours, day] =
            [0.002, 0.25, 1.0].map(|gap| odds(model, &[7.0 + gap, 7.0]).unwrap());
        assert!(minutes != hours && hours != day, "{model}");
    }
    assert!(odds("as91", &[7.002, 7.0]) < odds("as91", &[8.0, 7.0]));
}

#[test]
fn impossible_ages_have_no_odds() {
    for ages in [
        &[][..],
        &[0.0],
        &[-1.0],
        &[1.0, 2.0],
        &[f64::NAN],
        &[3.0, f64::NAN, 1.0],
        &[101.0],
    ] {
        assert_eq!(odds("actr", ages), None, "{ages:?}");
    }
}

struct Powers(FreeParam);

impl CustomModel for Powers {
    fn name(&self) -> &str {
        "powers"
    }

    fn params(&self) -> Vec<FreeParam> {
        vec![self.0]
    }

    fn strengths(&self, values: &[f64], histories: &[&[f64]]) -> Vec<f64> {
        let sum = |ages: &&[f64]| ages.iter().map(|age| age.powf(-values[0])).sum();
        histories.iter().map(sum).collect()
    }
}

#[test]
fn a_custom_model_is_checked_and_takes_parameters() {
    let mine = ModelSpec::custom(Powers(FreeParam::new("d", 0.5, 0.0, 2.0))).unwrap();
    let given = mine.refined("powers:scale=3:d=1").unwrap();
    assert_eq!(
        given.predictor().odds_at(&[4.0, 0.5], 10.0),
        Some(3.0 * 2.25)
    );
    assert_eq!(mine.with(&[3.0, 1.0]).to_string(), given.to_string());
    assert!(mine.refined("powers:d=3").is_err());
    for param in [
        FreeParam::new("scale", 1.0, 0.0, 2.0),
        FreeParam::new("d", 3.0, 0.0, 2.0),
    ] {
        assert!(ModelSpec::custom(Powers(param)).is_err());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn odds_along_a_history_are_those_of_its_ages(mut times in prop::collection::vec(0.0..40.0_f64, 1..12), wait in 1.0..9.0_f64) {
        times.sort_by(f64::total_cmp);
        let now = times[times.len() - 1] + wait;
        let ages: Vec<f64> = times.iter().map(|time| now - time).collect();
        // A later use must make no difference.
        times.push(now);
        for model in models() {
            let predictor = model.name.parse::<ModelSpec>().unwrap().predictor();
            let (along, alone) = (predictor.odds_along(&times, &[now], &|| ()).unwrap()[0], predictor.odds_at(&ages, now).unwrap());
            prop_assert!((along / alone - 1.0).abs() < 1e-6, "{}: {along} {alone}", model.name);
        }
    }
}
