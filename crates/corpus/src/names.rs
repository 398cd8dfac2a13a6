//! Gives items dense numbers, and remembers what they stand for.

use std::collections::HashMap;
use std::sync::OnceLock;

use prefetch_index::prefetch_index;

/// Ids below this index a table. Its pages take memory only once they are touched.
const TABLED: usize = 1 << 24;
/// How many ids ahead the table is prefetched.
const LOOKAHEAD: usize = 128;

/// Numbers items by first appearance. Numeric ids stay numbers unless words join them.
#[derive(Default)]
pub(crate) struct Interner {
    words: HashMap<Box<str>, u32>,
    ids: Vec<u64>,
    /// Each small id's number plus 1, or 0. The last entry stands for all other ids, and stays 0.
    tabled: Vec<u32>,
    hashed: foldhash::HashMap<u64, u32>,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.words.len() + self.ids.len()
    }

    pub fn word(&mut self, word: &str) -> u32 {
        if !self.ids.is_empty() {
            let spelt = self.ids.iter().map(|id| id.to_string().into());
            *self = Self {
                words: spelt.zip(0..).collect(),
                ..Self::default()
            };
        }
        self.words.get(word).copied().unwrap_or_else(|| {
            let number = self.words.len() as u32;
            self.words.insert(word.into(), number);
            number
        })
    }

    /// Adds the number of each id to `requests`.
    pub fn ids(&mut self, ids: &[u64], requests: &mut Vec<u32>) {
        if !self.words.is_empty() {
            return requests.extend(ids.iter().map(|id| self.word(&id.to_string())));
        }
        if self.tabled.is_empty() {
            self.tabled = vec![0; TABLED + 1];
        }
        // Loads that wait on no branch overlap, so look up all the ids first and see to new ones after.
        let start = requests.len();
        let (table, slot) = (&self.tabled[..=TABLED], |id: u64| {
            id.min(TABLED as u64) as usize
        });
        requests.extend((0..ids.len()).map(|at| {
            prefetch_index(table, slot(ids.get(at + LOOKAHEAD).copied().unwrap_or(0)));
            table[slot(ids[at])].wrapping_sub(1)
        }));
        let mut unsettled = vec![0; ids.len()];
        let mut count = 0;
        for (at, &number) in requests[start..].iter().enumerate() {
            unsettled[count] = at;
            count += usize::from(number == u32::MAX);
        }
        for &at in &unsettled[..count] {
            let slot = match ids[at] {
                id if id < TABLED as u64 => &mut self.tabled[id as usize],
                id => self.hashed.entry(id).or_default(),
            };
            if *slot == 0 {
                self.ids.push(ids[at]);
                *slot = self.ids.len() as u32;
            }
            requests[start + at] = *slot - 1;
        }
    }

    pub fn finish(self) -> Names {
        if self.words.is_empty() {
            return Names::Ids(self.ids, OnceLock::new());
        }
        let mut words = vec![Box::default(); self.words.len()];
        for (word, number) in self.words {
            words[number as usize] = word;
        }
        Names::Words(words)
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Names {
    Words(Vec<Box<str>>),
    /// Spelt out only if a name is asked for, which a replay never does.
    Ids(Vec<u64>, OnceLock<Vec<Box<str>>>),
}

impl Names {
    pub fn len(&self) -> usize {
        match self {
            Self::Words(words) => words.len(),
            Self::Ids(ids, _) => ids.len(),
        }
    }

    pub fn all(&self) -> &[Box<str>] {
        match self {
            Self::Words(words) => words,
            Self::Ids(ids, spelt) => {
                spelt.get_or_init(|| ids.iter().map(|id| id.to_string().into()).collect())
            }
        }
    }

    /// The names of these items, in this order.
    pub fn select(self, items: &[u32]) -> Self {
        let items = items.iter().map(|&item| item as usize);
        match self {
            Self::Words(mut words) => {
                Self::Words(items.map(|at| std::mem::take(&mut words[at])).collect())
            }
            Self::Ids(ids, _) => Self::Ids(items.map(|at| ids[at]).collect(), OnceLock::new()),
        }
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.all() == other.all()
    }
}

impl Eq for Names {}
