//! `needodds predict`: need odds for each item, or for each use.

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use needodds_analysis::curves::WINDOW;
use needodds_analysis::fitting::log_odds;
use needodds_analysis::predict::{self, Source};
use needodds_corpus::Trace;

use super::args::{Context, InputArgs};
use crate::table::Table;
use crate::table::corpus::day_name;
use crate::terminal::{note, progress};

const NEED_ODDS: &str = "need-odds";

#[derive(Args)]
pub struct PredictArgs {
    /// A model (see `needodds models`) as given, or as `fit` prints it under `fitted`; or need-odds
    #[arg(long, value_name = "M")]
    model: String,

    /// Each item's odds for the step after the corpus ends, or each use's log odds just before it
    #[arg(long, default_value = "items")]
    table: PredictTable,

    /// The steps of history that a model sees [default: 100 days; all, if there are no dates]
    #[arg(long, value_name = "N|all", value_parser = window)]
    window: Option<Window>,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum PredictTable {
    Items,
    Uses,
}

/// None is all of the past.
#[derive(Clone, Copy)]
struct Window(Option<usize>);

fn window(typed: &str) -> Result<Window, &'static str> {
    match (typed, typed.parse::<u32>()) {
        ("all", _) => Ok(Window(None)),
        (_, Ok(steps @ 1..)) => Ok(Window(Some(steps as usize))),
        _ => Err("expected a whole number from 1, or `all`"),
    }
}

pub fn predict(args: &PredictArgs, context: &Context) -> Result<Table> {
    let model = (args.model != NEED_ODDS)
        .then(|| context.model(&args.model))
        .transpose()?;
    ensure!(
        model.is_some() || !matches!(args.window, Some(Window(Some(_)))),
        "--window: {NEED_ODDS} learns from all of the past, and takes no window"
    );
    let input = context.load(&args.input.request()?)?;
    let trace = &input.corpus.trace;
    let Window(window) = args
        .window
        .unwrap_or(Window(trace.calendar().map(|_| WINDOW)));
    let source = model.map_or(Source::NeedOdds, |model| Source::Model(model, window));
    if let (Some(calendar), PredictTable::Items) = (trace.calendar(), args.table) {
        note(&format!(
            "the odds are for day {}, the one after the last event",
            day_name(calendar, calendar.days())
        ));
    }
    let steps = progress("predicting", 0).steps();
    match args.table {
        PredictTable::Items => items(trace, predict::items(trace, &source, &steps)?),
        PredictTable::Uses => uses(trace, &predict::uses(trace, &source, &steps)?),
    }
}

/// The likeliest first, and among equals the first used.
fn items(trace: &Trace, odds: Vec<Option<f64>>) -> Result<Table> {
    let mut rows: Vec<(u32, Option<f64>)> = (0..).zip(odds).collect();
    rows.sort_by(|a, b| b.1.unwrap_or(-1.0).total_cmp(&a.1.unwrap_or(-1.0)));
    Table::of(&rows)
        .optional_text("item", |row| trace.name(row.0))
        .number("odds", |row| row.1)
        .number("probability", |row| row.1.map(|odds| odds / (1.0 + odds)))
        .finish()
}

fn uses(trace: &Trace, odds: &[Option<f64>]) -> Result<Table> {
    let mut days = Vec::new();
    if let Some(calendar) = trace.calendar() {
        (0..calendar.days()).for_each(|day| days.resize(calendar.events(day).end, day));
    }
    let positions: Vec<usize> = (0..odds.len()).collect();
    Table::of(&positions)
        .count("position", |at| at + 1)
        .optional_text("item", |&at| trace.name(trace.requests()[at]))
        .number("log_odds", |&at| odds[at].map(|odds| log_odds(Some(odds))))
        .optional_text("day", |&at| Some(day_name(trace.calendar()?, days[at])))
        .finish()
}
