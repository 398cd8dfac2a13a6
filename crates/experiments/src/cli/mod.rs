//! The commands: each checks its arguments and returns a table to print.

mod args;
mod corpus;
mod curves;
mod fit;
mod forecast;
mod generate;
mod init;
mod listings;
mod own_input;
mod pack;
mod plot;
mod prefetch;
mod print;
mod reading;
mod run;
mod simulate;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser};
use needodds_policy::PolicySpec;

use self::args::{Cli, Command, DataCommand, InputArgs};
use crate::config::DEFAULT_SEED;
use crate::input::{Input, Request};
use crate::run::Summary;
use crate::terminal::say;
use crate::wording::parse_policy;

pub fn main() -> Result<()> {
    let cli = Cli::parse();
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().context("--threads")?;
    }
    print::check(cli.format)?;
    let seed = cli.seed.unwrap_or(DEFAULT_SEED);
    let table = match cli.command {
        Command::Run(args) => {
            let (table, summary) = run::run(args, cli.seed)?;
            print::print(&table, cli.format)?;
            summary
                .iter()
                .flat_map(Summary::lines)
                .for_each(|line| say(&line));
            return Ok(());
        }
        Command::Simulate(args) => simulate::simulate(&args, seed),
        Command::Generate(args) => generate::generate(&args, seed),
        Command::Curves(args) => curves::curves(&args, seed),
        Command::Fit(args) => fit::fit(&args, seed),
        Command::Forecast(args) => forecast::forecast(&args, seed),
        Command::Pack(args) => pack::pack(&args, seed),
        Command::Prefetch(args) => prefetch::prefetch(&args, seed),
        Command::Corpus(args) => corpus::corpus(&args, seed),
        Command::Init(args) => init::init(&args, seed),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "needodds", &mut script);
            return print::write(&script);
        }
        Command::Policies => listings::policies(),
        Command::Models => listings::models(),
        Command::Data(DataCommand::List) => listings::data_sets(),
        Command::Data(DataCommand::Files) => listings::data_files(),
        Command::Data(DataCommand::Fetch { name }) => listings::fetch(&name),
    }?;
    print::print(&table, cli.format)
}

fn request(args: &InputArgs) -> Result<Request> {
    Ok(Request {
        names: args.inputs.clone(),
        base: PathBuf::new(),
        options: args.reading.options()?,
    })
}

fn load(args: &InputArgs, seed: u64) -> Result<Input> {
    request(args)?.load(seed)
}

fn parse_policies(typed: &[String]) -> Result<Vec<PolicySpec>> {
    let parsed: Result<_> = typed.iter().map(|policy| parse_policy(policy)).collect();
    parsed.context("--policy")
}
