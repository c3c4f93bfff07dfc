//! The small tables that describe the rest: the four taxonomies with their links, licences and reward icons.

use foldhash::HashSet;

use super::{Icon, License, Shelf};
use crate::id::Id;

/// One of the four taxonomies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Taxon {
    Category,
    Commitment,
    Sdg,
    Footprint,
}

impl Taxon {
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
    pub(super) links: HashSet<(Taxon, i64, Taxon, i64)>,
    /// In the order of their list.
    pub licenses: Shelf<License>,
    pub icons: Shelf<Icon>,
}

impl Catalogue {
    /// The entries of a taxonomy, in the order of its list.
    pub fn terms(&self, taxon: Taxon) -> impl Iterator<Item = (i64, &Label)> {
        self.terms[taxon as usize].iter().map(|(id, label)| (*id, label))
    }

    pub fn term(&self, taxon: Taxon, id: i64) -> Option<&Label> {
        self.terms(taxon).find(|&(other, _)| other == id).map(|(_, label)| label)
    }

    /// Whether an entry is one of `ids` of the `other` taxonomy, or is linked to one.
    pub fn meets(&self, taxon: Taxon, id: i64, other: Taxon, ids: &[i64]) -> bool {
        if taxon == other {
            ids.contains(&id)
        } else {
            ids.iter().any(|&other_id| self.links.contains(&(taxon, id, other, other_id)))
        }
    }

    /// The entries of `taxon` that are linked to any of `ids` of the `other` taxonomy.
    pub fn linked(&self, taxon: Taxon, other: Taxon, ids: &[i64]) -> Vec<i64> {
        let entries = self.terms(taxon).map(|(id, _)| id);
        entries.filter(|&id| self.meets(taxon, id, other, ids)).collect()
    }
}
