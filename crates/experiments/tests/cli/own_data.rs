//! A researcher's own files, away from the checkout.

use std::fs;

use crate::sandbox::{Sandbox, number, rows, shipped, succeeds};

/// `news.txt` as a table whose dates need to be told their order only in its first 12 days.
fn with_table() -> Sandbox {
    let sandbox = Sandbox::new();
    let row = |line: &str| format!("{}/{}/1990;{};x\n", &line[4..6], &line[2..4], &line[7..]);
    let rows: String = sandbox
        .read("news.txt")
        .lines()
        .filter(|line| line.starts_with('9'))
        .map(row)
        .collect();
    sandbox.write("my news.csv", format!("Tag;Wort;title\n{rows}"));
    sandbox
}

#[test]
fn one_command_runs_the_papers_experiments_on_a_file() {
    let sandbox = with_table();
    let (_, messages) = succeeds(
        sandbox
            .command("run --text-column wort --parquet --input")
            .arg("my news.csv"),
    );
    assert_eq!(
        messages
            .matches("dates, day first in column 1 \"Tag\"; text in column 2")
            .count(),
        1,
        "{messages}"
    );
    assert!(messages.contains("the window is 30 days"));
    let files = sandbox.files("figures/input-my-news");
    for name in [
        "report.html",
        "figure1-miss-ratio/miss-ratio.png",
        "figure4-spacing/spacing.png",
        "environment/fits.parquet",
    ] {
        assert!(files.contains_key(name), "{name}");
    }
    let table = rows(&sandbox.read("figures/input-my-news/figure1-miss-ratio/miss-ratio.csv"));
    let direct = rows(&sandbox.ok("simulate news.txt --policy as91 --size 4 --format csv"));
    assert_eq!(number(&table[0], "misses"), number(&direct[0], "misses"));
}

#[test]
fn an_undated_input_gets_figure_1_or_pseudo_days() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "ids",
        (0..400)
            .map(|n| format!("{}\n", n * n % 37))
            .collect::<String>(),
    );
    let (table, messages) = succeeds(&mut sandbox.command("run --input ids --out a --format csv"));
    assert!(rows(&table).len() == 1 && messages.contains("--events-per-day"));
    assert_eq!(
        rows(&sandbox.ok("run --input ids --out b --events-per-day 10 --format csv")).len(),
        6
    );
}

#[test]
fn reading_options_are_keys_too_and_corpora_compare() {
    let sandbox = with_table();
    let corpora =
        "['news.txt', { corpus = 'my *.csv', label = '=table', text_column = 2, to = 1990-04-29 }]";
    sandbox.write("c.toml", format!("kind = 'corpora'\ncorpora = {corpora}\npolicies = ['lfu', 'belady']\nsize = 5\nwindow = 20"));
    sandbox.ok("run c.toml");
    let ranking = rows(&sandbox.read("figures/c/ranking.csv"));
    let column = |name: &str| {
        ranking
            .iter()
            .map(|row| row[name].as_str())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        column("corpus"),
        ["news.txt", "news.txt", "'=table", "'=table"]
    );
    assert_eq!(column("rank"), ["2", "1", "2", "1"]);
    assert_eq!(column("misses")[..2], column("misses")[2..]);

    sandbox.write(
        "c.toml",
        "kind = 'corpora'\ncorpora = ['news.txt', 'email-eu']\npolicies = 'lru'",
    );
    assert!(
        succeeds(&mut sandbox.command("run c.toml"))
            .1
            .contains("Skipped c, for lack of email-eu.")
    );
}

#[test]
fn corpus_gives_gaps_items_and_the_zipf_slope_with_no_formulas() {
    let sandbox = Sandbox::new();
    // Counts of 12 ÷ rank.
    let uses = [("=cmd()", 12, 1), ("b", 6, 4), ("@c", 4, 5), ("d", 3, 7)];
    sandbox.write(
        "t.csv",
        uses.iter()
            .fold("date,item\n".to_owned(), |text, (item, count, day)| {
                text + &format!("2020-01-0{day},{item}\n").repeat(*count)
            }),
    );
    let summary = &rows(&sandbox.ok("corpus t.csv --format csv"))[0];
    assert_eq!(
        ["empty_days", "longest_gap", "zipf_slope", "commonest"].map(|column| &summary[column]),
        ["3", "2", "-1.0", "'=cmd() b @c d"]
    );
    assert_eq!(
        sandbox.ok("corpus t.csv --table gaps --format csv"),
        "first_day,last_day,days\n2020-01-02,2020-01-03,2\n2020-01-06,2020-01-06,1\n"
    );
    assert!(
        sandbox
            .ok("corpus t.csv --table items --format csv")
            .contains("\n3,'@c,4,0.16\n")
    );

    let parquet = sandbox
        .command("corpus t.csv --table items --format parquet")
        .output()
        .unwrap();
    sandbox.write("items.parquet", parquet.stdout);
    let back = sandbox.ok("corpus items.parquet --size-column uses --format json");
    assert!(
        back.contains("\"bytes\": 25") && back.contains("\"=cmd() b @c d\""),
        "{back}"
    );
}

#[test]
fn init_writes_every_shipped_experiment_and_spares_edits() {
    let sandbox = Sandbox::new();
    sandbox.ok("init demo");
    for entry in fs::read_dir(shipped("")).unwrap().map(Result::unwrap) {
        assert_eq!(
            fs::read(sandbox.path("demo").join(entry.file_name())).unwrap(),
            fs::read(entry.path()).unwrap()
        );
    }
    sandbox.ok("run demo/people-ebbinghaus.toml");
    sandbox.write("demo/environment.toml", "mine");
    assert!(
        sandbox
            .fails("init demo")
            .starts_with("demo/environment.toml is there already")
    );
    assert_eq!(sandbox.read("demo/environment.toml"), "mine");
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().ok(&format!("completions {shell}"));
        assert!(
            script.contains("simulate") && script.contains("date-order"),
            "{shell}"
        );
    }
}

#[test]
fn options_set_the_experiments_and_init_writes_the_same_ones() {
    let sandbox = Sandbox::new();
    let options = "--input news.txt --window 12 --size 5 --policy lru,as91:d1=0.3 --stop-words word1 --seed 5";
    sandbox.ok(&format!("run {options} --out direct"));
    let record: serde_json::Value =
        serde_json::from_str(&sandbox.read("direct/figure3-recency/run.json")).unwrap();
    assert_eq!(
        (&record["config"]["window"], &record["config"]["size"]),
        (&12.into(), &5.into())
    );
    let misses = rows(&sandbox.read("direct/figure1-miss-ratio/miss-ratio.csv"));
    let found: Vec<_> = misses
        .iter()
        .map(|row| format!("{} {}", row["policy"], row["size"]))
        .collect();
    assert_eq!(
        found[..5],
        ["lru 4", "lru 5", "lru 8", "lru 16", "as91:d1=0.3 4"]
    );

    sandbox.ok(&format!("init {options} some/where"));
    sandbox.ok("run some/where --out edited");
    let tables = |folder: &str| {
        Vec::from_iter(
            sandbox
                .files(folder)
                .into_iter()
                .filter(|file| file.0.ends_with(".csv")),
        )
    };
    assert!(tables("direct").len() > 15);
    assert_eq!(tables("edited"), tables("direct"));
    assert_eq!(
        sandbox.table("init --input news.txt")[0]["file"],
        "experiments-news/figure1-miss-ratio.toml"
    );

    for (arguments, message) in [
        (
            "run --input news.txt --window 60",
            "--window: a window of 60 days",
        ),
        (
            "run --input news.txt --size 20",
            "--size: a cache of 20 holds all",
        ),
        (
            "run --input news.txt --size 1MiB",
            "--size: a capacity in bytes",
        ),
        (
            "run --input news.txt --policy lur",
            "--policy: unknown policy",
        ),
        ("run some/where --window 5", "go with --input"),
        ("init --input -", "standard input"),
    ] {
        sandbox.refuses(arguments, message);
    }
}

#[test]
fn every_shipped_file_takes_another_window() {
    let sandbox = Sandbox::new();
    sandbox.ok("init all");
    for window in [2, 20, 365] {
        for name in sandbox
            .files("all")
            .keys()
            .filter(|name| name.ends_with(".toml"))
        {
            let changed = |line: &str| match line.starts_with("window =") {
                true => format!("window = {window}\n"),
                false => format!("{line}\n"),
            };
            let text: String = sandbox
                .read(&format!("all/{name}"))
                .lines()
                .map(changed)
                .collect();
            sandbox.write(&format!("all/{name}"), text);
        }
        // A shard checks every file, and with so many has next to nothing to compute.
        assert_eq!(sandbox.table("run all --shard 1/100000")[0]["cells"], "1");
    }
}
