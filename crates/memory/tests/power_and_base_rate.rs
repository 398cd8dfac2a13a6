//! The power that any model takes, and our own model against its formula.
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

use needodds_memory::{ModelSpec, models};

fn spec(typed: &str) -> ModelSpec {
    typed.parse().unwrap()
}

fn odds(typed: &str, ages: &[f64], window: f64) -> f64 {
    spec(typed).predictor().odds_at(ages, window).unwrap()
}

#[test]
fn a_power_raises_the_strength_of_any_model_and_not_its_scale() {
    for name in models().iter().map(|info| info.name) {
        let ages = [40.0, 9.0, 2.0];
        let strength = odds(&format!("{name}:scale=1"), &ages, 50.0);
        let raised = odds(&format!("{name}:power=2:scale=3"), &ages, 50.0);
        assert!((raised / (3.0 * strength * strength) - 1.0).abs() < 1e-12);
    }
}

#[test]
fn a_power_is_fitted_and_printed_only_on_request() {
    let names = |typed| Vec::from_iter(spec(typed).free().iter().map(|param| param.name));
    assert_eq!(names("actr"), ["scale", "d"]);
    assert_eq!(names("actr:power=2"), ["scale", "d"]);
    assert_eq!(names("actr:power=free:d=0.5"), ["scale", "power"]);
    assert_eq!(spec("actr").in_full(), "actr:scale=0.04:d=0.792");
    let fitted = spec("actr:power=free").with(&[0.1, 0.2, 1.5]).to_string();
    assert_eq!(fitted, "actr:scale=0.1:d=0.2:power=1.5");
    assert!(spec(&fitted).free().is_empty());
    for (typed, cause) in [
        ("actr:power=0", "`free` or"),
        ("actr:power=1:power=2", "twice"),
    ] {
        let error = typed.parse::<ModelSpec>().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn base_rate_follows_its_formula() {
    // Two of the last three days, the repeat not counting: ½ × 1.5 ÷ 4 + ½ × (4/3) ÷ (11/6).
    let p = 3.0 / 16.0 + 4.0 / 11.0;
    let found = odds("base-rate:w=0.5:d=1:discount=0.5", &[3.0, 1.0, 1.0], 3.0);
    assert!((found - p / (1.0 - p)).abs() < 1e-12);

    for d in [0.0, 0.4, 1.0, 2.5] {
        let all: f64 = (1..=5000).map(|age| f64::from(age).powf(-d)).sum();
        let p = 0.7 * 1.7 / 5001.0 + 0.3 * (4000_f64.powf(-d) + 7_f64.powf(-d)) / all;
        let found = odds(&format!("base-rate:d={d}"), &[4000.0, 7.0], 5000.0);
        assert!((found * (1.0 - p) / p - 1.0).abs() < 1e-5, "{d}");
    }
}
