//! `needodds pack`: online bin packing and knapsack, against the optimum.

use std::num::NonZeroU32;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use needodds_packing::{Advice, BinPacker, Fraction, Items, Knapsack, fewest_bins};

use crate::input::item_sizes::{COUNT, MOST_ITEMS, Sequence, Settings, parse_capacity};
use crate::table::Table;
use crate::table::packing::{BITS, bin_packer_name, knapsack_name};
use crate::wording::{choose, parse_count};

#[derive(Args)]
pub struct PackArgs {
    /// A file of sizes, - for standard input, or a generator: uniform, tiny-and-critical, sixths,
    /// late-critical, first-fit-trap, next-fit-trap, equal or falling
    #[arg(value_name = "INPUT")]
    input: String,

    /// What to solve
    #[arg(long, default_value = "bins")]
    problem: Problem,

    /// For bins: next-fit, first-fit, best-fit, reserve-critical, k-bit, robust-reserve-critical. For the
    /// knapsack: greedy, adaptive-threshold, robust-threshold, optimum [default: all]
    #[arg(long, value_name = "A,A", value_delimiter = ',')]
    algorithm: Vec<String>,

    /// Which results to print
    #[arg(long, default_value = "summary")]
    table: PackTable,

    /// How many items a generator makes [default: 6000]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    count: Option<NonZeroU32>,

    /// A bin's capacity, in the file's unit [default: 1]
    #[arg(long, value_name = "C", value_parser = parse_capacity)]
    capacity: Option<Fraction>,

    /// The file's column of sizes, by name or number [default: size, or the only one]
    #[arg(long, value_name = "COLUMN")]
    size_column: Option<String>,

    /// The advice to reserve-critical: the number of critical items [default: the right one]
    #[arg(long, value_name = "N,N", value_delimiter = ',', help_heading = "Bins")]
    critical: Vec<usize>,

    /// The advice to k-bit and robust-reserve-critical: the share of critical bins [default: the right one]
    #[arg(
        long,
        value_name = "G,G",
        value_delimiter = ',',
        allow_negative_numbers = true,
        help_heading = "Bins"
    )]
    advice: Vec<f64>,

    /// The bits that this share is given in [default: 20]
    #[arg(long, value_name = "K,K", value_delimiter = ',', help_heading = "Bins")]
    bits: Vec<u32>,

    /// How far robust-reserve-critical believes it, from 0 to 1 [default: 0.5]
    #[arg(
        long,
        value_name = "A,A",
        value_delimiter = ',',
        allow_negative_numbers = true,
        help_heading = "Bins"
    )]
    trust: Vec<f64>,

    /// The predicted mean size in the optimum, as a share of the capacity [default: the right one]
    #[arg(
        long,
        value_name = "A,A",
        value_delimiter = ',',
        allow_negative_numbers = true,
        help_heading = "Knapsack"
    )]
    prediction: Vec<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Problem {
    /// All the items, in as few bins as possible
    Bins,
    /// As many items as possible, in one
    Knapsack,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum PackTable {
    /// A row for each algorithm and setting
    Summary,
    /// Where one algorithm puts each item
    Items,
}

pub fn pack(args: &PackArgs, seed: u64) -> Result<Table> {
    let settings = Settings {
        base: Path::new(""),
        column: args.size_column.as_deref(),
        capacity: args.capacity,
        count: args.count.map_or(COUNT, |count| count.get() as usize),
    };
    ensure!(
        settings.count <= MOST_ITEMS,
        "--count: at most {MOST_ITEMS}"
    );
    let sequence = Sequence::open(&args.input, &settings)?;
    match sequence {
        Sequence::Generated(..) => ensure!(
            args.capacity.is_none() && args.size_column.is_none(),
            "--capacity and --size-column are for a file, not a generator"
        ),
        Sequence::Read(..) => ensure!(
            args.count.is_none(),
            "--count is for a generator, not a file"
        ),
    }
    match args.problem {
        Problem::Bins => bins(args, &sequence.items(seed)),
        Problem::Knapsack => knapsack(args, &sequence.items(seed)),
    }
}

fn or<T: Copy>(given: &[T], default: T) -> Vec<T> {
    if given.is_empty() {
        vec![default]
    } else {
        given.to_vec()
    }
}

impl PackArgs {
    /// Those that were asked for, in that order. An option that none of them takes is a mistake.
    fn chosen<T: Copy>(&self, all: Vec<(&'static str, T)>) -> Result<Vec<(&'static str, T)>> {
        let mut names: Vec<(&str, &str)> = all.iter().map(|&(name, _)| (name, name)).collect();
        names.dedup();
        let mut chosen = if self.algorithm.is_empty() {
            all.clone()
        } else {
            Vec::new()
        };
        for typed in &self.algorithm {
            let name =
                choose("algorithm for this --problem", typed, &names).context("--algorithm")?;
            chosen.extend(all.iter().filter(|algorithm| algorithm.0 == name));
        }
        for (option, is_unset, takers) in [
            (
                "critical",
                self.critical.is_empty(),
                &["reserve-critical"][..],
            ),
            (
                "advice",
                self.advice.is_empty(),
                &["k-bit", "robust-reserve-critical"],
            ),
            (
                "bits",
                self.bits.is_empty(),
                &["k-bit", "robust-reserve-critical"],
            ),
            ("trust", self.trust.is_empty(), &["robust-reserve-critical"]),
            (
                "prediction",
                self.prediction.is_empty(),
                &["adaptive-threshold", "robust-threshold"],
            ),
        ] {
            let is_taken = is_unset || chosen.iter().any(|algorithm| takers.contains(&algorithm.0));
            ensure!(
                is_taken,
                "--{option} is for {}; check --problem and --algorithm",
                takers.join(" and ")
            );
        }
        ensure!(
            self.table == PackTable::Summary || chosen.len() == 1,
            "--table items takes one --algorithm, with one value for each setting"
        );
        Ok(chosen)
    }
}

fn bins(args: &PackArgs, items: &Items) -> Result<Table> {
    let right = Advice::of(items);
    let mut packers = vec![BinPacker::NextFit, BinPacker::FirstFit, BinPacker::BestFit];
    packers.extend(
        or(&args.critical, right.critical)
            .into_iter()
            .map(BinPacker::ReserveCritical),
    );
    let mut all: Vec<_> = packers
        .into_iter()
        .map(|packer| (bin_packer_name(packer), packer))
        .collect();
    for (name, trusts) in [
        ("k-bit", vec![1.0]),
        ("robust-reserve-critical", or(&args.trust, 0.5)),
    ] {
        for (share, bits) in or(&args.advice, right.share).into_iter().flat_map(|share| {
            or(&args.bits, BITS)
                .into_iter()
                .map(move |bits| (share, bits))
        }) {
            all.extend(trusts.iter().map(|&trust| {
                (
                    name,
                    BinPacker::RobustReserveCritical { share, bits, trust },
                )
            }));
        }
    }
    let rows = args
        .chosen(all)?
        .into_iter()
        .map(|(name, packer)| Ok((name, packer, packer.pack(items)?)));
    let rows = rows.collect::<Result<Vec<_>>>()?;
    if args.table == PackTable::Items {
        return item_table(items, "bin", |at| rows[0].2.bin_of[at] + 1);
    }
    let fewest = fewest_bins(items);
    let robust = |packer: BinPacker| match packer {
        BinPacker::RobustReserveCritical { share, bits, trust } => Some((share, bits, trust)),
        _ => None,
    };
    Table::of(&rows)
        .text("algorithm", |row| row.0)
        .count("items", |_| items.sizes().len())
        .count("bins", |row| row.2.bins)
        .count("lower_bound", |_| fewest.at_least)
        .count("optimum", |_| fewest.optimum())
        .number("ratio", |row| row.2.bins as f64 / fewest.at_least as f64)
        .number("guarantee", |row| row.1.guarantee(right))
        .count("critical", |row| {
            if let BinPacker::ReserveCritical(critical) = row.1 {
                Some(critical)
            } else {
                None
            }
        })
        .number("advice", |row| Some(robust(row.1)?.0))
        .count("bits", |row| Some(robust(row.1)?.1 as usize))
        .number("trust", |row| Some(robust(row.1)?.2))
        .finish()
}

fn knapsack(args: &PackArgs, items: &Items) -> Result<Table> {
    ensure!(
        !args
            .prediction
            .iter()
            .any(|&prediction| prediction > 1.0 && prediction.is_finite()),
        "--prediction is a share of the capacity, so at most 1"
    );
    let optimum = Knapsack::Optimum.fill(items)?;
    let predictions = or(&args.prediction, optimum.mean_size);
    let advised = [Knapsack::AdaptiveThreshold, Knapsack::RobustThreshold]
        .into_iter()
        .flat_map(|form| predictions.iter().copied().map(form));
    let all = [Knapsack::Greedy]
        .into_iter()
        .chain(advised)
        .chain([Knapsack::Optimum]);
    let chosen = args.chosen(
        all.map(|knapsack| (knapsack_name(knapsack), knapsack))
            .collect(),
    )?;
    let rows = chosen
        .into_iter()
        .map(|(name, knapsack)| Ok((name, knapsack, knapsack.fill(items)?.accepted)));
    let rows = rows.collect::<Result<Vec<_>>>()?;
    if args.table == PackTable::Items {
        return item_table(items, "accepted", |at| {
            usize::from(rows[0].2.binary_search(&at).is_ok())
        });
    }
    Table::of(&rows)
        .text("algorithm", |row| row.0)
        .count("items", |_| items.sizes().len())
        .count("accepted", |row| row.2.len())
        .count("optimum", |_| optimum.accepted.len())
        .number("ratio", |row| {
            row.2.len() as f64 / optimum.accepted.len() as f64
        })
        .number("guarantee", |row| row.1.guarantee(optimum.mean_size))
        .number("prediction", |row| row.1.prediction())
        .number("r", |row| Some(optimum.mean_size / row.1.prediction()?))
        .finish()
}

fn item_table(items: &Items, name: &str, of: impl Fn(usize) -> usize) -> Result<Table> {
    let rows: Vec<(usize, f64)> = items.sizes().enumerate().collect();
    Table::of(&rows)
        .count("item", |row| row.0 + 1)
        .number("size", |row| row.1)
        .count(name, |row| of(row.0))
        .finish()
}
