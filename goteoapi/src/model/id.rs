//! Text ids, compared as the platform's `utf8_general_ci` columns compare them.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use serde::Deserialize;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// The id of a project, user, call, matcher or node. Letter case, accents and final spaces do not count.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Id(Box<str>);

impl Id {
    /// The id as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The one spelling of all ids that are equal to this one.
    pub(crate) fn folded(&self) -> String {
        weights(&self.0).collect()
    }

    /// Whether a 3-byte UTF-8 column can hold it. MySQL fails on a comparison with one that it cannot.
    pub(crate) fn is_storable(&self) -> bool {
        self.0.chars().all(|letter| letter.len_utf8() < 4)
    }
}

#[inline]
fn weight(letter: char) -> char {
    if letter.is_ascii() { letter.to_ascii_uppercase() } else { weight_beyond_ascii(letter) }
}

fn weight_beyond_ascii(letter: char) -> char {
    let mut base = None;
    let mut only_marks = true;
    decompose_canonical(letter, |part| match base {
        None => base = Some(part),
        Some(_) => only_marks &= is_combining_mark(part),
    });
    let base = base.filter(|_| only_marks).unwrap_or(letter);
    base.to_uppercase().next().unwrap_or(base)
}

fn weights(text: &str) -> impl Iterator<Item = char> {
    text.trim_end_matches(' ').chars().map(weight)
}

/// Orders two ids or names as the platform's database does: without case or accents.
pub fn compare(one: &str, other: &str) -> Ordering {
    weights(one).cmp(weights(other))
}

pub(crate) fn same(one: &str, other: &str) -> bool {
    one == other || compare(one, other).is_eq()
}

pub(crate) fn hash(text: &str, state: &mut impl Hasher) {
    weights(text).for_each(|weight| state.write_u32(weight.into()));
}

impl From<&str> for Id {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<String> for Id {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

impl std::fmt::Display for Id {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl PartialEq for Id {
    fn eq(&self, other: &Self) -> bool {
        same(&self.0, &other.0)
    }
}

impl Eq for Id {}

impl Ord for Id {
    fn cmp(&self, other: &Self) -> Ordering {
        compare(&self.0, &other.0)
    }
}

impl PartialOrd for Id {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Id {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash(&self.0, state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_accents_and_final_spaces_do_not_count() {
        assert_eq!(Id::from("Niñez-2 "), Id::from("NINEZ-2"));
        assert_ne!(Id::from("ninez-2"), Id::from("ninez-3"));
        assert_ne!(Id::from("한"), Id::from("하"));
    }

    #[test]
    fn an_underscore_sorts_after_the_letters_as_in_mysql() {
        assert!(Id::from("a_") > Id::from("az"));
        assert!(Id::from("a-") < Id::from("a0"));
    }
}
