//! `needodds simulate`: policies at sizes, as a table and perhaps a figure.

use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::{Context as _, Result, bail, ensure};
use clap::Args;
use needodds_policy::{Family, PolicySpec};
use rayon::prelude::*;

use super::args::Context;
use super::args::InputArgs;
use super::plot::Plot;
use crate::cells::sweep::eta;
use crate::cells::sweep::{Counted, Misses, sweep};
use crate::cells::{CellStore, Grid, Runs};
use crate::input::{PAGING_BENCHMARK, by_file, warn_of_unknown_sizes, warn_of_unused_predictions};
use crate::kinds::plain_figure;
use crate::size::Size;
use crate::table::Table;
use crate::terminal::note;
use crate::warmup::Warmup;
use crate::wording::{parse_count, parse_policy};
use needodds_figure::Heading;

#[derive(Args)]
pub struct SimulateArgs {
    /// Policies, each `name` or `name:key=value:key=value` (see `needodds policies`)
    #[arg(long, value_name = "P,P", value_delimiter = ',', required = true)]
    policy: Vec<String>,

    /// Cache sizes, each a count of items (128), a share of the distinct items (10%), bytes (16MiB), a share of
    /// their bytes (10%bytes), or a range of sizes to suit the trace (auto, auto-bytes)
    #[arg(long, value_name = "N,N", value_delimiter = ',', required = true)]
    #[arg(allow_negative_numbers = true)]
    size: Vec<String>,

    /// Leave the start uncounted: requests (10000), a share of them (10%) or calendar days (7days)
    #[arg(
        long,
        value_name = "LENGTH",
        default_value = "0",
        allow_negative_numbers = true
    )]
    warmup: String,

    /// Replay each file from an empty cache, and sum the counts [default for paging-benchmark]
    #[arg(long)]
    each_file: bool,

    /// Keep at most this many requests in memory; a longer trace that is in order goes to a temporary file
    #[arg(long, value_name = "N", default_value = "12M", value_parser = parse_count)]
    hold: NonZeroU32,

    /// Draw the miss ratios against size too, as a .png or .svg file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Replace a file that needodds did not write
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    input: InputArgs,
}

pub fn simulate(args: &SimulateArgs, context: &Context) -> Result<Table> {
    let policies = context.policies(&args.policy)?;
    let sizes: Result<Vec<Size>> = args.size.iter().map(|size| size.parse()).collect();
    let sizes = sizes.context("--size")?;
    let warmup: Warmup = args.warmup.parse().context("--warmup")?;
    let plot = Plot::check(&args.plot, args.force)?;
    ensure!(
        plot.is_none()
            || sizes
                .iter()
                .all(|size| size.is_bytes() == sizes[0].is_bytes()),
        "--plot: one figure can't have sizes in both items and bytes; run them apart"
    );

    if policies.iter().any(|policy| policy.info().name == "size")
        && !sizes.iter().all(|size| size.is_bytes())
    {
        note(
            "in a cache of items every object's size is 1, so `size` is LRU; give a size such as 16MiB",
        );
    }
    let mut request = args.input.request()?;
    request.options.without_sizes = !sizes.iter().any(|size| size.is_bytes());
    let by_files = args.each_file || request.names == [PAGING_BENCHMARK];
    let streams = !by_files && policies.iter().all(PolicySpec::streams);
    request.options.hold = streams.then_some(args.hold.get() as usize);
    let input = context.load(&request)?;
    let trace = &input.corpus.trace;
    let capacities: Result<Vec<_>> = sizes.iter().map(|size| size.capacities(trace)).collect();
    let capacities = capacities.context("--size")?.concat();
    let warmup = warmup.requests(trace).context("--warmup")?;
    warn_of_unknown_sizes(trace, &capacities);
    warn_of_unused_predictions(trace, policies.iter());
    let store = CellStore::none();
    let mut grid = Grid::of_counts(
        trace,
        &policies,
        &capacities,
        warmup,
        Runs::once(context.seed, &store),
    );
    if args.each_file || input.name == PAGING_BENCHMARK {
        ensure!(
            warmup == 0,
            "--warmup is of the whole trace, so it can't go with replaying each file"
        );
        grid.traces = by_file(trace).context("--each-file")?;
        note(&format!(
            "each of {} file(s) starts from an empty cache",
            grid.traces.len()
        ));
    }
    let mut all = sweep(&grid)?;
    if let Some(failure) = trace.failure() {
        bail!("{failure}");
    }

    let requests = |cell: &Misses| cell.mean(Counted::Requests);
    let mut table = Table::of(&all)
        .text("policy", |cell| &cell.policy)
        .count("size", |cell| cell.capacity.amount() as usize)
        .count("requests", Misses::requests)
        .count("hits", |cell| cell.runs[0].hits as usize)
        .count("misses", |cell| cell.runs[0].misses as usize)
        .number("miss_ratio", |cell| Some(requests(cell)?.miss_ratio()))
        .number("miss_hit_ratio", |cell| requests(cell)?.miss_hit_ratio())
        .text("unit", |cell| cell.capacity.unit())
        .count("warmup", |_| warmup)
        .count("bytes", Misses::bytes)
        .count("miss_bytes", |cell| {
            cell.bytes().map(|_| cell.runs[0].miss_bytes as usize)
        })
        .number("byte_miss_ratio", |cell| {
            Some(cell.mean(Counted::Bytes)?.miss_ratio())
        });
    if policies
        .iter()
        .any(|policy| policy.info().family == Family::Paging)
    {
        let optimum = sweep(&Grid {
            policies: vec![parse_policy("belady")?],
            ..grid.clone()
        })?;
        let errors = all
            .par_iter()
            .map(|cell| eta(&grid, &cell.policy, cell.capacity.amount() as usize));
        let errors = errors.collect::<Result<Vec<_>>>()?;
        let least = |at: usize| optimum[at % capacities.len()].runs[0].misses as f64;
        table = table
            .numbered("ratio_to_belady", |at| {
                Some(all[at].runs[0].misses as f64 / least(at))
            })
            .numbered("eta", |at| errors[at])
            .numbered("epsilon", |at| Some(errors[at]? / least(at)));
    }
    let table = table.finish()?;
    if let Some(plot) = plot {
        all.chunks_mut(capacities.len())
            .for_each(|of_policy| of_policy.sort_by_key(|misses| misses.capacity));
        let heading = Heading {
            title: "Miss ratio by cache size".to_owned(),
            corpus: input.description(),
            simulated: input.simulated,
        };
        plot.write(&plain_figure(&all, capacities.len(), warmup)?, &heading)?;
    }
    Ok(table)
}
