//! The demo's taxonomies, licences and icons.

use std::collections::BTreeSet;

use sea_orm::sea_query::Value;
use sea_orm::{ColumnTrait, DbErr};

use super::words::{CATEGORIES, COMMITMENTS, FOOTPRINTS, LANGS, LICENSES, NODE_SUBTITLE, NODES, REWARDS, SDGS};
use super::{Demo, row};
use crate::store::entities::{category_lang, footprint_lang, icon_lang, node_lang, sdg_lang, social_commitment_lang};

impl Demo {
    /// Writes a text in each language but `original`.
    pub(super) async fn translate<C: ColumnTrait>(
        &mut self,
        column: C,
        id: impl Into<Value>,
        texts: [impl Into<Value>; 3],
        original: usize,
    ) -> Result<(), DbErr> {
        let id = id.into();
        for (lang, text) in LANGS.into_iter().zip(texts).filter(|&(lang, _)| lang != LANGS[original]) {
            // A table of translations begins with its key: the record's id, and the language.
            let key = C::iter().zip([id.clone(), lang.into()]);
            self.insert(key.chain([(column, text.into())]).collect::<Vec<_>>()).await?;
        }
        Ok(())
    }

    pub(super) async fn catalogue(&mut self) -> Result<(), DbErr> {
        let mut goal_footprints = BTreeSet::new();
        for (id, (category, (commitment, goals, footprint))) in (1i64..).zip(CATEGORIES.into_iter().zip(COMMITMENTS)) {
            row!(self, category, { Id: id, Name: category[0], Description: "", Order: id, SocialCommitment: id });
            self.translate(category_lang::Column::Name, id, category, 0).await?;
            row!(self, social_commitment, { Id: id, Name: commitment[0], Description: "" });
            self.translate(social_commitment_lang::Column::Name, id, commitment, 0).await?;
            row!(self, category_footprint, { FootprintId: footprint, CategoryId: id });
            row!(self, social_commitment_footprint, { FootprintId: footprint, SocialCommitmentId: id });
            for goal in goals {
                row!(self, sdg_category, { SdgId: goal, CategoryId: id });
                row!(self, sdg_social_commitment, { SdgId: goal, SocialCommitmentId: id });
                goal_footprints.insert((goal, footprint));
            }
        }
        for (goal, footprint) in goal_footprints {
            row!(self, sdg_footprint, { SdgId: goal, FootprintId: footprint });
        }
        for (id, name) in NODES {
            row!(self, node, { Id: id, Name: name, Subtitle: NODE_SUBTITLE[0], Active: true });
            self.translate(node_lang::Column::Subtitle, id, NODE_SUBTITLE, 0).await?;
        }
        for (id, names) in SDGS {
            row!(self, sdg, { Id: id, Name: names[0], Description: "" });
            self.translate(sdg_lang::Column::Name, id, names, 0).await?;
        }
        for (id, names) in (1i64..).zip(FOOTPRINTS) {
            row!(self, footprint, { Id: id, Name: names[0], Description: "" });
            self.translate(footprint_lang::Column::Name, id, names, 0).await?;
        }
        for (id, names, _) in REWARDS {
            row!(self, icon, { Id: id, Name: names[0], Description: "" });
            self.translate(icon_lang::Column::Name, id, names, 0).await?;
        }
        for (order, (id, name, url)) in (1i64..).zip(LICENSES) {
            row!(self, license, { Id: id, Name: name, Url: url, Order: order });
        }
        Ok(())
    }
}
