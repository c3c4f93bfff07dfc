//! The facts of the small tables that describe the rest.

use sea_orm::ColumnTrait;

use super::row::{ReadFact, Row};
use super::table::AnyTable;
use super::{About, Table};
use crate::ledger::{LabelTexts, Taxonomy};
use crate::store::entities::*;

/// An entry in its original language.
pub(crate) struct EntryFact {
    pub texts: LabelTexts,
    pub order: Option<i64>,
}

/// The entries of one list, and their translations.
pub(crate) struct LabelFacts {
    pub entries: Table<EntryFact>,
    pub translations: Table<LabelTexts>,
}

/// Links from the entries of one taxonomy to those of another.
pub(crate) struct LinkFacts {
    pub from: Taxonomy,
    pub to: Taxonomy,
    pub links: Table<About<i64, Option<i64>>>,
}

pub(crate) struct CatalogueFacts {
    /// In the order of [`Taxonomy::ALL`].
    pub taxonomies: [LabelFacts; 4],
    pub links: [LinkFacts; 6],
    pub licenses: LabelFacts,
    pub icons: LabelFacts,
}

fn texts<C: ColumnTrait>(row: &mut Row, [id, name, description]: [C; 3], link: Option<C>) -> LabelTexts {
    let id = row.get(id);
    let name = row.get(name);
    let description = row.get(description);
    LabelTexts { id, name, description, link: link.and_then(|link| row.get(link)), ..LabelTexts::default() }
}

fn entry<C: ColumnTrait>(row: &mut Row, columns: [C; 3], link: Option<C>, order: Option<C>) -> EntryFact {
    EntryFact { texts: texts(row, columns, link), order: order.and_then(|order| row.get(order)) }
}

fn translation<C: ColumnTrait>(row: &mut Row, columns: [C; 3], link: Option<C>, lang: C) -> LabelTexts {
    let texts = texts(row, columns, link);
    LabelTexts { lang: row.get(lang), ..texts }
}

/// The facts of a list, from its entity, that of its translations, and whichever optional columns they have.
macro_rules! labels {
    ($entity:ident, $langs:ident, link: $link:expr, translated_link: $translated_link:expr, order: $order:expr) => {
        LabelFacts {
            entries: Table::by_id(|row| {
                use $entity::Column::*;
                entry(row, [Id, Name, Description], $link, $order)
            }),
            translations: Table::new(|row| {
                use $langs::Column::*;
                translation(row, [Id, Name, Description], $translated_link, Lang)
            }),
        }
    };
}

fn link<C: ColumnTrait>(row: &mut Row, from: C, to: C) -> About<i64, Option<i64>> {
    About { record: row.get(from), value: row.get(to) }
}

fn links(from: Taxonomy, to: Taxonomy, read: ReadFact<About<i64, Option<i64>>>) -> LinkFacts {
    LinkFacts { from, to, links: Table::new(read) }
}

impl CatalogueFacts {
    pub(super) fn empty() -> Self {
        use Taxonomy::{Category, Commitment, Footprint, Sdg};
        Self {
            taxonomies: [
                labels!(category, category_lang, link: None, translated_link: None, order: Some(Order)),
                labels!(social_commitment, social_commitment_lang, link: Some(Icon), translated_link: None, order: None),
                labels!(sdg, sdg_lang, link: Some(Icon), translated_link: None, order: None),
                labels!(footprint, footprint_lang, link: Some(Icon), translated_link: None, order: None),
            ],
            links: [
                links(Category, Commitment, |row| link(row, category::Column::Id, category::Column::SocialCommitment)),
                links(Footprint, Category, |row| {
                    link(row, category_footprint::Column::FootprintId, category_footprint::Column::CategoryId)
                }),
                links(Sdg, Category, |row| link(row, sdg_category::Column::SdgId, sdg_category::Column::CategoryId)),
                links(Sdg, Footprint, |row| {
                    link(row, sdg_footprint::Column::SdgId, sdg_footprint::Column::FootprintId)
                }),
                links(Sdg, Commitment, |row| {
                    link(row, sdg_social_commitment::Column::SdgId, sdg_social_commitment::Column::SocialCommitmentId)
                }),
                links(Footprint, Commitment, |row| {
                    use social_commitment_footprint::Column::{FootprintId, SocialCommitmentId};
                    link(row, FootprintId, SocialCommitmentId)
                }),
            ],
            licenses: labels!(license, license_lang, link: Some(Url), translated_link: Some(Url), order: Some(Order)),
            icons: labels!(icon, icon_lang, link: None, translated_link: None, order: None),
        }
    }

    pub(super) fn tables(&mut self) -> impl Iterator<Item = &mut dyn AnyTable> {
        let lists = self.taxonomies.iter_mut().chain([&mut self.licenses, &mut self.icons]);
        let labels = lists.flat_map(|list| -> [&mut dyn AnyTable; 2] { [&mut list.entries, &mut list.translations] });
        labels.chain(self.links.iter_mut().map(|facts| -> &mut dyn AnyTable { &mut facts.links }))
    }
}
