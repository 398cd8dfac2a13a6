//! A run redoes what has changed, and nothing else.

use std::fs;

use crate::sandbox::{BINARY, Sandbox, rows, succeeds};

const MISSES: &str = "kind = 'miss-ratio'\npolicies = ['lru', 'random']\nsizes = [2, 4]\n";
const FRONT: &str = "kind = 'replication'\nfront_page = true\ncorpus = '../news.txt'\nwindow = 20\nsizes = 2\nsize = 6\nother_sizes = 3\nrepeats = 1\nresamples = 100";

/// `a` is on `news.txt`, and `b` on a folder.
fn with_experiments() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("ids/1.txt", "1\n2\n1\n3\n4\n5\n1\n");
    sandbox.write(
        "experiments/a.toml",
        format!("{MISSES}corpus = '../news.txt'\n"),
    );
    sandbox.write("experiments/b.toml", format!("{MISSES}corpus = '../ids'\n"));
    sandbox
}

fn drawn_in(table: &str) -> String {
    let drawn = rows(table)
        .into_iter()
        .filter(|row| row["status"] == "drawn");
    drawn
        .map(|row| row["experiment"].clone())
        .collect::<Vec<_>>()
        .join(" ")
}

fn drawn(sandbox: &Sandbox, arguments: &str) -> String {
    drawn_in(&sandbox.ok(&format!("run --format csv {arguments}")))
}

#[test]
fn a_changed_setting_input_seed_or_option_is_redone_and_a_comment_is_not() {
    let sandbox = with_experiments();
    assert_eq!(
        [drawn(&sandbox, ""), drawn(&sandbox, "--threads 1")],
        ["a b", ""]
    );
    assert!(
        sandbox
            .says("run")
            .contains("Drew 0 experiments, and kept 2 that had not changed")
    );
    let a = sandbox.read("experiments/a.toml");
    for (file, text, expected) in [
        (
            "experiments/a.toml",
            format!("# A note\n{}", a.replace(" = ", "=")),
            "",
        ),
        ("experiments/a.toml", format!("{a}title = 'New'"), "a"),
        ("experiments/a.toml", format!("{a}seed = 2"), "a"),
        ("experiments/a.toml", a.replace("'lru'", "'as91'"), "a"),
        // The same policy, but its label differs.
        (
            "experiments/a.toml",
            a.replace("'lru'", "'as91:d1=0.125'"),
            "a",
        ),
        // Of the same length, and within the same second.
        (
            "news.txt",
            sandbox.read("news.txt").replacen("word1", "word2", 1),
            "a",
        ),
        ("ids/2.txt", "7\n8\n".to_owned(), "b"),
    ] {
        sandbox.write(file, &text);
        assert_eq!(
            [drawn(&sandbox, ""), drawn(&sandbox, "")],
            [expected, ""],
            "{text}"
        );
    }
    for option in ["--seed 5", "--svg", "--parquet"] {
        let runs = [option, option, ""].map(|option| drawn(&sandbox, option));
        assert_eq!(runs, ["a b", "", "a b"], "{option}");
    }
    assert_eq!(drawn(&sandbox, "--force"), "a b");
}

#[test]
fn a_changed_file_of_sizes_is_redone() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "experiments/k.toml",
        "kind = 'knapsack'\ninputs = 'sizes.csv'\nerrors = 1",
    );
    for (sizes, expected) in [("0.5", "k"), ("0.5", ""), ("0.4", "k")] {
        sandbox.write("experiments/sizes.csv", format!("size\n0.25\n{sizes}\n"));
        assert_eq!(drawn(&sandbox, ""), expected);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn another_program_redoes_all() {
    let sandbox = with_experiments();
    sandbox.ok("run");
    // Copied by the shell, as a file that this process had open to write could not be run at once.
    let run = |change: &str| {
        let script = format!("cp '{BINARY}' copy; {change}; ./copy run --format csv");
        let mut shell = sandbox.program("/bin/sh");
        drawn_in(&succeeds(shell.args(["-ec", &script])).0)
    };
    assert_eq!([run("true"), run("echo >> copy")], ["", "a b"]);
}

#[test]
fn a_deleted_or_edited_output_is_made_afresh_and_the_edit_is_kept() {
    let sandbox = with_experiments();
    sandbox.ok("run");
    let fresh = sandbox.files("figures");
    for name in sandbox.files("figures/a").keys() {
        let name = format!("figures/a/{name}");
        fs::remove_file(sandbox.path(&name)).unwrap();
        assert_eq!(drawn(&sandbox, ""), "a", "{name}");
        sandbox.write(&name, "edited");
        let messages = sandbox.says("run");
        let copy = messages
            .lines()
            .find_map(|line| line.split_once("your version is "))
            .unwrap()
            .1;
        assert_eq!(
            (sandbox.read(copy), sandbox.files("figures")),
            ("edited".to_owned(), fresh.clone())
        );
    }
}

#[test]
fn without_the_caches_word_nothing_is_current() {
    let sandbox = with_experiments();
    sandbox.ok("run");
    fs::rename(sandbox.path("figures"), sandbox.path("moved")).unwrap();
    assert_eq!(drawn(&sandbox, "--out moved"), "a b");
    for name in sandbox.files("data/runs").keys() {
        sandbox.write(&format!("data/runs/{name}"), "{");
    }
    assert_eq!(drawn(&sandbox, "--out moved"), "a b");
    fs::remove_dir_all(sandbox.path("data")).unwrap();
    assert_eq!([0; 2].map(|_| drawn(&sandbox, "--out moved")), ["a b", ""]);
}

#[test]
fn the_front_page_follows_the_other_experiments_and_its_own_is_not_redone() {
    let sandbox = with_experiments();
    sandbox.write("experiments/front.toml", FRONT);
    let lists = |text: &str| {
        let found = ["report.html", "README.md"]
            .map(|page| sandbox.read(&format!("figures/{page}")).contains(text));
        assert_eq!(found[0], found[1], "{text}");
        found[0]
    };
    assert!(sandbox.says("run").ends_with("Open figures/report.html\n"));
    sandbox.write(
        "experiments/a.toml",
        sandbox.read("experiments/a.toml") + "title = 'Retitled'",
    );
    assert_eq!(drawn(&sandbox, "experiments/a.toml"), "a");
    assert!(lists("a: Retitled") && lists("b: Misses"));

    fs::rename(
        sandbox.path("experiments/a.toml"),
        sandbox.path("experiments/c.toml"),
    )
    .unwrap();
    assert_eq!(drawn(&sandbox, ""), "c");
    assert!(lists("c: Retitled") && !lists("a: Retitled"));
    sandbox.ok("run --out fresh");
    assert_eq!(
        sandbox.read("figures/report.html"),
        sandbox.read("fresh/report.html")
    );

    // As in a clone, whose results come without a cache.
    fs::remove_dir_all(sandbox.path("data")).unwrap();
    fs::remove_file(sandbox.path("experiments/b.toml")).unwrap();
    sandbox.ok("run experiments/c.toml");
    assert!(lists("c: Retitled") && !lists("b: Misses"));
    assert!(sandbox.path("figures/b/miss-ratio.png").exists());

    fs::remove_file(sandbox.path("figures/README.md")).unwrap();
    assert_eq!(drawn(&sandbox, ""), "front");
    sandbox.write("experiments/c.toml", "kind = 'cepeda'\nmodels = 'actr'");
    sandbox.ok("run");
    assert!(lists("c: Retitled (from an earlier run"));
}
