//! A table with a row for each trial: a lab's, DataShop's, or FSRS's CSV.

use foldhash::HashMap;
use needodds_corpus::{Sheet, TimeUnit, Times};

use super::Reading;
use super::columns::{self, ITEM, LEARNER, OUTCOME, RATING, SESSION, TIME, title};
use super::outcomes::{self, Cell};
use crate::error::Result;
use crate::trials::{DAY, Outcome, Trial};

/// Trials seldom follow each other by this many seconds, and often by this many milliseconds.
const MILLISECOND_STEPS: std::ops::Range<f64> = 300.0..60_000.0;

pub(super) fn read(sheet: &Sheet, reading: &mut Reading) -> Result<()> {
    let asked = &reading.options.columns;
    let outcome = columns::require(
        sheet,
        asked.outcome.as_deref(),
        &[OUTCOME, RATING].concat(),
        "outcome",
    )?;
    let item = columns::require(sheet, asked.item.as_deref(), ITEM, "item")?;
    let time = columns::require(sheet, asked.time.as_deref(), TIME, "time")?;
    let learner = columns::choose(sheet, asked.learner.as_deref(), LEARNER)?;
    let (study, studies) = outcomes::studies(sheet, asked.study.as_deref())?;

    let learners = learner
        .map(|column| columns::ids(sheet, column, "learner"))
        .transpose()?;
    let learner_of = |row: usize| learners.as_ref().map(|names| names[row]);
    let items = columns::ids(sheet, item, "item")?;
    let cells = outcomes::cells(sheet, outcome, &studies)?;
    let times = times(sheet, time, &learner_of, reading)?;
    let flashcards = outcomes::holds_ratings(sheet, outcome);

    let whose = learner.map_or("one learner".to_owned(), |column| {
        format!("learners in {}", title(sheet, column))
    });
    let marks = study.map_or(String::new(), |column| {
        format!(", study trials marked in {}", title(sheet, column))
    });
    let [item_title, time_title, outcome_title] =
        [item, time, outcome].map(|column| title(sheet, column));
    let (kind, results) = if flashcards {
        ("flashcard reviews", "ratings")
    } else {
        ("trials", "outcomes")
    };
    reading.note(format!(
        "read as {kind}: {whose}, items in {item_title}, times in {time_title} ({}), {results} in {outcome_title}{marks}",
        times.description
    ));
    for (column, names, given, role) in [
        (item, ITEM, &asked.item, "item"),
        (outcome, OUTCOME, &asked.outcome, "outcome"),
    ] {
        let mut rivals = names
            .iter()
            .filter_map(|name| sheet.find(&[name]).ok().flatten());
        if let Some(rival) = rivals
            .find(|&other| other != column)
            .filter(|_| given.is_none())
        {
            reading.note(format!(
                "{} could also give the {role}; --{role}-column chooses",
                title(sheet, rival)
            ));
        }
    }
    let count = |kind: Cell| cells.iter().filter(|&&cell| cell == kind).count();
    match (count(Cell::Missing), study) {
        (0, _) => {}
        (missing, None) => reading.note(format!("{missing} trial(s) without an outcome count as study trials")),
        (missing, Some(_)) => reading.warn(format!("{missing} test(s) have no outcome, and count as study trials; give them 0 if they were failed")),
    }
    if let manual @ 1.. = count(Cell::Manual) {
        reading.note(format!(
            "left out {manual} row(s) with rating 0, which are no reviews"
        ));
    }
    for (row, cell) in cells.into_iter().enumerate() {
        let outcome = match cell {
            Cell::Outcome(outcome) => outcome,
            Cell::Missing => Outcome::Study,
            Cell::Manual => continue,
        };
        let trial = Trial {
            day: times.days[row],
            ..Trial::new(0, times.seconds[row], outcome)
        };
        reading.add(learner_of(row), items[row], trial, flashcards);
    }
    Ok(())
}

type LearnerOf<'a> = &'a dyn Fn(usize) -> Option<&'a str>;

fn times(
    sheet: &Sheet,
    column: usize,
    learner_of: LearnerOf,
    reading: &mut Reading,
) -> Result<Times> {
    if let Some((row, text)) = sheet
        .texts(column)
        .enumerate()
        .find(|(_, text)| columns::is_rounded(text))
    {
        return Err(sheet.fault(row, columns::rounded(text)).into());
    }
    let (mut options, name) = (reading.options.reading.clone(), title(sheet, column));
    let date = sheet
        .find(&["date", "session_date"])?
        .filter(|_| sheet.has_clock_times(column));
    let parts: Vec<usize> = date.into_iter().chain([column]).collect();
    let mut times = sheet.times(&parts, &options)?;
    if times.unit_is_guessed && times.relative {
        if MILLISECOND_STEPS.contains(&usual_step(&times.seconds, learner_of))
            && times.seconds.iter().any(|time| time % 10.0 != 0.0)
        {
            options.time_unit = Some(TimeUnit::Milliseconds);
            times = sheet.times(&parts, &options)?;
        }
        reading.warn(format!(
            "{name} is read as {}, but its unit is a guess; --time-unit settles it",
            times.description
        ));
    } else if times.unit_is_guessed {
        reading.warn(format!(
            "{name} is read as {}; if it counts from a start, set --time-unit",
            times.description
        ));
    } else if let Some(doubt) = &times.doubt {
        reading.warn(doubt);
    }
    match &reading.options.columns.start {
        Some(_) if !times.relative => {
            return Err(reading.fault(format!(
                "{name} holds dates, so there is no start to add to it"
            )));
        }
        Some(start) => {
            options.time_unit = None;
            let start = columns::named(sheet, start)?;
            let starts = sheet.times(&[start], &options)?;
            for (row, start) in starts.seconds.iter().enumerate() {
                times.seconds[row] += start;
                times.days[row] = (times.seconds[row] / DAY).floor() as i32;
            }
            times.description += &format!(
                " in {}, which has {}",
                title(sheet, start),
                starts.description
            );
        }
        None if times.relative => check_sessions(sheet, column, &times.seconds, learner_of)?,
        None => {}
    }
    Ok(times)
}

/// The median time from one row to the next of the same learner.
fn usual_step(seconds: &[f64], learner_of: LearnerOf) -> f64 {
    let rows = (1..seconds.len()).filter(|&row| learner_of(row) == learner_of(row - 1));
    let mut steps: Vec<f64> = rows
        .map(|row| (seconds[row] - seconds[row - 1]).abs())
        .collect();
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() / 2).copied().unwrap_or(0.0)
}

/// A clock that starts again with each session would shuffle the sessions into one.
fn check_sessions(
    sheet: &Sheet,
    time: usize,
    seconds: &[f64],
    learner_of: LearnerOf,
) -> Result<()> {
    let Some(column) = sheet.find(SESSION)?.filter(|&column| column != time) else {
        return Ok(());
    };
    let mut spans: HashMap<_, (f64, f64, usize)> = HashMap::default();
    for (row, session) in sheet.texts(column).enumerate() {
        let span =
            spans
                .entry((learner_of(row), session))
                .or_insert((seconds[row], seconds[row], row));
        *span = (span.0.min(seconds[row]), span.1.max(seconds[row]), span.2);
    }
    let mut spans = Vec::from_iter(
        spans
            .into_iter()
            .map(|((learner, _), span)| (learner, span)),
    );
    spans.sort_by(|a, b| {
        a.0.cmp(&b.0)
            .then(a.1.0.total_cmp(&b.1.0))
            .then(a.1.2.cmp(&b.1.2))
    });
    let Some(pair) = spans
        .windows(2)
        .find(|pair| pair[0].0 == pair[1].0 && pair[1].1.0 < pair[0].1.1)
    else {
        return Ok(());
    };
    let problem = format!(
        "a learner's times in {} overlap from one value of {} to another, so the clock seems to start again; give each \
         session's start with --start-column, or if the times do run on, rename that column",
        title(sheet, time),
        title(sheet, column)
    );
    Err(sheet.fault(pair[0].1.2.max(pair[1].1.2), problem).into())
}
