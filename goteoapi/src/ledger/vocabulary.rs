//! The words of records, by number. They are found as rows are read, and indexed as a ledger is built.

use std::borrow::Cow;

use super::texts::Interner;
use super::words::{fold_every_way, split, without_markup, words};

/// Where in a record a word stands, from the weakest.
#[derive(Clone, Copy)]
pub(crate) enum Field {
    Body,
    Keyword,
    Subtitle,
    Name,
}

/// A posting is a record's position with the [`Field`] in its lowest bits.
pub(super) const FIELD_BITS: u32 = 2;
/// Among equal matches the name with fewer words is the closer one; this many or more count alike.
pub(super) const LONG_NAME: u32 = 15;

/// The distinct words of some texts of one record: each a number in the vocabulary, with its [`Field`] in the lowest bits.
#[derive(Default)]
pub(crate) struct Words(pub(super) Box<[u32]>);

impl Words {
    pub fn new(texts: &[(Cow<'_, str>, Field)], vocabulary: &mut Vocabulary) -> Self {
        let mut words = Vec::new();
        for (text, field) in texts {
            // A name is shown as it is, so what looks like markup in it is text.
            let plain = if let Field::Name = field { text.as_ref().into() } else { without_markup(text) };
            words.extend(split(&fold_every_way(&plain)).map(|word| vocabulary.add(word) << FIELD_BITS | *field as u32));
        }
        words.sort_unstable();
        words.dedup();
        Self(words.into())
    }
}

/// A record's own name, for searching and sorting.
#[derive(Default)]
pub(crate) struct Title {
    pub(super) words: Words,
    /// All its words as one entry of the vocabulary.
    pub(super) whole: u32,
    pub(super) length: u8,
}

impl Title {
    pub fn new(name: &str, vocabulary: &mut Vocabulary) -> Self {
        let in_order = words(name);
        Self {
            words: Words::new(&[(name.into(), Field::Name)], vocabulary),
            whole: vocabulary.add(&in_order.join(" ")),
            length: in_order.len().min(LONG_NAME as usize) as u8,
        }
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
