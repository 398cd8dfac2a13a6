//! `needodds predict`: need odds for each item, or for each use.

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use needodds_analysis::curves::WINDOW;
use needodds_analysis::fitting::log_odds;
use needodds_analysis::predict::{self, Source};
use needodds_corpus::{Calendar, Step, Trace};

use super::args::{Context, InputArgs};
use crate::table::Table;
use crate::table::corpus::day_name;
use crate::terminal::{note, progress};
use crate::window::Window;

const NEED_ODDS: &str = "need-odds";

#[derive(Args)]
pub struct PredictArgs {
    /// A model (see `needodds models`) as given, or as `fit` prints it under `fitted`; or need-odds
    #[arg(long, value_name = "M")]
    model: String,

    /// Each item's odds for the step after the corpus ends, or each use's log odds just before it
    #[arg(long, default_value = "items")]
    table: PredictTable,

    /// The steps of history that a model sees [default: 100; all, if there are no dates and no --step]
    #[arg(long, value_name = "N|all")]
    window: Option<Window>,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum PredictTable {
    Items,
    Uses,
}

pub fn predict(args: &PredictArgs, context: &Context) -> Result<Table> {
    let model = (args.model != NEED_ODDS)
        .then(|| context.model(&args.model))
        .transpose()?;
    ensure!(
        model.is_some() || !matches!(args.window, Some(Window::Steps(_))),
        "--window: {NEED_ODDS} learns from all of the past, and takes no window"
    );
    ensure!(
        model
            .iter()
            .flat_map(|model| model.free())
            .all(|param| param.name != "power"),
        "--model: `predict` fits nothing, so give the power a value, or pass the `fitted` column of `fit`"
    );
    let input = context.load(&args.input.request()?)?;
    let trace = &input.corpus.trace;
    let window = args
        .window
        .map_or(trace.steps().map(|_| WINDOW), Window::steps);
    let source = model.map_or(Source::NeedOdds, |model| Source::Model(model, window));
    if let (Some(steps), PredictTable::Items) = (trace.steps(), args.table) {
        let next = match steps.step() {
            Step::Day => format!("day {}, the one", day_name(steps, steps.days())),
            other => format!("the {}", other.name()),
        };
        note(&format!("the odds are for {next} after the last event"));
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
    let of_each = |calendar: &Calendar| {
        let mut days = Vec::new();
        (0..calendar.days()).for_each(|day| days.resize(calendar.events(day).end, day));
        days
    };
    let [days, steps] =
        [trace.calendar(), trace.steps()].map(|calendar| calendar.map(of_each).unwrap_or_default());
    let lifetimes = trace.lifetimes();
    let began = |at: usize| lifetimes[trace.group(trace.requests()[at]) as usize].start;
    let positions: Vec<usize> = (0..odds.len()).collect();
    Table::of(&positions)
        .count("position", |at| at + 1)
        .optional_text("item", |&at| trace.name(trace.requests()[at]))
        .number("log_odds", |&at| odds[at].map(|odds| log_odds(Some(odds))))
        .optional_text("day", |&at| Some(day_name(trace.calendar()?, days[at])))
        .count("step", |&at| steps.get(at).unwrap_or(&at) + 1 - began(at))
        .finish()
}
