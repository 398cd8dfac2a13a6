//! The built-in font, and the system's fonts for the scripts that it lacks.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use resvg::usvg::fontdb::{Database, FaceInfo, ID, Source, Style, Weight};
use ttf_parser::Face;

fn built_in() -> [&'static [u8]; 2] {
    [dejavu::sans::regular(), dejavu::sans::bold()]
}

/// Searched only when a character is missing, as that takes a while.
static SYSTEM: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

/// Where a character's shape comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Glyph {
    BuiltIn,
    /// With its width in ems.
    System(ID, f64),
    Missing,
}

pub(crate) fn glyph(character: char) -> Glyph {
    static KNOWN: LazyLock<Mutex<HashMap<char, Glyph>>> = LazyLock::new(Mutex::default);
    if character.is_ascii() || character.is_control() {
        return Glyph::BuiltIn;
    }
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    *known.entry(character).or_insert_with(|| search(character))
}

fn search(character: char) -> Glyph {
    let width = |data: &[u8], index: u32| {
        let face = Face::parse(data, index).ok()?;
        let advance = face.glyph_hor_advance(face.glyph_index(character)?)?;
        Some(f64::from(advance) / f64::from(face.units_per_em()))
    };
    if built_in().iter().any(|font| width(font, 0).is_some()) {
        return Glyph::BuiltIn;
    }
    // The most like the built-in font first: upright, of normal weight, without serifs.
    let mut faces: Vec<&FaceInfo> = SYSTEM.faces().collect();
    faces.sort_by_key(|face| {
        let name = &face.post_script_name;
        let unlike = face.style != Style::Normal || face.monospaced;
        (
            unlike,
            face.weight.0.abs_diff(Weight::NORMAL.0),
            !name.contains("Sans"),
            name,
        )
    });
    // macOS has a font of placeholders for every character.
    faces.retain(|face| !face.post_script_name.contains("LastResort"));
    let in_face = |face: &FaceInfo| {
        Some(Glyph::System(
            face.id,
            SYSTEM.with_face_data(face.id, width)??,
        ))
    };
    faces
        .into_iter()
        .find_map(in_face)
        .unwrap_or(Glyph::Missing)
}

/// The fonts that it takes to draw `text`.
pub(crate) fn fonts_for(text: &str) -> Database {
    let (mut fonts, mut added) = (Database::new(), Vec::new());
    for font in built_in() {
        fonts.load_font_source(Source::Binary(Arc::new(font)));
    }
    for character in text.chars() {
        if let Glyph::System(id, _) = glyph(character)
            && !added.contains(&id)
            && let Some(face) = SYSTEM.face(id)
        {
            added.push(id);
            fonts.push_face_info(face.clone());
        }
    }
    fonts
}

/// The characters of `text` that no font has, each once.
pub fn missing_glyphs(text: &str) -> String {
    let missing = text
        .chars()
        .filter(|&character| glyph(character) == Glyph::Missing);
    missing.collect::<BTreeSet<char>>().into_iter().collect()
}
