//! Lays out a figure from top to bottom: heading, legend, the grid of panels, caption.

use plotters::style::text_anchor::HPos;

use crate::canvas::{Canvas, GREY, INK, STAMP, STAMP_TEXT, Type, WIDTH};
use crate::description::{Figure, Heading, Panel, Point, Range, Rows};
use crate::error::Result;
use crate::panel::{Frame, MARKER_RADIUS, Plot, TICK_LENGTH, TICK_TYPE, WIDEST_TICK};
use crate::picture::Picture;

const MARGIN: f64 = 50.0;
const TEXT_WIDTH: f64 = WIDTH - 2.0 * MARGIN;
/// The room for an axis title, and for a row of the legend.
const BAND: f64 = 58.0;
/// The room for a panel's title, for its note and for its x ticks.
const PANEL_TITLE: f64 = 76.0;
const PANEL_NOTE: f64 = 38.0;
const PANEL_TICKS: f64 = 58.0;
/// To the right of a frame, where the last tick label can overhang.
const GUTTER: f64 = 30.0;
/// In the legend: a key's line, the gap before its label, and the gap before the next key.
const KEY_LINE: f64 = 66.0;
const LABEL_GAP: f64 = 12.0;
const KEY_GAP: f64 = 32.0;

const TITLE_TYPE: Type = Type::new(50.0, INK).bold();
const CORPUS_TYPE: Type = Type::new(35.0, GREY);
const AXIS_TYPE: Type = Type::new(35.0, INK);
const LEGEND_TYPE: Type = Type::new(33.0, INK);
const CAPTION_TYPE: Type = Type::new(29.0, GREY);

impl<T: Rows> Figure<T> {
    /// Lays it out under a heading.
    pub fn draw(&self, heading: &Heading) -> Result<Picture> {
        let (names, rows) = (self.table.names(), self.table.rows());
        let look_up = |panel: &Panel| {
            panel
                .series
                .iter()
                .map(|series| series.points(&names, &rows))
                .collect()
        };
        let points: Vec<Vec<Vec<Point>>> =
            self.panels.iter().map(look_up).collect::<Result<_>>()?;
        let grid = Grid::new(plots(&self.panels, &points), self.columns.max(1));

        let title = match self.topic.as_str() {
            "" => heading.title.clone(),
            topic => format!("{}: {topic}", heading.title),
        };
        let stamp = if heading.simulated { STAMP_TEXT } else { "" };
        let head = Lines::new(&[
            (stamp, Type::new(50.0, STAMP).bold()),
            (&title, TITLE_TYPE),
            (&heading.corpus, CORPUS_TYPE),
        ]);
        let caption = Lines::new(&[(&self.caption, CAPTION_TYPE)]);
        let keys = place_keys(self);

        let legend_top = MARGIN + head.height() + 8.0;
        let grid_top = legend_top + keys.last().map_or(0.0, |&(_, row)| (row + 1.0) * BAND);
        let caption_top = grid_top + grid.height() + 20.0;
        let size = (WIDTH, (caption_top + caption.height() + MARGIN).ceil());
        let svg = Canvas::svg(size, |canvas| {
            head.draw(canvas, MARGIN)?;
            for ((label, look), &(x, row)) in self.legend.iter().zip(&keys) {
                let y = legend_top + (row + 0.5) * BAND;
                canvas.line(&[(x, y), (x + KEY_LINE, y)], *look)?;
                canvas.marker((x + KEY_LINE / 2.0, y), MARKER_RADIUS, *look)?;
                let style = LEGEND_TYPE.fitted(label, TEXT_WIDTH - KEY_LINE);
                canvas.text(
                    label,
                    (x + KEY_LINE + LABEL_GAP, y + 2.0),
                    HPos::Left,
                    style,
                )?;
            }
            grid.draw(canvas, grid_top, heading.simulated)?;
            caption.draw(canvas, caption_top)
        })?;
        Ok(Picture::new(&svg, size))
    }
}

fn plots<'a>(panels: &'a [Panel], points: &'a [Vec<Vec<Point>>]) -> Vec<Plot<'a>> {
    // The x values and the y values that each panel must have room for.
    let mut extents = vec![[Vec::new(), Vec::new()]; panels.len()];
    for ((panel, points), extent) in panels.iter().zip(points).zip(&mut extents) {
        for (series, points) in panel.series.iter().zip(points) {
            let ranged = usize::from(!matches!(series.range, Some((Range::Across, ..))));
            for point in points {
                extent[0].push(point.x);
                extent[1].extend(point.y);
                extent[ranged].extend(point.range.into_iter().flat_map(<[f64; 2]>::from));
            }
        }
    }
    let ruler = |panel_at: usize, dimension: usize| {
        let axis = |at: usize| [&panels[at].x, &panels[at].y][dimension];
        let sharing = (0..panels.len())
            .filter(|&at| at == panel_at || (axis(at) == axis(panel_at) && !axis(panel_at).free));
        axis(panel_at).fit(sharing.flat_map(|at| extents[at][dimension].iter().copied()))
    };
    let plot = |at: usize| Plot {
        panel: &panels[at],
        points: &points[at],
        x: ruler(at, 0),
        y: ruler(at, 1),
    };
    (0..panels.len()).map(plot).collect()
}

/// Paragraphs, wrapped to the page.
struct Lines(Vec<(String, Type)>);

impl Lines {
    const LEADING: f64 = 1.36;

    fn new(paragraphs: &[(&str, Type)]) -> Self {
        let wrap = |&(text, style): &(&str, Type)| {
            style
                .wrap(text, TEXT_WIDTH)
                .into_iter()
                .map(move |line| (line, style))
        };
        Self(paragraphs.iter().flat_map(wrap).collect())
    }

    fn height(&self) -> f64 {
        self.0
            .iter()
            .map(|(_, style)| style.size * Self::LEADING)
            .sum()
    }

    fn draw(&self, canvas: &Canvas, mut top: f64) -> Result<()> {
        for (line, style) in &self.0 {
            canvas.text(
                line,
                (MARGIN, top + style.size / 2.0),
                HPos::Left,
                style.fitted(line, TEXT_WIDTH),
            )?;
            top += style.size * Self::LEADING;
        }
        Ok(())
    }
}

/// The left edge and the row of each key of the legend.
fn place_keys<T>(figure: &Figure<T>) -> Vec<(f64, f64)> {
    let (mut x, mut row) = (MARGIN, 0.0);
    let place = |(label, _): &(String, _)| {
        let width = KEY_LINE + LABEL_GAP + LEGEND_TYPE.width(label);
        if x > MARGIN && x + width > WIDTH - MARGIN {
            (x, row) = (MARGIN, row + 1.0);
        }
        x += width + KEY_GAP;
        (x - width - KEY_GAP, row)
    };
    figure.legend.iter().map(place).collect()
}

/// Panels of equal size. An axis title that all share is written once.
struct Grid<'a> {
    plots: Vec<Plot<'a>>,
    columns: usize,
    frame_height: f64,
    note_height: f64,
    one_x_title: bool,
    one_y_title: bool,
    /// Whether panels after the first of a row need y titles of their own.
    inner_y_titles: bool,
}

impl<'a> Grid<'a> {
    fn new(plots: Vec<Plot<'a>>, columns: usize) -> Self {
        let same = |plots: &[Plot], title: fn(&Panel) -> &str| {
            plots
                .windows(2)
                .all(|pair| title(pair[0].panel) == title(pair[1].panel))
        };
        Self {
            columns,
            frame_height: match columns {
                1 => 1000.0,
                2 => 680.0,
                3 if plots.len() <= 6 => 620.0,
                3 => 480.0,
                _ => 400.0,
            },
            note_height: if plots.iter().all(|plot| plot.panel.note.is_empty()) {
                0.0
            } else {
                PANEL_NOTE
            },
            one_x_title: same(&plots, |panel| &panel.x.title),
            one_y_title: same(&plots, |panel| &panel.y.title),
            inner_y_titles: !plots
                .chunks(columns)
                .all(|row| same(row, |panel| &panel.y.title)),
            plots,
        }
    }

    fn row_height(&self) -> f64 {
        let x_title = if self.one_x_title { 0.0 } else { BAND };
        PANEL_TITLE + self.note_height + self.frame_height + PANEL_TICKS + x_title
    }

    fn height(&self) -> f64 {
        let rows = self.plots.len().div_ceil(self.columns) as f64;
        rows * self.row_height() + if self.one_x_title { BAND } else { 0.0 }
    }

    fn draw(&self, canvas: &Canvas, top: f64, simulated: bool) -> Result<()> {
        let labels = self
            .plots
            .iter()
            .flat_map(|plot| plot.y_ticks(self.frame_height));
        let ticks = labels
            .map(|(_, label)| TICK_TYPE.width(&label).min(WIDEST_TICK))
            .fold(0.0, f64::max)
            + TICK_LENGTH
            + 10.0;
        let band = if self.plots.iter().all(|plot| plot.panel.y.title.is_empty()) {
            0.0
        } else {
            BAND
        };
        let (outer, inner) = if self.inner_y_titles {
            (0.0, band)
        } else {
            (band, 0.0)
        };
        let column_width = (WIDTH - MARGIN - outer - (MARGIN - GUTTER)) / self.columns as f64;
        let x_title = |title: &str, x: f64, y: f64, room: f64| {
            canvas.text(title, (x, y), HPos::Center, AXIS_TYPE.fitted(title, room))
        };
        let y_title = |title: &str, x: f64, y: f64, room: f64| {
            canvas.upright(title, (x, y), AXIS_TYPE.fitted(title, room))
        };

        for (at, plot) in self.plots.iter().enumerate() {
            let (row, column) = (at / self.columns, at % self.columns);
            let frame = Frame {
                left: MARGIN + outer + column as f64 * column_width + inner + ticks,
                top: top + row as f64 * self.row_height() + PANEL_TITLE + self.note_height,
                width: column_width - inner - ticks - GUTTER,
                height: self.frame_height,
            };
            plot.draw(canvas, frame, self.note_height, simulated)?;
            if !self.one_x_title {
                let (x, y) = frame.at(0.5, 0.0);
                x_title(
                    &plot.panel.x.title,
                    x,
                    y + PANEL_TICKS + 26.0,
                    frame.width + 2.0 * GUTTER,
                )?;
            }
            if !self.one_y_title && (column == 0 || self.inner_y_titles) {
                let (x, y) = frame.at(0.0, 0.5);
                y_title(
                    &plot.panel.y.title,
                    x - ticks - 34.0,
                    y,
                    frame.height + PANEL_TITLE,
                )?;
            }
        }
        let Some(Plot { panel, .. }) = self.plots.first() else {
            return Ok(());
        };
        if self.one_x_title {
            x_title(
                &panel.x.title,
                (WIDTH + outer + ticks) / 2.0,
                top + self.height() - BAND + 26.0,
                TEXT_WIDTH,
            )?;
        }
        if self.one_y_title {
            y_title(
                &panel.y.title,
                MARGIN + 20.0,
                top + self.height() / 2.0,
                self.height(),
            )?;
        }
        Ok(())
    }
}
