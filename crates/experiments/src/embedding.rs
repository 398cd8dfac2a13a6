//! The commands as calls, for the Python package. This is not a supported interface.
//!
//! A call takes the command's own arguments, so the two can't come to differ. What has no spelling
//! on a command line, such as a loaded corpus or a policy of the user's own, is [`Given`] beside them.

use std::iter::once;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use clap::Parser;
use needodds_corpus::{Source, Trace};

pub use crate::cli::Given;
use crate::cli::{self, Cli, Command, Context, Wanted};
pub use crate::input::Input;
use crate::input::Opened;
use crate::input::options::Reading;
use crate::options::Options;
pub use crate::program::Program;
use crate::table::Table;
pub use crate::terminal::Listener;
use crate::terminal::{listen, say, warn_of_missing_glyphs};

/// Files by name: a table as `NAME.parquet`, and a figure as `NAME.png`.
pub type Files = Vec<(String, Vec<u8>)>;

/// Where a corpus comes from.
pub enum Data {
    /// The inputs in the arguments.
    Named,
    Held(Source),
    Ids(Vec<String>),
    /// To be counted in another step.
    Loaded(Arc<Input>),
}

/// The keys of the reading options.
pub fn reading_options() -> Vec<&'static str> {
    Reading::keys()
}

/// Reads a corpus as the command `corpus` with these `arguments` would.
pub fn load(arguments: &[String], data: Data, listener: Arc<dyn Listener>) -> Result<Input> {
    run(arguments, listener, |cli| {
        let (seed, Command::Corpus(args)) = (cli.seed(), &cli.command) else {
            bail!("only `corpus` loads");
        };
        let request = args.input.request()?;
        match data {
            Data::Named => request.load(seed),
            Data::Held(source) => Opened::held(source, request.options).read(seed),
            Data::Loaded(input) => input.in_steps(request.options.step),
            Data::Ids(ids) => Ok(Input::of_trace(Trace::from_items(ids)?)),
        }
    })
}

/// The command's table is named `table`. `fit` and `recall` have all their tables, and their figures too.
pub fn call(arguments: &[String], given: Given, listener: Arc<dyn Listener>) -> Result<Files> {
    run(arguments, listener, |cli| {
        let seed = cli.seed();
        let (heading, tables, figures) = match &cli.command {
            Command::Fit(args) => {
                let (heading, outcome) = args.run(&Context { seed, given })?;
                let owned = |(name, table): (&str, &Table)| (name.to_owned(), table.clone());
                (
                    heading,
                    outcome.all_tables().map(owned).collect(),
                    outcome.figures,
                )
            }
            Command::Recall(args) => {
                let context = Context { seed, given };
                let (tables, figures) = args.results(&context, Wanted::All)?;
                (args.heading(&context), tables, figures)
            }
            _ => {
                let (table, summary) = cli.execute(given)?;
                summary.iter().for_each(|line| say(line));
                return Ok(vec![("table.parquet".to_owned(), table.parquet()?)]);
            }
        };
        let mut files = Vec::new();
        for (name, table) in tables {
            files.push((format!("{name}.parquet"), table.parquet()?));
        }
        for figure in figures {
            let picture = figure.draw(&heading)?;
            warn_of_missing_glyphs(&figure.name, &picture.missing_glyphs());
            files.push((format!("{}.png", figure.name), picture.png()?));
        }
        Ok(files)
    })
}

/// On threads of its own, so that calls at the same time have their own listeners and `--threads`.
fn run<T: Send>(
    arguments: &[String],
    listener: Arc<dyn Listener>,
    work: impl FnOnce(Cli) -> Result<T> + Send,
) -> Result<T> {
    cli::quieten_decoders();
    let cli = Cli::try_parse_from(once("needodds").chain(arguments.iter().map(String::as_str)))
        .map_err(|error| {
            // The rest is advice on the command line.
            let message = error.to_string();
            let lines = message
                .lines()
                .take_while(|line| !line.starts_with("Usage") && !line.starts_with("For more"));
            anyhow!(
                lines
                    .collect::<Vec<_>>()
                    .join(" ")
                    .trim_start_matches("error: ")
                    .trim()
                    .to_owned()
            )
        })?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from));
    let pool = pool
        .start_handler(move |_| listen(listener.clone()))
        .build()?;
    pool.install(|| work(cli))
}
