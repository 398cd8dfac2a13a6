//! A table with a row for each condition: its schedule, and the share recalled.

use needodds_corpus::{Sheet, TimeUnit};

use super::Reading;
use super::columns::{self, is_missing, title};
use crate::error::Result;
use crate::means::{Condition, Group, SHORTEST_GAP};
use crate::trials::DAY;

const STUDIES: &[&str] = &["study_times", "studies", "study_time", "schedule", "study"];
const TEST: &[&str] = &["test_time", "test"];
const GAP: &[&str] = &["gap", "isi", "lag", "spacing", "interstudy_interval"];
const DELAY: &[&str] = &["delay", "ri", "retention_interval", "test_delay"];
const RECALLED: &[&str] = &[
    "recall_pct",
    "recall_percent",
    "percent_recalled",
    "percent_correct",
    "percent",
    "recalled",
    "recall",
    "share_recalled",
    "share",
    "proportion_recalled",
    "proportion_correct",
    "proportion",
    "p_recall",
    "accuracy",
    "mean",
    "p",
];
const COUNT: &[&str] = &["n", "count", "trials", "n_trials"];
const GROUP: &[&str] = &["experiment", "group", "dataset"];
const NAME: &[&str] = &["condition", "name", "label"];
/// What may follow the name of a column of times, with its seconds.
const UNITS: [(&str, f64); 11] = [
    ("days", DAY),
    ("day", DAY),
    ("hours", 3600.0),
    ("minutes", 60.0),
    ("min", 60.0),
    ("seconds", 1.0),
    ("sec", 1.0),
    ("s", 1.0),
    ("weeks", 7.0 * DAY),
    ("months", 365.25 / 12.0 * DAY),
    ("years", 365.25 * DAY),
];

/// A column, and the seconds in the unit that its name gives.
type Timed = (usize, Option<f64>);

fn timed(sheet: &Sheet, names: &[&str]) -> Result<Option<Timed>> {
    for (suffix, unit) in [("", None)]
        .into_iter()
        .chain(UNITS.map(|(suffix, unit)| (suffix, Some(unit))))
    {
        for name in names {
            if let Some(column) = sheet.find(&[&format!("{name}{suffix}")])? {
                return Ok(Some((column, unit)));
            }
        }
    }
    Ok(None)
}

enum Schedule {
    /// Lists of study times, or one column a study, and the time of the test.
    Times(Vec<Timed>, Timed),
    /// Without a gap there is one study.
    Spacing(Option<Timed>, Timed),
}

fn schedule(sheet: &Sheet) -> Result<Option<Schedule>> {
    let mut studies = Vec::from_iter(timed(sheet, STUDIES)?);
    for number in 1..=sheet.names().len() {
        studies.extend(timed(
            sheet,
            &[&format!("study{number}"), &format!("study_time{number}")],
        )?);
    }
    Ok(match (timed(sheet, TEST)?, timed(sheet, DELAY)?) {
        (Some(test), _) if !studies.is_empty() => Some(Schedule::Times(studies, test)),
        (_, Some(delay)) => Some(Schedule::Spacing(timed(sheet, GAP)?, delay)),
        _ => None,
    })
}

pub(super) fn detect(sheet: &Sheet) -> Result<bool> {
    Ok(sheet.find(columns::ITEM)?.is_none() && schedule(sheet)?.is_some())
}

pub(super) fn read(sheet: &Sheet, reading: &mut Reading) -> Result<()> {
    let schedule = schedule(sheet)?.ok_or_else(|| reading.fault("the table has no schedules"))?;
    let timed: Vec<Timed> = match &schedule {
        Schedule::Times(studies, test) => studies.iter().chain([test]).copied().collect(),
        Schedule::Spacing(gap, delay) => gap.iter().chain([delay]).copied().collect(),
    };
    let usual = unit(&timed, reading)?;
    // The models' defaults were not made for longer units.
    let unit = usual.min(DAY);
    let lists: Vec<Vec<Vec<f64>>> = timed
        .iter()
        .map(|&(column, own)| times(sheet, column, own.unwrap_or(usual) / unit))
        .collect::<Result<_>>()?;
    let recalled = sheet.column(RECALLED)?;
    let percents = percents(sheet, recalled, reading)?;
    let counts: Option<Vec<_>> = sheet
        .find(COUNT)?
        .map(|column| sheet.wholes(column).collect());
    let texts = |column: Option<usize>| column.map(|column| Vec::from_iter(sheet.texts(column)));
    let (groups, names) = (texts(sheet.find(GROUP)?), texts(sheet.find(NAME)?));
    let fitted = fitted_rows(sheet, reading)?;

    let (mut found, mut shortened): (Vec<Group>, _) = (Vec::new(), false);
    for row in 0..sheet.height() {
        let fault = |problem: &str| sheet.fault(row, problem);
        let (earlier, last) = (
            Vec::from_iter(
                lists[..lists.len() - 1]
                    .iter()
                    .flat_map(|list| list[row].clone()),
            ),
            &lists[lists.len() - 1][row],
        );
        let (mut ages, spacing) = match (&schedule, &earlier[..], &last[..]) {
            (Schedule::Times(..), [_, ..], [test]) => {
                (earlier.iter().map(|study| test - study).collect(), None)
            }
            (Schedule::Times(..), ..) => {
                return Err(fault(
                    "a condition needs the time of at least one study, and of one test",
                )
                .into());
            }
            (_, &[gap], &[delay]) if gap >= 0.0 => {
                shortened |= gap == 0.0 && unit == DAY;
                (
                    vec![
                        if gap == 0.0 && unit == DAY {
                            SHORTEST_GAP
                        } else {
                            gap
                        } + delay,
                        delay,
                    ],
                    Some((gap, Some(delay))),
                )
            }
            (_, &[wait], []) | (_, [], &[wait]) => {
                shortened |= wait == 0.0 && unit == DAY;
                (
                    vec![if wait == 0.0 && unit == DAY {
                        SHORTEST_GAP
                    } else {
                        wait
                    }],
                    Some((wait, None)),
                )
            }
            _ => {
                return Err(fault(
                    "a condition needs a gap, a delay or both, and neither can be below 0",
                )
                .into());
            }
        };
        ages.sort_by(|a: &f64, b| b.total_cmp(a));
        if ages.last().is_some_and(|&age| age <= 0.0) {
            return Err(fault("the test must come after every study").into());
        }
        let count = counts
            .as_ref()
            .map(|counts| counts[row].unwrap_or(0) as f64);
        if count.is_some_and(|count| count < 1.0) {
            return Err(fault("a condition's count must be a whole number from 1").into());
        }
        let name = names
            .as_ref()
            .map_or_else(|| (row + 1).to_string(), |names| names[row].to_owned());
        if ["total", "sum", "mean", "average"].contains(&name.to_lowercase().as_str()) {
            return Err(fault("this row seems to sum up the others; remove it, or if it is a condition, rename it").into());
        }
        let condition = Condition {
            count,
            held_out: !fitted[row],
            spacing,
            ..Condition::new(name, ages, percents[row])
        };
        let file = std::path::Path::new(sheet.file())
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let name = groups.as_ref().map_or(&file[..], |groups| groups[row]);
        match found.iter_mut().find(|group| group.name == name) {
            Some(group) => group.conditions.push(condition),
            None => found.push(Group {
                name: name.to_owned(),
                unit,
                conditions: vec![condition],
            }),
        }
    }
    let columns = Vec::from_iter(timed.iter().map(|own| title(sheet, own.0))).join(", ");
    let weights = if counts.is_some() {
        "weighted by their counts"
    } else {
        "of equal weight"
    };
    let zero = if shortened {
        "; a gap of 0 days is taken as three minutes"
    } else {
        ""
    };
    reading.note(format!(
        "read as condition means {weights}: schedules in {columns}, recall in {}{zero}",
        title(sheet, recalled)
    ));
    let repeats = |group: &Group| {
        let all = &group.conditions;
        (1..all.len()).any(|at| all[..at].iter().any(|other| other.ages == all[at].ages))
    };
    if matches!(schedule, Schedule::Spacing(None, _)) && found.iter().any(repeats) {
        reading.warn("no column gives a gap, so each condition is taken as one study, yet some have the same delay; if a column has the time between two studies, call it `gap`");
    }
    for group in found {
        if group.conditions.iter().all(|condition| condition.held_out) {
            reading.note(format!("left out {}, which has no row to fit", group.name));
        } else {
            reading.data.means.push(group);
        }
    }
    Ok(())
}

/// In seconds. The longest of the columns' units serves for all.
fn unit(timed: &[Timed], reading: &mut Reading) -> Result<f64> {
    let asked = reading.options.reading.time_unit.map(|unit| match unit {
        TimeUnit::Weeks => Ok(7.0 * DAY),
        TimeUnit::Days => Ok(DAY),
        TimeUnit::Hours => Ok(3600.0),
        TimeUnit::Minutes => Ok(60.0),
        TimeUnit::Seconds => Ok(1.0),
        _ => Err(reading.fault("--time-unit must be from seconds to weeks for condition means")),
    });
    let named = timed.iter().filter_map(|own| own.1).reduce(f64::max);
    Ok(asked.transpose()?.or(named).unwrap_or_else(|| {
        reading.warn("the times are taken to be in days; --time-unit settles it");
        DAY
    }))
}

/// Each row's times, multiplied by `factor`. A cell may list several, between spaces or semicolons.
fn times(sheet: &Sheet, column: usize, factor: f64) -> Result<Vec<Vec<f64>>> {
    let is_list = |text: &str| text.contains([' ', ';', '|', '[']) || text.matches(',').count() > 1;
    let has_lists = sheet.texts(column).any(is_list) || sheet.find(STUDIES)? == Some(column);
    // Beside semicolons or spaces alone, a comma is a decimal mark.
    let has_comma_lists = has_lists
        && !sheet
            .texts(column)
            .any(|text| text.contains([';', '|']) || text.replace(", ", "").contains(' '));
    let cell = |(row, text): (usize, &str)| {
        let parts = text.split(|c: char| " ;|[]()".contains(c) || (c == ',' && has_comma_lists));
        let number = |part: &str| {
            let is_grouped = part
                .split_once(',')
                .is_some_and(|(whole, rest)| rest.len() == 3 && whole != "0");
            let number = part
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|number: &f64| number.abs() < 1e15 && !is_grouped);
            let number = number.ok_or_else(|| {
                sheet.fault(
                    row,
                    format!("expected times in {}, as in 0 1 7.5", title(sheet, column)),
                )
            })?;
            Ok(number * factor)
        };
        parts.filter(|part| !is_missing(part)).map(number).collect()
    };
    sheet.texts(column).enumerate().map(cell).collect()
}

fn percents(sheet: &Sheet, column: usize, reading: &mut Reading) -> Result<Vec<f64>> {
    let (numbers, name) = (sheet.numbers(column)?, sheet.names()[column].to_lowercase());
    let is_named = name.contains("pct") || name.contains("percent") || name.contains('%');
    let is_signed = sheet.texts(column).any(|text| text.ends_with('%'));
    // A few values above 1 among shares are slips.
    let above = numbers.iter().filter(|&&number| number > 1.0).count();
    let in_percent = !is_signed && (is_named || 4 * above > numbers.len());
    if in_percent && !is_named {
        reading.warn(format!(
            "{} has values above 1, so it is read as percentages, and not as shares or counts",
            title(sheet, column)
        ));
    }
    let percent =
        |(row, number): (usize, f64)| match if in_percent { number } else { 100.0 * number } {
            percent @ 0.0..=100.0 => Ok(percent),
            _ => Err(sheet
                .fault(row, format!("{number} is no share or percentage recalled"))
                .into()),
        };
    numbers.into_iter().enumerate().map(percent).collect()
}

fn fitted_rows(sheet: &Sheet, reading: &Reading) -> Result<Vec<bool>> {
    let Some(asked) = &reading.options.fit_rows else {
        return Ok(vec![true; sheet.height()]);
    };
    let (name, value) = asked
        .split_once('=')
        .ok_or_else(|| reading.fault("--fit-rows takes COLUMN=VALUE"))?;
    let rows: Vec<bool> = sheet
        .texts(columns::named(sheet, name)?)
        .map(|text| text == value)
        .collect();
    Some(rows)
        .filter(|rows| rows.contains(&true))
        .ok_or_else(|| reading.fault(format!("--fit-rows: no row has {asked}")))
}
