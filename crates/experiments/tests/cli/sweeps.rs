//! Stored cells and shards.

use std::process::Stdio;
use std::{fs, thread};

use crate::sandbox::{Sandbox, number, rows, succeeds};

const MISSES: &str = "kind = 'miss-ratio'\ncorpus = '../news.txt'\nrepeats = 3\n";

/// One experiment of every kind that replays.
pub fn with_experiments() -> Sandbox {
    let sandbox = Sandbox::new();
    let common = "window = 20\nrepeats = 2\nresamples = 100\n";
    for (name, keys) in [
        ("recency", "policies = ['random', 'as91']\nsize = 6"),
        (
            "replication",
            "sizes = [2, 4]\nsize = 6\nother_sizes = 3\ncommon_words = 'word1'",
        ),
        (
            "sensitivity",
            "sizes = 5\nd1 = 0.3\nb = 1\ncommon_words = 'word2'",
        ),
        (
            "corpora",
            "policies = ['sieve']\nsize = 7\nbaseline = 'fifo'",
        ),
    ] {
        let key = if name == "corpora" { name } else { "corpus" };
        sandbox.write(
            &format!("experiments/{name}.toml"),
            format!("kind = '{name}'\n{key} = '../news.txt'\n{common}{keys}"),
        );
    }
    sandbox.write(
        "experiments/misses.toml",
        format!("{MISSES}policies = ['lru', 'random']\nsizes = 'auto'\nbaseline = 'arc'"),
    );
    sandbox
}

/// How many cells a run computes.
fn computed(sandbox: &Sandbox, arguments: &str) -> usize {
    let notes = succeeds(&mut sandbox.command(&format!("run {arguments}"))).1;
    let tally = notes
        .lines()
        .find_map(|line| line.strip_prefix("note: ")?.split_once(" cell(s) computed"));
    tally.unwrap().0.replace(',', "").parse().unwrap()
}

#[test]
fn an_edit_recomputes_only_what_changed() {
    let sandbox = Sandbox::new();
    for (keys, expected) in [
        ("policies = ['lru', 'as91', 'random']\nsizes = [2, 4]", 10),
        (
            "policies = ['as91:d1=0.125', 'random']\nsizes = ['20%', 2]\ntitle = 'Same'",
            0,
        ),
        ("policies = ['as91', 'as91:d1=0.2']\nsizes = [2, 4]", 2),
        ("policies = ['as91']\nsizes = [2, 4, 5]", 2),
        ("policies = ['as91', 'random']\nsizes = 2\nseed = 2", 1),
        ("policies = ['as91']\nsizes = 2\nwarmup = 9", 2),
        ("policies = ['as91']\nsizes = 2\nstop_words = 'word3'", 2),
    ] {
        sandbox.write("experiments/a.toml", format!("{MISSES}{keys}"));
        assert_eq!(computed(&sandbox, ""), expected, "{keys}");
    }
    sandbox.write(
        "news.txt",
        sandbox.read("news.txt").replacen("word1 ", "word9 ", 1),
    );
    assert_eq!(computed(&sandbox, ""), 2);
}

#[test]
fn damaged_cells_are_computed_again() {
    let sandbox = with_experiments();
    let files = "experiments/misses.toml experiments/recency.toml --cells cells";
    let all = computed(&sandbox, files);
    let (figures, cells) = (sandbox.files("figures"), sandbox.files("cells"));
    assert_eq!(cells.len(), all);
    let paths: Vec<_> = cells
        .keys()
        .map(|name| sandbox.path(&format!("cells/{name}")))
        .collect();
    let another = fs::read(&paths[0]).unwrap();
    for (at, path) in paths.iter().enumerate().skip(1) {
        let mut bytes = fs::read(path).unwrap();
        let length = bytes.len();
        match at % 4 {
            0 => bytes.truncate(length - 1),
            1 => bytes[length - 6] ^= 1,
            2 => bytes.clear(),
            _ => bytes = another.clone(),
        }
        fs::write(path, bytes).unwrap();
    }
    assert_eq!(computed(&sandbox, &format!("{files} --force")), all - 1);
    assert_eq!(
        (sandbox.files("figures"), sandbox.files("cells")),
        (figures, cells)
    );
}

#[test]
fn a_killed_run_continues() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate zipf.bin --requests 40k --items 5k");
    sandbox.write("a.toml", "kind = 'miss-ratio'\ncorpus = 'zipf.bin'\npolicies = ['fifo', 'actr']\nsizes = 'auto'\nbaseline = 'fifo'");
    let mut child = sandbox
        .command("run a.toml --threads 1 --cells cells")
        .stderr(Stdio::null())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let finished = || {
        sandbox
            .files("cells")
            .keys()
            .filter(|name| !name.contains('.'))
            .count()
    };
    while finished() == 0 && child.try_wait().unwrap().is_none() {
        thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let left = 24 - finished();
    assert!(left < 24);
    assert_eq!(computed(&sandbox, "a.toml --cells cells"), left);
    assert_eq!(computed(&sandbox, "a.toml --cells other --out whole"), 24);
    assert_eq!(sandbox.files("figures"), sandbox.files("whole"));
}

#[test]
fn shards_compute_every_cell_once_and_the_output_is_a_local_runs() {
    let sandbox = with_experiments();
    let all = computed(&sandbox, "--cells local --out expected");
    let shard = |at| {
        number(
            &rows(&sandbox.ok(&format!("run --shard {at}/3 --format csv")))[0],
            "computed",
        )
    };
    assert_eq!([1, 2, 3].map(shard).iter().sum::<f64>(), all as f64);
    assert_eq!((shard(2), sandbox.files("figures").len()), (0.0, 0));
    assert_eq!(computed(&sandbox, ""), 0);
    assert_eq!(sandbox.files("figures"), sandbox.files("expected"));
    for bad in ["0/3", "4/3", "1", "1/0"] {
        assert!(
            !sandbox
                .command(&format!("run --shard {bad}"))
                .output()
                .unwrap()
                .status
                .success()
        );
    }
}

#[test]
fn a_store_that_cannot_be_written_stops_a_shard_but_not_a_run() {
    let sandbox = with_experiments();
    let arguments = "run experiments/misses.toml --cells news.txt";
    assert!(
        succeeds(&mut sandbox.command(arguments))
            .1
            .contains("warning: can't store a cell")
    );
    let shard = sandbox
        .command(&format!("{arguments} --shard 1/2"))
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&shard.stderr).contains("error: can't store a cell"));
}
