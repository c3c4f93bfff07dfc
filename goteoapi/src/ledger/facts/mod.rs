//! The facts: the narrow rows behind every filter and figure, as they are stored. Reading them is all the I/O that a
//! ledger needs. They hold people's exact places and who gave anonymously, so they never leave the `ledger` folder.

mod catalogue;
mod kinds;
mod names;
mod refresh;
mod row;
mod table;

pub(super) use self::catalogue::{CatalogueFacts, LabelFacts, LinkFacts};
pub(super) use self::kinds::*;
pub(super) use self::names::{Name, Names, Vocabulary};
use self::row::SharedDictionary;
use self::table::AnyTable;
pub(super) use self::table::{BlockIds, BlockReader, BlockSummary, Table};
use super::search::Words;
use crate::store::entities::{call_location, matcher_location, project_location, user_location};

pub(super) struct Facts {
    pub dictionary: SharedDictionary,
    pub catalogue: CatalogueFacts,

    pub users: Table<UserFact>,
    pub user_translations: Table<About<Name, Words>>,
    pub superadmins: Table<About<Name, bool>>,
    pub interests: Table<About<Name, i32>>,
    pub user_locations: Table<About<Name, LocationFact>>,

    pub projects: Table<ProjectFact>,
    pub project_texts: Table<About<Name, Words>>,
    pub project_translations: Table<About<Name, Words>>,
    pub project_locations: Table<About<Name, LocationFact>>,
    pub project_categories: Table<About<Name, i64>>,
    pub project_sdgs: Table<About<Name, i64>>,
    pub project_nodes: Table<About<Name, Name>>,
    pub project_fees: Table<About<Name, Option<u8>>>,
    pub campaign_types: Table<About<Name, Option<Name>>>,
    pub blogs: Table<BlogFact>,
    pub posts: Table<About<i64, PostFact>>,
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
            catalogue: CatalogueFacts::empty(),
            users: Table::by_id(user),
            user_translations: Table::new(user_translation),
            superadmins: Table::new(is_superadmin),
            interests: Table::new(interest),
            user_locations: Table::new(record_location::<user_location::Column>),
            projects: Table::by_id(project),
            project_texts: Table::new(project_texts),
            project_translations: Table::new(project_translation),
            project_locations: Table::new(record_location::<project_location::Column>),
            project_categories: Table::new(project_category),
            project_sdgs: Table::new(project_sdg),
            project_nodes: Table::new(project_node),
            project_fees: Table::new(project_fee),
            campaign_types: Table::new(campaign_type),
            blogs: Table::new(blog),
            posts: Table::new(post),
            rewards: Table::new(reward),
            calls: Table::by_id(call),
            call_translations: Table::new(call_translation),
            call_locations: Table::new(record_location::<call_location::Column>),
            call_projects: Table::new(call_project),
            matchers: Table::by_id(matcher),
            matcher_translations: Table::new(matcher_translation),
            matcher_locations: Table::new(record_location::<matcher_location::Column>),
            matcher_projects: Table::new(matcher_project),
            matcher_members: Table::new(matcher_member),
            donations: Table::by_id(donation),
            donation_locations: Table::new(donation_location),
            chosen_rewards: Table::new(chosen_reward),
            messages: Table::new(message),
        }
    }

    fn tables(&mut self) -> Vec<&mut dyn AnyTable> {
        let mut tables: Vec<&mut dyn AnyTable> = vec![
            &mut self.donations,
            &mut self.blogs,
            &mut self.posts,
            &mut self.rewards,
            &mut self.messages,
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
            &mut self.campaign_types,
            &mut self.calls,
            &mut self.call_translations,
            &mut self.call_locations,
            &mut self.call_projects,
            &mut self.matchers,
            &mut self.matcher_translations,
            &mut self.matcher_locations,
            &mut self.matcher_projects,
            &mut self.matcher_members,
            &mut self.donation_locations,
            &mut self.chosen_rewards,
        ];
        tables.extend(self.catalogue.tables());
        tables
    }

    /// Those whose key is a user's id.
    fn user_tables(&mut self) -> [&mut dyn AnyTable; 5] {
        [
            &mut self.users,
            &mut self.user_translations,
            &mut self.superadmins,
            &mut self.interests,
            &mut self.user_locations,
        ]
    }

    /// Those whose key is a project's id.
    fn project_tables(&mut self) -> [&mut dyn AnyTable; 9] {
        [
            &mut self.projects,
            &mut self.project_texts,
            &mut self.project_translations,
            &mut self.project_locations,
            &mut self.project_categories,
            &mut self.project_sdgs,
            &mut self.project_nodes,
            &mut self.project_fees,
            &mut self.campaign_types,
        ]
    }

    /// Those whose key is a call's id.
    fn call_tables(&mut self) -> [&mut dyn AnyTable; 4] {
        [&mut self.calls, &mut self.call_translations, &mut self.call_locations, &mut self.call_projects]
    }

    /// Those whose key is a matcher's id.
    fn matcher_tables(&mut self) -> [&mut dyn AnyTable; 5] {
        [
            &mut self.matchers,
            &mut self.matcher_translations,
            &mut self.matcher_locations,
            &mut self.matcher_projects,
            &mut self.matcher_members,
        ]
    }

    /// Those whose key is a donation's id, beside its own.
    fn donation_tables(&mut self) -> [&mut dyn AnyTable; 2] {
        [&mut self.donation_locations, &mut self.chosen_rewards]
    }
}
