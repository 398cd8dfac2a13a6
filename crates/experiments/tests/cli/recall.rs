//! `needodds recall`, and the experiments on people.

use std::fs;

use crate::sandbox::{Sandbox, number, project, rows, succeeds};

/// Eight people meet ten words five times each, and forget more after a long wait.
fn lab() -> Sandbox {
    let row = |at: usize| {
        let (subject, word, trial) = (at / 50, at / 5 % 10, at % 5);
        let time = 10_000 * word + [0, 20, 2000, 2030, 9000][trial];
        let outcome = if trial == 0 {
            ""
        } else if (trial % 2 == 1) != at.is_multiple_of(7) {
            "1"
        } else {
            "0"
        };
        format!(
            "s{subject},w{word},{}.125,{outcome}\n",
            1_600_000_000 + time
        )
    };
    let sandbox = Sandbox::new();
    sandbox.write(
        "lab.csv",
        "subject,word,time,correct\n".to_owned() + &(0..400).map(row).collect::<String>(),
    );
    sandbox
}

#[test]
fn the_trials_add_up_to_the_scores_and_an_experiment_gives_the_same() {
    let sandbox = lab();
    let command = "recall lab.csv --model recency,constant";
    let text = sandbox.ok(&format!("{command} --format csv"));
    assert!(text.starts_with("learner,model,scored,log_loss,auc,rmse_bins"));
    let (scores, trials) = (
        rows(&text),
        sandbox.table(&format!("{command} --table trials")),
    );
    assert!(scores.len() == 16 && number(&scores[0], "log_loss") < number(&scores[1], "log_loss"));
    assert!(trials[0]["time"].ends_with(".125"));
    for (score, of_learner) in scores.iter().zip(trials.chunks(30)) {
        let loss = of_learner
            .iter()
            .map(|row| -(1.0 - (number(row, "recalled") - number(row, "prediction")).abs()).ln());
        assert!(
            score["scored"] == "30"
                && (loss.sum::<f64>() / 30.0 - number(score, "log_loss")).abs() < 1e-6
        );
    }
    sandbox.write(
        "own/a.toml",
        "kind = 'recall'\ndata = '../lab.csv'\nmodels = ['recency', 'constant']\nitem_column = 2",
    );
    sandbox.ok("run own/a.toml");
    assert!(
        sandbox.read("figures/a/scores.csv") == text
            && sandbox.path("figures/a/differences.png").exists()
    );

    sandbox.write(
        "lab.csv",
        sandbox.read("lab.csv").replacen(",1\n", ",0\n", 9),
    );
    sandbox.ok("run own/a.toml");
    assert_ne!(sandbox.read("figures/a/scores.csv"), text);
}

#[test]
fn saved_models_score_every_trial_and_replace_no_other_file() {
    let sandbox = lab();
    sandbox.ok("recall lab.csv --model constant,actr --save fit.json --plot fit.svg");
    let trials = sandbox.table("recall lab.csv --load fit.json --table trials");
    let share = trials
        .iter()
        .map(|row| number(row, "recalled"))
        .sum::<f64>()
        / 640.0;
    assert!(trials.len() == 640 && (number(&trials[0], "prediction") - share).abs() < 1e-9);
    sandbox.refuses(
        "recall lab.csv --save lab.csv",
        "holds no saved recall models",
    );
    sandbox.refuses(
        "recall lab.csv --load lab.csv",
        "not a file of saved recall models",
    );
}

#[test]
fn means_are_fitted_and_mistakes_are_named() {
    let sandbox = lab();
    sandbox.write(
        "means.csv",
        "delay_days,recall\n1,0.8\n4,0.5\n16,0.2\n64,0.0588235\n",
    );
    let scores = sandbox.table("recall means.csv --model recency:d=1,constant --plot means.png");
    assert!(
        number(&scores[0], "rmse") < 0.1 && number(&scores[0], "bic") < number(&scores[1], "bic")
    );
    for (arguments, message) in [
        (
            "means.csv --model fsrs",
            "needs the outcomes of single trials",
        ),
        ("means.csv lab.csv", "one kind at a time"),
        ("lab.csv --model fsr", "did you mean `fsrs`"),
        ("lab.csv --model dash,dash", "listed twice"),
        ("lab.csv --protocol past", "--protocol"),
        ("lab.csv --item-column fact", "there is no column `fact`"),
        ("nyt-1986", "holds nobody's recall"),
        ("supermemo", "not available"),
    ] {
        sandbox.refuses(&format!("recall {arguments}"), message);
    }
}

#[test]
#[ignore = "needs the data sets: make test-data"]
fn the_benchmarks_protocol_gives_the_peers_scores() {
    let sandbox = Sandbox::new();
    let command = "recall fsrs-log supermemo --protocol srs-benchmark --model fsrs,fsrs:fit=no,constant,moving-average --format csv";
    let scores = rows(&succeeds(&mut sandbox.with_data(command)).0);
    let reference = rows(&fs::read_to_string(project("reference/recall-peer-scores.csv")).unwrap());
    assert_eq!(reference.len(), 8);
    for expected in reference {
        let found = Vec::from_iter(
            scores
                .iter()
                .filter(|row| row["learner"] == expected["file"]),
        );
        let margins = [
            ("fsrs_fitted", 0.005),
            ("fsrs_defaults", 0.001),
            ("constant", 0.001),
            ("moving_average", 0.001),
        ];
        assert_eq!(found.len(), margins.len());
        for (row, (column, margin)) in found.into_iter().zip(margins) {
            assert!(
                row["scored"] == expected["scored"]
                    && (number(row, "log_loss") - number(&expected, column)).abs() < margin,
                "{row:?}"
            );
        }
    }
}
