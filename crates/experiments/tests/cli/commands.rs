use std::fs::File;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, rows, succeeds};

#[test]
fn simulate_prints_each_policy_as_typed_in_three_formats() {
    let sandbox = Sandbox::new();
    sandbox.write("ids", "a\nb\na\nc\nb\n");
    let command = "simulate ids --policy lru-k:k=1.0,belady --size 1,67%";
    assert_eq!(
        sandbox.ok(&format!("{command} --format csv")),
        "policy,size,requests,hits,misses,miss_ratio,miss_hit_ratio,unit,warmup,bytes,miss_bytes,byte_miss_ratio\n\
         lru-k:k=1.0,1,5,0,5,1.0,,items,0,,,\nlru-k:k=1.0,2,5,1,4,0.8,4.0,items,0,,,\n\
         belady,1,5,0,5,1.0,,items,0,,,\nbelady,2,5,2,3,0.6,1.5,items,0,,,\n"
    );
    let json: Value =
        serde_json::from_str(&sandbox.ok(&format!("--format json {command}"))).unwrap();
    let expected = json!({
        "policy": "belady", "size": 1, "requests": 5, "hits": 0, "misses": 5,
        "miss_ratio": 1.0, "miss_hit_ratio": null, "unit": "items", "warmup": 0,
        "bytes": null, "miss_bytes": null, "byte_miss_ratio": null,
    });
    assert_eq!(json[2], expected);
    let last = "belady          2         5     2       3      0.6000          1.5000  items       0  -      -           -";
    assert_eq!(sandbox.ok(command).lines().last(), Some(last));
}

#[test]
fn curves_of_a_hand_worked_corpus() {
    let sandbox = Sandbox::new();
    // One target day. `aa` has a long lag and `bb` a short one; LRU holds `bb` and `cc`.
    sandbox.write(
        "tiny",
        "900101 aa\n900102 bb bb\n900103 aa bb cc\n900104 aa\n@End\n",
    );
    sandbox.write("tiny2", "900101 aa\n900103 aa bb bb cc\n900104 aa\n@End\n");
    let curves = |arguments: &str| -> Vec<String> {
        let csv = sandbox.ok(&format!(
            "curves {arguments} --window 3 --lag-threshold 1 --format csv"
        ));
        csv.lines()
            .map(|line| line.rsplit_once(',').unwrap().0.to_owned())
            .collect()
    };
    let expected = [
        "subject,effect,x,cases,hits",
        "environment,practice,1,1,0",
        "environment,practice,2,2,1",
        "environment,recency,1,3,1",
        "environment,spacing-short,1,1,0",
        "environment,spacing-long,1,1,1",
        "lru,practice,1,1,1",
        "lru,practice,2,2,1",
        "lru,recency,1,3,2",
        "lru,spacing-short,1,1,1",
        "lru,spacing-long,1,1,0",
    ];
    assert_eq!(curves("tiny2 --policy lru --size 2"), expected);
    assert_eq!(curves("tiny")[3], "environment,practice,3,1,0");
    assert_eq!(
        curves("tiny --practice days")[2],
        "environment,practice,2,2,1"
    );
}

#[test]
fn corpus_reads_files_folders_and_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a", "900103 The U.S. won, the end\n@End\n");
    sandbox.write("in/deep/b", "900101 end\n900102 --\n@End\n");
    sandbox.write("in/.hidden", [0]);
    let summary = |arguments: &str| sandbox.ok(&format!("corpus {arguments} --format csv"));
    let expected = "events,items,days,first_day,last_day,skipped,filtered,empty_days,longest_gap,bytes,zipf_slope,commonest\n6,4,3,1990-01-01,1990-01-03,1,0,1,1,,";
    assert!(summary("in").starts_with(expected) && summary("in").ends_with(",end the us won\n"));
    assert_eq!(summary("in/deep/b in/a"), summary("in"));
    assert_eq!(summary("in/? in/*/b"), summary("in"));
    for (option, counts) in [
        ("--split punctuation", "\n7,5,"),
        ("--stop-words top-ten,won", "\n3,2,"),
        ("--once-a-day", "\n5,4,"),
    ] {
        assert!(
            summary(&format!("in {option}")).contains(counts),
            "{option}"
        );
    }
    let input = File::open(sandbox.path("in/a")).unwrap();
    let mut piped = sandbox.command("corpus - --input-format ids --format csv");
    assert!(succeeds(piped.stdin(input)).0.contains("\n2,2,,,,0,"));
}

#[test]
fn every_listed_policy_runs_with_its_listed_defaults() {
    let sandbox = Sandbox::new();
    let listed = rows(&sandbox.ok("policies --format csv"));
    assert_eq!(listed.len(), needodds_policy::policies().len());
    for row in listed.iter().filter(|row| !row["parameters"].is_empty()) {
        let (name, defaults) = (&row["policy"], &row["parameters"]);
        let both = rows(&sandbox.ok(&format!(
            "simulate news.txt --policy {name},{name}:{defaults} --size 5 --format csv"
        )));
        assert_eq!(both[0]["misses"], both[1]["misses"]);
    }
}

#[test]
fn the_seed_moves_random_and_the_thread_count_does_not() {
    let sandbox = Sandbox::new();
    let run = |options: &str| {
        sandbox.ok(&format!(
            "simulate news.txt --policy random --size 3,6,9 {options}"
        ))
    };
    assert_eq!(run("--seed 5 --threads 1"), run("--seed 5 --threads 2"));
    assert_ne!(run("--seed 5"), run("--seed 6"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let sandbox = Sandbox::new();
    assert_eq!(
        succeeds(sandbox.command("policies").stdout(Stdio::from(writer))).1,
        ""
    );
}
