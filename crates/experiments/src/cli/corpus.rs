//! `needodds corpus`: what a corpus holds.

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::args::Context;
use super::args::InputArgs;
use crate::table::Table;
use crate::table::corpus;

#[derive(Args)]
pub struct CorpusArgs {
    /// Which table to print
    #[arg(long, default_value = "summary")]
    table: CorpusTable,

    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum CorpusTable {
    Summary,
    /// The first events, as they were read
    Head,
    /// Every item, commonest first
    Items,
    /// The stretches of days without events
    Gaps,
}

pub fn corpus(args: &CorpusArgs, context: &Context) -> Result<Table> {
    let corpus = &context.load(&args.input.request()?)?.corpus;
    match args.table {
        CorpusTable::Summary => corpus::summary(corpus),
        CorpusTable::Head => corpus::head(&corpus.trace),
        CorpusTable::Items => corpus::items(&corpus.trace),
        CorpusTable::Gaps => corpus::gap_table(&corpus.trace),
    }
}
