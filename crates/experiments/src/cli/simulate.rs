//! `needodds simulate`: policies at sizes, as a table and perhaps a figure.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use needodds_policy::Capacity;

use super::args::SimulateArgs;
use super::{parse_policies, request};
use crate::analysis::misses::{Counted, Misses, sweep};
use crate::cells::{CellStore, Grid, Runs};
use crate::figure::Heading;
use crate::input::{Input, warn_of_unknown_sizes};
use crate::kinds::plain_figure;
use crate::run::write_file;
use crate::size::Size;
use crate::table::Table;
use crate::warmup::Warmup;

pub fn simulate(args: &SimulateArgs, seed: u64) -> Result<Table> {
    let policies = parse_policies(&args.policy)?;
    let sizes: Result<Vec<Size>> = args.size.iter().map(|size| size.parse()).collect();
    let sizes = sizes.context("--size")?;
    let warmup: Warmup = args.warmup.parse().context("--warmup")?;
    let plot = args
        .plot
        .as_deref()
        .map(|path| Plot::new(path, &sizes))
        .transpose()
        .context("--plot")?;

    let mut request = request(&args.input)?;
    request.options.without_sizes = !sizes.iter().any(|size| size.is_bytes());
    let input = request.load_unrecorded(seed)?;
    let trace = &input.corpus.trace;
    let capacities: Result<Vec<_>> = sizes.iter().map(|size| size.capacities(trace)).collect();
    let capacities = capacities.context("--size")?.concat();
    let warmup = warmup.requests(trace).context("--warmup")?;
    warn_of_unknown_sizes(trace, &capacities);
    let store = CellStore::none();
    let mut all = sweep(&Grid::of_counts(
        trace,
        &policies,
        &capacities,
        warmup,
        Runs::once(seed, &store),
    ))?;

    let requests = |own: &Misses| own.mean(Counted::Requests);
    let table = Table::of(&all)
        .text("policy", |own| &own.policy)
        .count("size", |own| own.capacity.amount() as usize)
        .count("requests", Misses::requests)
        .count("hits", |own| own.runs[0].hits as usize)
        .count("misses", |own| own.runs[0].misses as usize)
        .number("miss_ratio", |own| Some(requests(own)?.miss_ratio()))
        .number("miss_hit_ratio", |own| requests(own)?.miss_hit_ratio())
        .text("unit", |own| own.capacity.unit())
        .count("warmup", |_| warmup)
        .count("bytes", Misses::bytes)
        .count("miss_bytes", |own| {
            own.bytes().map(|_| own.runs[0].miss_bytes as usize)
        })
        .number("byte_miss_ratio", |own| {
            Some(own.mean(Counted::Bytes)?.miss_ratio())
        })
        .finish()?;
    if let Some(plot) = plot {
        plot.write(&mut all, &capacities, warmup, &input)?;
    }
    Ok(table)
}

struct Plot<'a> {
    path: &'a Path,
    is_svg: bool,
}

impl<'a> Plot<'a> {
    /// Before any work is done.
    fn new(path: &'a Path, sizes: &[Size]) -> Result<Self> {
        ensure!(
            sizes
                .iter()
                .all(|size| size.is_bytes() == sizes[0].is_bytes()),
            "one figure can't have sizes in both items and bytes; run them apart"
        );
        let is_svg = match path
            .extension()
            .map(|extension| extension.to_ascii_lowercase())
        {
            Some(extension) if extension == "png" || extension == "svg" => extension == "svg",
            _ => bail!("{}: the name must end in .png or .svg", path.display()),
        };
        Ok(Self { path, is_svg })
    }

    fn write(
        &self,
        all: &mut [Misses],
        capacities: &[Capacity],
        warmup: usize,
        input: &Input,
    ) -> Result<()> {
        all.chunks_mut(capacities.len())
            .for_each(|own| own.sort_by_key(|misses| misses.capacity));
        let heading = Heading {
            title: "Miss ratio by cache size".to_owned(),
            corpus: input.description(),
            simulated: input.simulated,
        };
        let picture = plain_figure(all, capacities.len(), warmup)?.draw(&heading)?;
        let bytes = if self.is_svg {
            picture.svg().into_bytes()
        } else {
            picture.png()?
        };
        write_file(self.path, |file| file.write_all(&bytes))
    }
}
