//! `needodds run`: its arguments.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, value_parser};

use super::args::Context;
use super::own_input::OwnInputArgs;
use crate::run::{self, Shard};
use crate::table::Table;

#[derive(Args)]
pub struct RunArgs {
    /// Experiment files, or folders of them [default: experiments]
    #[arg(value_name = "FILE.toml|DIR")]
    paths: Vec<PathBuf>,

    /// Each experiment gets a folder here, named after its file [default: figures]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Run the paper's experiments on these files, with no experiment file
    #[arg(long, value_name = "INPUT", num_args = 1.., conflicts_with = "paths")]
    input: Vec<String>,

    /// Redo the experiments that have not changed too, and replace files that are in the way
    #[arg(long)]
    force: bool,

    /// Fail when a named data set can't be had, rather than use the simulated environment
    #[arg(long)]
    require_data: bool,

    /// Write each figure as SVG too
    #[arg(long)]
    svg: bool,

    /// Write each table as Parquet too
    #[arg(long)]
    parquet: bool,

    /// Where finished cells are kept and looked for [default: `cells` in the download cache]
    #[arg(long, value_name = "DIR", help_heading = "Large sweeps")]
    cells: Option<PathBuf>,

    /// Compute only the I-th of N parts of the cells, from 1, and draw nothing
    #[arg(long, value_name = "I/N", help_heading = "Large sweeps")]
    #[arg(conflicts_with_all = ["slurm", "sbatch", "tasks", "no_wait"])]
    shard: Option<Shard>,

    /// Compute the missing cells in a Slurm job array, and draw in a job after it
    #[arg(long, help_heading = "Large sweeps")]
    slurm: bool,

    /// An option for sbatch, as in --sbatch=--time=2:00:00; repeat it for more
    #[arg(
        long,
        value_name = "OPTION",
        requires = "slurm",
        allow_hyphen_values = true,
        help_heading = "Large sweeps"
    )]
    sbatch: Vec<String>,

    /// The most tasks in the array; the cluster's own limit holds too
    #[arg(
        long,
        value_name = "N",
        default_value_t = 100,
        requires = "slurm",
        help_heading = "Large sweeps"
    )]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    tasks: u32,

    /// Return once the jobs are submitted
    #[arg(long, requires = "slurm", help_heading = "Large sweeps")]
    no_wait: bool,

    #[command(flatten)]
    own_input: OwnInputArgs,
}

pub fn run(args: RunArgs, seed: Option<u64>, context: &Context) -> Result<(Table, Vec<String>)> {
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
    let experiments = match args.own_input.of(&args.input, context)? {
        Some(input) => run::Experiments::OnInput(Box::new(input)),
        None if args.paths.is_empty() => run::Experiments::Files(vec!["experiments".into()]),
        None => run::Experiments::Files(args.paths),
    };
    run::run(&run::Options {
        experiments,
        place,
        cells: args.cells,
        out: args.out,
        force: args.force,
        require_data: args.require_data,
        svg: args.svg,
        parquet: args.parquet,
        seed,
    })
}
