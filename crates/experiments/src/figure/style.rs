//! How each policy looks, the same in every figure. The colours are Okabe & Ito's and Tol's, both
//! made for colour-blind readers, and the markers tell policies apart without colour.

use needodds_policy::{Family, ModelSpec, PolicySpec};
use plotters::style::RGBColor;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Marker {
    Circle,
    Square,
    Diamond,
    Up,
    Down,
    Left,
    Right,
    Plus,
    Cross,
    Star,
    Spark,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Look {
    pub(super) colour: RGBColor,
    pub(super) marker: Option<Marker>,
    pub(super) hollow: bool,
    /// Line width in pixels; 0 for no line.
    pub(super) width: f64,
    /// Lengths of dash and gap.
    pub(super) dash: Option<(f64, f64)>,
}

const DASHED: (f64, f64) = (20.0, 11.0);
const DOTTED: (f64, f64) = (6.0, 8.0);

/// The memory models that stand out.
const FEATURED: [&str; 2] = ["as91", "need-odds"];

const DASHES: [Option<(f64, f64)>; 4] = [None, Some(DASHED), Some(DOTTED), Some((36.0, 9.0))];

const POLICIES: &[(&str, u32, Marker)] = &[
    ("as91", 0xD55E00, Marker::Circle),
    ("lru", 0x0072B2, Marker::Square),
    ("lru-k", 0x56B4E9, Marker::Up),
    ("lifo", 0x882255, Marker::Down),
    ("lfu", 0x117733, Marker::Diamond),
    ("lrfu", 0x332288, Marker::Left),
    ("2q", 0x44AA99, Marker::Right),
    ("2q-lfu", 0x999933, Marker::Plus),
    ("arc", 0xAA4499, Marker::Star),
    ("random", 0x8A8A8A, Marker::Cross),
    ("belady", 0x000000, Marker::Spark),
    ("fifo", 0x6699CC, Marker::Diamond),
    ("clock", 0x663333, Marker::Circle),
    ("sieve", 0xCC6677, Marker::Square),
    ("s3fifo", 0x444444, Marker::Down),
    ("lirs", 0x88AA22, Marker::Up),
    ("wtinylfu", 0x225555, Marker::Left),
    ("gdsf", 0xEE3377, Marker::Star),
    ("size", 0x777711, Marker::Plus),
    ("recker-pitkow", 0x000000, Marker::Cross),
    ("blind-oracle", 0xD55E00, Marker::Diamond),
    ("marking-oracle", 0x009E73, Marker::Square),
    ("predictive-marker", 0xAA4499, Marker::Up),
    ("lmarker", 0x999933, Marker::Down),
    ("lnonmarker", 0x332288, Marker::Left),
    ("follow-leader", 0x56B4E9, Marker::Circle),
    ("alternate", 0x882255, Marker::Right),
    ("weighted-majority", 0x117733, Marker::Star),
    ("marker", 0x663333, Marker::Plus),
    ("equitable", 0x444444, Marker::Spark),
    ("need-odds", 0x661188, Marker::Cross),
    ("actr", 0xE69F00, Marker::Square),
    ("gpe", 0x009E73, Marker::Up),
    ("pavlik", 0x004488, Marker::Diamond),
    ("ppe", 0xCC79A7, Marker::Down),
    ("mcm", 0x33BBEE, Marker::Left),
    ("ampe", 0x997700, Marker::Right),
    ("anderson-milson", 0x661100, Marker::Plus),
    ("constant", 0x8A8A8A, Marker::Circle),
    ("frequency", 0x8A8A8A, Marker::Diamond),
    ("recency", 0x8A8A8A, Marker::Square),
    ("smcp-filtered", 0xD55E00, Marker::Circle),
    ("smcp-tuned", 0x56B4E9, Marker::Up),
    ("smcp", 0x0072B2, Marker::Square),
    ("regression", 0x009E73, Marker::Diamond),
    ("ar1", 0xAA4499, Marker::Down),
    ("last-value", 0x999933, Marker::Left),
    ("mean", 0x444444, Marker::Right),
];

/// For the levels of a factor that is not a policy, in order (viridis).
const LEVELS: [(u32, Marker); 4] = [
    (0x440154, Marker::Circle),
    (0x31688E, Marker::Square),
    (0x21A585, Marker::Up),
    (0x9BC21F, Marker::Diamond),
];

impl Look {
    /// For the environment, and for keys that stand for any policy.
    pub const PLAIN: Self = Self::new(0x3A4A5A, Marker::Circle);
    /// For context behind the data.
    pub const FAINT: Self = Self::new(0xD5D5D5, Marker::Circle).line_only().thin();
    pub const FIT: Self = Self::new(0x111111, Marker::Circle).line_only().thin();

    const fn new(colour: u32, marker: Marker) -> Self {
        Self {
            colour: RGBColor((colour >> 16) as u8, (colour >> 8) as u8, colour as u8),
            marker: Some(marker),
            hollow: false,
            width: 4.0,
            dash: None,
        }
    }

    /// A name without an entry of its own borrows a colour and a marker.
    pub fn named(name: &str) -> Self {
        match POLICIES.iter().find(|entry| entry.0 == name) {
            Some(&(_, colour, marker)) => Self::new(colour, marker),
            None => {
                let hash: usize = name.bytes().map(usize::from).sum();
                Self::new(POLICIES[1 + hash % 8].1, POLICIES[1 + hash % 7].2).hollow()
            }
        }
    }

    pub fn of_model(model: &ModelSpec) -> Self {
        Self::named(model.info().name)
    }

    pub fn level(level: usize) -> Self {
        let (colour, marker) = LEVELS[level % LEVELS.len()];
        Self::new(colour, marker)
    }

    /// For one of a few things that are neither policies nor in any order.
    pub fn series(at: usize) -> Self {
        Self::named(["as91", "lru", "gpe", "ppe", "mean"][at % 5])
    }

    /// What a line of the same colour is measured against.
    pub const fn bound(self) -> Self {
        Self {
            dash: Some(DASHED),
            ..self.line_only().thin()
        }
    }

    /// A line for one of any number of levels, shaded between the first and the last.
    pub fn ramp(level: usize, levels: usize) -> Self {
        let place = (level * (LEVELS.len() - 1)) as f64 / (levels.max(2) - 1) as f64;
        let [from, to] =
            [place.floor(), place.ceil()].map(|level| Self::level(level as usize).colour);
        let mix =
            |a: u8, b: u8| (f64::from(a) + place.fract() * (f64::from(b) - f64::from(a))) as u8;
        Self {
            colour: RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2)),
            ..Self::PLAIN.line_only()
        }
    }

    /// A thin line in a sweep over two factors, one shown by colour and one by dash.
    pub fn swept(colour: usize, dash: usize) -> Self {
        Self {
            dash: DASHES[dash % DASHES.len()],
            ..Self::level(colour + 1).line_only().thin()
        }
    }

    pub fn of(policy: &PolicySpec) -> Self {
        let info = policy.info();
        let mut look = Self::named(info.name);
        match info.family {
            Family::Memory if FEATURED.contains(&info.name) => look.width = 7.0,
            Family::Baseline => look.dash = Some(if info.seeded { DOTTED } else { DASHED }),
            _ => {}
        }
        look
    }

    pub const fn line_only(self) -> Self {
        Self {
            marker: None,
            ..self
        }
    }

    pub const fn points_only(self) -> Self {
        Self { width: 0.0, ..self }
    }

    pub const fn thin(self) -> Self {
        Self { width: 3.0, ..self }
    }

    pub const fn solid(self) -> Self {
        Self { dash: None, ..self }
    }

    pub const fn hollow(self) -> Self {
        Self {
            hollow: true,
            ..self
        }
    }

    /// The second of a pair of series: dashed, with open markers.
    pub const fn contrasted(self) -> Self {
        Self {
            dash: Some((12.0, 8.0)),
            ..self.hollow()
        }
    }
}

/// Looks for policies that share panels. Settings of one policy keep its marker and hue, and
/// differ in dash and shade.
pub fn looks(policies: &[PolicySpec]) -> Vec<Look> {
    let look = |(at, policy): (usize, &PolicySpec)| {
        let same = |other: &&PolicySpec| other.info().name == policy.info().name;
        let variant = policies[..at].iter().filter(same).count();
        let mut look = Look::of(policy);
        if variant > 0 {
            let shade = |channel: u8| match variant % 3 {
                1 => channel / 2,
                2 => channel / 2 + 110,
                _ => channel,
            };
            let RGBColor(red, green, blue) = look.colour;
            look.colour = RGBColor(shade(red), shade(green), shade(blue));
            look.dash = DASHES[variant % DASHES.len()];
            look.hollow = variant % 2 == 1;
            look.width = 4.0;
        }
        look
    };
    policies.iter().enumerate().map(look).collect()
}
