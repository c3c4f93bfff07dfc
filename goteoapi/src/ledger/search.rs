//! A word index, so that `q` is quick and means the same on both databases.

use super::texts::Texts;
use super::vocabulary::{FIELD_BITS, Field, LONG_NAME, Title, Vocabulary, Words};
use super::words::Forms;

/// What a word scores for being found as it was typed. It outweighs the fields of a whole query's words.
const AS_TYPED: u32 = 1 << 16;

#[derive(Default)]
pub(super) struct IndexBuilder<'a> {
    titles: Vec<Option<&'a Title>>,
    /// With the record's position, and the weakest of its fields that may be searched.
    texts: Vec<(u32, &'a Words, Field)>,
}

impl<'a> IndexBuilder<'a> {
    /// Adds the next record of the shelf. One without a title cannot be found by it.
    pub fn push(&mut self, title: Option<&'a Title>) {
        self.titles.push(title);
    }

    pub fn add(&mut self, position: usize, words: &'a Words, weakest: Field) {
        self.texts.push((position as u32, words, weakest));
    }

    /// Gives each word's number with one of its postings.
    fn each_posting(&self, mut take: impl FnMut(usize, u32)) {
        let titles =
            self.titles.iter().zip(0..).filter_map(|(&title, position)| Some((position, &title?.words, Field::Name)));
        for (position, words, weakest) in titles.chain(self.texts.iter().copied()) {
            for (word, field) in words.0.iter().map(|word| (word >> FIELD_BITS, word % (1 << FIELD_BITS))) {
                if field >= weakest as u32 {
                    take(word as usize, position << FIELD_BITS | field);
                }
            }
        }
    }

    pub fn finish(self, vocabulary: &Vocabulary) -> WordIndex {
        let alphabetical = vocabulary.alphabetical();
        let mut counts = vec![0u32; alphabetical.len()];
        self.each_posting(|word, _| counts[word] += 1);

        let mut index = WordIndex::default();
        let mut ranks = vec![0; alphabetical.len()];
        let mut next_free = counts;
        let mut end = 0;
        for (&word, rank) in alphabetical.iter().zip(0..) {
            ranks[word as usize] = rank;
            let count = std::mem::replace(&mut next_free[word as usize], end);
            if count > 0 {
                index.entries.push((index.vocabulary.len() as u32, end..end + count));
                index.vocabulary.push(vocabulary.text(word));
                end += count;
            }
        }
        index.postings = vec![0; end as usize];
        self.each_posting(|word, posting| {
            index.postings[next_free[word] as usize] = posting;
            next_free[word] += 1;
        });
        index.name_ranks =
            self.titles.iter().map(|title| title.map_or(0, |title| ranks[title.whole as usize])).collect();
        index.name_lengths = self.titles.iter().map(|title| title.map_or(0, |title| title.length)).collect();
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

    /// The position of a record's name in alphabetical order, by its letters and digits. `None` for one without any.
    pub fn name_rank(&self, position: usize) -> Option<i64> {
        let has_words = self.name_lengths.get(position).is_some_and(|&words| words > 0);
        has_words.then(|| self.name_ranks[position].into())
    }
}
