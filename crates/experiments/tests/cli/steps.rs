//! Time in hours, weeks and texts, and groups that come and go.

use crate::sandbox::{Sandbox, number, rows};

/// The same 28 steps of words, each written at the time that `when` gives it.
fn write(sandbox: &Sandbox, name: &str, when: impl Fn(usize) -> String) {
    let row = |step: usize| {
        let words = (1..=40).filter(|k| (step * step + step * k).is_multiple_of(1 + k % 9));
        format!(
            "{},{}\n",
            when(step),
            String::from_iter(words.map(|k| format!("w{k} ")))
        )
    };
    sandbox.write(
        name,
        "time,text\n".to_owned() + &String::from_iter((0..28).map(row)),
    );
}

fn in_every_step() -> Sandbox {
    let sandbox = Sandbox::new();
    let seconds =
        |length: usize| move |step: usize| (1_614_556_800 + 60 + step * length).to_string();
    for (name, length) in [
        ("day", 86_400),
        ("hour", 3600),
        ("week", 7 * 86_400),
        ("text", 1),
    ] {
        write(&sandbox, &format!("{name}.csv"), seconds(length));
    }
    sandbox
}

#[test]
fn the_same_events_give_the_same_results_in_any_step() {
    let sandbox = in_every_step();
    for command in [
        "curves FILE --window 5 --lag-threshold 1 --policy lru --size 9",
        "fit FILE --window 5 --model actr --resamples 100",
        "fit FILE --window all --model base-rate --resamples 100",
        "predict FILE --window 5 --model actr",
    ] {
        let run = |step: &str| {
            let input = format!("{step}.csv --step {step} --format csv");
            sandbox.ok(&command.replace("FILE", &input))
        };
        assert!(rows(&run("day")).len() > 3);
        for step in ["hour", "week", "text"] {
            assert_eq!(run(step), run("day"), "{command}, {step}");
        }
    }
}

#[test]
fn a_run_names_its_axes_by_the_step() {
    let sandbox = in_every_step();
    sandbox.ok("run --input text.csv --step text --policy lru --out out --svg");
    let figure = sandbox.read("out/environment/recency.svg");
    assert!(figure.contains("Texts since the last use") && !figure.to_lowercase().contains("day"));
    assert!(
        sandbox
            .read("out/README.md")
            .contains("with whole texts shuffled")
    );
    assert!(!figure.contains("are empty"));
}

#[test]
fn a_figure_says_when_most_days_are_empty() {
    let sandbox = in_every_step();
    sandbox.write(
        "e.toml",
        "kind = 'environment'\ncorpus = 'week.csv'\nwindow = 30",
    );
    sandbox.ok("run e.toml --svg");
    assert!(
        sandbox
            .read("figures/e/recency.svg")
            .contains("162 of its 190 days are empty")
    );
}

#[test]
fn a_step_that_the_data_or_the_kind_lacks_is_refused() {
    let sandbox = in_every_step();
    assert!(
        sandbox
            .fails("curves news.txt --step hour")
            .contains("needs times of day")
    );
    assert!(
        sandbox
            .fails("curves news.txt --step weak")
            .contains("did you mean `week`")
    );
    assert!(
        sandbox
            .fails("fit news.txt --model actr --window 9 --case-window 5")
            .contains("goes with the window `all`")
    );
    sandbox.write(
        "w.toml",
        "kind = 'web-need'\ncorpora = ['hour.csv']\nstep = 'hour'",
    );
    let refusal = sandbox.command("run w.toml").output().unwrap();
    assert!(
        !refusal.status.success()
            && String::from_utf8_lossy(&refusal.stderr).contains("counts time in days")
    );
}

#[test]
fn a_learners_absent_days_are_missing_data() {
    let sandbox = Sandbox::new();
    let row = |day: usize| format!("s{},2021-03-0{day},{}\n", day % 2, ["fox", "owl"][day % 2]);
    sandbox.write(
        "log.csv",
        "learner,date,word\n".to_owned() + &String::from_iter((1..=6).map(row)),
    );
    let curves = sandbox.table("curves log.csv --group-column learner --window 2");
    assert_eq!(curves[0]["effect"], "practice");
    assert_eq!(
        ["cases", "hits"].map(|column| number(&curves[0], column)),
        [4.0, 4.0]
    );
}

#[test]
fn in_texts_two_like_learners_are_alike() {
    let sandbox = Sandbox::new();
    let rows_of = |word: &str| format!("a,{word}\nb,{word}\n");
    let table = String::from_iter("x y x z y x x z".split(' ').map(rows_of));
    sandbox.write("twins.csv", format!("learner,item\n{table}"));
    let run = |command: &str| {
        sandbox.table(&format!(
            "{command} twins.csv --group-column learner --step text"
        ))
    };
    for (both, one) in run("curves --window 4")
        .iter()
        .zip(run("curves --window 4 --group b"))
    {
        assert_eq!(number(both, "cases"), 2.0 * number(&one, "cases"));
        assert_eq!(both["probability"], one["probability"]);
    }
    for model in ["actr", "base-rate --window all"] {
        let items = run(&format!("predict --model {model}"));
        assert!(
            items.len() == 6
                && items
                    .chunks(2)
                    .all(|pair| pair[0]["odds"] == pair[1]["odds"])
        );
        let uses = run(&format!("predict --table uses --model {model}"));
        for (a, b) in uses[..8].iter().zip(&uses[8..]) {
            assert_eq!([&a["log_odds"], &a["step"]], [&b["log_odds"], &b["step"]]);
        }
    }
    assert!(
        run("predict --model need-odds")
            .iter()
            .all(|row| number(row, "odds") > 0.0)
    );
}
