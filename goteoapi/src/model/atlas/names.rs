//! Whether a stored name is that of an area.

use super::Area;
use crate::model::id::Id;

/// Articles and links, which come and go between languages, and words that only say what kind of area it is.
const FILLERS: [&str; 23] = [
    "A",
    "AS",
    "D",
    "DA",
    "DE",
    "DEL",
    "DO",
    "EL",
    "ELS",
    "ES",
    "L",
    "LA",
    "LAS",
    "LES",
    "LOS",
    "O",
    "OF",
    "OS",
    "PROVINCE",
    "PROVINCIA",
    "SA",
    "SES",
    "THE",
];

/// Each of the names that a slash separates, without case, accents, punctuation or fillers.
fn plain_names(text: &str) -> Vec<String> {
    let folded = Id::from(text).folded();
    folded.split('/').map(without_fillers).filter(|name| !name.is_empty()).collect()
}

fn without_fillers(name: &str) -> String {
    name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !FILLERS.contains(word)).collect()
}

impl Area {
    pub fn is_called(&self, name: &str) -> bool {
        if name.is_empty() {
            return false;
        }
        self.name == name || {
            let own = plain_names(&self.name);
            plain_names(name).iter().any(|name| own.contains(name))
        }
    }
}
