//! Tables that are read as they are.

use needodds_corpus::{ReadOptions, Source, read_sheet};

fn ratios(text: impl Into<Vec<u8>>) -> Result<Vec<f64>, String> {
    let sheet = read_sheet(
        &Source::bytes("a.csv", text),
        &["hit_ratio"],
        &ReadOptions::default(),
    );
    let numbers = sheet.and_then(|sheet| sheet.numbers(sheet.column(&["hit_ratio"])?));
    numbers.map_err(|error| error.to_string())
}

#[test]
fn numbers_as_people_save_them() {
    for text in [
        "window,hit_ratio\n1,0.125\n2,1234.5\n",
        "Our cache\n\nWindow;Hit ratio\r\n1;0,125\r\n\r\n2;1.234,5\r\n",
        "\u{feff}hit-ratio\n12.5%\n\"1,234.5\"\n",
        "window\thit_ratio\n1\t1.25e-1\n2\t1 234.5\n",
        "{\"hit_ratio\": 0.125}\n{\"hit_ratio\": 1234.5}\n",
    ] {
        assert_eq!(ratios(text), Ok(vec![0.125, 1234.5]), "{text}");
    }
}

#[test]
fn no_row_is_dropped_or_guessed_at() {
    for (text, message) in [
        (
            "n,hit_ratio\n1,0.5\n2,\n3,0.5\n",
            "a.csv:3: expected a number in `hit_ratio`, and found nothing",
        ),
        (
            "n,hit_ratio\n1,0.5\n2,NaN\n3,0.5\n",
            "a.csv:3: expected a number",
        ),
        (
            "n,hit_ratio\n1,0.5\n2,0,5\n3,0.5\n",
            "a.csv:3: 3 cells in a table of 2",
        ),
        (
            "n;hit_ratio\n1;1,250\n2;2,500\n",
            "a.csv:2: \"1,250\" could have a decimal mark",
        ),
        (
            "n;hit_ratio\n1;0.5\n2;0,5\n",
            "a.csv:3: \"0,5\" could have a decimal mark",
        ),
        (
            "n,ratio\n1,0.5\n2,0.5\n",
            "no column `hit_ratio`; the table has \"n\", \"ratio\"",
        ),
        ("hit_ratio,Hit ratio\n1,0.5\n2,0.5\n", "two columns"),
        ("hit_ratio\n", "no rows"),
    ] {
        let error = ratios(text).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
