//! Chooses a table's date, text or item, and size columns, from their names and values.

mod date;

use std::borrow::Cow;

use csv::StringRecord;

use super::cell;
use super::header::{Sample, counts_up};
use super::names::{ITEM, SIZE, TEXT, WEAK_ITEM, simplified};
use crate::CorpusError;
use crate::dates::{DateColumn, is_clock};
use crate::read::reading::Reading;
use crate::text::excerpt;

pub(super) struct Date {
    pub at: usize,
    /// A separate column with the time of day.
    clock: Option<usize>,
    pub column: DateColumn,
}

impl Date {
    pub fn text<'a>(&self, row: &'a StringRecord) -> Cow<'a, str> {
        match self
            .clock
            .map(|at| cell(row, at))
            .filter(|clock| is_clock(clock))
        {
            Some(clock) => Cow::Owned(format!("{} {clock}", cell(row, self.at))),
            None => Cow::Borrowed(cell(row, self.at)),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Text(usize),
    Item(usize),
}

pub(super) struct Layout {
    pub date: Option<Date>,
    pub content: Content,
    pub size: Option<usize>,
    pub group: Option<usize>,
    pub prediction: Option<usize>,
    /// Choices that could as well have gone another way.
    pub doubts: Vec<String>,
}

struct Chooser<'a> {
    sample: &'a Sample,
    reading: &'a Reading<'a>,
    names: Vec<String>,
    /// The columns that have no role yet.
    free: Vec<usize>,
    doubts: Vec<String>,
}

impl Layout {
    pub fn choose(sample: &Sample, reading: &Reading) -> Result<Self, CorpusError> {
        let (asked, names) = (
            &reading.options.columns,
            sample.names.iter().map(|name| simplified(name)).collect(),
        );
        let mut chooser = Chooser {
            sample,
            reading,
            names,
            free: (0..sample.names.len()).collect(),
            doubts: Vec::new(),
        };
        let date = chooser.asked(&asked.date, "date")?;
        let (text, item) = (
            chooser.asked(&asked.text, "text")?,
            chooser.asked(&asked.item, "item")?,
        );
        let (size, group) = (
            chooser.asked(&asked.size, "size")?,
            chooser.asked(&asked.group, "group")?.flatten(),
        );
        if reading.options.group.is_some() && group.is_none() {
            return Err(reading.fault("--group needs --group-column, to say where the groups are"));
        }
        let prediction = chooser.asked(&asked.prediction, "prediction")?.flatten();
        chooser.drop_index();
        let date = date
            .map_or_else(|| chooser.date(), Ok)?
            .map(|at| chooser.date_column(at))
            .transpose()?;
        let content = match (text.flatten(), item.flatten()) {
            (Some(_), Some(_)) => {
                return Err(reading.fault("give --text-column or --item-column, not both"));
            }
            (Some(at), None) => Content::Text(at),
            (None, Some(at)) => Content::Item(at),
            (None, None) => chooser.content(text.is_none())?,
        };
        let size = match content {
            Content::Item(at) => {
                size.unwrap_or_else(|| chooser.named(SIZE).filter(|&size| size != at))
            }
            Content::Text(_) if size.flatten().is_some() => {
                return Err(reading.fault("words have no sizes; --size-column needs --item-column"));
            }
            Content::Text(_) => None,
        };
        Ok(Self {
            date,
            content,
            size,
            group,
            prediction,
            doubts: chooser.doubts,
        })
    }

    pub fn describe(&self, sample: &Sample) -> String {
        let mut parts = vec![match &self.date {
            Some(date) => format!("{} in {}", date.column.describe(), label(sample, date.at)),
            None => "no dates".to_owned(),
        }];
        let content = match self.content {
            Content::Text(at) => ("text", Some(at)),
            Content::Item(at) => ("items", Some(at)),
        };
        let clock = self.date.as_ref().and_then(|date| date.clock);
        for (role, at) in [
            ("times", clock),
            content,
            ("sizes", self.size),
            ("groups", self.group),
            ("predictions", self.prediction),
        ] {
            parts.extend(at.map(|at| format!("{role} in {}", label(sample, at))));
        }
        parts.join("; ")
    }
}

fn label(sample: &Sample, at: usize) -> String {
    match sample.names[at].as_str() {
        "" => format!("column {}", at + 1),
        name => format!("column {} {}", at + 1, excerpt(name)),
    }
}

impl Chooser<'_> {
    fn all(&self) -> String {
        let labels: Vec<String> = (0..self.names.len().min(30))
            .map(|at| label(self.sample, at))
            .collect();
        labels.join(", ")
    }

    /// Nothing if the user did not say, and else the column or `none`.
    fn asked(
        &mut self,
        asked: &Option<String>,
        role: &str,
    ) -> Result<Option<Option<usize>>, CorpusError> {
        let Some(asked) = asked else { return Ok(None) };
        let by_number = asked
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=self.names.len()).contains(number))
            .map(|number| number - 1);
        let by_name = self
            .sample
            .names
            .iter()
            .position(|name| name == asked)
            .or_else(|| {
                self.names
                    .iter()
                    .position(|name| !name.is_empty() && *name == simplified(asked))
            });
        match by_number.or(by_name) {
            None if asked == "none" => Ok(Some(None)),
            None => Err(self.reading.fault(format!(
                "--{role}-column: there is no column `{asked}`; the table has {}",
                self.all()
            ))),
            Some(at) => {
                self.free.retain(|&free| free != at);
                Ok(Some(Some(at)))
            }
        }
    }

    /// Sets aside empty columns, and the row index that pandas and R write.
    fn drop_index(&mut self) {
        let (sample, has_header) = (self.sample, self.names.iter().any(|name| !name.is_empty()));
        let is_index = |at: usize| match self.names[at].as_str() {
            "" if has_header => {
                at == 0
                    && sample
                        .values(at)
                        .iter()
                        .all(|value| value.parse::<u32>().is_ok_and(|index| index < 10_000_000))
            }
            "" => {
                at == 0
                    && self.names.len() > 2
                    && sample.rows.len() > 2
                    && counts_up(sample.values(at).into_iter())
            }
            name => ["unnamed0", "index", "indexlevel0"].contains(&name),
        };
        self.free
            .retain(|&at| !is_index(at) && !sample.values(at).is_empty());
    }

    fn named(&self, wanted: &[&str]) -> Option<usize> {
        wanted.iter().find_map(|name| {
            self.free
                .iter()
                .copied()
                .find(|&at| self.names[at] == *name)
        })
    }

    fn mostly(&self, at: usize, test: impl Fn(&str) -> bool) -> bool {
        let values = self.sample.values(at);
        2 * values.iter().filter(|value| test(value)).count() >= values.len().max(1)
    }

    fn doubt(&mut self, role: &str, chosen: usize, rivals: &[usize], option: &str) {
        if let Some(&rival) = rivals.first() {
            let (chosen, rival) = (label(self.sample, chosen), label(self.sample, rival));
            self.doubts.push(format!("{role} are taken from {chosen} alone, though {rival} could hold them too; {option} chooses"));
        }
    }

    fn content(&mut self, may_be_text: bool) -> Result<Content, CorpusError> {
        let words = |at: usize| {
            self.sample
                .values(at)
                .iter()
                .map(|value| value.split_whitespace().count())
                .sum::<usize>()
        };
        let is_wordy = |&at: &usize| {
            !self.names[at].contains("agent")
                && self.mostly(at, |value| {
                    value.contains(char::is_whitespace) && !super::header::is_value(value)
                })
        };
        let mut wordy: Vec<usize> = self
            .free
            .iter()
            .copied()
            .filter(|at| may_be_text && is_wordy(at))
            .collect();
        wordy.sort_by_key(|&at| std::cmp::Reverse(words(at)));
        let others: Vec<usize> = self
            .free
            .iter()
            .copied()
            .filter(|&at| !SIZE.contains(&self.names[at].as_str()))
            .collect();
        let headerless = self.names.iter().all(String::is_empty);

        if let Some(at) = self.named(TEXT).filter(|_| may_be_text) {
            Ok(Content::Text(at))
        } else if let Some(at) = self.named(ITEM) {
            Ok(Content::Item(at))
        } else if let Some((&at, rivals)) = wordy.split_first() {
            self.doubt("words", at, rivals, "--text-column");
            Ok(Content::Text(at))
        } else if let Some(at) = self.named(WEAK_ITEM) {
            Ok(Content::Item(at))
        } else if let Some((&at, rivals)) = others
            .split_first()
            .filter(|(_, rivals)| !headerless || rivals.len() < 2)
        {
            self.doubt(
                "items",
                at,
                if headerless { &[] } else { rivals },
                "--item-column",
            );
            Ok(Content::Item(at))
        } else {
            Err(self.reading.fault(format!("no column plainly holds text or items; set --text-column or --item-column (the table has {})", self.all())))
        }
    }
}
