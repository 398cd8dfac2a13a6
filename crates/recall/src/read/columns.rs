//! The names that columns of trials go by, likeliest first. Case and punctuation don't count.

use needodds_corpus::Sheet;

use super::TrialColumns;
use crate::error::{RecallError, Result};

pub(super) const LEARNER: &[&str] = &[
    "learner",
    "learner_id",
    "anon_student_id",
    "subject",
    "subject_id",
    "subj",
    "subj_id",
    "participant",
    "participant_id",
    "student",
    "student_id",
    "user_id",
    "user",
    "person",
    "worker_id",
    "prolific_pid",
    "pid",
    "sub",
    "sid",
    "pp",
    "ppt",
];
pub(super) const ITEM: &[&str] = &[
    "item",
    "item_id",
    "card_id",
    "cid",
    "card",
    "fact_id",
    "fact",
    "problem_name",
    "problem_id",
    "problem",
    "cue",
    "word",
    "word_id",
    "stimulus",
    "stimulus_id",
    "stim",
    "pair",
    "pair_id",
    "question_id",
    "question",
    "lexeme_id",
    "target",
    "step_name",
];
pub(super) const TIME: &[&str] = &[
    "review_time",
    "timestamp",
    "datetime",
    "time",
    "start_time",
    "presentation_start_time",
    "first_transaction_time",
    "trial_time",
    "onset",
    "time_elapsed",
    "elapsed",
    "time_s",
    "time_sec",
    "time_secs",
    "time_seconds",
    "time_ms",
    "timestamp_ms",
    "onset_ms",
    "time_min",
    "time_minutes",
    "time_hours",
    "time_days",
    "seconds",
    "minutes",
    "hours",
    "ts",
    "t",
    "reviewed_at",
    "created_at",
    "date",
    "day",
    "days",
];
pub(super) const OUTCOME: &[&str] = &[
    "outcome",
    "correct",
    "is_correct",
    "recalled",
    "recall",
    "accuracy",
    "acc",
    "first_attempt",
    "success",
    "remembered",
    "corr",
    "result",
    "score",
];
/// Outcomes from 1 to 4, which make the trials flashcards.
pub(super) const RATING: &[&str] = &["review_rating", "rating", "ease", "button_chosen"];
/// True on study trials.
pub(super) const IS_STUDY: &[&str] = &["study_trial", "is_study", "is_study_trial", "study"];
/// A word such as `study` on study trials.
pub(super) const PHASE: &[&str] = &[
    "phase",
    "trial_type",
    "trial_kind",
    "event_type",
    "event",
    "type",
    "task",
    "stage",
];
pub(super) const SESSION: &[&str] = &["session", "session_id", "session_number", "day", "block"];

/// Names that a header may have, which tell it from a title.
pub(super) fn wanted(asked: &TrialColumns) -> Vec<&str> {
    let asked = [&asked.learner, &asked.item, &asked.time, &asked.outcome]
        .into_iter()
        .flatten();
    [LEARNER, ITEM, TIME, OUTCOME, RATING]
        .concat()
        .into_iter()
        .chain(asked.map(String::as_str))
        .collect()
}

/// A column that the user has named, or numbered from 1.
pub(super) fn named(sheet: &Sheet, asked: &str) -> Result<usize> {
    let exact = sheet.names().iter().position(|name| name == asked);
    let numbered = asked
        .parse::<usize>()
        .ok()
        .filter(|number| (1..=sheet.names().len()).contains(number));
    match exact.or(numbered.map(|number| number - 1)) {
        Some(column) => Ok(column),
        None => Ok(sheet.column(&[asked])?),
    }
}

/// The column that the user asks for, or else the likeliest. `none` is no column.
pub(super) fn choose(sheet: &Sheet, asked: Option<&str>, usual: &[&str]) -> Result<Option<usize>> {
    match asked {
        Some("none") => Ok(None),
        Some(asked) => named(sheet, asked).map(Some),
        None => Ok(sheet.find(usual)?),
    }
}

/// The same for a column that every trial needs. `role` is its option's first word.
pub(super) fn require(
    sheet: &Sheet,
    asked: Option<&str>,
    usual: &[&str],
    role: &str,
) -> Result<usize> {
    choose(sheet, asked, usual)?.ok_or_else(|| {
        let names: Vec<&str> = sheet.names().iter().map(String::as_str).filter(|name| !name.is_empty()).take(40).collect();
        let has = if names.is_empty() { "no header, so give a number".to_owned() } else { names.join(", ") };
        RecallError::file(sheet.file(), format!("no column gives each trial's {role}; name one with --{role}-column. The table has {has}"))
    })
}

/// For messages.
pub(super) fn title(sheet: &Sheet, column: usize) -> String {
    match &sheet.names()[column][..] {
        "" => format!("column {}", column + 1),
        name => format!("`{name}`"),
    }
}

pub(super) fn is_missing(text: &str) -> bool {
    [
        "", "NA", "NaN", "nan", "NULL", "null", "None", "N/A", "n/a", "<NA>", ".",
    ]
    .contains(&text)
}

/// A column of names, which every row must have in full.
pub(super) fn ids<'a>(sheet: &'a Sheet, column: usize, role: &str) -> Result<Vec<&'a str>> {
    let checked = |(row, text): (usize, &'a str)| match text {
        // Others of the marks for a missing value may well be words to learn.
        "" | "NA" | "<NA>" | "NaN" => Err(sheet.fault(
            row,
            format!("this trial has no {role} in {}", title(sheet, column)),
        )),
        _ if is_rounded(text) => Err(sheet.fault(row, rounded(text))),
        _ => Ok(text),
    };
    Ok(sheet
        .texts(column)
        .enumerate()
        .map(checked)
        .collect::<std::result::Result<_, _>>()?)
}

/// As a spreadsheet shortens a long number.
pub(super) fn is_rounded(text: &str) -> bool {
    text.split_once("E+")
        .is_some_and(|(digits, _)| digits.len() < 9)
        && text.replace(',', ".").parse::<f64>().is_ok()
}

pub(super) fn rounded(text: &str) -> String {
    format!(
        "{text} has lost its last digits, as long numbers do in a spreadsheet; export the table again without opening it in one"
    )
}
