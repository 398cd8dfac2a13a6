//! A set of positions that gives up its greatest in a few steps: each level marks the non-empty
//! words of the one below.

pub(crate) struct BitSet {
    greatest: Option<u32>,
    levels: Vec<Vec<u64>>,
}

impl BitSet {
    pub fn new(mut positions: usize) -> Self {
        let mut levels = Vec::new();
        while levels.is_empty() || positions > 1 {
            positions = positions.div_ceil(64).max(1);
            levels.push(vec![0; positions]);
        }
        Self {
            greatest: None,
            levels,
        }
    }

    #[inline(always)]
    pub fn greatest(&self) -> Option<u32> {
        self.greatest
    }

    #[inline(always)]
    pub fn insert(&mut self, position: u32) {
        self.greatest = self.greatest.max(Some(position));
        let mut at = position as usize;
        for level in &mut self.levels {
            let word = &mut level[at / 64];
            if std::mem::replace(word, *word | 1 << (at % 64)) != 0 {
                break;
            }
            at /= 64;
        }
    }

    #[inline(always)]
    pub fn pop_greatest(&mut self) -> Option<u32> {
        let popped = self.greatest.take()?;
        let mut at = popped as usize;
        for height in 0..self.levels.len() {
            self.levels[height][at / 64] ^= 1 << (at % 64);
            at /= 64;
            if self.levels[height][at] != 0 {
                let down = |at: usize, level: &Vec<u64>| 64 * at + level[at].ilog2() as usize;
                self.greatest = Some(self.levels[..=height].iter().rfold(at, down) as u32);
                break;
            }
        }
        Some(popped)
    }
}
