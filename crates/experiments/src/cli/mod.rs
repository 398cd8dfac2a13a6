//! The commands: each checks its arguments and returns a table to print.

mod args;
mod forecast;
mod generate;
mod init;
mod listings;
mod pack;
mod plot;
mod prefetch;
mod print;
mod reading;
mod simulate;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{CommandFactory, Parser};
use needodds_corpus::Windows;
use needodds_policy::PolicySpec;

use self::args::{
    Cli, Command, CorpusArgs, CorpusTable, CurvesArgs, DataCommand, FitArgs, FitTable, InputArgs,
    RunArgs,
};
use crate::analysis::curves::{self, Design, Practice, Subject};
use crate::analysis::fitting::{Split, compare};
use crate::analysis::summary;
use crate::cells::{CellStore, Runs};
use crate::config::DEFAULT_SEED;
use crate::input::{Input, Request};
use crate::run;
use crate::table::Table;
use crate::wording::{parse_model, parse_policy};

pub fn main() -> Result<()> {
    let cli = Cli::parse();
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().context("--threads")?;
    }
    print::check(cli.format)?;
    let seed = cli.seed.unwrap_or(DEFAULT_SEED);
    let table = match cli.command {
        Command::Run(args) => run(args, cli.seed),
        Command::Simulate(args) => simulate::simulate(&args, seed),
        Command::Generate(args) => generate::generate(&args, seed),
        Command::Curves(args) => curves(&args, seed),
        Command::Fit(args) => fit(&args, seed),
        Command::Forecast(args) => forecast::forecast(&args, seed),
        Command::Pack(args) => pack::pack(&args, seed),
        Command::Prefetch(args) => prefetch::prefetch(&args, seed),
        Command::Corpus(args) => corpus(&args, seed),
        Command::Init { dir } => init::init(&dir),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "needodds", &mut script);
            return print::write(&script);
        }
        Command::Policies => listings::policies(),
        Command::Models => listings::models(),
        Command::Data(DataCommand::List) => listings::data_sets(),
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
    request(args)?.load_unrecorded(seed)
}

fn parse_policies(typed: &[String]) -> Result<Vec<PolicySpec>> {
    let parsed: Result<_> = typed.iter().map(|policy| parse_policy(policy)).collect();
    parsed.context("--policy")
}

fn curves(args: &CurvesArgs, seed: u64) -> Result<Table> {
    let policies = parse_policies(&args.policy)?;
    let size = args
        .size
        .as_deref()
        .map_or(Ok(curves::SIZE), str::parse)
        .context("--size")?;
    let practice = Practice::parse(&args.practice)?;
    let input = load(&args.input, seed)?;
    let trace = &input.corpus.trace;
    let design = Design {
        windows: Windows::new(trace, args.window).context(input.name.clone())?,
        lag_threshold: args.lag_threshold,
        practice,
    };
    let size = size.items(trace).context("--size")?;
    let mut subjects = vec![Subject::Environment];
    subjects.extend(
        policies
            .into_iter()
            .map(|policy| Subject::Cache { policy, size }),
    );
    let curves = curves::measure(&design, &subjects, Runs::once(seed, &CellStore::none()))?;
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

fn fit(args: &FitArgs, seed: u64) -> Result<Table> {
    let models: Result<Vec<_>> = args.model.iter().map(|model| parse_model(model)).collect();
    let models = models.context("--model")?;
    let input = load(&args.input, seed)?;
    let windows = Windows::new(&input.corpus.trace, args.window).context(input.name.clone())?;
    let split =
        Split::new(windows, args.train, args.train_every as usize).context(input.name.clone())?;
    let comparison = compare(&split, &models, args.resamples as usize, args.cost, seed)?;
    match args.table {
        FitTable::Scores => comparison.scores(),
        FitTable::Parameters => comparison.parameters(),
        FitTable::Differences => comparison.differences(),
        FitTable::Calibration => comparison.calibration(0),
    }
}

fn corpus(args: &CorpusArgs, seed: u64) -> Result<Table> {
    let corpus = load(&args.input, seed)?.corpus;
    match args.table {
        CorpusTable::Summary => summary::summary(&corpus),
        CorpusTable::Items => summary::items(&corpus.trace),
        CorpusTable::Gaps => summary::gap_table(&corpus.trace),
    }
}

fn run(args: RunArgs, seed: Option<u64>) -> Result<Table> {
    let place = match args.shard {
        Some(shard) => run::Place::Shard(shard),
        None if args.slurm => {
            let slurm = run::Slurm {
                options: args.sbatch,
                tasks: args.tasks as usize,
                waits: !args.no_wait,
            };
            slurm.check()?;
            ensure!(
                !args.input.iter().any(|name| name == "-"),
                "Slurm's jobs can't read standard input; save it to a shared file"
            );
            run::Place::Slurm(slurm)
        }
        None => run::Place::Here,
    };
    let experiments = if args.input.is_empty() {
        ensure!(
            args.reading.is_empty(),
            "reading options go with --input; in an experiment file, write them as keys such as date_column"
        );
        run::Experiments::Files(if args.paths.is_empty() {
            vec!["experiments".into()]
        } else {
            args.paths
        })
    } else {
        let mut keys = args.reading.settings();
        keys.insert("corpus".to_owned(), args.input.clone().into());
        run::Experiments::OnInput(
            Box::new(Request {
                names: args.input,
                base: PathBuf::new(),
                options: args.reading.options()?,
            }),
            keys,
        )
    };
    run::run(&run::Options {
        experiments,
        place,
        cells: args.cells,
        out: args.out,
        require_data: args.require_data,
        svg: args.svg,
        parquet: args.parquet,
        seed,
    })
}
