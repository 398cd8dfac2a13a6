use crate::sandbox::{Sandbox, number, rows, shipped, succeeds};

const FIT: &str = "fit simulated --window 20 --train-every 10 --resamples 100 --format csv";

#[test]
fn a_fitted_model_beats_the_baselines_and_can_be_scored_again_as_printed() {
    let sandbox = Sandbox::new();
    let scores = rows(&sandbox.ok(&format!("{FIT} --model gpe --threads 1")));
    let models: Vec<&str> = scores.iter().map(|row| row["model"].as_str()).collect();
    assert_eq!(models, ["gpe", "constant", "frequency", "recency"]);
    assert_eq!(number(&scores[1], "auc"), 0.5);

    let again = rows(&sandbox.ok(&format!(
        "{FIT} --model {} --threads 2",
        scores[0]["fitted"]
    )));
    for column in ["log_loss", "log_loss_low", "auc", "auc_high", "found"] {
        assert_eq!(again[0][column], scores[0][column]);
    }
    let differences = rows(&sandbox.ok(&format!("{FIT} --model gpe --table differences")));
    let of_gpe: Vec<_> = differences
        .iter()
        .filter(|row| row["model"] == "gpe" && row["against"] != "gpe")
        .collect();
    assert_eq!(of_gpe.len(), 3);
    assert!(
        of_gpe
            .iter()
            .all(|row| number(row, "log_loss_difference_high") < 0.0)
    );
}

#[test]
fn too_few_cases_give_a_reason_and_no_estimate() {
    let sandbox = Sandbox::new();
    let command = "fit news.txt --model mcm --window 56 --format csv";
    let (scores, warnings) = succeeds(&mut sandbox.command(command));
    assert!(warnings.contains("mcm has no estimate: too few cases"));
    let row = &rows(&scores)[0];
    assert_eq!(
        ["log_loss", "auc", "fitted", "no_fit"].map(|column| &row[column]),
        ["", "", "", "too few cases"]
    );
    let parameters = rows(&sandbox.ok(&format!("{command} --table parameters")));
    assert!(
        parameters[..5]
            .iter()
            .all(|row| row["estimate"].is_empty() && row["note"] == "too few cases")
    );

    sandbox.write(
        "f.toml",
        "kind = 'fit'\ncorpus = 'news.txt'\nmodels = 'mcm'\nwindow = 56",
    );
    sandbox.ok("run f.toml --svg");
    assert!(
        sandbox
            .read("figures/f/calibration.svg")
            .contains("no fit: too few cases")
    );
}

#[test]
fn ebbinghaus_retention_gives_anderson_and_schoolers_fit() {
    let sandbox = Sandbox::new();
    succeeds(
        sandbox
            .command("run")
            .arg(shipped("people-ebbinghaus.toml")),
    );
    let fit = &rows(&sandbox.read("figures/people-ebbinghaus/fits.csv"))[0];
    assert_eq!(
        ["data", "model"].map(|column| &fit[column]),
        ["retention", "power-law"]
    );
    assert_eq!(
        ["intercept", "slope", "r2"].map(|column| format!("{:.3}", number(fit, column))),
        ["3.862", "-0.126", "0.978"]
    );
}

#[test]
fn too_many_cases_are_thinned_by_whole_days() {
    let sandbox = Sandbox::new();
    let command = "fit news.txt --model frequency --window 10 --table calibration";
    let cases = |options: &str| {
        let table = sandbox.table(&format!("{command} {options}"));
        table
            .iter()
            .filter(|row| row["model"] == "constant")
            .map(|row| number(row, "cases"))
            .sum::<f64>()
    };
    let (all, half) = (cases(""), cases("--max-cases 300"));
    assert!(
        all > 300.0 && (half / all - 13.0 / 25.0).abs() < 0.03,
        "{half} of {all}"
    );
    assert!(
        sandbox
            .says(&format!("{command} --max-cases 300"))
            .contains("one day in 2 is fitted on, and one in 2 scored")
    );
}

#[test]
fn the_command_and_an_experiment_file_give_the_same_tables_and_name_a_mistake_in_their_own_way() {
    let sandbox = Sandbox::new();
    let keys = "version = 2\nkind = 'fit'\ncorpus = 'simulated'\nmodels = 'gpe'\nwindow = 20\ntrain_every = 10\nresamples = 100\n";
    sandbox.write("a.toml", format!("{keys}max_cases = '50k'"));
    sandbox.ok("run a.toml");
    let files = sandbox.files("figures");
    for table in ["scores", "parameters", "differences", "calibration"] {
        let printed = sandbox.ok(&format!(
            "{FIT} --model gpe --max-cases 50k --table {table} --plot {table}.svg"
        ));
        let written = files
            .keys()
            .find(|name| name.ends_with(&format!("a/{table}.csv")));
        assert_eq!(
            printed,
            sandbox.read(&format!("figures/{}", written.unwrap()))
        );
    }
    assert!(sandbox.read("scores.svg").contains("Log loss saved"));
    assert!(
        sandbox
            .read("calibration.svg")
            .contains("Observed probability")
    );

    sandbox.write("a.toml", format!("{keys}max_cases = 'many'"));
    assert!(
        sandbox
            .fails("run a.toml")
            .starts_with("a.toml:8: `max_cases`: expected a count")
    );
    sandbox.refuses(
        &format!("{FIT} --model gpe --max-cases many"),
        "--max-cases: expected a count",
    );
}
