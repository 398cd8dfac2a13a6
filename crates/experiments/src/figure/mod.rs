//! A figure is a description (panels, series, axes) over a table. One renderer draws them all.

mod axis;
mod canvas;
mod fonts;
mod page;
mod palette;
mod panel;
mod picture;
mod ruler;
mod style;

use anyhow::Result;
use serde_json::Value;

pub use self::axis::Axis;
pub use self::fonts::{missing_glyphs, warn_of_missing_glyphs};
pub use self::picture::{Picture, is_own_picture};
pub use self::style::{Look, looks};
use crate::table::Table;

pub struct Figure {
    /// The name of its files.
    pub name: String,
    /// What tells it from the experiment's other figures; it follows the title.
    pub topic: String,
    pub caption: String,
    /// Everything that is drawn.
    pub table: Table,
    pub panels: Vec<Panel>,
    pub columns: usize,
    pub legend: Vec<(String, Look)>,
}

/// What all the figures of a run have at the top.
pub struct Heading {
    pub title: String,
    pub corpus: String,
    pub simulated: bool,
}

/// Panels with equal axes share their limits, unless the axis is free.
pub struct Panel {
    pub title: String,
    /// A second line under the title, such as a fit.
    pub note: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

/// The rows of the table that match `filter`, drawn from the named columns.
#[derive(Clone)]
pub struct Series {
    filter: Vec<(&'static str, String)>,
    x: &'static str,
    y: Y,
    range: Option<(Range, &'static str, &'static str)>,
    look: Look,
}

#[derive(Clone, Copy)]
enum Y {
    Column(&'static str),
    Row(f64),
}

/// How uncertainty is drawn.
#[derive(Clone, Copy, PartialEq)]
enum Range {
    Bars,
    Band,
    /// Bars along x.
    Across,
}

/// A row of a series. A missing y breaks the line.
#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: Option<f64>,
    range: Option<(f64, f64)>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self {
            title: title.into(),
            note: String::new(),
            x,
            y,
            series,
        }
    }
}

impl Series {
    /// A point on the `row`-th line of an [`Axis::rows`].
    pub fn on_row(row: usize, x: &'static str, look: Look) -> Self {
        Self {
            y: Y::Row(row as f64),
            ..Self::new(x, "", look.points_only())
        }
    }

    pub fn new(x: &'static str, y: &'static str, look: Look) -> Self {
        Self {
            filter: Vec::new(),
            x,
            y: Y::Column(y),
            range: None,
            look,
        }
    }

    /// A share of a row further down, so that several points on one row keep apart.
    pub fn nudged(mut self, by: f64) -> Self {
        if let Y::Row(row) = &mut self.y {
            *row += by;
        }
        self
    }

    pub fn only(mut self, column: &'static str, value: impl ToString) -> Self {
        self.filter.push((column, value.to_string()));
        self
    }

    pub fn bars(mut self, low: &'static str, high: &'static str) -> Self {
        self.range = Some((Range::Bars, low, high));
        self
    }

    pub fn band(mut self, low: &'static str, high: &'static str) -> Self {
        self.range = Some((Range::Band, low, high));
        self
    }

    pub fn across(mut self, low: &'static str, high: &'static str) -> Self {
        self.range = Some((Range::Across, low, high));
        self
    }

    fn points(&self, names: &[&str], rows: &[Vec<Value>]) -> Result<Vec<Point>> {
        let at = |column: &str| {
            let at = names.iter().position(|&name| name == column);
            at.ok_or_else(|| anyhow::anyhow!("the figure's table has no column {column}"))
        };
        let mut rows: Vec<&Vec<Value>> = rows.iter().collect();
        for (column, value) in &self.filter {
            let column = at(column)?;
            rows.retain(|row| match &row[column] {
                Value::String(text) => text == value,
                other => other
                    .as_u64()
                    .is_some_and(|count| value.parse() == Ok(count)),
            });
        }
        let x = at(self.x)?;
        let (y, level) = match self.y {
            Y::Column(name) => (Some(at(name)?), None),
            Y::Row(row) => (None, Some(-row)),
        };
        let range = match self.range {
            Some((_, low, high)) => Some((at(low)?, at(high)?)),
            None => None,
        };
        let point = |row: &Vec<Value>| {
            Some(Point {
                x: row[x].as_f64()?,
                y: y.map_or(level, |y| row[y].as_f64()),
                range: range.and_then(|(low, high)| row[low].as_f64().zip(row[high].as_f64())),
            })
        };
        Ok(rows.into_iter().filter_map(point).collect())
    }
}

impl Figure {
    pub fn draw(&self, heading: &Heading) -> Result<Picture> {
        page::draw(self, heading)
    }
}

/// The columns that make a grid of `panels` about as wide as it is tall, and full if it can be.
pub fn grid_columns(panels: usize) -> usize {
    match panels {
        0..=3 => panels.max(1),
        4 => 2,
        5 | 6 | 9 => 3,
        _ => 4,
    }
}
