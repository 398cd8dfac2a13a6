use needodds_corpus::Trace;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::stats::{Estimate, probability};

const WINDOW: usize = 25;

/// Each day an item is used with the probability that `model` gives its own window.
fn planted(model: &str, items: u32, days: usize, seed: u64) -> Trace {
    let predictor = model.parse::<ModelSpec>().unwrap().predictor();
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut used_on = vec![Vec::new(); days];
    for item in 0..items {
        let mut ages: Vec<u32> = Vec::new();
        for day in &mut used_on {
            let odds = predictor.odds(&ages, WINDOW as u32).unwrap_or(0.05);
            if rng.random::<f64>() < odds / (1.0 + odds) {
                day.push(item);
                ages.push(0);
            }
            ages = ages
                .iter()
                .map(|age| age + 1)
                .filter(|&age| age <= WINDOW as u32)
                .collect();
        }
    }
    Trace::from_days(Default::default(), used_on).unwrap()
}

fn compared(trace: &Trace, model: &str) -> Comparison {
    let split = Split::new(Windows::new(trace, WINDOW).unwrap(), 0.8, 1).unwrap();
    compare(
        &split,
        &[model.parse::<ModelSpec>().unwrap()],
        100,
        COST,
        1,
        &crate::quietly,
    )
    .unwrap()
}

#[test]
fn planted_parameters_are_recovered() {
    // The model to fit, with any parameters that are held, and the values planted in the others.
    let plants: [(&str, &[f64], u32); 10] = [
        ("actr:power=free", &[0.15, 0.5, 0.6], 1500),
        ("base-rate:scale=1", &[0.5, 1.5, 0.4], 1500),
        ("gpe", &[0.2, 0.4, 0.9], 600),
        ("actr", &[0.1, 0.5], 600),
        ("as91", &[0.15, 0.4, 1.5], 1500),
        ("pavlik", &[0.2, 0.4, 0.8], 1500),
        ("ppe", &[0.3, 0.8, 0.5, 0.3, 1.2], 1500),
        ("mcm:nu=1.05:omega=0.5", &[0.8, 0.2, 1.0], 1500),
        ("ampe:tp=5", &[3.0, 8.0, 12.0], 1500),
        (
            "anderson-milson:scale=1:shape=1:spread=0.5",
            &[0.4, 0.06],
            500,
        ),
    ];
    for (model, values, items) in plants {
        let truth = model.parse::<ModelSpec>().unwrap().with(values).to_string();
        let comparison = compared(&planted(&truth, items, 150, 1), model);
        let fit = comparison.fits[0].1.as_ref().unwrap();
        assert_eq!(fit.estimates.len(), values.len());
        for ((name, inference), planted) in fit.estimates.iter().zip(values) {
            println!("{model} {name}: planted {planted}, {inference:?}");
            let Inference::Estimated(Estimate {
                value: Some(value),
                interval: Some((low, high)),
            }) = *inference
            else {
                panic!("{model} {name}: {inference:?}");
            };
            // Within about three standard errors, and those small enough for that to mean something.
            assert!(
                (value - planted).abs() < 0.8 * (high - low),
                "{model} {name}"
            );
            assert!(high - low < *planted, "{model} {name}");
        }
        assert_eq!(comparison.best().unwrap().0.to_string(), model);
    }
}

#[test]
fn later_days_never_change_the_estimates() {
    let (trace, other) = (
        planted("gpe:scale=0.2", 200, 125, 1),
        planted("actr:scale=0.1", 200, 125, 2),
    );
    // The target days are 25 to 124, so training ends with day 104.
    let day = |day: usize| {
        let trace = if day < 105 { &trace } else { &other };
        trace.requests()[trace.calendar().unwrap().events(day)]
            .iter()
            .map(|&item| trace.name(item).unwrap())
    };
    let spliced = Trace::from_days(Default::default(), (0..125).map(day)).unwrap();
    let [a, b] = [&trace, &spliced].map(|trace| compared(trace, "gpe").fits.remove(0).1.unwrap());
    assert_eq!(a.model.to_string(), b.model.to_string());
    assert_ne!(a.scores.log_loss.observed(), b.scores.log_loss.observed());
}

#[test]
fn scores_agree_with_their_definitions() {
    let trace = planted("gpe:scale=0.2", 60, 75, 1);
    let comparison = compared(&trace, "recency:scale=0.3:d=1");
    let scores = &comparison.fits[0].1.as_ref().unwrap().scores;
    let (mut needed, mut unneeded) = (Vec::new(), Vec::new());
    Windows::new(&trace, WINDOW)
        .unwrap()
        .for_each(|day, cases| {
            for case in cases.iter().filter(|_| day >= 65) {
                let p = probability((0.3 / f64::from(case.recency)).ln());
                if case.needed {
                    &mut needed
                } else {
                    &mut unneeded
                }
                .push(p);
            }
        });
    let cases = needed.len() + unneeded.len();
    let loss = needed
        .iter()
        .map(|p| -p.ln())
        .chain(unneeded.iter().map(|p| -(1.0 - p).ln()))
        .sum::<f64>();
    let wins: f64 = needed
        .iter()
        .flat_map(|a| {
            unneeded
                .iter()
                .map(move |b| f64::from(a > b) + f64::from(a == b) / 2.0)
        })
        .sum();
    let worthwhile = |ps: &[f64]| ps.iter().filter(|&&p| p >= COST).count() as f64;
    for (found, expected) in [
        (scores.log_loss.observed(), loss / cases as f64),
        (
            scores.auc.observed(),
            wins / (needed.len() * unneeded.len()) as f64,
        ),
        (
            scores.searched,
            (worthwhile(&needed) + worthwhile(&unneeded)) / 10.0,
        ),
        (scores.found, worthwhile(&needed) / needed.len() as f64),
        (
            scores
                .calibration
                .iter()
                .map(|bin| bin.predicted * bin.cases as f64)
                .sum(),
            needed.iter().chain(&unneeded).sum(),
        ),
    ] {
        assert!(
            (found - expected).abs() < 1e-9,
            "{found} against {expected}"
        );
    }
}

#[test]
fn with_the_whole_past_the_cases_and_baselines_stay_and_the_odds_are_those_of_predict() {
    let trace = planted("gpe:scale=0.2", 60, 75, 1);
    let (windows, model) = (
        Windows::new(&trace, 5).unwrap(),
        "base-rate".parse::<ModelSpec>(),
    );
    let model = [model.unwrap().with(&[1.0, 0.3, 1.0, 0.3])];
    let split = |windows| Split::new(windows, 0.8, 1).unwrap();
    let run = |split| compare(&split, &model, 100, COST, 1, &crate::quietly).unwrap();
    let loss = |of: &Comparison, at: usize| of.fits[at].1.as_ref().unwrap().scores.log_loss[0];
    let (plain, whole) = (
        run(split(windows)),
        run(split(windows).seeing_the_whole_past()),
    );
    assert_eq!(plain.test.cases, whole.test.cases);
    assert!((1..4).all(|baseline| loss(&plain, baseline) == loss(&whole, baseline)));

    let every_item = Windows::whole_past(&trace).unwrap();
    for (windows, comparison) in [(windows, whole), (every_item, run(split(every_item)))] {
        let mut losses = Vec::new();
        windows.for_each(|day, cases| {
            if day < 75 - comparison.test.days {
                return;
            }
            let on = |day| trace.requests()[trace.calendar().unwrap().events(day)].iter();
            let past = Trace::from_days(Default::default(), (0..day).map(on)).unwrap();
            let source = crate::predict::Source::Model(model[0].clone(), None);
            let odds = crate::predict::items(&past, &source, &crate::quietly).unwrap();
            losses.extend(cases.iter().map(|case| {
                let odds = odds[case.item as usize].unwrap();
                (1.0 + odds).ln() - f64::from(case.needed) * odds.ln()
            }));
        });
        assert_eq!(losses.len(), comparison.test.cases);
        let mean = losses.iter().sum::<f64>() / losses.len() as f64;
        assert!((mean - loss(&comparison, 0)).abs() < 1e-9);
    }
}
