//! A drawn figure, as SVG or PNG. The PNG is the SVG rasterised, which smooths its lines.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{FontdbResolver, Options, Resolvers, Tree};

use crate::canvas::{FAMILY, FINENESS, WIDTH, Xy};
use crate::error::{FigureError, Result};
use crate::fonts::{fonts_for, missing_glyphs};

/// A page shows a figure at half its width or less, so the copy inside it can be this much smaller.
const PAGE_SCALE: f32 = 0.5;

/// A drawn figure, ready to be written as SVG or PNG.
#[derive(Debug)]
pub struct Picture {
    svg: String,
    size: Xy,
}

fn svg_opening(width: f64) -> String {
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=")
}

/// Whether a file is a figure just as the renderer writes them. An editor or another program
/// would differ in the width, the palette or the order of the opening fields.
pub fn is_own_picture(bytes: &[u8]) -> bool {
    let png_opening = [
        &b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR"[..],
        &(WIDTH as u32).to_be_bytes(),
    ];
    // After the height: 8 bits a pixel from a palette, which is the very next chunk.
    let has_palette = bytes.get(24..26) == Some(&[8, 3]) && bytes.get(37..41) == Some(b"PLTE");
    let has_font = || String::from_utf8_lossy(bytes).contains(&fallback_fonts());
    (bytes.starts_with(&png_opening.concat()) && has_palette)
        || (bytes.starts_with(svg_opening(WIDTH).as_bytes()) && has_font())
}

fn fallback_fonts() -> String {
    format!("font-family=\"{FAMILY}, Verdana, sans-serif")
}

impl Picture {
    /// Gives plotters' oversized drawing a root element that shows it at its true size.
    pub(crate) fn new(drawing: &str, (width, height): Xy) -> Self {
        let body = drawing.split_once('>').map_or("", |(_, body)| body);
        let view = format!("0 0 {} {}", width * FINENESS, height * FINENESS);
        let opening = svg_opening(width);
        Self {
            svg: format!(
                "{opening}\"{height}\" viewBox=\"{view}\" stroke-linejoin=\"round\">{body}"
            ),
            size: (width, height),
        }
    }

    /// The text of an SVG file. It names fallback fonts, since the viewer may lack ours.
    pub fn svg(&self) -> String {
        self.svg
            .replace(&format!("font-family=\"{FAMILY}"), &fallback_fonts())
    }

    /// The bytes of a PNG file.
    pub fn png(&self) -> Result<Vec<u8>> {
        self.raster(&self.tree()?, 1.0)
    }

    /// The PNG, and a smaller copy to embed in a page.
    pub fn pngs(&self) -> Result<(Vec<u8>, Vec<u8>)> {
        let tree = self.tree()?;
        let (full, small) = rayon::join(
            || self.raster(&tree, 1.0),
            || self.raster(&tree, PAGE_SCALE),
        );
        Ok((full?, small?))
    }

    /// The characters that its PNG shows as boxes.
    pub fn missing_glyphs(&self) -> String {
        missing_glyphs(&self.svg)
    }

    fn tree(&self) -> Result<Tree> {
        let fonts = fonts_for(&self.svg);
        let resolvers = Resolvers {
            font: &FontdbResolver::new(|| fonts),
            ..Resolvers::default()
        };
        Tree::from_data(self.svg.as_bytes(), &Options::default(), &resolvers)
            .map_err(FigureError::drawing)
    }

    fn raster(&self, tree: &Tree, scale: f32) -> Result<Vec<u8>> {
        let [width, height] = [self.size.0, self.size.1].map(|side| (side as f32 * scale) as u32);
        let mut pixels = Pixmap::new(width, height).ok_or(FigureError::TooLarge)?;
        let scaling = Transform::from_scale(scale, scale);
        resvg::render(tree, scaling, &mut pixels.as_mut());
        crate::palette::encode(pixels.data(), pixels.width(), pixels.height())
            .map_err(FigureError::drawing)
    }
}
