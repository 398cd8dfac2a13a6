//! The command line, as typed.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use super::forecast::ForecastArgs;
use super::pack::PackArgs;
use super::prefetch::PrefetchArgs;
use super::reading::ReadArgs;
use crate::analysis::fitting::{COST, TRAIN};
use crate::run::Shard;
use crate::stats::{FEWEST_RESAMPLES, MOST_RESAMPLES, RESAMPLES};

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
    /// Write the shipped experiments into a folder, to edit and run
    Init {
        /// The folder, which is made if need be
        dir: PathBuf,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct RunArgs {
    /// Experiment files, or folders of them [default: experiments]
    #[arg(value_name = "FILE.toml|DIR")]
    pub paths: Vec<PathBuf>,

    /// Each experiment gets a folder here, named after its file [default: figures]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,

    /// Run the paper's experiments on these files, with no experiment file
    #[arg(long, value_name = "INPUT", num_args = 1.., conflicts_with = "paths")]
    pub input: Vec<String>,

    /// Fail when a named data set can't be had, rather than use the simulated environment
    #[arg(long)]
    pub require_data: bool,

    /// Write each figure as SVG too
    #[arg(long)]
    pub svg: bool,

    /// Write each table as Parquet too
    #[arg(long)]
    pub parquet: bool,

    /// Where finished cells are kept and looked for [default: `cells` in the download cache]
    #[arg(long, value_name = "DIR", help_heading = "Large sweeps")]
    pub cells: Option<PathBuf>,

    /// Compute only the I-th of N parts of the cells, from 1, and draw nothing
    #[arg(long, value_name = "I/N", help_heading = "Large sweeps")]
    #[arg(conflicts_with_all = ["slurm", "sbatch", "tasks", "no_wait"])]
    pub shard: Option<Shard>,

    /// Compute the missing cells in a Slurm job array, and draw in a job after it
    #[arg(long, help_heading = "Large sweeps")]
    pub slurm: bool,

    /// An option for sbatch, as in --sbatch=--time=2:00:00; repeat it for more
    #[arg(
        long,
        value_name = "OPTION",
        requires = "slurm",
        allow_hyphen_values = true,
        help_heading = "Large sweeps"
    )]
    pub sbatch: Vec<String>,

    /// The most tasks in the array; the cluster's own limit holds too
    #[arg(
        long,
        value_name = "N",
        default_value_t = 100,
        requires = "slurm",
        help_heading = "Large sweeps"
    )]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    pub tasks: u32,

    /// Return once the jobs are submitted
    #[arg(long, requires = "slurm", help_heading = "Large sweeps")]
    pub no_wait: bool,

    #[command(flatten)]
    pub reading: ReadArgs,
}

#[derive(Args)]
pub struct SimulateArgs {
    /// Policies, each `name` or `name:key=value:key=value` (see `needodds policies`)
    #[arg(long, value_name = "P,P", value_delimiter = ',', required = true)]
    pub policy: Vec<String>,

    /// Cache sizes, each a count of items (128), a share of the distinct items (10%), bytes (16MiB), a share of
    /// their bytes (10%bytes), or a range of sizes to suit the trace (auto, auto-bytes)
    #[arg(long, value_name = "N,N", value_delimiter = ',', required = true)]
    #[arg(allow_negative_numbers = true)]
    pub size: Vec<String>,

    /// Leave the start uncounted: requests (10000), a share of them (10%) or calendar days (7days)
    #[arg(
        long,
        value_name = "LENGTH",
        default_value = "0",
        allow_negative_numbers = true
    )]
    pub warmup: String,

    /// Replay each file from an empty cache, and sum the counts [default for paging-benchmark]
    #[arg(long)]
    pub each_file: bool,

    /// Draw the miss ratios against size too, as a .png or .svg file
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,

    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Args)]
pub struct GenerateArgs {
    /// The file to write; a name that ends in .zst is compressed
    pub file: PathBuf,

    /// Replace the file if it is there
    #[arg(long)]
    pub force: bool,

    /// How many requests
    #[arg(long, value_name = "N", default_value = "10M", value_parser = super::generate::count)]
    pub requests: NonZeroU32,

    /// How many items they are drawn from
    #[arg(long, value_name = "N", default_value = "1M", value_parser = super::generate::count)]
    pub items: NonZeroU32,

    /// The item of rank r is drawn in proportion to r to the power of minus this
    #[arg(
        long,
        value_name = "A",
        default_value_t = 1.0,
        allow_negative_numbers = true
    )]
    pub alpha: f64,
}

#[derive(Args)]
pub struct CurvesArgs {
    /// Policies to count beside the environment
    #[arg(long, value_name = "P,P", value_delimiter = ',')]
    pub policy: Vec<String>,

    /// Their cache size [default: 128]
    #[arg(
        long,
        value_name = "N",
        requires = "policy",
        allow_negative_numbers = true
    )]
    pub size: Option<String>,

    /// Days of history before each target day
    #[arg(long, value_name = "DAYS", default_value_t = crate::analysis::curves::WINDOW)]
    pub window: usize,

    /// The longest lag between two uses that counts as short
    #[arg(long, value_name = "DAYS", default_value_t = crate::analysis::curves::LAG_THRESHOLD)]
    pub lag_threshold: usize,

    /// What practice counts: `uses`, or `days` with a use
    #[arg(long, value_name = "UNIT", default_value = "uses")]
    pub practice: String,

    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Args)]
pub struct FitArgs {
    /// Models (see `needodds models`); a parameter that is given, as in `actr:d=0.5`, is not fitted
    #[arg(long, value_name = "M,M", value_delimiter = ',', required = true)]
    pub model: Vec<String>,

    /// Which results to print
    #[arg(long, default_value = "scores")]
    pub table: FitTable,

    /// Days of history before each target day
    #[arg(long, value_name = "DAYS", default_value_t = crate::analysis::curves::WINDOW)]
    pub window: usize,

    /// The share of the target days to fit on
    #[arg(long, value_name = "SHARE", default_value_t = TRAIN, value_parser = share)]
    pub train: f64,

    /// Fit on every N-th of those days only, for speed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    pub train_every: u32,

    /// For the retrieval rule, the cost of searching an item as a share of the gain of finding one
    #[arg(long, value_name = "SHARE", default_value_t = COST, value_parser = share)]
    pub cost: f64,

    /// Bootstrap resamples of the items
    #[arg(long, value_name = "N", default_value_t = RESAMPLES as u32)]
    #[arg(value_parser = value_parser!(u32).range(FEWEST_RESAMPLES as i64..=MOST_RESAMPLES as i64))]
    pub resamples: u32,

    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FitTable {
    Scores,
    Parameters,
    Differences,
    Calibration,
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

#[derive(Args)]
pub struct CorpusArgs {
    /// Which table to print
    #[arg(long, default_value = "summary")]
    pub table: CorpusTable,

    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CorpusTable {
    Summary,
    /// Every item, commonest first
    Items,
    /// The stretches of days without events
    Gaps,
}

#[derive(Subcommand)]
pub enum DataCommand {
    /// Show each data set, where it is, and its credit and terms
    List,
    /// Put a data set in the download cache
    Fetch {
        /// The data set
        name: String,
    },
}
