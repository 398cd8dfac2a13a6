//! The experiment files of the release 096ce83, which are in `tests/released`, still give its numbers.
//!
//! `columns.csv` there sums up each numeric column of the tables that it committed. Left out is what has been
//! corrected: Cepeda's shortest gap, the ends of 95% intervals, and the rows in `is_corrected`. LIRS
//! has been corrected too, and is run with the parameters that give its old counts.

use std::fs;

use crate::sandbox::{Row, Sandbox, number, project, rows, succeeds};

fn is_corrected(table: &str, row: &Row) -> bool {
    let has = |name: &str| row.values().any(|value| value == name);
    match table {
        // A recipient's days without mail are no targets.
        "corpora/curves.csv" | "corpora/effects.csv" => has("email-eu"),
        // These claims have controls. Their plain estimates are in the other tables too.
        "replication/claims.csv" => number(row, "claim") > 4.0,
        // These searches end a little apart.
        _ => table.starts_with("model-fits/") && (has("mcm") || has("anderson-milson")),
    }
}

#[test]
#[ignore = "needs the data sets: make test-data"]
fn its_experiment_files_give_its_numbers() {
    let (sandbox, released) = (Sandbox::new(), project("crates/experiments/tests/released"));
    for file in fs::read_dir(&released).unwrap().map(Result::unwrap) {
        let text = fs::read_to_string(file.path()).unwrap();
        let text = text.replace("\"lirs\"", "\"lirs:rules=paper:stack=2:least_hir=1\"");
        sandbox.write(&format!("experiments/{}", file.file_name().display()), text);
    }
    succeeds(&mut sandbox.with_data("run --require-data"));
    let columns = rows(&fs::read_to_string(released.join("columns.csv")).unwrap());
    assert!(columns.len() > 400);
    let mut changed = Vec::new();
    for expected in columns.chunk_by(|a, b| a["table"] == b["table"]) {
        let name = &expected[0]["table"];
        let mut table = rows(&sandbox.read(&format!("figures/{name}")));
        table.retain(|row| !is_corrected(name, row));
        for column in expected {
            // The weights make the order of the rows count.
            let weighted = |(at, row): (usize, &Row)| {
                row[&column["column"]].parse().map_or(0.0, f64::abs) * (1 + at % 7) as f64
            };
            let sum: f64 = table.iter().enumerate().map(weighted).sum();
            let is_same = table.len() as f64 == number(column, "rows")
                && (sum / number(column, "weighted_sum") - 1.0).abs() < 1e-6;
            if !is_same {
                changed.push(format!("{column:?}: {sum}"));
            }
        }
    }
    assert!(changed.is_empty(), "{changed:#?}");
}
