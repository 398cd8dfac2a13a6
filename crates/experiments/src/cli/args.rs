//! The commands, and the arguments that several of them share.

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use super::corpus::CorpusArgs;
use super::curves::CurvesArgs;
use super::fit::FitArgs;
use super::forecast::ForecastArgs;
use super::generate::GenerateArgs;
use super::init::InitArgs;
use super::pack::PackArgs;
use super::prefetch::PrefetchArgs;
use super::reading::ReadArgs;
use super::run::RunArgs;
use super::simulate::SimulateArgs;

/// A workbench for the rational analysis of memory: measures how past use predicts future need,
/// and replays event streams through models of memory and cache policies.
#[derive(Parser)]
#[command(name = "needodds", version, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// How results are printed
    #[arg(
        long,
        global = true,
        default_value = "table",
        help_heading = "Global options"
    )]
    pub format: OutputFormat,

    /// Seed for all that is random [default: the experiment file's, or 1]
    #[arg(long, global = true, value_name = "N", help_heading = "Global options")]
    pub seed: Option<u64>,

    /// Threads to use; results never depend on it [default: one a core]
    #[arg(long, global = true, value_name = "N", help_heading = "Global options")]
    #[arg(value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum OutputFormat {
    Table,
    Csv,
    Json,
    Parquet,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run experiment files, writing their figures and tables
    Run(RunArgs),
    /// Count the hits and misses of policies at cache sizes
    Simulate(SimulateArgs),
    /// Count practice, recency and spacing cases, for the environment and any policies
    Curves(CurvesArgs),
    /// Fit models of memory to the earlier days, and score them on the later ones
    Fit(FitArgs),
    /// Forecast a cache's next hit ratio, from a log or from windows observed at a real cache
    Forecast(ForecastArgs),
    /// Pack items online into bins or a knapsack, with advice, against the optimum
    Pack(PackArgs),
    /// Choose what to cache ahead of time, by profiles of what is worth having
    Prefetch(PrefetchArgs),
    /// Describe a corpus: its size, gaps, commonest items and Zipf slope
    Corpus(CorpusArgs),
    /// Write a synthetic trace with Zipf popularity, as an oracleGeneral file
    Generate(GenerateArgs),
    /// List the policies and their parameters
    Policies,
    /// List the models that `fit` takes, and their parameters
    Models,
    /// List or fetch the named data sets
    #[command(subcommand)]
    Data(DataCommand),
    /// Write experiments to edit and run: the shipped ones, or the paper's for your own files
    Init(InitArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

pub fn share(typed: &str) -> Result<f64, &'static str> {
    let share = typed
        .parse()
        .ok()
        .filter(|&share| 0.0 < share && share < 1.0);
    share.ok_or("expected a number above 0 and below 1")
}

#[derive(Args)]
pub struct InputArgs {
    /// A data set's name (see `needodds data list`), files, folders, globs, or - for standard input
    #[arg(value_name = "INPUT", required = true, help_heading = "Arguments")]
    pub inputs: Vec<String>,

    #[command(flatten)]
    pub reading: ReadArgs,
}

#[derive(Subcommand)]
pub enum DataCommand {
    /// Show each data set, where it is, and its credit and terms
    List,
    /// Show where each file comes from, and where to save it by hand
    Files,
    /// Put a data set in the download cache
    Fetch {
        /// The data set
        name: String,
    },
}
