//! The misses of the simplest policies, counted without a branch on hit or miss. A processor often guesses
//! that branch wrong, which is most of what the driver's loop costs them.
//!
//! Each cache starts full of placeholders, which are never requested and go first.

use std::hint::{cold_path, select_unpredictable as select};

use needodds_corpus::Trace;
use prefetch_index::prefetch_index;

use crate::driver::LOOKAHEAD;
use crate::{Capacity, Counts, PolicySpec};

impl PolicySpec {
    /// The counts of a whole [`Replay`](crate::Replay) after `warmup` requests, if this policy has a quicker
    /// way to them.
    pub fn quick_counts(&self, trace: &Trace, capacity: Capacity, warmup: usize) -> Option<Counts> {
        let Capacity::Items(size @ 1..) = capacity else {
            return None;
        };
        let (items, requests) = (trace.items(), trace.events());
        // Positions are counted in 32 bits, after the placeholders'.
        u32::try_from(requests + items + 128).ok()?;
        let (size, warmup) = (size.min(items), warmup.min(requests));
        let misses = match self.info().name {
            _ if self.custom.is_some() => return None,
            "fifo" => count(Fifo::new(items, size), trace, warmup),
            // It takes a bit for each request.
            "lru" if !trace.is_spilled() => count(Lru::new(items, size, requests), trace, warmup),
            "clock" => count(Clock::new(items, size), trace, warmup),
            "sieve" => count(Sieve::new(items, size), trace, warmup),
            _ => return None,
        };
        Some(Counts {
            hits: (requests - warmup) as u64 - misses,
            misses,
            ..Counts::default()
        })
    }
}

trait Counter {
    fn prefetch(&self, item: usize);

    /// Serves a request, and says whether it missed.
    fn misses(&mut self, item: usize) -> bool;
}

fn count(mut cache: impl Counter, trace: &Trace, warmup: usize) -> u64 {
    let mut misses = 0;
    trace.stretches(0..trace.events(), |stretch| {
        misses += count_in(
            &mut cache,
            stretch.requests,
            warmup.saturating_sub(stretch.start),
        );
    });
    misses
}

#[inline(never)]
fn count_in(cache: &mut impl Counter, requests: &[u32], warmup: usize) -> u64 {
    let mut misses = 0;
    for (now, &item) in requests.iter().enumerate() {
        if let Some(&coming) = requests.get(now + LOOKAHEAD) {
            cache.prefetch(coming as usize);
        }
        misses += u64::from(cache.misses(item as usize) & (now >= warmup));
    }
    misses
}

/// An item stays for `size` admissions.
struct Fifo {
    size: u32,
    admissions: u32,
    /// For each item, the number of admissions at which it is gone.
    gone_at: Vec<u32>,
}

impl Fifo {
    fn new(items: usize, size: usize) -> Self {
        Self {
            size: size as u32,
            admissions: 0,
            gone_at: vec![0; items],
        }
    }
}

impl Counter for Fifo {
    #[inline(always)]
    fn prefetch(&self, item: usize) {
        prefetch_index(&self.gone_at, item);
    }

    #[inline(always)]
    fn misses(&mut self, item: usize) -> bool {
        let gone_at = &mut self.gone_at[item];
        let misses = *gone_at <= self.admissions;
        self.admissions += u32::from(misses);
        *gone_at = select(misses, self.admissions + self.size, *gone_at);
        misses
    }
}

/// The residents are the last `size` positions whose item has not been used since.
struct Lru {
    now: u32,
    /// Positions start in the second word, so 0 is one that has left.
    last_uses: Vec<u32>,
    /// A bit for each position whose item has been used since.
    superseded: Vec<u64>,
    /// The word that the oldest resident is in, or just after, and the residents there.
    word: usize,
    oldest: u64,
}

impl Lru {
    fn new(items: usize, size: usize, requests: usize) -> Self {
        Self {
            now: 64 + size as u32,
            last_uses: vec![0; items],
            superseded: vec![0; (size + requests) / 64 + 3],
            word: 1,
            oldest: u64::MAX,
        }
    }
}

impl Counter for Lru {
    #[inline(always)]
    fn prefetch(&self, item: usize) {
        prefetch_index(&self.last_uses, item);
    }

    #[inline(always)]
    fn misses(&mut self, item: usize) -> bool {
        let last = std::mem::replace(&mut self.last_uses[item], self.now);
        self.now += 1;
        let (word, bit) = (last as usize / 64, 1 << (last % 64));
        let mut misses = word < self.word;
        if word == self.word {
            cold_path();
            misses = self.oldest & bit == 0;
            self.oldest &= !bit;
        }
        self.superseded[select(misses, 0, word)] |= bit;
        self.oldest &= self.oldest.wrapping_sub(u64::from(misses));
        while self.oldest == 0 {
            self.word += 1;
            self.oldest = !self.superseded[self.word];
        }
        misses
    }
}

const ABSENT: u8 = 0;
const RESIDENT: u8 = 1;
const MARKED: u8 = 2;

/// Whether a request misses and the hand is at a marked item, as one comparison.
#[inline(always)]
fn must_pass(requested: u8, at_hand: u8) -> bool {
    at_hand > requested + RESIDENT
}

struct Clock {
    /// For each item, and last for the placeholder.
    states: Vec<u8>,
    ring: Vec<u32>,
    hand: usize,
}

impl Clock {
    fn new(items: usize, size: usize) -> Self {
        Self {
            states: vec![ABSENT; items + 1],
            ring: vec![items as u32; size],
            hand: 0,
        }
    }

    #[inline(always)]
    fn turn(&mut self, steps: usize) {
        self.hand += steps;
        if self.hand == self.ring.len() {
            cold_path();
            self.hand = 0;
        }
    }
}

impl Counter for Clock {
    #[inline(always)]
    fn prefetch(&self, item: usize) {
        prefetch_index(&self.states, item);
    }

    #[inline(always)]
    fn misses(&mut self, item: usize) -> bool {
        let state = self.states[item];
        while must_pass(state, self.states[self.ring[self.hand] as usize]) {
            self.states[self.ring[self.hand] as usize] = RESIDENT;
            self.turn(1);
        }
        let (misses, at_hand) = (state == ABSENT, self.ring[self.hand]);
        self.states[select(misses, at_hand as usize, item)] = ABSENT;
        self.states[item] = MARKED - u8::from(misses);
        self.ring[self.hand] = select(misses, item as u32, at_hand);
        self.turn(misses.into());
        misses
    }
}

struct Sieve {
    states: Vec<u8>,
    /// A ring with a slot to spare. The residents from the hand to the newest are at `hand..end`.
    ahead: Vec<u32>,
    hand: usize,
    end: usize,
    behind: Vec<u32>,
}

impl Sieve {
    fn new(items: usize, size: usize) -> Self {
        Self {
            states: vec![ABSENT; items + 1],
            ahead: vec![items as u32; (size + 1).next_power_of_two()],
            hand: 0,
            end: size,
            behind: Vec::new(),
        }
    }

    #[inline(always)]
    fn slot(&mut self, at: usize) -> &mut u32 {
        let mask = self.ahead.len() - 1;
        &mut self.ahead[at & mask]
    }

    #[inline(always)]
    fn step(&mut self, steps: usize) {
        self.hand += steps;
        if self.hand == self.end {
            cold_path();
            for item in std::mem::take(&mut self.behind) {
                *self.slot(self.end) = item;
                self.end += 1;
            }
        }
    }
}

impl Counter for Sieve {
    #[inline(always)]
    fn prefetch(&self, item: usize) {
        prefetch_index(&self.states, item);
    }

    #[inline(always)]
    fn misses(&mut self, item: usize) -> bool {
        let (state, mut at_hand) = (self.states[item], *self.slot(self.hand));
        while must_pass(state, self.states[at_hand as usize]) {
            self.states[at_hand as usize] = RESIDENT;
            self.behind.push(at_hand);
            self.step(1);
            at_hand = *self.slot(self.hand);
        }
        let misses = state == ABSENT;
        self.states[select(misses, at_hand as usize, item)] = ABSENT;
        self.states[item] = MARKED - u8::from(misses);
        self.step(misses.into());
        *self.slot(self.end) = item as u32;
        self.end += usize::from(misses);
        misses
    }
}
