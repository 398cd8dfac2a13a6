//! Moves a growing trace's requests to disk, and back if they turn out to need rearranging.

use super::{Finish, TraceBuilder};
use crate::CorpusError;
use crate::sizes::Sizes;
use crate::spill::{STRETCH, Spill};

impl TraceBuilder {
    pub fn holding(hold: Option<usize>) -> Self {
        Self {
            hold,
            ..Self::default()
        }
    }

    /// The numbers of requests and of sizes on disk.
    fn spilled(&self) -> (usize, usize) {
        self.spill.as_ref().map_or((0, 0), Spill::lengths)
    }

    /// The number of requests so far, those to be left out included.
    pub(super) fn end(&self) -> usize {
        self.spilled().0 + self.requests.len()
    }

    pub fn has_partial_sizes(&self) -> bool {
        (1..self.end()).contains(&(self.spilled().1 + self.sizes.len()))
    }

    #[inline]
    pub(super) fn spill_if_full(&mut self) -> Result<(), CorpusError> {
        match self.hold {
            Some(hold) if self.requests.len() >= hold => self.spill_all(),
            _ => Ok(()),
        }
    }

    fn spill_all(&mut self) -> Result<(), CorpusError> {
        let mut spill = self.spill.take().map_or_else(Spill::new, Ok)?;
        spill.append(
            &std::mem::take(&mut self.requests),
            &std::mem::take(&mut self.sizes),
        )?;
        (self.spill, self.hold) = (Some(spill), self.hold.map(|hold| hold.min(STRETCH)));
        Ok(())
    }

    /// From now on, all the requests are in memory.
    pub fn hold_all(&mut self) -> Result<(), CorpusError> {
        self.hold = None;
        if let Some(spill) = self.spill.take() {
            let (mut requests, mut sizes) = (Vec::new(), Sizes::default());
            spill.read(0..spill.lengths().0, &mut requests, &mut sizes)?;
            requests.extend(&self.requests);
            sizes.extend(self.sizes.iter());
            (self.requests, self.sizes) = (requests, sizes);
        }
        Ok(())
    }

    /// Leaves the requests all on disk, or all in memory.
    pub(super) fn settle(&mut self, finish: Finish) -> Result<(), CorpusError> {
        let is_changed =
            finish.once_a_day || finish.largest_sizes || finish.events_per_day.is_some();
        if self.spill.is_some() && !is_changed && self.is_in_order() {
            self.spill_all()
        } else {
            self.hold_all()
        }
    }
}
