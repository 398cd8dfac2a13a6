//! Windows and hit ratios that were observed at a real cache, from a table.

use anyhow::Result;
use needodds_corpus::Sheet;
use needodds_forecast::{Observations, SIZE_FEATURES};

use crate::terminal::note;

pub const HIT_RATIO: [&str; 2] = ["hit_ratio", "hit_rate"];
/// Columns that show the rows' order.
const ORDER: [&str; 3] = ["window", "time", "timestamp"];

/// By default the features are those of the paper's four that the table has.
pub fn observations(
    sheet: &Sheet,
    features: Option<Vec<String>>,
    hit_ratio: &[&str],
) -> Result<Observations> {
    let ratios = sheet.column(hit_ratio)?;
    let names = match features {
        Some(names) => names,
        None => {
            let mut names = Vec::new();
            for name in SIZE_FEATURES {
                names.extend(sheet.find(&[name])?.map(|_| name.to_owned()));
            }
            names
        }
    };
    let columns: Vec<usize> = names
        .iter()
        .map(|name| sheet.column(&[name]))
        .collect::<Result<_, _>>()?;
    let order = sheet.find(&ORDER)?;
    let is_unused = |at: &usize| {
        *at != ratios
            && Some(*at) != order
            && !columns.contains(at)
            && !sheet.names()[*at].is_empty()
    };
    let unused: Vec<&str> = (0..sheet.names().len())
        .filter(is_unused)
        .map(|at| &sheet.names()[at][..])
        .collect();
    let used = if names.is_empty() {
        "none".to_owned()
    } else {
        names.join(", ")
    };
    let others = if unused.is_empty() {
        String::new()
    } else {
        format!("; --features can name others: {}", unused.join(", "))
    };
    note(&format!(
        "a window a row, in the table's order; features: {used}{others}"
    ));

    if let Some(column) = order {
        check_order(sheet, column)?;
    }
    let columns: Vec<Vec<f64>> = columns
        .into_iter()
        .map(|column| sheet.numbers(column))
        .collect::<Result<_, _>>()?;
    let mut windows = Observations::new(names);
    for (row, ratio) in sheet.numbers(ratios)?.into_iter().enumerate() {
        let hint = if ratio > 1.0 && ratio <= 100.0 {
            "; write a percentage with its % sign"
        } else {
            ""
        };
        let features: Vec<f64> = columns.iter().map(|column| column[row]).collect();
        windows
            .push(&features, ratio)
            .map_err(|error| sheet.fault(row, format!("{error}{hint}")))?;
    }
    Ok(windows)
}

/// Numbers and ISO dates can be compared. Other ways to write a time are taken on trust.
fn check_order(sheet: &Sheet, column: usize) -> Result<()> {
    let texts: Vec<&str> = sheet.texts(column).collect();
    let date = |text: &&str| {
        text.get(..10)
            .and_then(|date| date.parse::<chrono::NaiveDate>().ok())
    };
    let falls = match (
        sheet.numbers(column),
        texts.iter().map(date).collect::<Option<Vec<_>>>(),
    ) {
        (Ok(numbers), _) => numbers.windows(2).position(|pair| pair[1] <= pair[0]),
        (_, Some(dates)) => dates.windows(2).position(|pair| pair[1] < pair[0]),
        _ => None,
    };
    let Some(at) = falls else { return Ok(()) };
    let (name, later, earlier) = (&sheet.names()[column], texts[at + 1], texts[at]);
    let problem = format!(
        "{name} {later} follows {earlier}; sort the rows, earliest first, with one for each window"
    );
    Err(sheet.fault(at + 1, problem).into())
}
