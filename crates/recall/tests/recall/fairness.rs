//! What keeps a comparison fair: a rival that learns online, a prior without the learner, the turn of
//! the day, and no estimate of what the trials can't tell.

use nalgebra::{Matrix5, Vector5};
use needodds_analysis::stats::probability;
use needodds_recall::{
    Design, Learner, Outcome, Pooling, RecallModel, evaluate, fit_to_all, from_json, to_json,
};

use crate::people::{learner, trials};
use crate::tables::with;

fn alone() -> Design {
    let mut design = Design::default();
    design.pooling = Pooling::Alone;
    design
}

/// The first learner's.
fn predictions(learners: &[Learner], model: &str) -> Vec<f64> {
    let result = evaluate(learners, &[model.parse().unwrap()], &alone(), &|_, _| ()).unwrap();
    result
        .cases(0, 0)
        .iter()
        .map(|case| case.log_odds)
        .collect()
}

#[test]
fn neither_a_prior_from_others_nor_the_online_filter_sees_a_learners_future() {
    let mut changed = trials(1, 60, 0.0);
    for trial in changed
        .iter_mut()
        .rev()
        .take(20)
        .filter(|trial| trial.outcome != Outcome::Study)
    {
        trial.outcome = if trial.outcome == Outcome::Good {
            Outcome::Again
        } else {
            Outcome::Good
        };
    }
    let with_others = |first: Learner| [first, learner(2, 60, 0.0), learner(3, 60, 1.0)];
    let [before, after] = [
        learner(1, 60, 0.0),
        Learner::new("changed", changed).unwrap(),
    ]
    .map(with_others);
    for model in [
        "recall-odds:prior=others",
        "recall-odds:prior=others:learn=blocks",
        "fsrs:learn=online",
    ] {
        assert_eq!(
            predictions(&before, model)[..230],
            predictions(&after, model)[..230],
            "{model}"
        );
    }
    // The others do count, and only where they are asked for.
    for (model, differs) in [("recall-odds:prior=others", true), ("recall-odds", false)] {
        assert_eq!(
            predictions(&before, model) != predictions(&before[..2], model),
            differs
        );
    }
    let refusal = evaluate(
        &before[..1],
        &["recall-odds:prior=others".parse().unwrap()],
        &alone(),
        &|_, _| (),
    );
    assert!(
        refusal
            .err()
            .unwrap()
            .to_string()
            .contains("two or more learners")
    );
}

#[test]
fn fsrs_online_is_a_kalman_filter_on_its_log_odds_and_its_errors() {
    let learners = [learner(1, 60, -1.0)];
    let models = ["fsrs:fit=no", "fsrs:fit=no:learn=online"]
        .map(|typed| typed.parse::<RecallModel>().unwrap());
    let (fits, mut design) = (fit_to_all(&learners, &models, &alone()).unwrap(), alone());
    design.fitted = fits.into_iter().map(|fit| fit.fitted).collect();
    let result = evaluate(&learners, &[], &design, &|_, _| ()).unwrap();

    let variances = Vector5::new(0.5, 0.05, 0.1, 0.1, 0.1);
    let (mut weights, mut covariance) = (
        Vector5::new(0.0, 1.0, 0.6, 1.2, 0.33),
        Matrix5::from_diagonal(&variances),
    );
    let (mut fast, mut slow, mut cohorts) = (0.0, 0.0, [(0.0, 0.0); 4]);
    for (plain, online) in result.cases(0, 0).iter().zip(result.cases(1, 0)) {
        let cohort = &mut cohorts[5000 * plain.trial.item as usize / 86_400];
        let features = Vector5::new(1.0, plain.log_odds, fast, slow, cohort.0 / (cohort.1 + 5.0));
        assert!((weights.dot(&features) - online.log_odds).abs() < 1e-9);
        let (outcome, chance) = (
            f64::from(plain.recalled),
            probability(weights.dot(&features)),
        );
        let (error, information) = (
            outcome - probability(weights[0] + weights[1] * plain.log_odds),
            chance * (1.0 - chance),
        );
        (fast, slow) = (0.9 * fast + 0.1 * error, 0.98 * slow + 0.02 * error);
        *cohort = (cohort.0 + error, cohort.1 + information);
        covariance = (covariance.try_inverse().unwrap()
            + information * features * features.transpose())
        .try_inverse()
        .unwrap();
        weights += covariance * features * (outcome - chance);
        for (at, &variance) in variances.iter().enumerate() {
            covariance[(at, at)] +=
                f64::from(covariance[(at, at)] < variance) * 1e-3 * variance * information;
        }
    }
    assert!(models[1].is_online() && result.cases(1, 0).len() == 300);
    assert!(
        "fsrs:learn=online:learn=blocks"
            .parse::<RecallModel>()
            .is_err()
    );
}

#[test]
fn one_study_identifies_no_decay_and_a_saved_model_remembers_that() {
    let (all, mut seen) = (trials(1, 400, 0.0), [0; 400]);
    let first_two = all.iter().copied().filter(|trial| {
        seen[trial.item as usize] += 1;
        seen[trial.item as usize] <= 2
    });
    let fit = |trials: Vec<_>, model: &str| {
        let learners = [Learner::new("a", trials).unwrap()];
        fit_to_all(&learners, &[model.parse().unwrap()], &alone())
            .unwrap()
            .remove(0)
            .fitted
    };
    let first_two = Vec::from_iter(first_two);
    let vague = fit(first_two.clone(), "actr");
    assert_eq!(vague.unidentified(), ["threshold", "noise", "d"]);
    assert!(fit(first_two, "actr:d=0.4").unidentified().is_empty());
    // Nobody here rates a card hard or easy.
    let of_ratings = ["w1", "w3", "w15", "w16"].map(String::from);
    assert!(
        of_ratings
            .iter()
            .all(|name| fit(all.clone(), "fsrs").unidentified().contains(name))
    );
    let sound = fit(all, "actr");
    assert!(sound.unidentified().is_empty());

    assert!(!to_json(&[sound]).contains("unidentified"));
    let restored = from_json("a.json", &to_json(std::slice::from_ref(&vague)), str::parse).unwrap();
    assert_eq!(restored[0].unidentified(), vague.unidentified());
}

#[test]
fn a_day_that_turns_within_sittings_is_pointed_out() {
    let log = |hour: u64| {
        let review = |at: u64| {
            format!(
                "{},{},3\n",
                at % 7,
                1000 * (1_704_067_200 + 86_400 * (at / 4) + 3600 * hour + 600 * (at % 4) - 900)
            )
        };
        "card_id,review_time,review_rating\n".to_owned() + &String::from_iter((0..80).map(review))
    };
    let warnings = |hour, day_starts| {
        with(&log(hour), |options| options.day_starts = day_starts)
            .unwrap()
            .warnings
    };
    assert!(warnings(0, None)[0].contains("in the middle of 20 sittings"));
    assert!(warnings(0, Some(12.0)).is_empty() && warnings(15, None).is_empty());
}
