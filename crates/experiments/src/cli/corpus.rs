//! `needodds corpus`: what a corpus holds.

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::args::InputArgs;
use super::load;
use crate::analysis::summary;
use crate::table::Table;

#[derive(Args)]
pub struct CorpusArgs {
    /// Which table to print
    #[arg(long, default_value = "summary")]
    table: CorpusTable,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum CorpusTable {
    Summary,
    /// Every item, commonest first
    Items,
    /// The stretches of days without events
    Gaps,
}

pub fn corpus(args: &CorpusArgs, seed: u64) -> Result<Table> {
    let corpus = load(&args.input, seed)?.corpus;
    match args.table {
        CorpusTable::Summary => summary::summary(&corpus),
        CorpusTable::Items => summary::items(&corpus.trace),
        CorpusTable::Gaps => summary::gap_table(&corpus.trace),
    }
}
