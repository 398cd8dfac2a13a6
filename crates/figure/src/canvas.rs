//! Marks and text on plotters' SVG backend, in the pixels of the finished PNG.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::register_font;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::error::{FigureError, Result};
use crate::fonts::{Glyph, glyph};
use crate::style::{Look, Marker};

/// The width of every figure.
pub(crate) const WIDTH: f64 = 2400.0;
/// plotters takes whole coordinates, so draw this many times larger for smooth curves.
pub(crate) const FINENESS: f64 = 8.0;
pub(crate) const FAMILY: &str = "DejaVu Sans";
/// plotters writes a font's size into the SVG divided by this.
const SVG_FONT_RATIO: f64 = 1.24;
/// It measures text by line height, which for DejaVu Sans is this many ems.
const LINE_HEIGHT: f64 = 1.164;

pub(crate) const INK: RGBColor = RGBColor(0x1A, 0x1A, 0x1A);
pub(crate) const GREY: RGBColor = RGBColor(0x55, 0x55, 0x55);
pub(crate) const STAMP: RGBColor = RGBColor(0xC0, 0x10, 0x20);
pub(crate) const STAMP_TEXT: &str = "SIMULATED DATA";

static FONTS_LOADED: LazyLock<bool> = LazyLock::new(|| {
    register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular()).is_ok()
        && register_font(FAMILY, FontStyle::Bold, dejavu::sans::bold()).is_ok()
});

pub(crate) type Xy = (f64, f64);

#[derive(Clone, Copy)]
pub(crate) struct Type {
    pub size: f64,
    pub bold: bool,
    pub colour: RGBColor,
}

impl Type {
    pub(crate) const fn new(size: f64, colour: RGBColor) -> Self {
        Self {
            size,
            bold: false,
            colour,
        }
    }

    pub(crate) const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    fn font(self, size: f64) -> FontDesc<'static> {
        let style = if self.bold {
            FontStyle::Bold
        } else {
            FontStyle::Normal
        };
        FontDesc::new(FontFamily::Name(FAMILY), size, style)
    }

    pub(crate) fn width(self, text: &str) -> f64 {
        let (mut built_in, mut ems) = (String::new(), 0.0);
        for character in text.chars() {
            match glyph(character) {
                Glyph::System(_, width) => ems += width,
                _ => built_in.push(character),
            }
        }
        let font = self.font(self.size * LINE_HEIGHT * FINENESS);
        let measured = FONTS_LOADED
            .then(|| font.box_size(&built_in).ok())
            .flatten();
        measured.map_or(0.0, |(width, _)| f64::from(width) / FINENESS) + ems * self.size
    }

    /// This type, made smaller if the text would be wider than `width`.
    pub(crate) fn fitted(self, text: &str, width: f64) -> Self {
        let size = self.size * (width / self.width(text).max(1.0)).min(1.0);
        Self { size, ..self }
    }

    pub(crate) fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}")) <= width => {
                    *line += &format!(" {word}")
                }
                _ => lines.extend(self.broken(word, width)),
            }
        }
        lines
    }

    /// A word as lines. In a script without spaces, a whole title is one word.
    fn broken(self, word: &str, width: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for character in word.chars() {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line}{character}")) <= width => {
                    line.push(character)
                }
                _ => lines.push(character.into()),
            }
        }
        lines
    }
}

pub(crate) struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

fn fine((x, y): Xy) -> (i32, i32) {
    ((x * FINENESS).round() as i32, (y * FINENESS).round() as i32)
}

fn stroke(colour: RGBAColor, width: f64) -> ShapeStyle {
    colour.stroke_width((width * FINENESS).round() as u32)
}

impl Canvas<'_> {
    /// The SVG of what `paint` draws on a white page.
    pub(crate) fn svg(size: Xy, paint: impl FnOnce(&Canvas) -> Result<()>) -> Result<String> {
        if !*FONTS_LOADED {
            return Err(FigureError::drawing("the built-in font did not load"));
        }
        let (mut svg, (width, height)) = (String::new(), fine(size));
        let canvas = Canvas(
            SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area(),
        );
        canvas.0.fill(&WHITE)?;
        paint(&canvas)?;
        canvas.0.present()?;
        drop(canvas);
        Ok(svg)
    }

    /// Text whose middle is level with `at`.
    pub(crate) fn text(&self, text: &str, at: Xy, anchor: HPos, style: Type) -> Result<()> {
        self.turned(text, at, anchor, style, FontTransform::None)
    }

    /// Text that reads upwards, centred on `at`.
    pub(crate) fn upright(&self, text: &str, at: Xy, style: Type) -> Result<()> {
        self.turned(text, at, HPos::Center, style, FontTransform::Rotate270)
    }

    fn turned(
        &self,
        text: &str,
        at: Xy,
        anchor: HPos,
        style: Type,
        turn: FontTransform,
    ) -> Result<()> {
        // XML has no way to write these.
        let text = text.replace(
            |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
            " ",
        );
        let font = style
            .font(style.size * SVG_FONT_RATIO * FINENESS)
            .transform(turn);
        let font = font
            .color(&style.colour)
            .pos(Pos::new(anchor, VPos::Center));
        Ok(self.0.draw(&Text::new(text, fine(at), font))?)
    }

    pub(crate) fn rule(&self, points: &[Xy], colour: RGBAColor, width: f64) -> Result<()> {
        let points: Vec<_> = points.iter().copied().map(fine).collect();
        Ok(self
            .0
            .draw(&PathElement::new(points, stroke(colour, width)))?)
    }

    pub(crate) fn area(&self, corners: &[Xy], colour: RGBAColor) -> Result<()> {
        let corners: Vec<_> = corners.iter().copied().map(fine).collect();
        Ok(self.0.draw(&Polygon::new(corners, colour.filled()))?)
    }

    pub(crate) fn line(&self, points: &[Xy], look: Look) -> Result<()> {
        let colour = look.colour.to_rgba();
        match look.dash {
            _ if look.width == 0.0 || points.len() < 2 => Ok(()),
            None => self.rule(points, colour, look.width),
            Some(pattern) => {
                let (dash, gap) = fine(pattern);
                let points: Vec<_> = points.iter().copied().map(fine).collect();
                Ok(self.0.draw(&DashedPathElement::new(
                    points,
                    dash,
                    gap,
                    stroke(colour, look.width),
                ))?)
            }
        }
    }

    pub(crate) fn marker(&self, (x, y): Xy, radius: f64, look: Look) -> Result<()> {
        let Some(marker) = look.marker else {
            return Ok(());
        };
        // Every marker is a polygon: its turn from upright, and the reach of its corners in rotation.
        let (corners, turn, reach): (usize, f64, &[f64]) = match marker {
            Marker::Circle => (20, 0.0, &[1.0]),
            Marker::Square => (4, 0.125, &[1.25]),
            Marker::Diamond => (4, 0.0, &[1.3]),
            Marker::Up => (3, 0.0, &[1.4]),
            Marker::Right => (3, 0.25, &[1.4]),
            Marker::Down => (3, 0.5, &[1.4]),
            Marker::Left => (3, 0.75, &[1.4]),
            Marker::Plus => (12, -1.0 / 24.0, &[1.3, 1.3, 0.55]),
            Marker::Cross => (12, 1.0 / 12.0, &[1.3, 1.3, 0.55]),
            Marker::Star => (10, 0.0, &[1.5, 0.7]),
            Marker::Spark => (8, 0.0, &[1.6, 0.7]),
        };
        let corner = |at: usize| {
            let (sin, cos) = (TAU * (turn + at as f64 / corners as f64)).sin_cos();
            let reach = radius * reach[at % reach.len()];
            (x + reach * sin, y - reach * cos)
        };
        let outline: Vec<Xy> = (0..corners + 2).map(corner).collect();
        if look.hollow {
            self.area(&outline[..corners], WHITE.to_rgba())?;
            self.rule(&outline, look.colour.to_rgba(), radius / 3.5)
        } else {
            self.area(&outline[..corners], look.colour.to_rgba())
        }
    }
}
