//! The demo's taxonomies, licences and icons.

use std::collections::BTreeSet;

use sea_orm::DbErr;
use sea_orm::sea_query::Value;

use super::words::{
    CATEGORIES, COMMITMENTS, FOOTPRINTS, LANGS, LICENSES, NODE_SUBTITLE, NODES, REWARDS, SDGS, Tongues,
};
use super::{Demo, row};

impl Demo {
    /// Writes a text in each language but `original`.
    pub(super) async fn translate(
        &mut self,
        table: &'static str,
        id: impl Into<Value>,
        column: &'static str,
        texts: [impl Into<Value>; 3],
        original: usize,
    ) -> Result<(), DbErr> {
        let id = id.into();
        for (lang, text) in LANGS.into_iter().zip(texts).filter(|&(lang, _)| lang != LANGS[original]) {
            self.writing.insert(table, vec!["id", "lang", column], vec![id.clone(), lang.into(), text.into()]).await?;
        }
        Ok(())
    }

    async fn entry(
        &mut self,
        (table, langs): (&'static str, &'static str),
        id: impl Into<Value>,
        names: Tongues,
    ) -> Result<(), DbErr> {
        let id = id.into();
        row!(self, table, { "id": id.clone(), "name": names[0], "description": "" });
        self.translate(langs, id, "name", names, 0).await
    }

    pub(super) async fn catalogue(&mut self) -> Result<(), DbErr> {
        let mut goal_footprints = BTreeSet::new();
        for (id, (category, (commitment, goals, footprint))) in (1i64..).zip(CATEGORIES.into_iter().zip(COMMITMENTS)) {
            row!(self, "category", { "id": id, "name": category[0], "description": "", "order": id, "social_commitment": id });
            self.translate("category_lang", id, "name", category, 0).await?;
            self.entry(("social_commitment", "social_commitment_lang"), id, commitment).await?;
            row!(self, "category_footprint", { "footprint_id": footprint, "category_id": id });
            row!(self, "social_commitment_footprint", { "footprint_id": footprint, "social_commitment_id": id });
            for goal in goals {
                row!(self, "sdg_category", { "sdg_id": goal, "category_id": id });
                row!(self, "sdg_social_commitment", { "sdg_id": goal, "social_commitment_id": id });
                goal_footprints.insert((goal, footprint));
            }
        }
        for (goal, footprint) in goal_footprints {
            row!(self, "sdg_footprint", { "sdg_id": goal, "footprint_id": footprint });
        }
        for (id, name) in NODES {
            row!(self, "node", { "id": id, "name": name, "subtitle": NODE_SUBTITLE[0], "active": true });
            self.translate("node_lang", id, "subtitle", NODE_SUBTITLE, 0).await?;
        }
        for (id, names) in SDGS {
            self.entry(("sdg", "sdg_lang"), id, names).await?;
        }
        for (id, names) in (1i64..).zip(FOOTPRINTS) {
            self.entry(("footprint", "footprint_lang"), id, names).await?;
        }
        for (id, names, _) in REWARDS {
            self.entry(("icon", "icon_lang"), id, names).await?;
        }
        for (order, (id, name, url)) in (1i64..).zip(LICENSES) {
            row!(self, "license", { "id": id, "name": name, "url": url, "order": order });
        }
        Ok(())
    }
}
