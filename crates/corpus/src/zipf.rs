//! Synthetic traces for benchmarks: independent requests with Zipf popularity.

use std::io::{self, Write};
use std::num::NonZeroU32;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::Zipf;

/// Requests in each second of the trace's time.
const RATE: u32 = 1000;
const OBJECT_BYTES: u32 = 4096;

/// A trace in which the item of rank r is requested with probability in proportion to r^−alpha.
#[derive(Debug, Clone)]
pub struct ZipfTrace {
    ids: Vec<u32>,
    is_scattered: bool,
}

impl ZipfTrace {
    /// Draws the requests. An item's id is its rank, from 1. `None` unless `alpha` is from 0 to 10.
    pub fn new(requests: NonZeroU32, items: NonZeroU32, alpha: f64, seed: u64) -> Option<Self> {
        let alpha = Some(alpha).filter(|alpha| (0.0..=10.0).contains(alpha))?;
        let ranks = Zipf::new(f64::from(items.get()), alpha).ok()?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let ids = (0..requests.get()).map(|_| (rng.sample(ranks) as u32).min(items.get()));
        Some(Self {
            ids: ids.collect(),
            is_scattered: false,
        })
    }

    /// The same requests, under ids that are scattered over 48 bits, as a real trace's hashes are.
    pub fn scattered(self) -> Self {
        Self {
            is_scattered: true,
            ..self
        }
    }

    /// Writes it as an oracleGeneral file, of 4 KiB objects at 1,000 requests a second.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut upcoming = foldhash::HashMap::default();
        // The format counts positions from 1.
        let mut next = vec![0; self.ids.len()];
        for (at, &id) in self.ids.iter().enumerate().rev() {
            next[at] = upcoming.insert(id, at as u32 + 1).unwrap_or(0);
        }
        let mut out = io::BufWriter::with_capacity(1 << 18, out);
        for ((&id, next), at) in self.ids.iter().zip(next).zip(0_u32..) {
            let next = if next == 0 { -1 } else { i64::from(next) };
            out.write_all(&(at / RATE).to_le_bytes())?;
            let id = if self.is_scattered {
                scatter(id)
            } else {
                id.into()
            };
            out.write_all(&id.to_le_bytes())?;
            out.write_all(&OBJECT_BYTES.to_le_bytes())?;
            out.write_all(&next.to_le_bytes())?;
        }
        out.flush()
    }
}

/// Each step can be undone, so no two ranks meet.
fn scatter(rank: u32) -> u64 {
    let step = |id: u64, odd: u64| (id ^ id >> 23).wrapping_mul(odd) & ((1 << 48) - 1);
    [0x9e37_79b9_7f4b, 0xbf58_476d_1ce5, 0x94d0_49bb_1331]
        .into_iter()
        .fold(rank.into(), step)
}
