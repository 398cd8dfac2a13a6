//! Whose environment each item belongs to, such as which learner's.

/// Groups are numbered from 0. A trace that was read without any is one group.
#[derive(Debug, Clone, Default)]
pub(crate) struct Groups {
    /// By item. Empty for one group.
    of_item: Vec<u32>,
    count: u32,
}

impl Groups {
    pub fn count(&self) -> usize {
        self.count.max(1) as usize
    }

    #[inline]
    pub fn of(&self, item: u32) -> u32 {
        self.of_item.get(item as usize).copied().unwrap_or(0)
    }

    /// Items come in the order of their numbers, and may come again.
    pub fn note(&mut self, item: u32, group: u32) {
        if self.of_item.len() <= item as usize {
            self.of_item.resize(item as usize + 1, group);
            self.count = self.count.max(group + 1);
        }
    }

    /// For a trace of these items, in this order. Its groups are numbered by first use too, so that
    /// the order of the files leaves no mark.
    pub fn select(&self, items: &[u32]) -> Self {
        if self.count <= 1 {
            return Self::default();
        }
        let (mut new, mut numbers) = (Self::default(), vec![None; self.count()]);
        for (item, &old) in (0..).zip(items) {
            let group = *numbers[self.of(old) as usize].get_or_insert(new.count);
            new.note(item, group);
        }
        new
    }
}
