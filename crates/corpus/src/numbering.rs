//! Numbers 64-bit ids by first appearance. On a real trace this is most of the time of a simple replay.

use prefetch_index::prefetch_index;

use crate::huge_pages::Table;

/// While all ids are below this, they index a table. Its pages take memory only once they are touched.
const TABLED: u64 = 1 << 24;
/// How many ids ahead a slot is prefetched.
const LOOKAHEAD: usize = 32;
/// 2^64 ÷ the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// A hash table with fewer slots than this grows fourfold, which spares moves and costs little memory.
const SMALL: usize = 1 << 21;

/// An id's two halves, and its number plus 1. All are 0 in an empty one.
type Slot = [u32; 3];

#[derive(Default)]
pub(crate) struct Numbering {
    /// By number.
    pub ids: Vec<u64>,
    /// Each small id's number plus 1, or 0.
    tabled: Vec<u32>,
    /// In its place once there is a large id. It is probed linearly, and is at most half full.
    slots: Table<Slot>,
    /// The places, in the present batch, of the ids that a first look did not find.
    unsettled: Vec<u32>,
}

#[inline(always)]
fn slot_of(id: u64, number: u32) -> Slot {
    [id as u32, (id >> 32) as u32, number + 1]
}

#[inline(always)]
fn id_in(slot: Slot) -> u64 {
    u64::from(slot[0]) | u64::from(slot[1]) << 32
}

/// Where the search for an id starts, among so many slots.
#[inline(always)]
fn home(id: u64, slots: usize) -> usize {
    // Folding both halves of the product spreads even ids that are evenly spaced, as offsets are.
    let product = u128::from(id) * u128::from(MULTIPLIER);
    ((product as u64 ^ (product >> 64) as u64).wrapping_mul(MULTIPLIER) >> 32) as usize
        & (slots - 1)
}

/// The slot that holds an id, or else the empty one that is to.
#[inline(always)]
fn find(slots: &mut [Slot], id: u64) -> &mut Slot {
    let mut at = home(id, slots.len());
    while slots[at][2] != 0 && id_in(slots[at]) != id {
        at = (at + 1) & (slots.len() - 1);
    }
    &mut slots[at]
}

impl Numbering {
    /// Adds the number of each id to `requests`. Loads that wait on no branch overlap, so all the ids are
    /// looked up first, and new ones seen to after.
    pub fn number(&mut self, ids: &[u64], requests: &mut Vec<u32>) {
        let start = requests.len();
        requests.resize(start + ids.len(), 0);
        let numbers = &mut requests[start..];
        let is_hashed =
            !self.slots.is_empty() || ids.iter().fold(0, |bits, id| bits | id) >= TABLED;
        if is_hashed {
            self.make_room(ids.len());
            self.look_up_hashed(ids, numbers);
        } else {
            self.look_up_tabled(ids, numbers);
        }
        self.unsettled.resize(ids.len(), 0);
        let mut count = 0;
        for (at, &number) in (0..).zip(&*numbers) {
            self.unsettled[count] = at;
            count += usize::from(number == u32::MAX);
        }
        let slots = &mut self.slots[..];
        for &at in &self.unsettled[..count] {
            let (id, next) = (ids[at as usize], self.ids.len() as u32);
            let entry = match is_hashed {
                true => {
                    let slot = find(slots, id);
                    *slot = [id as u32, (id >> 32) as u32, slot[2]];
                    &mut slot[2]
                }
                false => &mut self.tabled[id as usize],
            };
            if *entry == 0 {
                *entry = next + 1;
                self.ids.push(id);
            }
            numbers[at as usize] = *entry - 1;
        }
    }

    fn look_up_tabled(&mut self, ids: &[u64], numbers: &mut [u32]) {
        if self.tabled.is_empty() {
            self.tabled = vec![0; TABLED as usize];
        }
        for (at, (number, &id)) in numbers.iter_mut().zip(ids).enumerate() {
            prefetch_index(
                &self.tabled,
                ids.get(at + 4 * LOOKAHEAD).map_or(0, |&id| id as usize),
            );
            *number = self.tabled[id as usize].wrapping_sub(1);
        }
    }

    /// Only in an id's first slot, which is where the commonest are, as they came early.
    fn look_up_hashed(&self, ids: &[u64], numbers: &mut [u32]) {
        let slots = &self.slots[..];
        // The homes wait where the numbers will be.
        for (number, &id) in numbers.iter_mut().zip(ids) {
            *number = home(id, slots.len()) as u32;
        }
        for (at, &id) in ids.iter().enumerate() {
            let coming = numbers[(at + LOOKAHEAD).min(ids.len() - 1)] as usize;
            // A slot can lie across two cache lines, and a search runs on to the next.
            prefetch_index(slots, coming);
            prefetch_index(slots, coming + 1);
            let slot = slots[numbers[at] as usize];
            numbers[at] =
                std::hint::select_unpredictable(id_in(slot) == id, slot[2], 0).wrapping_sub(1);
        }
    }

    fn make_room(&mut self, coming: usize) {
        let needed = 2 * (self.ids.len() + coming);
        if needed <= self.slots.len() {
            return;
        }
        let length = if needed < SMALL {
            (2 * needed).next_power_of_two().min(SMALL)
        } else {
            needed.next_power_of_two()
        };
        // The old tables go first, to keep the peak low.
        (self.tabled, self.slots) = Default::default();
        self.slots = Table::zeroed(length);
        let slots = &mut self.slots[..];
        for (number, &id) in self.ids.iter().enumerate() {
            if let Some(&coming) = self.ids.get(number + LOOKAHEAD) {
                prefetch_index(&*slots, home(coming, length));
            }
            *find(slots, id) = slot_of(id, number as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn numbers_are_a_plain_maps_as_ids_turn_large_and_the_table_grows() {
        let id = |at: u64| (at * at % 40_009) << if at < 9000 { 0 } else { at % 3 * 24 };
        let ids: Vec<u64> = (0..200_000)
            .map(id)
            .chain([u64::MAX, 0, u64::MAX])
            .collect();
        let (mut numbering, mut found, mut map) =
            (Numbering::default(), Vec::new(), HashMap::new());
        ids.chunks(777)
            .for_each(|batch| numbering.number(batch, &mut found));
        for (id, found) in ids.iter().zip(found) {
            let next = map.len() as u32;
            assert_eq!(
                (found, numbering.ids[found as usize]),
                (*map.entry(id).or_insert(next), *id)
            );
        }
    }
}
