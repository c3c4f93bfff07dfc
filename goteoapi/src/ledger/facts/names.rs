//! Texts that many facts repeat, each kept once and named by number, so that building a ledger hashes none of them.

use std::num::NonZeroU32;

use hashbrown::HashTable;

use crate::ledger::shelf::hash_id;
use crate::ledger::texts::Interner;
use crate::model::id;

/// An id or another short text, as it is spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name(NonZeroU32);

impl Name {
    fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Default)]
pub(crate) struct Names {
    spellings: Interner,
    /// For each spelling, the first one that is the same id.
    first_spellings: Vec<u32>,
    /// For each spelling, its hash as an id.
    hashes: Vec<u64>,
    by_id: HashTable<u32>,
}

impl Names {
    pub fn add(&mut self, text: &str) -> Name {
        let number = self.spellings.number(text);
        if number as usize == self.first_spellings.len() {
            let spelling = |number: &u32| self.spellings.texts.get(*number as usize);
            let hash = hash_id(text);
            self.hashes.push(hash);
            let entry =
                self.by_id.entry(hash, |other| id::same(spelling(other), text), |&other| self.hashes[other as usize]);
            self.first_spellings.push(*entry.or_insert(number).get());
        }
        Name(NonZeroU32::MIN.saturating_add(number))
    }

    pub fn text(&self, name: Name) -> &str {
        self.spellings.texts.get(name.position())
    }

    pub fn hash(&self, name: Name) -> u64 {
        self.hashes[name.position()]
    }

    /// A number below [`Self::len`], which all spellings of one id share.
    pub fn id_number(&self, name: Name) -> usize {
        self.first_spellings[name.position()] as usize
    }

    /// The same for a text, if any fact has named that id.
    pub fn find_id_number(&self, text: &str) -> Option<usize> {
        let is_same = |&other: &u32| id::same(self.spellings.texts.get(other as usize), text);
        self.by_id.find(hash_id(text), is_same).map(|&number| number as usize)
    }

    pub fn len(&self) -> usize {
        self.first_spellings.len()
    }
}
