//! Hands out ranges of a buffer.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

/// A best-fit free list, in which free neighbours join.
pub struct Allocator {
    /// The end of each free range, by its start.
    ends: BTreeMap<u32, u32>,
    /// The length and start of each free range.
    lengths: BTreeSet<(u32, u32)>,
    capacity: u32,
}

impl Allocator {
    pub fn new(capacity: u32) -> Self {
        Self { ends: [(0, capacity)].into(), lengths: [(capacity, 0)].into(), capacity }
    }

    /// A range of `length`, which must not be 0, if one is free.
    pub fn take(&mut self, length: u32) -> Option<Range<u32>> {
        let &(found, start) = self.lengths.range((length, 0)..).next()?;
        self.unlist(start..start + found);
        if found > length {
            self.list(start + length..start + found);
        }
        Some(start..start + length)
    }

    /// Frees a range that [`Self::take`] gave.
    pub fn give_back(&mut self, mut range: Range<u32>) {
        if let Some((&start, &end)) = self.ends.range(..range.start).next_back()
            && end == range.start
        {
            self.unlist(start..end);
            range.start = start;
        }
        if let Some(&end) = self.ends.get(&range.end) {
            self.unlist(range.end..end);
            range.end = end;
        }
        self.list(range);
    }

    pub fn is_unused(&self) -> bool {
        self.ends.get(&0) == Some(&self.capacity)
    }

    fn list(&mut self, range: Range<u32>) {
        self.ends.insert(range.start, range.end);
        self.lengths.insert((range.end - range.start, range.start));
    }

    fn unlist(&mut self, range: Range<u32>) {
        self.ends.remove(&range.start);
        self.lengths.remove(&(range.end - range.start, range.start));
    }
}
