//! The crate through its public interface.
#![allow(clippy::unwrap_used)]

use needodds_forecast::{
    ForecastError, Forecaster, Method, Observations, Settings, Smcp, size_features,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

fn observations(rows: impl IntoIterator<Item = (f64, f64)>) -> Observations {
    let mut windows = Observations::new(vec!["load".to_owned()]);
    rows.into_iter()
        .for_each(|(load, ratio)| windows.push(&[load], ratio).unwrap());
    windows
}

/// x = 0.8 x + 0.02 u + N(0, `drift`²) and y = 0.5 + x + N(0, 0.02²), where u is the window's own
/// load or the last one's. Each row is the load, y and x.
fn planted(length: usize, drift: f64, lagged: bool) -> Vec<(f64, f64, f64)> {
    let (mut rng, mut state, mut last) = (ChaCha8Rng::seed_from_u64(5), 0.0, 0.0);
    let row = |_| {
        let load = rng.random_range(-2.0..2.0);
        let [w, v] = [0; 2].map(|_| rng.sample::<f64, _>(StandardNormal));
        state = 0.8 * state + 0.02 * if lagged { last } else { load } + drift * w;
        last = load;
        (load, 0.5 + state + 0.02 * v, state)
    };
    (0..length).map(row).collect()
}

fn seen(rows: &[(f64, f64, f64)]) -> Observations {
    observations(rows.iter().map(|row| (row.0, row.1)))
}

fn rms(errors: impl Iterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = errors.map(|error| error * error).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[test]
fn the_features_of_a_hand_worked_window() {
    assert_eq!(
        size_features(&[(7, 2), (8, 6), (7, 2), (9, 10)]),
        [5.0, 11.0, 0.75, 18.0]
    );
}

#[test]
fn the_papers_forecast_recovers_a_planted_state_and_lags_it_by_a_window() {
    let rows = planted(2000, 0.0, false);
    let model = Smcp::fit(&seen(&rows[..1000]), Settings::default(), 1).unwrap();
    let error = |alpha| {
        let forecasts = model
            .clone()
            .with_alpha(alpha)
            .unwrap()
            .forecast(&seen(&rows), 1000, 1)
            .unwrap();
        rms(forecasts
            .iter()
            .zip(&rows[999..])
            .map(|(forecast, last)| forecast.hit_ratio - 0.5 - last.2))
    };
    // The state's own deviation is 0.038, and a reset throws it away.
    assert!(
        error(0.0) < 0.004 && error(1.0) > 2.0 * error(0.0),
        "{} {}",
        error(0.0),
        error(1.0)
    );
}

#[test]
fn the_filtered_form_recovers_the_best_forecast_and_covers_95_percent() {
    let rows = planted(3000, 0.02, true);
    let model = Forecaster::fit(&seen(&rows[..1000]), Settings::default(), 1).unwrap();
    let forecasts = model
        .forecast(Method::Filtered, &seen(&rows), 1000, 1)
        .unwrap();
    // The scalar Kalman filter of the true system.
    let (mut mean, mut variance) = (0.0, 1.0);
    let best = rows.iter().map(|&(load, ratio, _)| {
        let gain = variance / (variance + 0.0004);
        mean = 0.8 * (mean + gain * (ratio - 0.5 - mean)) + 0.02 * load;
        variance = 0.64 * (1.0 - gain) * variance + 0.0004;
        0.5 + mean
    });
    let gap = rms(forecasts
        .iter()
        .zip(best.skip(999))
        .map(|(forecast, best)| forecast.hit_ratio - best));
    // A forecast's own error is 0.031.
    assert!(gap < 0.005, "{gap}");
    let intervals = forecasts.iter().map(|forecast| forecast.interval.unwrap());
    let covered = intervals
        .zip(&rows[1000..])
        .filter(|((low, high), row)| (low..=high).contains(&&row.1))
        .count();
    assert!((1860..=1940).contains(&covered), "{covered}");
}

#[test]
fn a_cycle_without_any_correlation_at_lag_1_is_found() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let ratios: Vec<f64> = (0..200)
        .map(|at| [0.2, 0.5, 0.8, 0.5][at % 4] + rng.random_range(-0.02..0.02))
        .collect();
    let windows = observations(ratios.iter().map(|&ratio| (0.0, ratio)));
    let model = Forecaster::fit(&windows.first(100), Settings::default(), 1).unwrap();
    let forecasts = model.forecast(Method::Filtered, &windows, 100, 1).unwrap();
    // The noise alone gives 0.012, and the mean 0.21.
    assert!(
        rms(forecasts
            .iter()
            .zip(&ratios[100..])
            .map(|(forecast, actual)| forecast.hit_ratio - actual))
            < 0.02
    );
}

#[test]
fn no_forecast_changes_when_later_data_does() {
    let mut rows = planted(130, 0.02, false);
    let model = Forecaster::fit(&seen(&rows[..60]), Settings::default(), 1).unwrap();
    let all = |rows: &[(f64, f64, f64)]| -> Vec<_> {
        Method::ALL
            .iter()
            .map(|&method| model.forecast(method, &seen(rows), 60, 1).unwrap())
            .collect()
    };
    let original = all(&rows);
    for changed in [129, 111, 110, 61, 60] {
        rows[changed] = (1e3, 0.0, 0.0);
        for (altered, cut) in [(all(&rows), false), (all(&rows[..changed]), true)] {
            for (original, altered) in original.iter().zip(&altered) {
                assert_eq!(
                    original[..=changed - 60],
                    altered[..=changed - 60],
                    "{changed} {cut}"
                );
            }
        }
        assert_ne!(original[0][changed - 59], all(&rows)[0][changed - 59]);
    }
}

#[test]
fn the_baselines_on_a_hand_worked_series() {
    // Each hit ratio is 1 less the one before, and a square of the window's load.
    let rows = |length| {
        (0..length)
            .map(|at: i32| [0.5, 0.75_f64.sqrt()][at as usize % 2])
            .map(|load: f64| (load, load * load))
    };
    let noisy = observations(
        rows(60)
            .zip(0..)
            .map(|((load, ratio), at)| (load, ratio + 1e-4 * f64::from(at * at % 7 - 2))),
    );
    let model = Forecaster::fit(&noisy, Settings::default(), 1).unwrap();
    let next = |method| {
        model
            .forecast(method, &observations(rows(3)), 3, 1)
            .unwrap()[0]
            .hit_ratio
    };
    for (method, expected) in [
        (Method::LastValue, 0.25),
        (Method::Regression, 0.25),
        (Method::Ar1, 0.75),
        (Method::Mean, 0.5),
    ] {
        assert!((next(method) - expected).abs() < 1e-4, "{method:?}");
    }
    let draws = model
        .forecast(Method::Random, &observations(rows(4000)), 1, 1)
        .unwrap();
    // A normal of deviation 0.25, held within two deviations.
    assert!((rms(draws.iter().map(|draw| draw.hit_ratio - 0.5)) - 0.24).abs() < 0.01);
}

#[test]
fn degenerate_windows_give_a_reason_or_finite_forecasts() {
    let fit = |windows: &Observations| Forecaster::fit(windows, Settings::default(), 1);
    let rows = planted(80, 0.02, false);
    assert_eq!(
        fit(&seen(&rows[..49])),
        Err(ForecastError::TooFewWindows {
            found: 49,
            needed: 50
        })
    );
    assert_eq!(
        fit(&observations(rows.iter().map(|row| (row.0, 0.1)))),
        Err(ForecastError::Constant(0.1))
    );
    assert_eq!(
        fit(&observations(
            rows.iter()
                .zip([0.2, 0.7].iter().cycle())
                .map(|(row, &ratio)| (row.0, ratio))
        ))
        .err(),
        Some(ForecastError::Singular)
    );
    let mut featureless = Observations::new(Vec::new());
    rows.iter()
        .for_each(|row| featureless.push(&[], row.1).unwrap());
    let late = |(at, row): (usize, &(f64, f64, f64))| (row.0, if at < 65 { 1.0 } else { row.1 });
    for windows in [
        featureless,
        observations(rows.iter().map(|row| (row.1, row.1))),
        observations(rows.iter().map(|row| (3.0, row.1))),
        observations(rows.iter().map(|row| (row.0 * 1e44, row.1))),
        observations(rows.iter().enumerate().map(late)),
    ] {
        let model = fit(&windows).unwrap();
        assert_eq!(
            Forecaster::from_json(&model.to_json().unwrap()).as_ref(),
            Ok(&model)
        );
        for &method in Method::ALL {
            let forecasts = model.forecast(method, &windows, 1, 1).unwrap();
            assert!(
                forecasts
                    .iter()
                    .all(|forecast| (0.0..=1.0).contains(&forecast.hit_ratio))
            );
        }
    }
    for (load, ratio) in [(f64::NAN, 0.5), (1e46, 0.5), (1.0, 1.1), (1.0, f64::NAN)] {
        assert!(observations([]).push(&[load], ratio).is_err());
    }
}

/// The fixture stands for what users have saved. Never write it again.
#[test]
fn a_model_of_format_1_gives_the_forecasts_that_it_gave() {
    let model = Forecaster::from_json(include_str!("model-1.json")).unwrap();
    let windows = observations([(0.5, 0.52), (-1.0, 0.47), (1.5, 0.55)]);
    let next = |method| model.forecast(method, &windows, 3, 1).unwrap()[0].hit_ratio;
    // Worked by hand from the file's numbers: the state runs 0.5, −0.75, then 1.125, or 0.625 if clipped.
    for (method, expected) in [
        (Method::Smcp, 0.6125),
        (Method::Tuned, 0.5625),
        (Method::Ar1, 0.525),
        (Method::Regression, 0.53),
    ] {
        assert!(
            (next(method) - expected).abs() < 1e-12,
            "{method:?}: {}",
            next(method)
        );
    }
}

#[test]
fn a_damaged_model_is_refused_with_the_cause() {
    let json = include_str!("model-1.json");
    for (from, to, cause) in [
        (
            "\"format_version\": 1",
            "\"format_version\": 2",
            "format version is 2",
        ),
        ("needodds-forecast", "other", "`kind`"),
        ("[\"load\"]", "[]", "do not match"),
        (
            "\"a\": [[0.5]]",
            "\"a\": [[0.5, 1]]",
            "`a` must have 1 row(s) of 1",
        ),
        ("\"q\": [[1]]", "\"q\": [[-1]]", "not a covariance"),
        ("\"segment\": 50", "\"segment\": 0", "at least 2"),
        ("\"r\": 1", "\"r\": null", "line"),
    ] {
        let error = Forecaster::from_json(&json.replacen(from, to, 1)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
