//! The tables whose key is two columns: links between two records, and a record's texts in one language.

/// Its first two columns are its key.
macro_rules! entity {
    ($module:ident, $table:literal, $first:ident: $first_type:ident, $second:ident: $second_type:ident
        $(, $column:ident: $type:ident)* $(,)?) => {
        pub mod $module {
            use super::super::prelude::*;

            #[derive(Clone, Debug, DeriveEntityModel)]
            #[sea_orm(table_name = $table)]
            pub struct Model {
                #[sea_orm(primary_key, auto_increment = false)]
                pub $first: $first_type,
                #[sea_orm(primary_key, auto_increment = false)]
                pub $second: $second_type,
                $(pub $column: $type,)*
            }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

entity!(call_project, "call_project", call: Id, project: Id);
entity!(category_footprint, "category_footprint", footprint_id: Integer, category_id: Integer);
// A reward that a donation chose.
entity!(invest_reward, "invest_reward", invest: Integer, reward: Integer);
// A project that applied to a matcher.
entity!(matcher_project, "matcher_project", matcher_id: Id, project_id: Id, status: Code);
// A member of a matcher.
entity!(matcher_user, "matcher_user", matcher_id: Id, user_id: Id, pool: Flag);
// A project that a channel lists.
entity!(node_project, "node_project", node_id: Id, project_id: Id);
entity!(project_category, "project_category", project: Id, category: Integer);
entity!(sdg_category, "sdg_category", sdg_id: Integer, category_id: Integer);
entity!(sdg_footprint, "sdg_footprint", sdg_id: Integer, footprint_id: Integer);
// An SDG that a project's owner chose.
entity!(sdg_project, "sdg_project", sdg_id: Integer, project_id: Id);
entity!(sdg_social_commitment, "sdg_social_commitment", sdg_id: Integer, social_commitment_id: Integer);
entity!(
    social_commitment_footprint, "social_commitment_footprint", footprint_id: Integer, social_commitment_id: Integer,
);
// A category that a user is interested in.
entity!(user_interest, "user_interest", user: Id, interest: Integer);
// A user's role. The table may have no key.
entity!(user_role, "user_role", user_id: Id, role_id: Id);

entity!(
    call_lang, "call_lang", id: Id, lang: Id, name: Text, subtitle: Text, description: Text, whom: Text, apply: Text,
    legal: Text, dossier: Text, tweet: Text, resources: Text, pending: Flag,
);
entity!(category_lang, "category_lang", id: Integer, lang: Id, name: Text, description: Text);
entity!(cost_lang, "cost_lang", id: Integer, lang: Id, cost: Text, description: Text);
entity!(footprint_lang, "footprint_lang", id: Integer, lang: Id, name: Text, description: Text);
entity!(icon_lang, "icon_lang", id: Id, lang: Id, name: Text, description: Text);
entity!(license_lang, "license_lang", id: Id, lang: Id, name: Text, description: Text, url: Text);
entity!(matcher_lang, "matcher_lang", id: Id, lang: Id, name: Text, terms: Text);
entity!(node_lang, "node_lang", id: Id, lang: Id, name: Text, subtitle: Text, pending: Flag);
entity!(
    project_lang, "project_lang", id: Id, lang: Id, name: Text, subtitle: Text, description: Text, motivation: Text,
    about: Text, goal: Text, keywords: Text, social_commitment_description: Text, pending: Flag,
);
entity!(reward_lang, "reward_lang", id: Integer, lang: Id, reward: Text, description: Text);
entity!(sdg_lang, "sdg_lang", id: Integer, lang: Id, name: Text, description: Text);
entity!(social_commitment_lang, "social_commitment_lang", id: Integer, lang: Id, name: Text, description: Text);
entity!(support_lang, "support_lang", id: Integer, lang: Id, support: Text, description: Text);
entity!(user_lang, "user_lang", id: Id, lang: Id, name: Text);
