//! `needodds prefetch`: what to cache under some profiles, and what it is worth to each.

use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use needodds_prefetch::{Annealing, Catalogue, Plan, Problem};

use crate::input::profiles;
use crate::table::Table;
use crate::terminal::{note, warn};
use crate::wording::{bytes, parse_bytes, parse_count};

#[derive(Args)]
pub struct PrefetchArgs {
    /// Files of profiles. Several profiles share the cache
    #[arg(value_name = "PROFILE", required = true)]
    profiles: Vec<PathBuf>,

    /// A table of the objects, with an id, a size in bytes and any attributes
    #[arg(long, value_name = "FILE", alias = "catalog")]
    catalogue: String,

    /// The cache's size in bytes, such as 500000 or 16MiB
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes)]
    size: u64,

    /// How to fill it [default: greedy, or with --device-size annealing]
    #[arg(long)]
    algorithm: Option<Algorithm>,

    /// Two tiers: give each profile a device of this size too, filled by GREEDY from the shared cache
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes)]
    device_size: Option<u64>,

    /// Which results to print
    #[arg(long, default_value = "plan")]
    table: PrefetchTable,

    /// Start from GREEDY's answer, and not from an empty cache, as two tiers always do
    #[arg(long, help_heading = "Annealing")]
    from_greedy: bool,

    /// The moves to try [default: 1M]
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Annealing")]
    iterations: Option<NonZeroU32>,

    /// The first temperature [default: the greatest constant in the utilities]
    #[arg(
        long,
        value_name = "T",
        allow_negative_numbers = true,
        help_heading = "Annealing"
    )]
    temperature: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Algorithm {
    /// The most added value per byte, again and again
    Greedy,
    /// Random additions, removals and swaps
    Annealing,
    /// The best of all, for small cases
    Exact,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum PrefetchTable {
    /// The objects, then each profile's share, then the total
    Plan,
    /// The same without the objects
    Values,
}

#[derive(Default)]
struct Row<'a> {
    cache: String,
    level: &'static str,
    name: Option<&'a str>,
    objects: Option<usize>,
    bytes: Option<u64>,
    value: Option<f64>,
    share: Option<f64>,
}

pub fn prefetch(args: &PrefetchArgs, seed: u64) -> Result<Table> {
    let is_tiered = args.device_size.is_some();
    let algorithm = args.algorithm.unwrap_or(if is_tiered {
        Algorithm::Annealing
    } else {
        Algorithm::Greedy
    });
    ensure!(
        algorithm == Algorithm::Annealing
            || !(args.from_greedy || args.iterations.is_some() || args.temperature.is_some()),
        "--from-greedy, --iterations and --temperature go with --algorithm annealing"
    );
    let mut annealing = Annealing::default();
    annealing.iterations = args
        .iterations
        .map_or(annealing.iterations, |count| count.get().into());
    (annealing.temperature, annealing.from_greedy, annealing.seed) =
        (args.temperature, args.from_greedy || is_tiered, seed);

    let (profiles, catalogue) = (
        profiles::profiles(&args.profiles)?,
        profiles::catalogue(&args.catalogue)?,
    );
    let problem = Problem::new(&profiles, &catalogue)?;
    problem.warnings().iter().for_each(|warning| warn(warning));
    let plan = match algorithm {
        Algorithm::Greedy => problem.greedy(args.size),
        Algorithm::Annealing => problem
            .anneal(args.size, annealing)
            .context("--temperature")?,
        Algorithm::Exact => problem.exact(args.size)?,
    };
    caveats("the cache", &problem, &plan, args.size, algorithm);
    let names: Vec<&str> = profiles.iter().map(|profile| profile.name()).collect();
    let mut rows = args.rows("shared", &plan, &names, &catalogue);
    if let Some(size) = args.device_size {
        for (device, name) in plan.devices().iter().zip(names.chunks(1)) {
            let (cache, plan) = (format!("device of {}", name[0]), device.greedy(size));
            caveats(
                &format!("the {cache}"),
                device,
                &plan,
                size,
                Algorithm::Greedy,
            );
            rows.extend(args.rows(&cache, &plan, name, &catalogue));
        }
    }
    Table::of(&rows)
        .text("cache", |row| &row.cache)
        .text("level", |row| row.level)
        .optional_text("name", |row| row.name)
        .count("objects", |row| row.objects)
        .count("bytes", |row| Some(row.bytes? as usize))
        .number("value", |row| row.value)
        .number("share", |row| row.share)
        .finish()
}

/// Says why a plan is empty, or may be worse than it looks.
fn caveats(cache: &str, problem: &Problem, plan: &Plan, size: u64, algorithm: Algorithm) {
    let is_greedy = algorithm == Algorithm::Greedy;
    if is_greedy && problem.can_mislead_greedy() {
        warn(&format!(
            "GREEDY may misjudge an object for {cache}: it lies in two domains that one utility depends on. Annealing and exact do not"
        ));
    }
    if plan.count() == 0 {
        let reason = match problem.smallest() {
            None => "no domain has an object for it".to_owned(),
            Some(smallest) if smallest > size => format!("the smallest object has {}", bytes(smallest)),
            _ if is_greedy => "GREEDY finds no object worth adding on its own; annealing can find those that need one another".to_owned(),
            _ => "nothing was found that fits and adds value".to_owned(),
        };
        note(&format!("{cache} is empty: {reason}"));
    }
}

impl PrefetchArgs {
    fn rows<'a>(
        &self,
        cache: &str,
        plan: &Plan,
        profiles: &[&'a str],
        catalogue: &'a Catalogue,
    ) -> Vec<Row<'a>> {
        let row = |level| Row {
            cache: cache.to_owned(),
            level,
            ..Row::default()
        };
        let (objects, total) = (
            if self.table == PrefetchTable::Plan {
                plan.objects()
            } else {
                Vec::new()
            },
            plan.value(),
        );
        let objects = objects
            .into_iter()
            .filter_map(|object| catalogue.get(object));
        let mut rows: Vec<Row> = objects
            .map(|(id, size)| Row {
                name: Some(id),
                bytes: Some(size),
                ..row("object")
            })
            .collect();
        let values = plan.values();
        // A loss is no share of anything.
        let has_shares = total > 0.0 && values.iter().all(|&value| value >= 0.0);
        let values = profiles.iter().zip(values);
        rows.extend(values.map(|(name, value)| Row {
            name: Some(name),
            value: Some(value),
            share: has_shares.then_some(value / total),
            ..row("profile")
        }));
        rows.push(Row {
            objects: Some(plan.count()),
            bytes: Some(plan.bytes()),
            value: Some(total),
            ..row("total")
        });
        rows
    }
}
