//! The small tables that describe the rest: the four taxonomies with their links, licences and reward icons.

use foldhash::HashSet;
use sea_orm::DbErr;
use sea_orm::sea_query::{Expr, Order, SelectStatement};

use super::{Icon, License, Shelf};
use crate::db::{Groups, Reading, record};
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

record! {
    /// The texts of an entry. `link` is its icon or, for a licence, its URL.
    #[derive(Clone, Default)]
    pub(crate) struct LabelTexts { id: Id, lang: Id, name: Option<String>, description: Option<String>, link: Option<String> }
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
    terms: [Vec<(i64, Label)>; 4],
    /// Every link, in both directions.
    links: HashSet<(Taxon, i64, Taxon, i64)>,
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

    pub(super) async fn load(reading: &Reading) -> Result<Self, DbErr> {
        use Taxon::{Category, Commitment, Footprint, Sdg};
        let mut catalogue = Self::default();
        for (taxon, tables, link) in [
            (Category, ("category", "category_lang"), None),
            (Commitment, ("social_commitment", "social_commitment_lang"), Some("icon")),
            (Sdg, ("sdg", "sdg_lang"), Some("icon")),
            (Footprint, ("footprint", "footprint_lang"), Some("icon")),
        ] {
            let labels = labels(reading, tables, (link, None), taxon == Category).await?;
            catalogue.terms[taxon as usize] = labels
                .into_iter()
                .filter_map(|label| Some((label.original.id.as_str().parse().ok()?, label)))
                .collect();
        }
        for (table, one, other) in [
            ("category", (Category, "id"), (Commitment, "social_commitment")),
            ("category_footprint", (Category, "category_id"), (Footprint, "footprint_id")),
            ("sdg_category", (Sdg, "sdg_id"), (Category, "category_id")),
            ("sdg_footprint", (Sdg, "sdg_id"), (Footprint, "footprint_id")),
            ("sdg_social_commitment", (Sdg, "sdg_id"), (Commitment, "social_commitment_id")),
            ("social_commitment_footprint", (Footprint, "footprint_id"), (Commitment, "social_commitment_id")),
        ] {
            for (id, other_id) in reading.all::<(i64, Option<i64>)>(&reading.select(table, &[one.1, other.1])).await? {
                catalogue.links.extend(
                    other_id
                        .into_iter()
                        .flat_map(|other_id| [(one.0, id, other.0, other_id), (other.0, other_id, one.0, id)]),
                );
            }
        }
        for label in labels(reading, ("license", "license_lang"), (Some("url"), Some("url")), true).await? {
            catalogue.licenses.push(label.original.id.clone().as_str(), License(label));
        }
        for label in labels(reading, ("icon", "icon_lang"), (None, None), false).await? {
            catalogue.icons.push(label.original.id.clone().as_str(), Icon(label));
        }
        Ok(catalogue)
    }
}

type Column = Option<&'static str>;

async fn labels(
    reading: &Reading,
    tables: (&'static str, &'static str),
    links: (Column, Column),
    has_order: bool,
) -> Result<Vec<Label>, DbErr> {
    let texts = |table, lang: Column, link: Column| -> SelectStatement {
        let or_null = |column: Column| column.map_or_else(Expr::null, Expr::col);
        reading.select(table, &["id"]).expr(or_null(lang)).columns(["name", "description"]).expr(or_null(link)).take()
    };
    let mut originals = texts(tables.0, None, links.0);
    if has_order {
        originals.order_by("order", Order::Asc);
    }
    let translations =
        Groups::new(reading.all::<LabelTexts>(&texts(tables.1, Some("lang"), links.1)).await?, |row| row.id.clone());
    let originals = reading.all::<LabelTexts>(originals.order_by_expr(reading.id_order(tables.0), Order::Asc)).await?;
    Ok(originals
        .into_iter()
        .map(|original| Label { translations: translations.all(&original.id).to_vec(), original })
        .collect())
}
