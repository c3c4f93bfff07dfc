//! The facts: the narrow rows behind every filter and figure, as they are stored. Reading them is all the I/O that a
//! ledger needs. They hold people's exact places and who gave anonymously, so they never leave the `ledger` folder.

mod catalogue;
mod digest;
mod kinds;
mod locations;
mod locator;
mod names;
mod refresh;
mod row;
mod table;

pub(super) use self::catalogue::{CatalogueFacts, LabelFacts, LinkFacts};
use self::digest::DonationsDigest;
pub(super) use self::digest::FactsDigest;
pub(super) use self::kinds::*;
pub(super) use self::locations::{AddressFact, LocationFact, ProjectLocationFact};
use self::locations::{donation_location, project_location, record_location, user_location};
pub(super) use self::locator::Locator;
pub(super) use self::names::{Name, Names};
pub(super) use self::row::Dictionary;
use self::row::SharedDictionary;
use self::table::{AnyTable, BlockId};
pub(super) use self::table::{BlockIds, BlockReader, BlockSummary, Table};
use super::vocabulary::Words;
use crate::model::calendar::Day;
use crate::model::text_digest::TextDigest;
use crate::settings::Settings;
use crate::store::entities::{call_location, matcher_location};

/// Whose id a table's key is. A changed donation brings the rows of the records that it refers to.
#[derive(Clone, Copy, PartialEq)]
enum KeyedBy {
    User,
    Project,
    Call,
    Matcher,
    Donation,
    /// The table is read for no donation, or by a rule of its own.
    Other,
}

/// Declares each table once, under the kind of its key.
macro_rules! facts {
    ($($key:ident { $($name:ident: $fact:ty = $table:expr;)+ })+) => {
        pub(super) struct Facts {
            pub dictionary: SharedDictionary,
            pub catalogue: CatalogueFacts,
            /// Whether the database has `invest.campaign`, which marks matching money.
            pub marks_matching_money: bool,
            /// Whether it has `project_location.method`, which tells how a project got its place.
            pub marks_detected_places: bool,
            /// The projects' ids after the last refresh.
            project_ids: Vec<Name>,
            /// For each block of donations, the day of its latest one that is not valid.
            latest_unsettled: foldhash::HashMap<BlockId, Option<Day>>,
            donations_digest: DonationsDigest,
            $($(pub $name: Table<$fact>,)+)+
        }

        impl Facts {
            pub fn empty(settings: &Settings) -> Self {
                Self {
                    dictionary: SharedDictionary::new(Locator::new(settings)),
                    catalogue: CatalogueFacts::empty(),
                    marks_matching_money: false,
                    marks_detected_places: false,
                    project_ids: Vec::new(),
                    latest_unsettled: Default::default(),
                    donations_digest: DonationsDigest::default(),
                    $($($name: $table,)+)+
                }
            }

            fn keyed_tables(&mut self) -> Vec<(KeyedBy, &mut dyn AnyTable)> {
                let mut tables: Vec<(KeyedBy, &mut dyn AnyTable)> = vec![$($((KeyedBy::$key, &mut self.$name),)+)+];
                tables.extend(self.catalogue.tables().map(|table| (KeyedBy::Other, table)));
                tables
            }
        }
    };
}

facts! {
    Other {
        donations: DonationFact = Table::by_id(donation);
        blogs: BlogFact = Table::new(blog);
        posts: About<i64, PostFact> = Table::new(post);
        rewards: RewardFact = Table::by_id(reward);
        costs: PartFact = Table::by_id(cost);
        needs: PartFact = Table::by_id(need);
        node_names: Option<TextDigest> = Table::new(node_name);
        messages: MessageFact = Table::new(message);
        project_locations: About<Name, ProjectLocationFact> = Table::new(project_location);
    }
    User {
        users: UserFact = Table::by_id(user);
        user_translations: About<Name, Words> = Table::new(user_translation);
        superadmins: About<Name, bool> = Table::new(is_superadmin);
        interests: About<Name, i32> = Table::new(interest);
        user_locations: About<Name, LocationFact> = Table::new(user_location);
    }
    Project {
        projects: ProjectFact = Table::by_id(project);
        project_texts: About<Name, Words> = Table::new(project_texts);
        project_translations: About<Name, Words> = Table::new(project_translation);
        project_categories: About<Name, i64> = Table::new(project_category);
        project_sdgs: About<Name, i64> = Table::new(project_sdg);
        project_nodes: About<Name, Name> = Table::new(project_node);
        project_fees: About<Name, Option<u8>> = Table::new(project_fee);
        campaign_types: About<Name, Option<Name>> = Table::new(campaign_type);
    }
    Call {
        calls: CallFact = Table::by_id(call);
        call_translations: About<Name, Words> = Table::new(call_translation);
        call_locations: About<Name, LocationFact> = Table::new(record_location::<call_location::Column>);
        call_projects: About<Name, Name> = Table::new(call_project);
    }
    Matcher {
        matchers: MatcherFact = Table::by_id(matcher);
        matcher_translations: About<Name, Words> = Table::new(matcher_translation);
        matcher_locations: About<Name, LocationFact> = Table::new(record_location::<matcher_location::Column>);
        matcher_projects: MatcherProjectFact = Table::new(matcher_project);
        matcher_members: MemberFact = Table::new(matcher_member);
    }
    Donation {
        donation_locations: About<i64, LocationFact> = Table::new(donation_location);
        chosen_rewards: About<i64, i64> = Table::new(chosen_reward);
    }
}

/// How many rows a table has.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TableSize {
    pub table: &'static str,
    pub rows: usize,
}

impl Facts {
    /// Those of the tables that privacy rests on.
    pub fn guarded_sizes(&self) -> Vec<TableSize> {
        vec![
            self.users.size(),
            self.user_locations.size(),
            self.projects.size(),
            self.donations.size(),
            self.donation_locations.size(),
        ]
    }

    pub fn all_sizes(&mut self) -> Vec<TableSize> {
        self.tables().into_iter().map(|table| table.size()).collect()
    }

    fn tables(&mut self) -> Vec<&mut dyn AnyTable> {
        self.keyed_tables().into_iter().map(|(_, table)| table).collect()
    }
}
