//! Texts that many facts repeat, each kept once and named by number, so that building a ledger hashes none of them.

use std::hash::BuildHasher;
use std::num::NonZeroU32;

use hashbrown::HashTable;

use crate::ledger::search::Title;
use crate::ledger::shelf::{Texts, hash_id};
use crate::model::id;

#[derive(Default)]
struct Interner {
    texts: Texts,
    numbers: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
}

impl Interner {
    /// Numbers count from 0.
    fn number(&mut self, text: &str) -> u32 {
        let Self { texts, numbers, hasher } = self;
        let hash = hasher.hash_one(text);
        if let Some(&number) = numbers.find(hash, |&number| texts.get(number as usize) == text) {
            return number;
        }
        let number = texts.len() as u32;
        texts.push(text);
        numbers.insert_unique(hash, number, |&other| hasher.hash_one(texts.get(other as usize)));
        number
    }
}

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
    by_id: HashTable<u32>,
}

impl Names {
    pub fn add(&mut self, text: &str) -> Name {
        let number = self.spellings.number(text);
        if number as usize == self.first_spellings.len() {
            let spelling = |number: &u32| self.spellings.texts.get(*number as usize);
            let entry = self.by_id.entry(
                hash_id(text),
                |other| id::same(spelling(other), text),
                |other| hash_id(spelling(other)),
            );
            self.first_spellings.push(*entry.or_insert(number).get());
        }
        Name(NonZeroU32::MIN.saturating_add(number))
    }

    pub fn text(&self, name: Name) -> &str {
        self.spellings.texts.get(name.position())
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

/// A record's name, which others may have too.
#[derive(Clone, Copy)]
pub(crate) struct TitleNumber(u32);

/// The words and titles of all records, folded for searching and sorting.
#[derive(Default)]
pub(crate) struct Vocabulary {
    words: Interner,
    alphabetical: Vec<u32>,
    spelt_titles: Interner,
    titles: Vec<Title>,
}

impl Vocabulary {
    pub fn add(&mut self, word: &str) -> u32 {
        self.words.number(word)
    }

    pub fn add_title(&mut self, text: &str) -> TitleNumber {
        let number = self.spelt_titles.number(text);
        if number as usize == self.titles.len() {
            let title = Title::new(text, self);
            self.titles.push(title);
        }
        TitleNumber(number)
    }

    pub fn title(&self, number: TitleNumber) -> &Title {
        &self.titles[number.0 as usize]
    }

    /// Takes in the words that were added since the last call. A stable sort is quick on what is sorted already.
    pub fn sort(&mut self) {
        let texts = &self.words.texts;
        if self.alphabetical.len() < texts.len() {
            self.alphabetical.extend(self.alphabetical.len() as u32..texts.len() as u32);
            self.alphabetical.sort_by_key(|&word| texts.get(word as usize));
        }
    }

    pub fn text(&self, word: u32) -> &str {
        self.words.texts.get(word as usize)
    }

    /// Every word's number, as of the last [`Self::sort`].
    pub fn alphabetical(&self) -> &[u32] {
        &self.alphabetical
    }
}
