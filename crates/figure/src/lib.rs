//! Draws figures. A [`Figure`] is a description (panels, series and axes) over a table, and one
//! renderer draws them all, as SVG or PNG. It knows nothing of any experiment.

mod axis;
mod canvas;
mod description;
mod error;
mod fonts;
mod numbers;
mod page;
mod palette;
mod panel;
mod picture;
mod ruler;
mod style;

pub use axis::Axis;
pub use description::{Figure, Heading, Panel, Rows, Series, grid_columns};
pub use error::FigureError;
pub use fonts::missing_glyphs;
pub use numbers::{BYTE_UNITS, bytes, fixed};
pub use picture::{Picture, is_own_picture};
pub use style::{Look, Marker};
