//! Telling whether a text has changed, without keeping it.

use std::hash::BuildHasher;

/// The digest of some texts. A null is the same as an empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TextDigest(u32);

impl TextDigest {
    pub fn of<const N: usize>(texts: [Option<&str>; N]) -> Self {
        Self(foldhash::quality::FixedState::default().hash_one(texts.map(Option::unwrap_or_default)) as u32)
    }
}
