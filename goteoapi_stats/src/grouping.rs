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

/// The groups that come of splitting others by one more dimension.
struct Subgroups<'a> {
    parents: &'a [Positions],
    dimension: usize,
    /// How many values it has. The last is null.
    width: usize,
    /// The number of each pair of a parent and a value that has been seen. They are in `hashed` where a table would be too large.
    table: Vec<u32>,
    hashed: HashMap<usize, u32>,
    keys: Vec<Positions>,
}

impl<'a> Subgroups<'a> {
    fn new(parents: &'a [Positions], dimension: usize, width: usize) -> Self {
        let cells = parents.len() * width;
        let table = vec![NONE; if cells <= MAX_TABLE_CELLS { cells } else { 0 }];
        Self { parents, dimension, width, table, hashed: HashMap::default(), keys: Vec::new() }
    }

    #[inline]
    fn of(&mut self, parent: u32, value: u32) -> u32 {
        match self.table.get(parent as usize * self.width + value as usize) {
            Some(&group) if group != NONE => group,
            _ => self.find_or_add(parent, value),
        }
    }

    fn find_or_add(&mut self, parent: u32, value: u32) -> u32 {
        let cell = parent as usize * self.width + value as usize;
        let group = self.table.get_mut(cell).unwrap_or_else(|| self.hashed.entry(cell).or_insert(NONE));
        if *group == NONE {
            *group = self.keys.len() as u32;
            let mut key = self.parents[parent as usize];
            key[self.dimension] = Some(value).filter(|&value| value as usize != self.width - 1);
            self.keys.push(key);
        }
        *group
    }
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
        let mut subgroups = Subgroups::new(&self.keys, dimension, width);

        // The null group is one more value. Most sets then have just one, and need no loop of their own.
        let first_values: Vec<u32> =
            facet.sets.iter().map(|set| set.first().copied().unwrap_or(width as u32 - 1)).collect();
        let mut members = self.members;
        if facet.sets.iter().all(|set| set.len() <= 1) {
            for member in &mut members {
                member.group = subgroups.of(member.group, first_values[facet.records[member.record as usize] as usize]);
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
                    let group = Some(subgroups.of(group, value)).filter(|&group| (group as usize) < MAX_GROUPS);
                    members.push(Member { record, group: group.ok_or(TooManyGroups)? });
                }
            }
        }
        Ok(Self { keys: subgroups.keys, members })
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
