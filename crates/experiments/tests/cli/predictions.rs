//! Paging with predictions, and packing.

use crate::sandbox::{Sandbox, number, rows};

#[test]
fn a_column_of_predictions_advises_and_is_scored() {
    let sandbox = Sandbox::new();
    // Told that b comes back first, it evicts a for c, and misses it.
    sandbox.write("own.csv", "item,next\na,9\nb,4.5\nc,6\na,9\nc,9\n");
    let command = "simulate own.csv --policy blind-oracle:predictor=column,lru --size 2";
    let table = sandbox.table(&format!("{command} --prediction-column next"));
    assert_eq!(
        ["misses", "ratio_to_belady", "eta", "epsilon"].map(|name| number(&table[0], name)),
        [5.0, 1.666666667, 4.5, 1.5]
    );
    assert_eq!(table[1]["eta"], "");
    sandbox.refuses(command, "--prediction-column");
    for bad in ["", "nan", "inf", "soon"] {
        sandbox.write("own.csv", format!("item,next\na,9\nb,{bad}\nc,6\n"));
        sandbox.refuses(
            &format!("{command} --prediction-column next"),
            "own.csv:3: expected a prediction",
        );
    }
}

#[test]
fn predictions_stay_with_their_requests_when_those_are_sorted() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "own.csv",
        "date,item,next\n2020-01-03,a,4\n2020-01-01,a,3\n2020-01-02,b,4\n",
    );
    let table = sandbox.table(
        "simulate own.csv --prediction-column next --policy blind-oracle:predictor=column --size 1",
    );
    assert_eq!(number(&table[0], "eta"), 0.0);
}

#[test]
fn an_experiment_sums_over_files_what_simulate_gives_for_each() {
    let sandbox = Sandbox::new();
    for (name, step) in [("one.txt", 3), ("two.txt", 7), ("other.txt", 1)] {
        sandbox.write(
            &format!("logs/{name}"),
            (0..300)
                .map(|at| format!("{}\n", at * at * step % 23))
                .collect::<String>(),
        );
    }
    let keys = "files = ['one*', 't?o.txt']\neach_file = true\nsizes = 5\nsigmas = [0, 9]\npredictors = ['actr:d=0.5']\nrepeats = 2";
    sandbox.write("p.toml", format!("kind = 'paging'\ncorpora = 'logs'\npolicies = ['alternate', 'blind-oracle', 'lru']\n{keys}"));
    sandbox.ok("run p.toml");
    let (named, noisy) = (
        rows(&sandbox.read("figures/p/predictor.csv")),
        rows(&sandbox.read("figures/p/noise.csv")),
    );
    let simulate = |input: &str| {
        sandbox.table(&format!(
            "simulate {input} --policy alternate:predictor=(actr:d=0.5),belady --size 5"
        ))
    };
    let [one, two, both] = [
        "logs/one.txt",
        "logs/two.txt",
        "logs --files one*,two* --each-file",
    ]
    .map(simulate);
    for (column, row, other_column) in [
        ("misses", 0, "misses"),
        ("eta", 0, "eta"),
        ("misses", 1, "belady_misses"),
    ] {
        let sum = number(&one[row], column) + number(&two[row], column);
        assert!(
            [number(&named[0], other_column), number(&both[row], column)]
                .iter()
                .all(|found| (found - sum).abs() < 1e-4),
            "{other_column}"
        );
    }
    assert_eq!(
        noisy.iter().map(|row| &*row["runs"]).collect::<String>(),
        "121211"
    );
    assert!(
        number(&noisy[2], "ratio_to_belady") == 1.0 && number(&noisy[3], "ratio_to_belady") > 1.0
    );
    sandbox.refuses("corpus logs --files nothing*", "no file's name matches");
}

#[test]
fn pack_by_hand() {
    let sandbox = Sandbox::new();
    sandbox.write("sizes.txt", "1/3\n0.1\n1/3\n0.6\n1/3\n0.3\n");
    let summary = sandbox
        .table("pack sizes.txt --algorithm next-fit,first-fit,robust-reserve-critical --trust 0,1");
    assert_eq!(
        summary
            .iter()
            .map(|row| format!("{}/{} ", row["bins"], row["optimum"]))
            .collect::<String>(),
        "3/2 3/2 3/2 3/2 "
    );
    let items = sandbox.table("pack sizes.txt --algorithm first-fit --table items");
    assert_eq!(
        items.iter().map(|row| &*row["bin"]).collect::<String>(),
        "111223"
    );
    let knapsack = sandbox.table(
        "pack sizes.txt --problem knapsack --algorithm robust-threshold,optimum --prediction 0.2",
    );
    assert_eq!(
        knapsack
            .iter()
            .map(|row| &*row["accepted"])
            .collect::<String>(),
        "23"
    );

    sandbox.write("classic.txt", "3\n150\n100\n50\n75\n");
    sandbox.write("named.csv", "id;size\n1;100,0\n2;50\n3;75\n");
    assert_eq!(
        sandbox.ok("pack classic.txt"),
        sandbox.ok("pack named.csv --capacity 150")
    );
}

#[test]
fn pack_refuses_with_the_line() {
    let sandbox = Sandbox::new();
    for bad in ["0", "-0.1", "1.01", "nan", "4/3", "much"] {
        sandbox.write("sizes.csv", format!("size\n0.5\n0.25\n{bad}\n0.5\n"));
        sandbox.refuses("pack sizes.csv", "sizes.csv:4: ");
    }
    for (arguments, message) in [
        ("--trust 1.5", "the trust must be from 0 to 1"),
        ("--advice nan", "the advice must be from 0 to 1"),
        (
            "--problem knapsack --prediction inf",
            "a prediction must be above 0",
        ),
        ("--prediction 0.1", "--prediction is for"),
        ("--algorithm greedy", "unknown algorithm"),
    ] {
        sandbox.refuses(&format!("pack sixths {arguments}"), message);
    }
    sandbox.write(
        "b.toml",
        "kind = 'bin-packing'\ninputs = 'sixths'\ntrusts = [0.5,\n2]",
    );
    sandbox.refuses(
        "run b.toml",
        "b.toml:4: `trusts` must be a number from 0 to 1",
    );
}

#[test]
fn the_packing_experiments_draw_what_pack_prints() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "e/own.csv",
        "size\n".to_owned()
            + &(1..200)
                .map(|at| format!("{}\n", at * at % 61 + 1))
                .collect::<String>(),
    );
    let inputs = "inputs = ['own.csv', 'uniform']\ncapacity = 100\ncount = 50\nrepeats = 2";
    sandbox.write(
        "e/bins.toml",
        format!("kind = 'bin-packing'\n{inputs}\ntrusts = 0.3"),
    );
    sandbox.write(
        "e/knapsack.toml",
        format!("kind = 'knapsack'\n{inputs}\nerrors = 1"),
    );
    sandbox.ok("run e");
    for (file, algorithm) in [
        ("bins/trust", "robust-reserve-critical --trust 0.3"),
        ("knapsack/knapsack", "adaptive-threshold --problem knapsack"),
    ] {
        let printed = sandbox.table(&format!(
            "pack e/own.csv --capacity 100 --algorithm {algorithm}"
        ));
        assert_eq!(
            rows(&sandbox.read(&format!("figures/{file}.csv")))[0]["ratio"],
            printed[0]["ratio"]
        );
    }
    assert!(
        sandbox
            .read("figures/bins/run.json")
            .contains(&sandbox.files("e")["own.csv"])
    );
}
