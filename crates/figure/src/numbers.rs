//! Numbers as they are set in print.

/// A number with a true minus sign and thousands separators, and never `−0`.
pub fn fixed(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let mut at = text.find('.').unwrap_or(text.len());
    while at > 3 {
        at -= 3;
        text.insert(at, ',');
    }
    if value < 0.0 && text.contains(|digit| ('1'..='9').contains(&digit)) {
        text.insert(0, '−');
    }
    text
}

/// The units of size, each with its number of bytes.
pub const BYTE_UNITS: [(&str, u64); 9] = [
    ("TiB", 1 << 40),
    ("GiB", 1 << 30),
    ("MiB", 1 << 20),
    ("KiB", 1 << 10),
    ("TB", 1_000_000_000_000),
    ("GB", 1_000_000_000),
    ("MB", 1_000_000),
    ("kB", 1000),
    ("B", 1),
];

/// A size as text, in the largest unit that keeps it a whole number.
pub fn bytes(value: u64) -> String {
    let units = BYTE_UNITS
        .into_iter()
        .filter(|(_, unit)| value.is_multiple_of(*unit) && value > 0);
    let (name, unit) = units.max_by_key(|&(_, unit)| unit).unwrap_or(("B", 1));
    format!("{} {name}", fixed((value / unit) as f64, 0))
}
