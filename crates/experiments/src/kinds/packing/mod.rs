//! Knapsack and bin packing: measured ratios against prediction error or trust, with the proven bounds.

mod bins;
mod knapsack;

use anyhow::{Context, Result};
use needodds_packing::Items;
use rayon::prelude::*;

pub use self::bins::INFO as BINS;
pub use self::knapsack::INFO as KNAPSACK;
use crate::config::{Document, keys};
use crate::input::item_sizes::{COUNT, MOST_ITEMS, Sequence, Settings, parse_capacity};
use crate::table::Figure;
use crate::table::Table;
use needodds_figure::{Axis, Look, Panel, Series, grid_columns};

/// The sequences of items, each with its name.
struct Inputs {
    all: Vec<(String, Sequence)>,
    repeats: usize,
}

/// One point of one line, on one sequence.
#[derive(Clone)]
struct Point {
    line: &'static str,
    x: f64,
    ratio: f64,
}

/// A line's name in the table, its label and its look.
type Line = (&'static str, &'static str, Look);

impl Inputs {
    fn read(document: &Document) -> Result<Self> {
        let optional = |key: &str| -> Result<Option<String>> {
            let typed = document.get(key).map(|entry| entry.typed()).transpose()?;
            typed
                .iter()
                .for_each(|typed| document.note(key, typed.as_str()));
            Ok(typed)
        };
        let names = document.require("inputs", "[\"uniform\", \"sizes.csv\"]")?;
        let (column, _) = (optional("size_column")?, optional("capacity")?);
        let capacity = document
            .get("capacity")
            .map(|entry| parse_capacity(&entry.typed()?).context(entry.place()));
        let settings = Settings {
            base: document.folder(),
            column: column.as_deref(),
            capacity: capacity.transpose()?,
            count: document.whole("count", COUNT, 1..=MOST_ITEMS)?.value,
        };
        let mut all: Vec<(String, Sequence)> = Vec::new();
        for entry in names.some_members()? {
            let name = entry.text()?;
            if all.iter().any(|other| other.0 == name) {
                return Err(entry.fault(format!("`{name}` is listed twice")));
            }
            let sequence = Sequence::open(&name, &settings).context(entry.place())?;
            all.push((name, sequence));
        }
        document.note(
            "inputs",
            all.iter().map(|input| input.0.clone()).collect::<Vec<_>>(),
        );
        Ok(Self {
            all,
            repeats: keys::repeats(document)?,
        })
    }

    fn source(&self) -> String {
        let describe = |(name, sequence): &(String, Sequence)| match sequence {
            Sequence::Generated(..) => name.clone(),
            Sequence::Read(items, _) => format!(
                "{name} ({} items)",
                crate::wording::count(items.sizes().len())
            ),
        };
        let generated = self.all.iter().find_map(|input| {
            if let Sequence::Generated(_, count) = input.1 {
                Some(count)
            } else {
                None
            }
        });
        let names: Vec<String> = self.all.iter().map(describe).collect();
        names.join(", ")
            + &generated.map_or(String::new(), |count| {
                format!("; {} generated items each", crate::wording::count(count))
            })
    }

    fn checksums(&self) -> Vec<(String, String)> {
        let checksum = |(name, sequence): &(String, Sequence)| match sequence {
            Sequence::Read(_, sheet) => Some((name.clone(), sheet.sha256().to_owned())),
            Sequence::Generated(..) => None,
        };
        self.all.iter().filter_map(checksum).collect()
    }

    /// A panel for each input. `measure` must give the same lines and x values for any items.
    fn figure(
        &self,
        seed: u64,
        x: (&'static str, Axis),
        y: Axis,
        lines: &[Line],
        measure: impl Fn(&Items) -> Result<Vec<Point>> + Sync,
    ) -> Result<Figure> {
        let mut rows = Vec::new();
        for (name, sequence) in &self.all {
            let repeats = if sequence.is_seeded() {
                self.repeats
            } else {
                1
            };
            let runs = (0..repeats as u64)
                .into_par_iter()
                .map(|run| measure(&sequence.items(seed.wrapping_add(run))));
            let runs = runs.collect::<Result<Vec<_>>>()?;
            let ratios = |at: usize| runs.iter().map(|run| run[at].ratio).collect::<Vec<f64>>();
            rows.extend(
                runs[0]
                    .iter()
                    .enumerate()
                    .map(|(at, point)| (name, point.clone(), ratios(at))),
            );
        }
        let table = Table::of(&rows)
            .text("input", |row| row.0)
            .text("series", |row| row.1.line)
            .number(x.0, |row| row.1.x)
            .spread("ratio", |row| row.2.clone())
            .count("runs", |row| row.2.len())
            .finish()?;
        let panel = |(name, _): &(String, Sequence)| {
            let series = |&(line, _, look): &Line| {
                Series::new(x.0, "ratio", look)
                    .only("input", name)
                    .only("series", line)
                    .band("ratio_low", "ratio_high")
            };
            // The legend's first is drawn last, on top.
            Panel::new(
                name,
                x.1.clone(),
                y.clone(),
                lines.iter().rev().map(series).collect(),
            )
        };
        let seeds = format!(
            "A random input is the mean of {} seeds, with their range as a band.",
            self.repeats
        );
        Ok(Figure {
            name: x.0.to_owned(),
            topic: String::new(),
            caption: if self.repeats > 1 && self.all.iter().any(|input| input.1.is_seeded()) {
                seeds
            } else {
                String::new()
            },
            table,
            panels: self.all.iter().map(panel).collect(),
            columns: grid_columns(self.all.len()),
            legend: lines
                .iter()
                .map(|&(_, label, look)| (label.to_owned(), look))
                .collect(),
        })
    }
}
