//! The options for people's recall.

use anyhow::Context;
use needodds_corpus::ReadOptions;
use needodds_recall::{Design, Pooling, Protocol};

use super::options::Reading;
use crate::options::Takes::Value;
use crate::options::{Declared, Options, option, set};
use crate::wording::choose;

/// How the models are fitted and scored.
pub struct Scoring;

impl Options for Scoring {
    type Settings = Design;

    fn all() -> impl Iterator<Item = &'static Declared<Design>> {
        const ALL: &[Declared<Design>] = &[
            option(
                "protocol",
                "What is held out: each learner's `future`, whole `learners`, or as in `srs-benchmark` [default: future]",
                Value("NAME", |to, typed| {
                    set(
                        &mut to.protocol,
                        choose("protocol", typed, &Protocol::NAMED)?,
                    )
                }),
            ),
            option(
                "fit",
                "Each learner `alone`, or all `pooled` [default: pooled if most have under 500 trials to predict]",
                Value("HOW", |to, typed| {
                    set(
                        &mut to.pooling,
                        choose("way to fit", typed, &Pooling::NAMED)?,
                    )
                }),
            ),
        ];
        ALL.iter()
    }
}

/// Where a table has what.
pub struct TrialColumns;

impl Options for TrialColumns {
    type Settings = needodds_recall::Options;
    const HEADING: Option<&str> = Reading::HEADING;

    fn all() -> impl Iterator<Item = &'static Declared<Self::Settings>> {
        const ALL: &[Declared<needodds_recall::Options>] = &[
            option(
                "learner_column",
                "Whose trial it is, by name or number, or `none` for one learner a file",
                Value("COLUMN", |to, typed| {
                    set(&mut to.columns.learner, Some(typed.into()))
                }),
            ),
            option(
                "item_column",
                "What was studied or tested",
                Value("COLUMN", |to, typed| {
                    set(&mut to.columns.item, Some(typed.into()))
                }),
            ),
            option(
                "time_column",
                "When",
                Value("COLUMN", |to, typed| {
                    set(&mut to.columns.time, Some(typed.into()))
                }),
            ),
            option(
                "outcome_column",
                "Whether it was recalled",
                Value("COLUMN", |to, typed| {
                    set(&mut to.columns.outcome, Some(typed.into()))
                }),
            ),
            option(
                "study_column",
                "What marks study trials, or `none`",
                Value("COLUMN[=VALUE]", |to, typed| {
                    set(&mut to.columns.study, Some(typed.into()))
                }),
            ),
            option(
                "start_column",
                "When the session began, if times count from then",
                Value("COLUMN", |to, typed| {
                    set(&mut to.columns.start, Some(typed.into()))
                }),
            ),
            option(
                "day_starts",
                "The hour in UTC at which a flashcard day turns [default: the file's own]",
                Value("HOUR", |to, typed| {
                    let hour = typed.parse().ok().filter(|hour| (0.0..24.0).contains(hour));
                    set(
                        &mut to.day_starts,
                        Some(hour.context("expected an hour from 0 up to 24")?),
                    )
                }),
            ),
            option(
                "fit_rows",
                "Of condition means, fit these rows and predict the rest",
                Value("COLUMN=VALUE", |to, typed| {
                    set(&mut to.fit_rows, Some(typed.into()))
                }),
            ),
        ];
        ALL.iter()
    }
}

/// The reading options of corpora that apply to people's files too.
pub struct TrialFiles;

impl Options for TrialFiles {
    type Settings = ReadOptions;
    const HEADING: Option<&str> = Reading::HEADING;

    fn all() -> impl Iterator<Item = &'static Declared<ReadOptions>> {
        const KEYS: [&str; 8] = [
            "input_format",
            "time_unit",
            "date_order",
            "sheet",
            "encoding",
            "max_line",
            "max_unpacked",
            "max_columns",
        ];
        Reading::all().filter(|option| KEYS.contains(&option.key))
    }
}
