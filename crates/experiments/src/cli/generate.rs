//! `needodds generate`: a synthetic trace, in libCacheSim's format.

use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use needodds_corpus::ZipfTrace;

use crate::run::write_file;
use crate::table::Table;
use crate::wording::parse_count;

#[derive(Args)]
pub struct GenerateArgs {
    /// The file to write; a name that ends in .zst is compressed
    file: PathBuf,

    /// Replace the file if it is there
    #[arg(long)]
    force: bool,

    /// How many requests
    #[arg(long, value_name = "N", default_value = "10M", value_parser = parse_count)]
    requests: NonZeroU32,

    /// How many items they are drawn from
    #[arg(long, value_name = "N", default_value = "1M", value_parser = parse_count)]
    items: NonZeroU32,

    /// The item of rank r is drawn in proportion to r to the power of minus this
    #[arg(
        long,
        value_name = "A",
        default_value_t = 1.0,
        allow_negative_numbers = true
    )]
    alpha: f64,

    /// Scatter the ids over 48 bits, as a real trace's are, in place of using the ranks
    #[arg(long)]
    scatter: bool,
}

pub fn generate(args: &GenerateArgs, seed: u64) -> Result<Table> {
    let path = &args.file;
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    ensure!(
        path.as_os_str() != "-"
            && !["csv", "tsv", "txt", "json", "jsonl", "parquet", "gz", "zip"]
                .iter()
                .any(|other| extension == *other),
        "{}: the trace is written to a file as oracleGeneral; end its name in .bin, or in .zst to compress it",
        path.display()
    );
    ensure!(
        args.force || !path.exists(),
        "{}: is there already; choose another name, or replace it with --force",
        path.display()
    );
    let trace = ZipfTrace::new(args.requests, args.items, args.alpha, seed).with_context(|| {
        format!(
            "--alpha: expected a number from 0 to 10, not {}",
            args.alpha
        )
    })?;
    let trace = if args.scatter {
        trace.scattered()
    } else {
        trace
    };
    write_file(path, |file| {
        if extension != "zst" {
            return trace.write(file);
        }
        let mut encoder = zstd::Encoder::new(file, 0)?;
        trace.write(&mut encoder)?;
        encoder.finish().map(drop)
    })?;
    Table::of(&[()])
        .text("file", |()| path.display())
        .count("requests", |()| args.requests.get() as usize)
        .finish()
}
