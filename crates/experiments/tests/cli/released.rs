//! The experiment files of the release 096ce83, which are in `tests/released`, still give its numbers.
//!
//! `columns.csv` there sums up each numeric column of the tables that it committed. Left out are Cepeda's,
//! whose shortest gap is now right, and two fitted models whose searches now end a little apart.

use std::fs;

use crate::sandbox::{Row, Sandbox, number, project, rows, succeeds};

#[test]
#[ignore = "needs the data sets: make test-data"]
fn its_experiment_files_give_its_numbers() {
    let (sandbox, released) = (Sandbox::new(), project("crates/experiments/tests/released"));
    succeeds(sandbox.with_data("run --require-data").arg(&released));
    let columns = rows(&fs::read_to_string(released.join("columns.csv")).unwrap());
    assert!(columns.len() > 400);
    for expected in columns.chunk_by(|a, b| a["table"] == b["table"]) {
        let name = &expected[0]["table"];
        let mut table = rows(&sandbox.read(&format!("figures/{name}")));
        let is_refitted = |row: &Row| {
            row.values()
                .any(|value| value == "mcm" || value == "anderson-milson")
        };
        table.retain(|row| !(name.starts_with("model-fits/") && is_refitted(row)));
        for column in expected {
            // The weights make the order of the rows count.
            let weighted = |(at, row): (usize, &Row)| {
                row[&column["column"]].parse().map_or(0.0, f64::abs) * (1 + at % 7) as f64
            };
            let sum: f64 = table.iter().enumerate().map(weighted).sum();
            assert!(
                table.len() as f64 == number(column, "rows")
                    && (sum / number(column, "weighted_sum") - 1.0).abs() < 1e-6,
                "{column:?}: {sum}"
            );
        }
    }
}
