//! The facts: the narrow rows behind every filter and figure, as they are stored. Reading them is all the I/O that a
//! ledger needs. They hold people's exact places and who gave anonymously, so they never leave the `ledger` folder.

mod names;
mod rows;
mod table;

use std::sync::Arc;

use sea_orm::DbErr;

pub(super) use self::names::{Name, Names, Vocabulary};
pub(super) use self::rows::*;
pub(super) use self::table::Table;
use self::table::{AnyTable, SharedDictionary};
use super::Catalogue;
use super::search::Words;
use crate::db::Reading;

pub(super) struct Facts {
    pub dictionary: SharedDictionary,
    pub catalogue: Arc<Catalogue>,

    pub users: Table<UserFact>,
    pub user_translations: Table<About<Name, Words>>,
    pub superadmins: Table<About<Name, bool>>,
    pub interests: Table<About<Name, i64>>,
    pub user_locations: Table<About<Name, LocationFact>>,

    pub projects: Table<ProjectFact>,
    pub project_texts: Table<About<Name, Words>>,
    pub project_translations: Table<About<Name, Words>>,
    pub project_locations: Table<About<Name, LocationFact>>,
    pub project_categories: Table<About<Name, i64>>,
    pub project_sdgs: Table<About<Name, i64>>,
    pub project_nodes: Table<About<Name, Name>>,
    pub project_fees: Table<About<Name, Option<u8>>>,
    pub blogs: Table<BlogFact>,
    pub posts: Table<PostFact>,
    pub rewards: Table<RewardFact>,

    pub calls: Table<CallFact>,
    pub call_translations: Table<About<Name, Words>>,
    pub call_locations: Table<About<Name, LocationFact>>,
    pub call_projects: Table<About<Name, Name>>,
    pub matchers: Table<MatcherFact>,
    pub matcher_translations: Table<About<Name, Words>>,
    pub matcher_locations: Table<About<Name, LocationFact>>,
    pub matcher_projects: Table<MatcherProjectFact>,
    pub matcher_members: Table<MemberFact>,

    pub donations: Table<DonationFact>,
    pub donation_locations: Table<About<i64, LocationFact>>,
    pub chosen_rewards: Table<About<i64, i64>>,
    pub messages: Table<MessageFact>,
}

impl Facts {
    pub fn empty() -> Self {
        Self {
            dictionary: SharedDictionary::default(),
            catalogue: Arc::default(),
            users: Table::by_id("user", user),
            user_translations: Table::new("user_lang", user_translation),
            superadmins: Table::new("user_role", is_superadmin),
            interests: Table::new("user_interest", interest),
            user_locations: Table::new("user_location", record_location),
            projects: Table::by_id("project", project),
            project_texts: Table::new("project", project_texts),
            project_translations: Table::new("project_lang", project_translation),
            project_locations: Table::new("project_location", record_location),
            project_categories: Table::new("project_category", project_category),
            project_sdgs: Table::new("sdg_project", project_sdg),
            project_nodes: Table::new("node_project", project_node),
            project_fees: Table::new("project_account", project_fee),
            blogs: Table::new("blog", blog),
            posts: Table::new("post", post),
            rewards: Table::new("reward", reward),
            calls: Table::by_id("call", call),
            call_translations: Table::new("call_lang", call_translation),
            call_locations: Table::new("call_location", record_location),
            call_projects: Table::new("call_project", call_project),
            matchers: Table::by_id("matcher", matcher),
            matcher_translations: Table::new("matcher_lang", matcher_translation),
            matcher_locations: Table::new("matcher_location", record_location),
            matcher_projects: Table::new("matcher_project", matcher_project),
            matcher_members: Table::new("matcher_user", matcher_member),
            donations: Table::by_id("invest", donation),
            donation_locations: Table::new("invest_location", donation_location),
            chosen_rewards: Table::new("invest_reward", chosen_reward),
            messages: Table::new("message", message),
        }
    }

    fn tables(&mut self) -> [&mut dyn AnyTable; 29] {
        [
            &mut self.users,
            &mut self.user_translations,
            &mut self.superadmins,
            &mut self.interests,
            &mut self.user_locations,
            &mut self.projects,
            &mut self.project_texts,
            &mut self.project_translations,
            &mut self.project_locations,
            &mut self.project_categories,
            &mut self.project_sdgs,
            &mut self.project_nodes,
            &mut self.project_fees,
            &mut self.blogs,
            &mut self.posts,
            &mut self.rewards,
            &mut self.calls,
            &mut self.call_translations,
            &mut self.call_locations,
            &mut self.call_projects,
            &mut self.matchers,
            &mut self.matcher_translations,
            &mut self.matcher_locations,
            &mut self.matcher_projects,
            &mut self.matcher_members,
            &mut self.donations,
            &mut self.donation_locations,
            &mut self.chosen_rewards,
            &mut self.messages,
        ]
    }

    pub async fn read(reading: &Reading) -> Result<Self, DbErr> {
        let mut facts = Self { catalogue: Arc::new(Catalogue::load(reading).await?), ..Self::empty() };
        let dictionary = facts.dictionary.clone();
        for table in facts.tables() {
            table.read(reading, dictionary.clone()).await?;
        }
        dictionary.lock().vocabulary.sort();
        Ok(facts)
    }
}
