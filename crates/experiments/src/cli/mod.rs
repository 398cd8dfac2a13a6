//! The commands: each checks its arguments and returns a table to print.

mod args;
mod corpus;
mod curves;
mod fit;
mod flags;
mod forecast;
mod generate;
mod init;
mod listings;
mod own_input;
mod pack;
mod plot;
mod predict;
mod prefetch;
mod print;
mod recall;
mod run;
mod simulate;

use std::io;
use std::sync::Once;

use anyhow::{Context as _, Result, bail};
use clap::{CommandFactory, Parser, Subcommand, value_parser};

use self::args::OutputFormat;
pub use self::args::{Context, Given};
use self::corpus::CorpusArgs;
use self::curves::CurvesArgs;
use self::fit::FitArgs;
use self::forecast::ForecastArgs;
use self::generate::GenerateArgs;
use self::init::InitArgs;
use self::pack::PackArgs;
use self::predict::PredictArgs;
use self::prefetch::PrefetchArgs;
use self::recall::RecallArgs;
pub use self::recall::Wanted;
use self::run::RunArgs;
use self::simulate::SimulateArgs;
use crate::experiment::DEFAULT_SEED;
use crate::program::Program;
use crate::table::Table;
use crate::terminal::say;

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
    /// Give each item's need odds after the corpus ends, or each use's just before it
    Predict(PredictArgs),
    /// Fit models to people's recall, from a lab or from flashcards, and score them on held-out trials
    Recall(RecallArgs),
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

impl Cli {
    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or(DEFAULT_SEED)
    }

    /// The table to print, and any lines to say after it.
    pub fn execute(self, given: Given) -> Result<(Table, Vec<String>)> {
        let seed = self.seed();
        let context = &Context { seed, given };
        let table = match self.command {
            Command::Run(args) => return run::run(args, self.seed, context),
            Command::Simulate(args) => simulate::simulate(&args, context),
            Command::Generate(args) => generate::generate(&args, seed),
            Command::Curves(args) => curves::curves(&args, context),
            Command::Fit(args) => fit::fit(&args, context),
            Command::Predict(args) => predict::predict(&args, context),
            Command::Recall(args) => recall::recall(&args, context),
            Command::Forecast(args) => forecast::forecast(&args, seed),
            Command::Pack(args) => pack::pack(&args, seed),
            Command::Prefetch(args) => prefetch::prefetch(&args, seed),
            Command::Corpus(args) => corpus::corpus(&args, context),
            Command::Init(args) => init::init(&args, context),
            Command::Completions { .. } => bail!("a script is no table"),
            Command::Policies => listings::policies(),
            Command::Models => listings::models(),
            Command::Data(DataCommand::List) => listings::data_sets(),
            Command::Data(DataCommand::Files) => listings::data_files(),
            Command::Data(DataCommand::Fetch { name }) => listings::fetch(&name),
        };
        Ok((table?, Vec::new()))
    }

    fn print(self) -> Result<()> {
        if let Command::Completions { shell } = self.command {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Self::command(), "needodds", &mut script);
            return print::write(&script);
        }
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().context("--threads")?;
        }
        let format = self.format;
        print::check(format)?;
        let (table, summary) = self.execute(Given::default())?;
        print::print(&table, format)?;
        summary.iter().for_each(|line| say(line));
        Ok(())
    }
}

/// Runs the command that the process was started with, and returns its exit status.
pub fn main() -> u8 {
    quieten_decoders();
    let Err(error) = Cli::parse_from(&Program::get().arguments).print() else {
        return 0;
    };
    // A reader such as `head` has all it wants.
    let cause = error.downcast_ref::<io::Error>();
    if cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return 0;
    }
    say(&format!("error: {error:#}"));
    1
}

/// The corpus crate turns a decoder's panic on a damaged file into an error, which says it all.
pub fn quieten_decoders() {
    static DONE: Once = Once::new();
    DONE.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !needodds_corpus::is_decoding() {
                report(panic)
            }
        }));
    });
}
