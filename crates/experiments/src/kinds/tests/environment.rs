//! Simulated corpora for testing statistics on. `derive/allowances.rs` uses them too.

use needodds_corpus::Trace;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Items that differ in rate, on days that differ in how busy they are, often used twice in a day.
/// Without bursts, stories and persistence there is no order in time.
pub struct Environment {
    pub items: u32,
    pub days: usize,
    /// The mean chance of an item on a day, outside a burst.
    pub rate: f64,
    /// What a use adds to the next day's chance, which then fades.
    pub burst: f64,
    /// The chance a day that an item's story breaks, after which it is used on most days for about five.
    pub stories: f64,
    /// The correlation of a day's busyness with that of the day before.
    pub persistence: f64,
}

impl Environment {
    /// The one that intervals are held to: with bursts, and spells of busy days.
    pub const fn bursty(days: usize) -> Self {
        Self {
            items: 600,
            days,
            rate: 0.06,
            burst: 0.15,
            stories: 0.0,
            persistence: 0.5,
        }
    }

    pub fn sample(&self, seed: u64) -> Trace {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut draw = || rng.random::<f64>();
        let mut items =
            Vec::from_iter((0..self.items).map(|_| (4.0 * self.rate * draw().powi(3), 0.0, false)));
        let (mut level, mut days) = (0.0, Vec::new());
        for _ in 0..self.days {
            level = self.persistence * level + draw() - 0.5;
            // A busy day has several times the events of a quiet one.
            let (busyness, mut day) = (f64::exp(1.5 * level), Vec::new());
            for (item, (rate, burst, is_news)) in items.iter_mut().enumerate() {
                *is_news = self.stories > 0.0 && draw() < if *is_news { 0.8 } else { self.stories };
                let is_used = draw() < busyness * (*rate + *burst + 0.6 * f64::from(*is_news));
                *burst = if is_used { self.burst } else { 0.6 * *burst };
                let times = usize::from(is_used) * (1 + usize::from(draw() < 0.3));
                day.extend(std::iter::repeat_n(item, times));
            }
            days.push(day);
        }
        days.iter_mut().for_each(|day| day.shuffle(&mut rng));
        Trace::from_days(Default::default(), days).expect("some item is used")
    }
}
