//! Records with text ids, stored densely and named by number.

use std::hash::{BuildHasher, Hash, Hasher};
use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut, Range};

use hashbrown::HashTable;

use super::texts::Texts;
use crate::model::id::{self, Id};

/// The index of a `T` in one ledger. Indexes follow the order of ids, so they break ties as ids do.
pub struct Ix<T>(NonZeroU32, PhantomData<fn() -> T>);

impl<T> Ix<T> {
    #[inline]
    pub(crate) fn new(position: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(position as u32), PhantomData)
    }

    /// From 0, and below the shelf's length.
    #[inline]
    pub fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl<T> Clone for Ix<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ix<T> {}

impl<T> PartialEq for Ix<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Ix<T> {}

impl<T> Ord for Ix<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> PartialOrd for Ix<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Hash for Ix<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// Records that lie side by side.
pub(crate) struct IxRange<T>(Range<usize>, PhantomData<fn() -> T>);

impl<T> Default for IxRange<T> {
    fn default() -> Self {
        Self(0..0, PhantomData)
    }
}

impl<T> IxRange<T> {
    /// Takes in the record after its last one, or any as its first.
    pub(super) fn push(&mut self, next: Ix<T>) {
        self.0 = next.position() - self.0.len()..next.position() + 1;
    }

    pub(super) fn of<'a>(&self, records: &'a [T]) -> &'a [T] {
        &records[self.0.clone()]
    }
}

/// All the records of one kind.
#[derive(Default)]
pub struct Shelf<T> {
    records: Vec<T>,
    ids: Texts,
    by_id: HashTable<u32>,
}

pub(super) fn hash_id(text: &str) -> u64 {
    let mut state = foldhash::fast::FixedState::default().build_hasher();
    id::hash(text, &mut state);
    state.finish()
}

impl<T> Shelf<T> {
    pub(super) fn with_capacity(named: usize, nameless: usize) -> Self {
        Self {
            records: Vec::with_capacity(named + nameless),
            ids: Texts::default(),
            by_id: HashTable::with_capacity(named),
        }
    }

    pub(super) fn push(&mut self, id: &str, record: T) -> Ix<T> {
        self.push_hashed(id, hash_id(id), record)
    }

    /// `hash` is the [`hash_id`] of `id`.
    pub(super) fn push_hashed(&mut self, id: &str, hash: u64, record: T) -> Ix<T> {
        let index = Ix::new(self.records.len());
        self.records.push(record);
        self.ids.push(id);
        let ids = &self.ids;
        self.by_id.insert_unique(hash, index.position() as u32, |&other| hash_id(ids.get(other as usize)));
        index
    }

    /// Adds a record that no id finds.
    pub(super) fn push_nameless(&mut self, record: T) -> Ix<T> {
        self.records.push(record);
        self.ids.push("");
        Ix::new(self.records.len() - 1)
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.records.shrink_to_fit();
        self.ids.shrink_to_fit();
    }

    pub(crate) fn find(&self, id: &Id) -> Option<Ix<T>> {
        self.position_of(id.as_str())
    }

    pub(crate) fn position_of(&self, id: &str) -> Option<Ix<T>> {
        let found = self.by_id.find(hash_id(id), |&other| id::same(self.ids.get(other as usize), id));
        found.map(|&position| Ix::new(position as usize))
    }

    pub(crate) fn get(&self, id: &Id) -> Option<&T> {
        self.find(id).map(|index| &self[index])
    }

    /// The id of a record, as its own table spells it. An anonymous donor's is empty.
    pub fn id(&self, index: Ix<T>) -> &str {
        self.ids.get(index.position())
    }

    pub(crate) fn ids(&self, indexes: impl IntoIterator<Item = Ix<T>>) -> Vec<Id> {
        indexes.into_iter().map(|index| self.id(index).into()).collect()
    }

    /// Every index, in order.
    pub fn indexes(&self) -> impl ExactSizeIterator<Item = Ix<T>> + use<T> {
        (0..self.records.len()).map(Ix::new)
    }

    pub(crate) fn mask(&self, keep: impl Fn(Ix<T>, &T) -> bool) -> Mask<T> {
        Mask(self.indexes().zip(&self.records).map(|(index, record)| keep(index, record)).collect(), PhantomData)
    }

    pub(crate) fn mask_of(&self, indexes: impl IntoIterator<Item = Ix<T>>) -> Mask<T> {
        Mask::of(self.records.len(), indexes)
    }
}

impl<T> Index<Ix<T>> for Shelf<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: Ix<T>) -> &T {
        &self.records[index.position()]
    }
}

impl<T> IndexMut<Ix<T>> for Shelf<T> {
    fn index_mut(&mut self, index: Ix<T>) -> &mut T {
        &mut self.records[index.position()]
    }
}

/// A set of indexes.
pub(crate) struct Mask<T>(Vec<bool>, PhantomData<fn() -> T>);

impl<T> Mask<T> {
    pub fn of(size: usize, indexes: impl IntoIterator<Item = Ix<T>>) -> Self {
        let mut flags = vec![false; size];
        indexes.into_iter().for_each(|index| flags[index.position()] = true);
        Self(flags, PhantomData)
    }

    #[inline]
    pub fn add(&mut self, index: Option<Ix<T>>) {
        if let Some(index) = index {
            self.0[index.position()] = true;
        }
    }

    #[inline]
    pub fn has(&self, index: Ix<T>) -> bool {
        self.0.get(index.position()).is_some_and(|&flag| flag)
    }

    /// The same for an index that may be missing, without a branch on that.
    #[inline]
    pub fn has_some(&self, index: Option<Ix<T>>) -> bool {
        let position = index.map_or(0, Ix::position);
        index.is_some() & self.0.get(position).is_some_and(|&flag| flag)
    }

    pub fn indexes(&self) -> impl DoubleEndedIterator<Item = Ix<T>> {
        self.0.iter().enumerate().filter(|&(_, &flag)| flag).map(|(position, _)| Ix::new(position))
    }
}

/// One of the [`Sets`]. The default is the empty set.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Set(u32);

impl Set {
    #[inline]
    pub fn position(self) -> usize {
        self.0 as usize
    }
}

/// Short lists of numbers that many records share, such as a user's interests. A filter tests each list once.
pub(crate) struct Sets(indexmap::IndexSet<Box<[i64]>, foldhash::fast::RandomState>);

impl Default for Sets {
    fn default() -> Self {
        Self([Box::default()].into_iter().collect())
    }
}

impl Sets {
    pub(super) fn intern(&mut self, members: &[i64]) -> Set {
        Set(self.0.get_index_of(members).unwrap_or_else(|| self.0.insert_full(members.into()).0) as u32)
    }

    #[inline]
    pub fn members(&self, set: Set) -> &[i64] {
        &self.0[set.position()]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[i64]> {
        self.0.iter().map(|members| &**members)
    }

    /// For each set, whether any of its members `is_wanted`.
    pub fn meeting(&self, is_wanted: impl Fn(i64) -> bool) -> Vec<bool> {
        self.iter().map(|members| members.iter().any(|&member| is_wanted(member))).collect()
    }

    pub fn tally(&self, sets: impl Iterator<Item = Set>) -> Tally<'_> {
        let mut counts = vec![0; self.0.len()];
        sets.for_each(|set| counts[set.position()] += 1);
        self.with_counts(counts)
    }

    /// `counts` has one for each set, in their order.
    pub fn with_counts(&self, counts: Vec<usize>) -> Tally<'_> {
        self.iter().zip(counts).filter(|&(_, count)| count > 0).collect()
    }
}

/// Each of the [`Sets`] that occurs among some records, with how often.
pub(crate) type Tally<'a> = Vec<(&'a [i64], usize)>;
