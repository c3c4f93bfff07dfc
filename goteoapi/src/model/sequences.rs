//! Small tools for passes over many records.

/// As `Vec::retain`, without a branch: which records a filter keeps is too random for the processor to predict.
#[inline]
pub(crate) fn retain_branchless<T: Copy>(items: &mut Vec<T>, keep: impl Fn(T) -> bool) {
    let (slots, mut kept) = (items.as_mut_slice(), 0);
    for at in 0..slots.len() {
        let item = slots[at];
        slots[kept] = item;
        kept += usize::from(keep(item));
    }
    items.truncate(kept);
}

/// Counts each value of a sorted sequence once, where the sequence is interleaved with others and cannot be `dedup`ed.
#[derive(Clone, Copy)]
pub(crate) struct DistinctCount<T> {
    last: Option<T>,
    pub count: usize,
}

impl<T> Default for DistinctCount<T> {
    fn default() -> Self {
        Self { last: None, count: 0 }
    }
}

impl<T: Copy + PartialEq> DistinctCount<T> {
    #[inline]
    pub fn add(&mut self, value: T) {
        self.add_weighted(value, 1);
    }

    /// A new value counts `weight` times.
    #[inline]
    pub fn add_weighted(&mut self, value: T, weight: usize) {
        self.count += weight * usize::from(self.last.replace(value) != Some(value));
    }
}
