//! Gives items dense numbers, and remembers what they stand for.

use std::sync::OnceLock;

use foldhash::HashMap;

use crate::numbering::Numbering;

/// Numbers items by first appearance. Numeric ids stay numbers unless words join them.
#[derive(Default)]
pub(crate) struct Interner {
    words: HashMap<Box<str>, u32>,
    numbering: Numbering,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.words.len() + self.numbering.ids.len()
    }

    pub fn word(&mut self, word: &str) -> u32 {
        if !self.numbering.ids.is_empty() {
            let spelt = self.numbering.ids.iter().map(|id| id.to_string().into());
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
        self.numbering.number(ids, requests);
    }

    pub fn finish(self) -> Names {
        if self.words.is_empty() {
            return Names::Ids(self.numbering.ids, OnceLock::new());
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
