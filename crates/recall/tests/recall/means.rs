use needodds_analysis::stats::{NoFit, probability};
use needodds_recall::means::{Group, MeansFit, fit, regression_rmse};

use crate::tables::{data, refusal, with};

fn fitted(model: &str, group: &Group) -> Result<MeansFit, NoFit> {
    fit(&model.parse().unwrap(), group).unwrap()
}

/// ACT-R with a decay of 0.4, a threshold of −1 and a noise of 0.5.
fn share(ages: &[f64]) -> f64 {
    let odds = ((ages.iter().map(|age| age.powf(-0.4)).sum::<f64>().ln() + 1.0) / 0.5).exp();
    odds / (1.0 + odds)
}

#[test]
fn a_schedule_reads_alike_however_it_is_written() {
    for text in [
        "gap_days,delay_days,recall\n2,7,0.5\n,3,0.25\n",
        "isi_hours;ri_days;percent\n48;7;50\n72;;25\n",
        "study_times_days,test_time_days,recalled\n1 3,10,50%\n0,3,25%\n",
        "study1_days,study2_days,test_days,share\n0,2,9,0.5\n4,NA,7,0.25\n",
    ] {
        let conditions = &data(text).means[0].conditions;
        assert!(
            conditions
                .iter()
                .map(|condition| (condition.ages.clone(), condition.percent))
                .eq([(vec![9.0, 7.0], 50.0), (vec![3.0], 25.0)]),
            "{text}"
        );
    }
    assert!(
        refusal("studies,test,recall\n0 5,5,0.5\n")
            .contains("a.csv:2: the test must come after every study")
    );
    assert!(
        refusal("condition,delay,recall\na,5,0.5\nTotal,5,0.5\n")
            .contains("a.csv:3: this row seems to sum up")
    );
    assert_eq!(
        data("delay;recall;n\n5;0,5;1.200\n").means[0].conditions[0].count,
        Some(1200.0)
    );
    assert!(refusal("gap,delay,recall\n1,5,120\n").contains("120 is no share"));
}

#[test]
fn planted_parameters_are_recovered_and_held_out_rows_have_no_say() {
    let schedules = [1.0, 3.0, 30.0]
        .into_iter()
        .flat_map(|gap| [1.0, 10.0, 100.0].map(|delay| (gap, delay)));
    let rows = schedules
        .map(|(gap, delay)| format!("{gap},{delay},{},5000,old\n", share(&[gap + delay, delay])));
    let text = format!(
        "gap_days,delay_days,recall,n,role\n{}7,7,{},5000,new\n",
        rows.collect::<String>(),
        share(&[14.0, 7.0]) - 0.2
    );
    let group = &with(&text, |options| options.fit_rows = Some("role=old".into()))
        .unwrap()
        .means[0];
    let found = fitted("actr", group).unwrap();
    assert!(
        (found.shape[0].1 - 0.4).abs() < 0.005
            && (found.power - 2.0).abs() < 0.03
            && (found.multiple.ln() - 2.0).abs() < 0.03,
        "{found:?}"
    );
    let (errors, predicted) = (
        found.errors(group, false).unwrap(),
        found.errors(group, true).unwrap(),
    );
    assert!(errors.rmse < 0.1 && (predicted.rmse - 20.0).abs() < 0.1);

    let likelihood = group.conditions[..9]
        .iter()
        .map(|condition| condition.percent / 100.0)
        .map(|p| 5000.0 * (p * p.ln() + (1.0 - p) * (1.0 - p).ln()));
    assert!((errors.bic - (3.0 * 45_000_f64.ln() - 2.0 * likelihood.sum::<f64>())).abs() < 0.5);
}

#[test]
fn what_cannot_be_fitted_is_named() {
    let group = &data("delay_days,recall\n1,0.8\n2,0.6\n5,0.5\n").means[0];
    assert!(
        fitted("ppe", group).err() == Some(NoFit::TooFewPoints)
            && fitted("ppe:fit=no", group).is_ok()
    );
    for model in ["fsrs", "actr:outcomes=yes"] {
        assert!(
            fit(&model.parse().unwrap(), group)
                .unwrap_err()
                .to_string()
                .contains("needs the outcomes of single trials")
        );
    }
}

#[test]
fn an_unknown_gap_and_a_slip_among_shares_are_pointed_out() {
    let data = data("pause_days,delay_months,recall\n1,2,0.5\n7,2,0.6\n");
    assert!(data.warnings[0].contains("call it `gap`"));
    assert_eq!(data.means[0].conditions[0].ages, [60.875]);
    let slip = "delay_days,recall\n1,0.9\n2,7.1\n3,0.6\n4,0.5\n";
    assert!(refusal(slip).contains("a.csv:3: 7.1 is no share"));
}

/// Two studies, at each of twelve gaps and delays in days.
fn spacing_experiment(share: impl Fn(f64, f64) -> f64) -> Group {
    let schedules = [0.01, 1.0, 7.0, 50.0]
        .into_iter()
        .flat_map(|gap| [2.0, 20.0, 200.0].map(|delay| (gap, delay)));
    let rows = schedules.map(|(gap, delay)| format!("{gap},{delay},{}\n", share(gap, delay)));
    data(&format!(
        "gap_days,delay_days,recall\n{}",
        String::from_iter(rows)
    ))
    .means
    .remove(0)
}

/// Pavlik & Anderson's equation, in units of so many days.
fn pavlik(unit: f64) -> impl Fn(f64, f64) -> f64 {
    move |gap, delay| {
        let log_strength = |gap: f64, delay: f64| {
            let second_decay = 0.2 + 0.3 * (gap / unit).powf(-0.2);
            (((gap + delay) / unit).powf(-0.2) + (delay / unit).powf(-second_decay)).ln()
        };
        probability(4.0 * (log_strength(gap, delay) - log_strength(7.0, 20.0)))
    }
}

#[test]
fn a_free_unit_is_found_wherever_it_lies() {
    for unit in [3e-6, 4e-4, 0.02, 3.0] {
        let group = spacing_experiment(pavlik(unit));
        let given_shape = fitted("pavlik:a=0.2:c=0.3:unit=free", &group).unwrap();
        assert!(
            (given_shape.unit / unit).ln().abs() < 0.1,
            "{unit}: {given_shape:?}"
        );
        let rmse = |model: &str| {
            fitted(model, &group)
                .unwrap()
                .errors(&group, false)
                .unwrap()
                .rmse
        };
        assert!(rmse("pavlik:unit=free") < 0.05, "{unit}");
    }
}

#[test]
fn a_model_that_hardly_forgets_is_linked_as_well_as_any_power_law() {
    let group = spacing_experiment(|_, delay| probability(2.0 - 0.8 * delay.ln()));
    for decay in [1e-4, 0.01, 5.0] {
        let fit = fitted(&format!("gpe:c=2:d={decay}"), &group).unwrap();
        assert!((fit.power * decay - 0.8).abs() < 0.01, "{fit:?}");
    }
}

#[test]
fn what_is_not_identified_is_named_and_not_counted() {
    let two_studies = spacing_experiment(pavlik(0.02));
    let [open, given] =
        ["gpe:d=0.5", "gpe:d=0.5:c=1"].map(|model| fitted(model, &two_studies).unwrap());
    // With two studies in every row, c only moves the threshold.
    assert_eq!(
        (&open.unidentified[..], open.fitted),
        (&["threshold", "c"][..], 2)
    );
    assert_eq!((given.unidentified.len(), given.fitted), (0, 2));
    let [open, given] = [open, given].map(|fit| fit.errors(&two_studies, false).unwrap().bic);
    assert!((open - given).abs() < 0.05);

    let one_study = &data("delay_days,recall\n1,0.8\n2,0.6\n5,0.5\n9,0.3\n20,0.2\n").means[0];
    let fit = fitted("pavlik", one_study).unwrap();
    assert_eq!(
        (&fit.unidentified[..], fit.fitted),
        (&["threshold", "noise", "a", "c"][..], 2)
    );
}

#[test]
fn the_regression_fits_its_own_form_and_needs_a_gap() {
    let plain =
        spacing_experiment(|gap, delay| probability(3.0 + 0.2 * gap.ln() - (gap + delay).ln()));
    assert!(regression_rmse(&plain).unwrap() < 0.3);
    assert!(regression_rmse(&spacing_experiment(pavlik(0.02))).unwrap() > 1.0);
    assert!(regression_rmse(&data("delay_days,recall\n1,0.8\n2,0.6\n").means[0]).is_err());
}
