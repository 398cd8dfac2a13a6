//! Whole experiments on many simulated corpora, without drawing them.

mod coverage;
mod order;

use std::collections::HashMap;
use std::path::Path;

use needodds_corpus::Trace;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::cells::{CellStore, Runs};
use crate::experiment::{Experiment, Settings};

type Row = HashMap<String, Value>;

/// Items that differ in rate, on days that differ in how busy they are, often used twice in a day.
/// Without bursts, stories and persistence there is no order in time.
struct Environment {
    items: u32,
    days: usize,
    /// The mean chance of an item on a day, outside a burst.
    rate: f64,
    /// What a use adds to the next day's chance, which then fades.
    burst: f64,
    /// The chance a day that an item's story breaks, after which it is used on most days for about five.
    stories: f64,
    /// The correlation of a day's busyness with that of the day before.
    persistence: f64,
}

impl Environment {
    fn sample(&self, seed: u64) -> Trace {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut draw = || rng.random::<f64>();
        let mut items =
            Vec::from_iter((0..self.items).map(|_| (4.0 * self.rate * draw().powi(3), 0.0, false)));
        let (mut level, mut days) = (0.0, Vec::new());
        for _ in 0..self.days {
            level = self.persistence * level + draw() - 0.5;
            // A busy day has several times the events of a quiet one.
            let (busyness, mut day) = (f64::exp(1.5 * level), Vec::new());
            for (item, (rate, burst, is_news)) in items.iter_mut().enumerate() {
                *is_news = self.stories > 0.0 && draw() < if *is_news { 0.8 } else { self.stories };
                let is_used = draw() < busyness * (*rate + *burst + 0.6 * f64::from(*is_news));
                *burst = if is_used { self.burst } else { 0.6 * *burst };
                let times = usize::from(is_used) * (1 + usize::from(draw() < 0.3));
                day.extend(std::iter::repeat_n(item, times));
            }
            days.push(day);
        }
        days.iter_mut().for_each(|day| day.shuffle(&mut rng));
        Trace::from_days(Default::default(), days).unwrap()
    }
}

/// The rows of every table, each with the table's name under `table`.
fn run(kind: &str, keys: &str, trace: &Trace, seed: u64) -> Vec<Row> {
    let corpus = if ["corpora", "web-need"].contains(&kind) {
        "corpora"
    } else {
        "corpus"
    };
    let text = format!("kind = '{kind}'\n{corpus} = ['simulated']\n{keys}");
    let experiment = Experiment::parse(Path::new("test.toml"), &text, None).unwrap();
    let store = CellStore::none();
    let job = match &experiment.settings {
        Settings::Corpus(_, kind) => kind.prepare(trace, Runs::once(seed, &store)),
        Settings::Corpora(_, kind) => kind.prepare(&[("own", trace)], Runs::once(seed, &store)),
        Settings::Study(_) => panic!("{kind} takes no corpus"),
    };
    let outcome = (job.unwrap().work)().unwrap();
    let drawn = outcome
        .figures
        .iter()
        .map(|own| (&own.name[..], &own.table));
    let mut rows = Vec::new();
    for (name, table) in drawn.chain(outcome.tables.iter().map(|(name, table)| (*name, table))) {
        for values in table.rows() {
            let mut row = Row::from_iter(table.names().into_iter().map(String::from).zip(values));
            row.insert("table".to_owned(), format!("{kind}/{name}").into());
            rows.push(row);
        }
    }
    rows
}

fn text<'a>(row: &'a Row, column: &str) -> &'a str {
    row.get(column).and_then(Value::as_str).unwrap_or_default()
}
