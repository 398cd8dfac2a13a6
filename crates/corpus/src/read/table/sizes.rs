//! Sizes in bytes, as tables write them.

use crate::dates::number;

/// Whether a column of sizes shows that its marks are decimal, as 1500.000 does. Then 40.000 is 40.
pub(crate) fn has_decimals<'a>(mut texts: impl Iterator<Item = &'a str>) -> bool {
    texts.any(|text| text.contains(['.', ',']) && !is_grouped(text) && number(text).is_some())
}

fn is_grouped(text: &str) -> bool {
    let mut groups = text.split([',', '.', ' ', '\u{a0}', '\u{202f}', '\'']);
    groups.next().is_some_and(|first| first.len() <= 3) && groups.all(|group| group.len() == 3)
}

/// A whole number of bytes, perhaps grouped in thousands. An unknown size is 0.
pub(crate) fn size(text: &str, has_decimals: bool) -> Option<u64> {
    let grouped = is_grouped(text)
        && !(has_decimals && text.matches('.').count() == 1 && !text.contains(','));
    match text {
        "" | "-" => Some(0),
        _ if grouped => text
            .replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "")
            .parse()
            .ok(),
        _ => number(text)
            .filter(|size| *size >= 0.0 && size.fract() == 0.0 && *size < 1e18)
            .map(|size| size as u64),
    }
}
