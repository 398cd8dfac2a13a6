//! A drawn figure, as SVG or PNG. The PNG is the SVG rasterised, which smooths its lines.

use anyhow::{Context, Result};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{FontdbResolver, Options, Resolvers, Tree, fontdb};

use super::canvas::{FAMILY, FINENESS, Xy};

/// A page shows a figure at under half its width, so the copy inside it can be this much smaller.
const PAGE_SCALE: f32 = 0.625;

pub struct Picture {
    svg: String,
    size: Xy,
}

impl Picture {
    /// Gives plotters' oversized drawing a root element that shows it at its true size.
    pub(super) fn new(drawing: &str, (width, height): Xy) -> Self {
        let body = drawing.split_once('>').map_or("", |(_, body)| body);
        let view = format!("0 0 {} {}", width * FINENESS, height * FINENESS);
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"{view}\" stroke-linejoin=\"round\">{body}"
        );
        Self {
            svg,
            size: (width, height),
        }
    }

    /// With fallbacks, since the viewer may lack the font.
    pub fn svg(&self) -> String {
        let family = format!("font-family=\"{FAMILY}");
        self.svg
            .replace(&family, &format!("{family}, Verdana, sans-serif"))
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        self.raster(1.0)
    }

    /// The copy to embed in a page.
    pub fn page_png(&self) -> Result<Vec<u8>> {
        self.raster(PAGE_SCALE)
    }

    fn raster(&self, scale: f32) -> Result<Vec<u8>> {
        let fonts = FontdbResolver::new(|| {
            let mut fonts = fontdb::Database::new();
            fonts.load_font_data(dejavu::sans::regular().to_vec());
            fonts.load_font_data(dejavu::sans::bold().to_vec());
            fonts
        });
        let resolvers = Resolvers {
            font: &fonts,
            ..Resolvers::default()
        };
        let tree = Tree::from_data(self.svg.as_bytes(), &Options::default(), &resolvers)?;
        let [width, height] = [self.size.0, self.size.1].map(|side| (side as f32 * scale) as u32);
        let mut pixels = Pixmap::new(width, height).context("the figure is too large")?;
        resvg::render(
            &tree,
            Transform::from_scale(scale, scale),
            &mut pixels.as_mut(),
        );
        super::palette::encode(pixels.data(), pixels.width(), pixels.height())
    }
}
