//! Finds areas by what people type: a name, perhaps with its province, its country or its kind, or a code.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;

use super::names::{Name, in_full, is_filler, words_of};
use super::{Area, AreaIx, Atlas, Level};

/// The longest name has fewer, even with its province and its country.
const MAX_WORDS: usize = 20;
/// The least lengths of a name that may differ by one letter, and by two.
const NEAR_LENGTHS: [usize; 2] = [4, 10];
/// An area counts as so many times smaller under a name that is not its official one, which may be long out of use.
const OTHER_NAME_DISCOUNT: u32 = 4;
/// And under the first words of its name. A village that is called just so then comes before all but a large town.
const BEGINNING_DISCOUNT: u32 = 50;
const COUNTRY_WORDS: &str = "ESPAGNE ESPANA ESPANYA SPAIN SPANIEN";
/// The words that say which kind of area is meant.
const LEVEL_WORDS: [(Level, &str); 3] = [
    (Level::REGION, "AUTONOMA AUTONOMOUS COMMUNITY COMUNIDAD COMUNIDADE COMUNITAT ILLES ISLAS REGIO REGION"),
    (Level::PROVINCE, "PROV PROVINCE PROVINCIA"),
    (
        Level::MUNICIPALITY,
        "AJUNTAMENT AYUNTAMIENTO CAPITAL CITY CIUDAD CIUTAT CONCELLO MUNICIPALITY MUNICIPI MUNICIPIO PUEBLO TOWN",
    ),
];

/// How well a name fits, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Code,
    /// The official name with its very articles: La Granada is not Granada.
    Literal,
    /// The whole name, or its first words.
    Words,
    /// It begins with the letters that were typed.
    FirstLetters,
    /// It differs by a letter or two, as Tarrasa does from Terrassa. That only counts where nothing fits better.
    Near,
    Part,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Match {
    fit: Fit,
    /// How many words it takes to be about what the area is, or lies in.
    words_beside: usize,
}

struct Search<'a> {
    atlas: &'a Atlas,
    words: Vec<String>,
    /// That of all the words, without fillers.
    key: String,
    /// The positions of each run of those words, by its keys. The longest run has a key that several share.
    runs: HashMap<String, Range<usize>>,
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn names_level_of(area: &Area, word: &str) -> bool {
    LEVEL_WORDS.iter().any(|&(level, words)| area.is_at(level) && is_among(words, word))
}

fn has_word(area: &Area, word: &str) -> bool {
    area.names().iter().flat_map(|name| &name.words).any(|own| own == word)
}

/// `LHospitalet` begins `L'Hospitalet` too.
fn begins_a_word(name: &Name, typed: &str) -> bool {
    let is_elided = |[article, next]: &[String; 2]| {
        article.len() == 1
            && typed.strip_prefix(article.as_str()).is_some_and(|rest| rest.len() > 2 && next.starts_with(rest))
    };
    name.words.iter().any(|word| word.starts_with(typed) || in_full(word) == in_full(typed))
        || name.words.array_windows().any(is_elided)
}

impl<'a> Search<'a> {
    fn new(atlas: &'a Atlas, words: Vec<String>) -> Self {
        let mut runs = HashMap::new();
        for (start, end) in (0..=words.len()).tuple_combinations().sorted_by_key(|(start, end)| end - start) {
            let keys = Name::new(words[start..end].to_vec()).keys;
            runs.extend(keys.into_iter().filter(|key| !key.is_empty()).map(|key| (key, start..end)));
        }
        let Name { words, keys: [_, key], .. } = Name::new(words);
        Self { atlas, words, key, runs }
    }

    /// How many of some words count, if they all describe the area: as its other name, its kind, or what it lies in.
    fn describing(&self, index: AreaIx, words: &[&String]) -> Option<usize> {
        let area = &self.atlas[index];
        let above = self.atlas.lineage(index).skip(1).map(|above| &self.atlas[above]);
        let named: Vec<&Area> =
            above.filter(|above| words.iter().any(|word| !is_filler(word) && has_word(above, word))).collect();
        let describes = |word: &str| {
            has_word(area, word)
                || names_level_of(area, word)
                || (area.is_built_in && is_among(COUNTRY_WORDS, word))
                || named.iter().any(|above| has_word(above, word) || names_level_of(above, word))
        };
        let counted: Vec<_> = words.iter().filter(|word| !is_filler(word)).collect();
        counted.iter().all(|word| describes(word)).then_some(counted.len())
    }

    fn whole_match(&self, area: AreaIx, name: &Name) -> Option<Match> {
        let with_run = |run: &Range<usize>| {
            let beside: Vec<_> = self.words[..run.start].iter().chain(&self.words[run.end..]).collect();
            self.describing(area, &beside)
        };
        let words_beside = name.keys.iter().filter_map(|key| with_run(self.runs.get(key)?)).min()?;
        Some(Match { fit: Fit::Words, words_beside })
    }

    fn partial_match(&self, area: AreaIx, name: &Name) -> Option<Match> {
        let first = self.words.iter().find(|word| !is_filler(word)).or(self.words.first())?;
        if !begins_a_word(name, first) {
            return None;
        }
        let beside: Vec<_> = self.words.iter().filter(|word| !begins_a_word(name, word)).collect();
        let fit = match name.words.iter().find(|word| !is_filler(word)) {
            Some(own) if in_full(own) == in_full(first) => Fit::Words,
            Some(own) if own.starts_with(first) => Fit::FirstLetters,
            _ => Fit::Part,
        };
        Some(Match { fit, words_beside: self.describing(area, &beside)? })
    }

    fn near_match(&self, name: &Name) -> Option<Match> {
        let (typed, own) = (&self.key, &name.keys[1]);
        let most = NEAR_LENGTHS.iter().filter(|&&length| typed.len() >= length).count();
        let is_near = typed.chars().next() == own.chars().next()
            && typed.len().abs_diff(own.len()) <= most
            && strsim::osa_distance(typed, own) <= most;
        is_near.then_some(Match { fit: Fit::Near, words_beside: 0 })
    }

    /// With the size that the area has under that name.
    fn best_match(&self, index: AreaIx) -> Option<(Match, u32)> {
        let area = &self.atlas[index];
        let size = area.other_names.size;
        let is_code = matches!(&self.words[..], [word] if Some(word) == area.code.as_ref());
        if is_code || words_of(area.id.as_str()) == self.words {
            return Some((Match { fit: Fit::Code, words_beside: 0 }, size));
        }
        let official = area.names().first()?;
        if official.words == self.words && official.words.iter().any(|word| is_filler(word)) {
            return Some((Match { fit: Fit::Literal, words_beside: 0 }, size));
        }
        let matches = area.names().iter().filter_map(|name| {
            let Some(found) = self.whole_match(index, name) else {
                let found = self.partial_match(index, name).or_else(|| self.near_match(name))?;
                return Some((found, size / BEGINNING_DISCOUNT));
            };
            let discount = match name {
                _ if name.is_official => 1,
                _ if official.words.starts_with(&name.words) => BEGINNING_DISCOUNT,
                _ => OTHER_NAME_DISCOUNT,
            };
            Some((found, size / discount))
        });
        matches.min_by_key(|&(found, size)| (found, Reverse(size)))
    }
}

impl Atlas {
    /// Those of `areas` that `text` may mean. Among those that fit alike the larger comes first, but a province
    /// follows the town that it is named after.
    pub fn search(&self, areas: Vec<AreaIx>, text: &str) -> Vec<AreaIx> {
        let words = words_of(text);
        if words.len() > MAX_WORDS {
            return Vec::new();
        }
        let search = Search::new(self, words);
        let mut matches: HashMap<AreaIx, (Match, u32)> =
            areas.into_iter().filter_map(|area| Some((area, search.best_match(area)?))).collect();
        if matches.values().any(|(found, _)| found.fit < Fit::Near) {
            matches.retain(|_, (found, _)| found.fit != Fit::Near);
        }
        let is_town = |area: AreaIx| self[area].is_at(Level::MUNICIPALITY);
        let mut size_of_namesake: HashMap<AreaIx, u32> = HashMap::new();
        for (&town, &(found, size)) in matches.iter().filter(|&(&area, _)| is_town(area)) {
            for above in self.lineage(town).filter(|above| matches.get(above).is_some_and(|&(own, _)| own == found)) {
                let largest = size_of_namesake.entry(above).or_default();
                *largest = size.max(*largest);
            }
        }
        let rank = |&area: &AreaIx| {
            let (found, size) = matches[&area];
            (found, Reverse(*size_of_namesake.get(&area).unwrap_or(&size)), !is_town(area), self[area].depth, area)
        };
        matches.keys().copied().sorted_by_cached_key(rank).collect()
    }
}
