//! Deals the selected records into groups, one dimension at a time.

use foldhash::HashMap;
use goteoapi::Facet;

/// The most that one question can group by.
pub const MAX_DIMENSIONS: usize = 3;
/// Bounds an answer's size, and the work that a request can ask for.
pub const MAX_GROUPS: usize = 50_000;
/// Up to this many pairs of a group and a value are looked up in a table, which is quicker than hashing.
const MAX_TABLE_CELLS: usize = 1 << 20;
const NONE: u32 = u32::MAX;

/// A group's value in each dimension, as a position among that dimension's values.
pub type Positions = [Option<u32>; MAX_DIMENSIONS];

pub struct TooManyGroups;

/// A record, by its position in the selection, in one of its groups.
#[derive(Clone, Copy)]
struct Member {
    record: u32,
    group: u32,
}

pub struct Grouping {
    pub keys: Vec<Positions>,
    /// In the order of the records.
    members: Vec<Member>,
}

impl Grouping {
    /// One group of all the records.
    pub fn whole(records: usize) -> Self {
        Self {
            keys: vec![Positions::default()],
            members: (0..records as u32).map(|record| Member { record, group: 0 }).collect(),
        }
    }

    /// One group of the records that it `has`.
    pub fn of_some(records: usize, has: impl Fn(usize) -> bool) -> Self {
        let mut group = Self::whole(records);
        // Without a branch, since which records have a place is too random to predict.
        let mut kept = 0;
        for record in 0..records {
            group.members[kept].record = record as u32;
            kept += usize::from(has(record));
        }
        group.members.truncate(kept);
        group
    }

    /// How many members all its groups have.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// Splits each group by one more dimension. Groups without members go.
    pub fn split(self, dimension: usize, facet: &Facet) -> Result<Self, TooManyGroups> {
        let width = facet.values.len() + 1;
        let mut table =
            vec![NONE; Some(self.keys.len() * width).filter(|&cells| cells <= MAX_TABLE_CELLS).unwrap_or(0)];
        let mut hashed = HashMap::default();
        let mut keys = Vec::new();
        let mut subgroup = |group: u32, value: u32| {
            let cell = group as usize * width + value as usize;
            let found = match table.get_mut(cell) {
                Some(found) => found,
                None => hashed.entry(cell).or_insert(NONE),
            };
            if *found == NONE {
                *found = keys.len() as u32;
                let mut key = self.keys[group as usize];
                key[dimension] = Some(value).filter(|&value| value as usize != width - 1);
                keys.push(key);
            }
            *found
        };

        // The null group is one more value. Most sets then have just one, and need no loop of their own.
        let first_values: Vec<u32> =
            facet.sets.iter().map(|set| set.first().copied().unwrap_or(width as u32 - 1)).collect();
        let mut members = self.members;
        if facet.sets.iter().all(|set| set.len() <= 1) {
            for member in &mut members {
                member.group = subgroup(member.group, first_values[facet.records[member.record as usize] as usize]);
                if member.group as usize >= MAX_GROUPS {
                    return Err(TooManyGroups);
                }
            }
        } else {
            let copies = |member: &Member| facet.sets[facet.records[member.record as usize] as usize].len().max(1);
            let room = Vec::with_capacity(members.iter().map(copies).sum());
            for Member { record, group } in std::mem::replace(&mut members, room) {
                let set = facet.records[record as usize] as usize;
                for &value in std::iter::once(&first_values[set]).chain(facet.sets[set].iter().skip(1)) {
                    let group = Some(subgroup(group, value)).filter(|&group| (group as usize) < MAX_GROUPS);
                    members.push(Member { record, group: group.ok_or(TooManyGroups)? });
                }
            }
        }
        Ok(Self { keys, members })
    }

    /// For each group, the sum of its records' values.
    pub fn sum(&self, value: impl Fn(usize) -> i64) -> Vec<i64> {
        let mut sums = vec![0; self.keys.len()];
        self.members.iter().for_each(|member| sums[member.group as usize] += value(member.record as usize));
        sums
    }

    /// For each group, a `T` to which `add` has been given each of its records in turn.
    pub fn tallies<T: Clone + Default>(&self, add: impl Fn(&mut T, usize)) -> Vec<T> {
        let mut tallies = vec![T::default(); self.keys.len()];
        self.members.iter().for_each(|member| add(&mut tallies[member.group as usize], member.record as usize));
        tallies
    }

    /// For each group, the values of those of its records that have one.
    pub fn lists<T>(&self, value: impl Fn(usize) -> Option<T>) -> Vec<Vec<T>> {
        let mut lists: Vec<Vec<T>> =
            self.sum(|_| 1).into_iter().map(|size| Vec::with_capacity(size as usize)).collect();
        self.members.iter().for_each(|member| lists[member.group as usize].extend(value(member.record as usize)));
        lists
    }
}
