//! `needodds curves`: practice, recency and spacing, as counts.

use anyhow::{Context as _, Result};
use clap::Args;
use needodds_corpus::Windows;

use super::args::Context;
use super::args::InputArgs;
use crate::cells::{CellStore, Runs};
use crate::table::Table;
use crate::terminal::progress;
use needodds_analysis::curves::{self, Design, Subject};

#[derive(Args)]
pub struct CurvesArgs {
    /// Policies to count beside the environment
    #[arg(long, value_name = "P,P", value_delimiter = ',')]
    policy: Vec<String>,

    /// Their cache size [default: 128]
    #[arg(
        long,
        value_name = "N",
        requires = "policy",
        allow_negative_numbers = true
    )]
    size: Option<String>,

    /// Days, or other steps, of history before each target
    #[arg(long, value_name = "DAYS", default_value_t = curves::WINDOW)]
    window: usize,

    /// The longest lag between two uses that counts as short
    #[arg(long, value_name = "DAYS", default_value_t = curves::LAG_THRESHOLD)]
    lag_threshold: usize,

    /// What practice counts: `uses`, or `days` (or `steps`) with a use
    #[arg(long, value_name = "UNIT", default_value = "uses")]
    practice: String,

    #[command(flatten)]
    input: InputArgs,
}

pub fn curves(args: &CurvesArgs, context: &Context) -> Result<Table> {
    let policies = context.policies(&args.policy)?;
    let size = args
        .size
        .as_deref()
        .map_or(Ok(crate::size::PAPERS_SIZE), str::parse)
        .context("--size")?;
    let practice = crate::wording::parse_practice(&args.practice)?;
    let input = context.load(&args.input.request()?)?;
    let trace = &input.corpus.trace;
    let design = Design {
        windows: Windows::new(trace, args.window).context(input.name.clone())?,
        lag_threshold: args.lag_threshold,
        practice,
    };
    input.warn_of_empty_steps();
    let size = size.items(trace).context("--size")?;
    let mut subjects = vec![Subject::Environment];
    subjects.extend(
        policies
            .into_iter()
            .map(|policy| Subject::Cache { policy, size }),
    );
    let curves = curves::measure(
        &design,
        &subjects,
        Runs::once(context.seed, &CellStore::none()),
        &progress("counting cases", 0).steps(),
    )?;
    let rows: Vec<_> = curves
        .iter()
        .flat_map(|curve| curve.tallies().map(move |(x, tally)| (curve, x, tally)))
        .collect();
    Table::of(&rows)
        .text("subject", |(curve, ..)| &curve.subject)
        .text("effect", |(curve, ..)| curve.effect.name())
        .count("x", |&(_, x, _)| x)
        .count("cases", |(.., tally)| tally.cases as usize)
        .count("hits", |(.., tally)| tally.hits as usize)
        .number("probability", |(.., tally)| tally.probability())
        .finish()
}
