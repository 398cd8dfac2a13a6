//! A large table that is read at random. In ordinary pages, much of its time goes to translating addresses.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;

pub(crate) enum Table<T> {
    Small(Vec<T>),
    Mapped(MmapMut),
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self::Small(Vec::new())
    }
}

impl<T: Pod> Table<T> {
    pub fn zeroed(length: usize) -> Self {
        let bytes = length * size_of::<T>();
        match (bytes >= HUGE_PAGE).then(|| MmapMut::map_anon(bytes)) {
            Some(Ok(map)) => {
                // It is only advice: without huge pages the table works as well, but more slowly.
                #[cfg(target_os = "linux")]
                let _ = map.advise(memmap2::Advice::HugePage);
                Self::Mapped(map)
            }
            _ => Self::Small(vec![T::zeroed(); length]),
        }
    }
}

impl<T: Pod> Deref for Table<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Small(values) => values,
            Self::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl<T: Pod> DerefMut for Table<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Small(values) => values,
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
