//! Draws one panel: its grid, ticks and series.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use crate::canvas::{Canvas, GREY, INK, STAMP_TEXT, Type, Xy};
use crate::description::{Panel, Point, Range, Series};
use crate::error::Result;
use crate::ruler::Ruler;

pub(crate) const TICK_TYPE: Type = Type::new(30.0, GREY);
const TITLE_TYPE: Type = Type::new(35.0, INK).bold();
const NOTE_TYPE: Type = Type::new(29.0, GREY);
pub(crate) const WIDEST_TICK: f64 = 330.0;
pub(crate) const TICK_LENGTH: f64 = 9.0;
pub(crate) const MARKER_RADIUS: f64 = 9.5;

/// A series with more points gets smaller markers and fainter bars.
const MOST_UNCROWDED: usize = 25;
const GRID: RGBColor = RGBColor(0xEB, 0xEB, 0xEB);
const BORDER: RGBColor = RGBColor(0x77, 0x77, 0x77);
const STAMP_TYPE: Type = Type::new(60.0, RGBColor(0xF6, 0xD5, 0xD8)).bold();

/// The rectangle that the data are drawn in.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// From shares of the width and of the height, the second counted upwards.
    pub(crate) fn at(self, x: f64, y: f64) -> Xy {
        (
            self.left + x * self.width,
            self.top + (1.0 - y) * self.height,
        )
    }
}

/// A panel with its data looked up and its limits settled.
pub(crate) struct Plot<'a> {
    pub panel: &'a Panel,
    pub points: &'a [Vec<Point>],
    pub x: Ruler,
    pub y: Ruler,
}

impl Plot<'_> {
    pub(crate) fn y_ticks(&self, height: f64) -> Vec<(f64, String)> {
        self.y.ticks(|_| 1.7 * TICK_TYPE.size / height)
    }

    /// `note_height` is the room kept for notes between the title and the frame.
    pub(crate) fn draw(
        &self,
        canvas: &Canvas,
        frame: Frame,
        note_height: f64,
        simulated: bool,
    ) -> Result<()> {
        let Panel {
            title,
            note,
            series,
            ..
        } = self.panel;
        let (left, top) = frame.at(0.0, 1.0);
        canvas.text(
            title,
            (left, top - note_height - 30.0),
            HPos::Left,
            TITLE_TYPE.fitted(title, frame.width),
        )?;
        canvas.text(
            note,
            (left, top - 26.0),
            HPos::Left,
            NOTE_TYPE.fitted(note, frame.width),
        )?;
        self.draw_grid(canvas, frame)?;
        if simulated {
            // In every panel, so that it survives cropping.
            canvas.text(
                STAMP_TEXT,
                frame.at(0.5, 0.5),
                HPos::Center,
                STAMP_TYPE.fitted(STAMP_TEXT, 0.9 * frame.width),
            )?;
        }
        for (series, points) in series.iter().zip(self.points) {
            self.draw_series(canvas, frame, series, points)?;
        }
        if self.points.iter().flatten().all(|point| point.y.is_none()) {
            canvas.text(
                "nothing to draw",
                frame.at(0.5, 0.75),
                HPos::Center,
                NOTE_TYPE,
            )?;
        }
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
        canvas.rule(&corners.map(|(x, y)| frame.at(x, y)), BORDER.to_rgba(), 2.0)
    }

    fn draw_grid(&self, canvas: &Canvas, frame: Frame) -> Result<()> {
        for (place, label) in self
            .x
            .ticks(|label| (TICK_TYPE.width(label) + 30.0) / frame.width)
        {
            let (x, y) = frame.at(place, 0.0);
            canvas.rule(&[(x, y), frame.at(place, 1.0)], GRID.to_rgba(), 2.0)?;
            canvas.rule(&[(x, y), (x, y + TICK_LENGTH)], BORDER.to_rgba(), 2.0)?;
            canvas.text(&label, (x, y + TICK_LENGTH + 24.0), HPos::Center, TICK_TYPE)?;
        }
        for (place, label) in self.y_ticks(frame.height) {
            let (x, y) = frame.at(0.0, place);
            canvas.rule(&[(x, y), frame.at(1.0, place)], GRID.to_rgba(), 2.0)?;
            canvas.rule(&[(x, y), (x - TICK_LENGTH, y)], BORDER.to_rgba(), 2.0)?;
            canvas.text(
                &label,
                (x - TICK_LENGTH - 6.0, y + 2.0),
                HPos::Right,
                TICK_TYPE.fitted(&label, WIDEST_TICK),
            )?;
        }
        if let Some(x) = self.panel.x.rule.and_then(|value| self.x.place(value)) {
            canvas.rule(&[frame.at(x, 0.0), frame.at(x, 1.0)], BORDER.to_rgba(), 2.0)?;
        }
        if let Some(y) = self.panel.y.rule.and_then(|value| self.y.place(value)) {
            canvas.rule(&[frame.at(0.0, y), frame.at(1.0, y)], BORDER.to_rgba(), 2.0)?;
        }
        Ok(())
    }

    fn draw_series(
        &self,
        canvas: &Canvas,
        frame: Frame,
        series: &Series,
        points: &[Point],
    ) -> Result<()> {
        let look = series.look;
        let at = |x: f64, y: f64| Some(frame.at(self.x.place(x)?, self.y.place(y)?));
        let across = matches!(series.range, Some((Range::Across, ..)));
        let ends = |point: &Point| {
            let end = |end: f64| {
                if across {
                    at(end, point.y?)
                } else {
                    at(point.x, end)
                }
            };
            end(point.range?.0).zip(end(point.range?.1))
        };
        let ranges: Vec<(Xy, Xy)> = points.iter().filter_map(ends).collect();
        let crowded = points.len() > MOST_UNCROWDED;
        if matches!(series.range, Some((Range::Band, ..))) && ranges.len() > 1 {
            let (lows, highs) = (
                ranges.iter().map(|range| range.0),
                ranges.iter().map(|range| range.1),
            );
            canvas.area(
                &lows.chain(highs.rev()).collect::<Vec<_>>(),
                look.colour.mix(0.22),
            )?;
        } else if across {
            for (low, high) in ranges {
                canvas.rule(&[low, high], look.colour.to_rgba(), 4.0)?;
            }
        } else {
            let (opacity, width, cap) = if crowded {
                (0.4, 2.0, 0.0)
            } else {
                (1.0, 2.5, 11.0)
            };
            for (low, high) in ranges {
                let [(x, low), (_, high)] = [low, high];
                // Caps on a bar that its marker hides would only deform the marker.
                let cap = if low - high > MARKER_RADIUS { cap } else { 0.0 };
                let bar = [
                    (x - cap, low),
                    (x + cap, low),
                    (x, low),
                    (x, high),
                    (x - cap, high),
                    (x + cap, high),
                ];
                canvas.rule(&bar, look.colour.mix(opacity), width)?;
            }
        }
        let placed: Vec<Option<Xy>> = points.iter().map(|point| at(point.x, point.y?)).collect();
        for stretch in placed.split(Option::is_none) {
            canvas.line(&stretch.iter().flatten().copied().collect::<Vec<_>>(), look)?;
        }
        let radius = MARKER_RADIUS
            * match series.range {
                _ if crowded => 0.55,
                // Small enough for short bars to show.
                Some((Range::Bars, ..)) => 0.75,
                _ => 1.0,
            };
        placed
            .into_iter()
            .flatten()
            .try_for_each(|point| canvas.marker(point, radius, look))
    }
}
