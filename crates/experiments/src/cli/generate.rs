//! `needodds generate`: a synthetic trace, in libCacheSim's format.

use std::num::NonZeroU32;

use anyhow::{Context, Result, ensure};
use needodds_corpus::ZipfTrace;

use super::args::GenerateArgs;
use crate::run::write_file;
use crate::table::Table;

/// Each request takes 8 bytes of memory while it is written.
const MOST: u32 = 1_000_000_000;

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

/// A count such as 5000, 50k or 10M.
pub fn count(typed: &str) -> Result<NonZeroU32, String> {
    let scaled = |(suffix, unit): (&str, u32)| {
        typed
            .strip_suffix(suffix)?
            .parse::<u32>()
            .ok()?
            .checked_mul(unit)
    };
    let count = [("", 1), ("k", 1000), ("K", 1000), ("M", 1_000_000)]
        .into_iter()
        .find_map(scaled);
    let count = count
        .filter(|&count| count <= MOST)
        .and_then(NonZeroU32::new);
    count.ok_or_else(|| format!("expected a count from 1 to {MOST}, such as 5000, 50k or 10M"))
}
