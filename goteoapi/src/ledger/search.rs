//! A word index, so that `q` is quick and means the same on both databases.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::shelf::Texts;

/// Where in a record a word stands, from the weakest place.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Body,
    Keyword,
    Subtitle,
    Name,
}

/// A posting is a record's position with the [`Field`] in its lowest bits.
const FIELD_BITS: u32 = 2;
/// Among equal matches the name with fewer words is the closer one; this many or more count alike.
const LONG_NAME: u32 = 15;

/// The text in lower case and without accents.
fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_ascii() {
            folded.push(letter.to_ascii_lowercase());
        } else {
            fold_letter(letter, &mut folded);
        }
    }
    folded
}

fn fold_letter(letter: char, folded: &mut String) {
    for letter in letter.nfkd().filter(|&letter| !is_combining_mark(letter)).flat_map(char::to_lowercase) {
        match letter {
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            // The middle dot of Catalan stands inside a word.
            '·' => {}
            other => folded.push(other),
        }
    }
}

fn split(folded: &str) -> impl Iterator<Item = &str> {
    folded.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

pub(crate) fn words(text: &str) -> Vec<String> {
    split(&fold(text)).map(str::to_owned).collect()
}

#[derive(Default)]
pub(super) struct IndexBuilder {
    postings: HashMap<Box<str>, Vec<u32>>,
    names: Texts,
}

impl IndexBuilder {
    /// Adds the next record by its own name. Records come in the order of their shelf.
    pub fn name(&mut self, name: Option<&str>) {
        let folded = fold(name.unwrap_or_default());
        self.post(self.names.len(), Field::Name, &folded);
        self.names.push(folded.trim());
    }

    pub fn add(&mut self, position: usize, field: Field, text: Option<&str>) {
        self.post(position, field, &fold(text.unwrap_or_default()));
    }

    fn post(&mut self, position: usize, field: Field, folded: &str) {
        let posting = (position as u32) << FIELD_BITS | field as u32;
        for word in split(folded) {
            match self.postings.get_mut(word) {
                Some(postings) if postings.last() == Some(&posting) => {}
                Some(postings) => postings.push(posting),
                None => drop(self.postings.insert(word.into(), vec![posting])),
            }
        }
    }

    pub fn finish(self) -> WordIndex {
        let names = &self.names;
        let mut order: Vec<u32> = (0..names.len() as u32).collect();
        order.sort_unstable_by_key(|&position| names.get(position as usize));
        let mut index = WordIndex { name_ranks: vec![0; names.len()], ..WordIndex::default() };
        for (alike, rank) in
            order.chunk_by(|&one, &other| names.get(one as usize) == names.get(other as usize)).zip(0..)
        {
            alike.iter().for_each(|&position| index.name_ranks[position as usize] = rank);
        }
        index.name_lengths = (0..names.len())
            .map(|position| split(names.get(position)).take(LONG_NAME as usize).count() as u8)
            .collect();
        index.postings.reserve_exact(self.postings.values().map(Vec::len).sum());
        index.entries.reserve_exact(self.postings.len());
        let mut in_order: Vec<_> = self.postings.into_iter().collect();
        in_order.sort_unstable();
        for (word, postings) in in_order {
            let start = index.postings.len() as u32;
            index.postings.extend(postings);
            index.entries.push((index.vocabulary.len() as u32, start..index.postings.len() as u32));
            index.vocabulary.push(&word);
        }
        index.vocabulary.shrink_to_fit();
        index
    }
}

#[derive(Default)]
pub(crate) struct WordIndex {
    vocabulary: Texts,
    /// Each word in order, with its postings.
    entries: Vec<(u32, std::ops::Range<u32>)>,
    postings: Vec<u32>,
    name_ranks: Vec<u32>,
    name_lengths: Vec<u8>,
}

impl WordIndex {
    /// A score for each record: 0 unless every word begins one of its words.
    pub fn scores(&self, words: &[String]) -> Vec<u32> {
        let mut scores: Vec<u32> = self.name_lengths.iter().map(|&length| 1 + LONG_NAME - u32::from(length)).collect();
        for word in words {
            for (score, weight) in scores.iter_mut().zip(self.weights(word)) {
                *score = if weight == 0 || *score == 0 { 0 } else { *score + u32::from(weight) * (LONG_NAME + 1) };
            }
        }
        scores
    }

    /// For each record, its best match of one word. A better field doubles the weight, and a whole word adds half.
    fn weights(&self, word: &str) -> Vec<u8> {
        let text = |entry: &(u32, _)| self.vocabulary.get(entry.0 as usize);
        let first = self.entries.partition_point(|entry| text(entry) < word);
        let mut weights = vec![0u8; self.name_lengths.len()];
        for entry in self.entries[first..].iter().take_while(|entry| text(entry).starts_with(word)) {
            let base = if text(entry) == word { 3 } else { 2 };
            for posting in &self.postings[entry.1.start as usize..entry.1.end as usize] {
                if let Some(best) = weights.get_mut((posting >> FIELD_BITS) as usize) {
                    *best = (base << (posting % (1 << FIELD_BITS))).max(*best);
                }
            }
        }
        weights
    }

    /// The place of a record's name in alphabetical order.
    pub fn name_rank(&self, position: usize) -> Option<i64> {
        self.name_ranks.get(position).map(|&rank| rank.into())
    }
}
