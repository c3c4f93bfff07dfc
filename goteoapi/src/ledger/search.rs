//! A word index, so that `q` is quick and means the same on both databases.

use super::shelf::Texts;
use super::words::{Forms, fold_every_way, split, without_markup, words};
use foldhash::HashMap;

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

/// What a word scores for being found as it was typed. It outweighs the fields of a whole query's words.
const AS_TYPED: u32 = 1 << 16;

#[derive(Default)]
pub(super) struct IndexBuilder {
    postings: HashMap<Box<str>, Vec<u32>>,
    names: Texts,
}

impl IndexBuilder {
    /// Adds the next record by its own name. Records come in the order of their shelf.
    pub fn name(&mut self, name: Option<&str>) {
        self.add(self.names.len(), Field::Name, name);
        self.names.push(&words(name.unwrap_or_default()).join(" "));
    }

    pub fn add(&mut self, position: usize, field: Field, text: Option<&str>) {
        let text = text.unwrap_or_default();
        // A name is shown as it is, so what looks like markup in it is text.
        let plain = if let Field::Name = field { text.into() } else { without_markup(text) };
        self.post(position, field, &fold_every_way(&plain));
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
    ignores_stems: bool,
}

impl WordIndex {
    /// For people's names, where María is no form of Mario.
    pub(super) fn without_stems(self) -> Self {
        Self { ignores_stems: true, ..self }
    }

    /// A score for each record: 0 unless every word begins one of its words, or is another form of one.
    pub fn scores(&self, words: &[String]) -> Vec<u32> {
        let mut scores: Vec<u32> = self.name_lengths.iter().map(|&length| 1 + LONG_NAME - u32::from(length)).collect();
        for word in words {
            for (score, weight) in scores.iter_mut().zip(self.weights(word)) {
                *score = if weight == 0 || *score == 0 { 0 } else { *score + weight };
            }
            if scores.iter().all(|&score| score == 0) {
                break;
            }
        }
        scores
    }

    /// The words that begin with `start`, each with its postings.
    fn beginning<'a>(&'a self, start: &'a str) -> impl Iterator<Item = (&'a str, &'a [u32])> {
        let text = |entry: &(u32, _)| self.vocabulary.get(entry.0 as usize);
        let first = self.entries.partition_point(|entry| text(entry) < start);
        let entries = self.entries[first..].iter().take_while(move |entry| text(entry).starts_with(start));
        entries.map(move |entry| (text(entry), &self.postings[entry.1.start as usize..entry.1.end as usize]))
    }

    /// For each record, its best match of one word. A better field doubles the weight, and a whole word adds half.
    fn weights(&self, word: &str) -> Vec<u32> {
        let mut weights = vec![0; self.name_lengths.len()];
        let mut weigh = |postings: &[u32], bonus: u32, base: u32| {
            for posting in postings {
                if let Some(best) = weights.get_mut((posting >> FIELD_BITS) as usize) {
                    let field = posting % (1 << FIELD_BITS);
                    *best = (bonus + (base << field) * (LONG_NAME + 1)).max(*best);
                }
            }
        };
        for (found, postings) in self.beginning(word) {
            weigh(postings, AS_TYPED, if found == word { 3 } else { 2 });
        }
        if let Some(forms) = Forms::of(word).filter(|_| !self.ignores_stems) {
            self.beginning(&forms.start)
                .filter(|(found, _)| forms.has(found))
                .for_each(|(_, postings)| weigh(postings, 0, 2));
        }
        weights
    }

    /// The place of a record's name in alphabetical order, by its letters and digits. `None` for one without any.
    pub fn name_rank(&self, position: usize) -> Option<i64> {
        let has_words = self.name_lengths.get(position).is_some_and(|&words| words > 0);
        has_words.then(|| self.name_ranks[position].into())
    }
}
