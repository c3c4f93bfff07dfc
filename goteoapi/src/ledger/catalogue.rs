//! The small tables that describe the rest: the four taxonomies with their links, licences and reward icons.

use foldhash::HashSet;

use super::{Icon, License, Shelf};
use crate::model::id::Id;

/// One of the four taxonomies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Taxonomy {
    Category,
    Commitment,
    Sdg,
    Footprint,
}

impl Taxonomy {
    pub const ALL: [Self; 4] = [Self::Category, Self::Commitment, Self::Sdg, Self::Footprint];
}

/// The texts of an entry in one language.
#[derive(Clone, Default)]
pub(crate) struct LabelTexts {
    pub id: Id,
    /// Empty for the original.
    pub lang: Id,
    pub name: Option<String>,
    pub description: Option<String>,
    /// Its icon or, for a licence, its URL.
    pub link: Option<String>,
}

#[derive(Default)]
pub(crate) struct Label {
    pub original: LabelTexts,
    pub translations: Vec<LabelTexts>,
}

impl Label {
    pub fn is_named(&self) -> bool {
        self.original.name.as_deref().is_some_and(|name| !name.is_empty())
    }
}

#[derive(Default)]
pub(crate) struct Catalogue {
    pub(super) terms: [Vec<(i64, Label)>; 4],
    /// Every link, in both directions.
    pub(super) links: HashSet<(Taxonomy, i64, Taxonomy, i64)>,
    /// In the order of their list.
    pub licenses: Shelf<License>,
    pub icons: Shelf<Icon>,
}

impl Catalogue {
    /// The entries of a taxonomy, in the order of its list.
    pub fn terms(&self, taxonomy: Taxonomy) -> impl Iterator<Item = (i64, &Label)> {
        self.terms[taxonomy as usize].iter().map(|(id, label)| (*id, label))
    }

    pub fn term(&self, taxonomy: Taxonomy, id: i64) -> Option<&Label> {
        self.terms(taxonomy).find(|&(other, _)| other == id).map(|(_, label)| label)
    }

    /// Whether an entry is one of `ids` of the `other` taxonomy, or is linked to one.
    pub fn meets(&self, taxonomy: Taxonomy, id: i64, other: Taxonomy, ids: &[i64]) -> bool {
        if taxonomy == other {
            ids.contains(&id)
        } else {
            ids.iter().any(|&other_id| self.links.contains(&(taxonomy, id, other, other_id)))
        }
    }

    /// The entries of `taxonomy` that are linked to any of `ids` of the `other` taxonomy.
    pub fn linked(&self, taxonomy: Taxonomy, other: Taxonomy, ids: &[i64]) -> Vec<i64> {
        let entries = self.terms(taxonomy).map(|(id, _)| id);
        entries.filter(|&id| self.meets(taxonomy, id, other, ids)).collect()
    }
}
