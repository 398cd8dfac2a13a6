//! Against files that the project may not distribute, and that are no named data set. They are in the
//! folders that `NEEDODDS_MIRROR` and `NEEDODDS_REFERENCE` name.

use std::{env, fs};

use crate::reference::{assert_block_trace_misses, product};
use crate::sandbox::{Row, Sandbox, number, rows, shipped, succeeds};

fn file(variable: &str, name: &str) -> String {
    format!("{}/{name}", env::var(variable).unwrap())
}

#[test]
#[ignore = "needs files that are not distributed"]
fn the_guardians_headlines_are_counted() {
    let file = file("NEEDODDS_MIRROR", "untidy/guardian_headlines.csv");
    let row = &product(&format!("corpus {file}"))[0];
    assert_eq!(
        [
            "events",
            "items",
            "days",
            "first_day",
            "last_day",
            "skipped"
        ]
        .map(|column| &row[column]),
        ["5671", "2139", "24", "2020-06-25", "2020-07-18", "0"]
    );
}

#[test]
#[ignore = "needs files that are not distributed"]
fn the_block_trace_as_text_gives_libcachesims_misses() {
    assert_block_trace_misses(&file("NEEDODDS_MIRROR", "cloudphysics/cloudPhysicsIO.txt"));
}

#[test]
#[ignore = "needs files that are not distributed"]
fn paging_gives_the_ratios_that_antoniadis_et_al_published() {
    let sandbox = Sandbox::new();
    succeeds(
        sandbox
            .with_data("run --require-data")
            .arg(shipped("paging-noise.toml")),
    );
    let (noise, published) = (
        rows(&sandbox.read("figures/paging-noise/noise.csv")),
        rows(
            &fs::read_to_string(file("NEEDODDS_REFERENCE", "paging-benchmark-ratios.csv")).unwrap(),
        ),
    );
    assert_eq!(published.len(), 128);
    for row in &published {
        let (corpus, belady, lru) = if row["instances"] == "bk" {
            ("BrightKite", 33_990.0, 43_883.0)
        } else {
            ("Citi Bike", 105_192.0, 194_423.0)
        };
        let same = |own: &&Row| {
            own["corpus"] == corpus
                && own["policy"] == row["policy"]
                && number(own, "sigma") == number(row, "sigma")
        };
        let own = noise.iter().find(same).unwrap();
        assert!(
            (number(own, "ratio_to_belady") - number(row, "ratio_to_opt")).abs() < 0.02,
            "{own:?}"
        );
        assert!(
            number(own, "belady_misses") == belady
                && (row["policy"] != "lru" || number(own, "misses") == lru),
            "{own:?}"
        );
    }
}
