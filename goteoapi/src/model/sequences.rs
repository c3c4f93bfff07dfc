//! Small tools for passes over many records.

/// As `Vec::retain`, without a branch: which records a filter keeps is too random for the processor to predict.
#[inline]
pub(crate) fn retain_branchless<T: Copy>(items: &mut Vec<T>, keep: impl Fn(T) -> bool) {
    let slots = items.as_mut_slice();
    let mut kept = 0;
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

/// A stable counting sort, by a number below `bound`. Its time grows no faster than the list.
pub(crate) fn sorted_by_number(items: &[u32], bound: usize, number: impl Fn(u32) -> usize) -> Vec<u32> {
    let numbers: Vec<u32> = items.iter().map(|&item| number(item) as u32).collect();
    let mut next_free = vec![0u32; bound + 1];
    numbers.iter().for_each(|&number| next_free[number as usize + 1] += 1);
    for number in 1..bound {
        next_free[number] += next_free[number - 1];
    }
    let mut sorted = vec![0; items.len()];
    for (&item, number) in items.iter().zip(numbers) {
        sorted[next_free[number as usize] as usize] = item;
        next_free[number as usize] += 1;
    }
    sorted
}

/// Whether `all` has each of `some`. Both are ascending, and `some` has no value twice.
pub(crate) fn is_subset_of_sorted<T: Ord>(some: &[T], all: &[T]) -> bool {
    let mut rest = all.iter();
    some.iter().all(|wanted| rest.find(|&found| found >= wanted) == Some(wanted))
}
