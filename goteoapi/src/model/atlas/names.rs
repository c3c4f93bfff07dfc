//! What an area is called, and how two spellings of a name compare.

use itertools::Itertools;

use super::Area;
use crate::model::id::Id;

/// Articles and links, which come and go between languages.
const FILLERS: &str = "A AND AS D DA DE DEL DO E EL ELS ES I L LA LAS LES LOS O OF OS S SA SES THE Y";
/// Geocoders put them before a province's name, or after it.
const PROVINCE_WORDS: [&str; 2] = ["PROVINCE", "PROVINCIA"];
/// Each with the word that it is compared as.
const VARIANTS: [(&str, &str); 7] = [
    ("SANT", "SAN"),
    ("SAINT", "SAN"),
    ("ST", "SAN"),
    ("STA", "SANTA"),
    ("STO", "SANTO"),
    ("PTO", "PUERTO"),
    ("NTRA", "NUESTRA"),
];

/// What open data adds to a built-in area's name, as data/spain_names.tsv has it.
#[derive(Clone, Copy, Default)]
pub(crate) struct OtherNames {
    /// Its inhabitants, so roughly that this is only good for ranking.
    pub(super) size: u32,
    pub(super) by_language: &'static str,
    pub(super) others: &'static str,
}

/// A name, or a part of what someone has typed, without case, accents or punctuation.
pub(super) struct Name {
    pub words: Vec<String>,
    /// Equal for two spellings of it. One has its fillers, and the other does not.
    pub keys: [String; 2],
    pub is_official: bool,
}

pub(super) fn words_of(text: &str) -> Vec<String> {
    let folded = Id::from(text).folded().replace('·', "");
    folded.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

pub(super) fn is_filler(word: &str) -> bool {
    FILLERS.split(' ').any(|filler| filler == word)
}

pub(super) fn in_full(word: &str) -> &str {
    VARIANTS.iter().find(|&&(variant, _)| variant == word).map_or(word, |&(_, full)| full)
}

/// Spaces and doubled letters differ between languages, as in Vila-real and Villarreal.
fn key<'a>(words: impl Iterator<Item = &'a String>) -> String {
    words.flat_map(|word| in_full(word).chars()).dedup_by(|one, next| one == next && one.is_alphabetic()).collect()
}

impl Name {
    pub fn new(words: Vec<String>) -> Self {
        Self { keys: [key(words.iter()), key(words.iter().filter(|word| !is_filler(word)))], words, is_official: false }
    }

    fn is_spelling_of(&self, other: &Self) -> bool {
        self.keys.iter().any(|key| !key.is_empty() && other.keys.contains(key))
    }
}

impl OtherNames {
    /// Each after the code of its language.
    fn by_language(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.by_language.split('|').filter_map(|entry| entry.split_once(':'))
    }
}

impl Area {
    /// In the first of these languages that has a name for it, or else its official one.
    pub fn name_in(&self, languages: &[Id]) -> &str {
        let in_language = |wanted: &Id| self.other_names.by_language().find(|&(code, _)| code == wanted.as_str());
        languages.iter().find_map(in_language).map_or(&self.name, |(_, name)| name)
    }

    /// Its official name comes first. Where that is two, each counts alone, and the two in either order.
    pub(super) fn names(&self) -> &[Name] {
        self.names.get_or_init(|| {
            let swapped = self.name.rsplit('/').join("/");
            let official = [self.name.as_str(), &swapped].into_iter().chain(self.name.split('/'));
            let translated = self.other_names.by_language().map(|(_, name)| name);
            let others = self.other_names.others.split_terminator('|');
            let all: Vec<&str> = official.chain(translated.collect::<Vec<&str>>()).chain(others).unique().collect();
            let is_official = |text: &str| text == swapped || text == self.name || self.name.split('/').contains(text);
            all.into_iter().map(|text| Name { is_official: is_official(text), ..Name::new(words_of(text)) }).collect()
        })
    }

    /// Whether a stored `city` or `region` names it.
    pub fn is_called(&self, text: &str) -> bool {
        let is_its_name = |part: &str| {
            let mut words = words_of(part);
            words.retain(|word| !PROVINCE_WORDS.contains(&word.as_str()));
            let name = Name::new(words);
            self.names().iter().any(|own| own.is_spelling_of(&name))
        };
        self.name == text || text.split('/').any(is_its_name)
    }
}
