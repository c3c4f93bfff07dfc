//! Which blocks a refresh looks at. However few they are, a donation comes with all that it refers to, as of the same
//! transaction. An anonymous one is the exception: what is read when must not tell whose it is, so it brings no account.

use chrono::{Days, NaiveDate};
use foldhash::{HashMap, HashSet};
use sea_orm::sea_query::any;
use sea_orm::{ColumnTrait, DbErr, IdenStatic};

use super::table::{AnyTable, BlockId, BlockIds, BlockReader, BlockSummary};
use super::{DonationFact, Facts, KeyedBy, Name, Names};
use crate::ledger::privacy::Anonymity;
use crate::model::id::Id;
use crate::settings::Privacy;
use crate::store::entities::{invest, project_location, user};
use crate::store::layout::Part;
use crate::store::ranges::KeyValue;
use crate::store::{KEYS_PER_QUERY, Key, ReadTransaction};

/// The last block may have few rows, and transactions commit out of the order of their ids.
const NEWEST_BLOCKS: usize = 2;
/// A donation that is not valid yet is watched for this long.
const UNSETTLED_FOR: Days = Days::new(7);
/// Bounds a poll's cost, however many donations are unsettled.
const MAX_UNSETTLED_BLOCKS: usize = 8;

/// Whether a donation has come to refer to another record, as it does when one is renamed.
fn is_reassigned(before: &DonationFact, now: &DonationFact, anonymity: &Anonymity, names: &Names) -> bool {
    let references = |fact: &DonationFact| [fact.project, fact.call, fact.matcher];
    let is_secret = anonymity.is_secret(before, names) || anonymity.is_secret(now, names);
    references(before) != references(now) || (!is_secret && before.user != now.user)
}

/// Those of `users` who are visible now.
async fn visible_among(transaction: &ReadTransaction, users: &[Id]) -> Result<HashSet<Id>, DbErr> {
    use user::Column;
    let mut visible = transaction.layout.select_column(Column::Id);
    visible.and_where(Column::Active.ne(0)).cond_where(any![Column::Hide.is_null(), Column::Hide.eq(0)]);
    let rows = transaction.all::<(Id,)>(&Id::among(visible, Column::Id.as_str(), users, &transaction.layout)).await?;
    Ok(rows.into_iter().map(|(id,)| id).collect())
}

impl Facts {
    pub fn summaries(&mut self) -> Vec<BlockSummary> {
        self.tables().into_iter().flat_map(|table| table.summaries()).collect()
    }

    /// The blocks in which a donation is likely to appear or turn valid. Its place and rewards may be written later.
    pub fn busy_blocks(&mut self, today: NaiveDate) -> BlockIds {
        self.note_unsettled();
        let is_unsettled = |block: &BlockId| {
            self.latest_unsettled[block].is_some_and(|day| day.date().checked_add_days(UNSETTLED_FOR) >= Some(today))
        };
        let latest_first = || self.donations.last_blocks().map(|(id, _)| id);
        let unsettled = latest_first().filter(is_unsettled).take(MAX_UNSETTLED_BLOCKS);
        let mut blocks: BlockIds = latest_first().take(NEWEST_BLOCKS).chain(unsettled).collect();
        blocks.extend(self.donation_locations.last_blocks().next().map(|(id, _)| id));
        blocks.extend(self.chosen_rewards.last_blocks().next().map(|(id, _)| id));
        blocks
    }

    /// Only a block that is new since the last call is looked through.
    fn note_unsettled(&mut self) {
        let latest = |facts: &[DonationFact]| {
            facts.iter().filter(|fact| fact.status.is_none()).filter_map(|fact| fact.day).max()
        };
        let known = std::mem::take(&mut self.latest_unsettled);
        let of_block = |(id, facts)| (id, known.get(&id).copied().unwrap_or_else(|| latest(facts)));
        self.latest_unsettled = self.donations.last_blocks().map(of_block).collect();
    }

    /// Brings every block up to date.
    pub async fn refresh_all(&mut self, reader: &mut BlockReader<'_>) -> Result<(), DbErr> {
        let layout = &reader.transaction.layout;
        self.marks_matching_money = layout.has(Part::column(invest::Column::Campaign));
        self.marks_detected_places = layout.has(Part::column(project_location::Column::Method));
        let all = self.summaries().iter().map(|block| block.id).collect();
        self.refresh_tables(reader, &all).await?;
        self.project_ids = self.projects.iter().map(|fact| fact.id).collect();
        Ok(())
    }

    /// Brings the `wanted` blocks up to date, and those that the donations which changed refer to.
    pub async fn refresh(
        &mut self,
        reader: &mut BlockReader<'_>,
        wanted: &BlockIds,
        privacy: Privacy,
    ) -> Result<(), DbErr> {
        let mark = BlockId::new();
        let sizes = self.guarded_sizes();
        let before = self.donations.refresh(reader, wanted).await?;
        let before: HashMap<i64, DonationFact> = before.into_iter().map(|fact| (fact.id, fact)).collect();
        let has_changed = |fact: &&DonationFact| fact.status.is_some() && before.get(&fact.id) != Some(fact);
        let changed: Vec<DonationFact> = self.donations.read_since(mark).filter(has_changed).cloned().collect();
        if !changed.is_empty() {
            let anonymity = Anonymity::new(privacy, self, &self.dictionary.lock().names);
            if changed.len() > KEYS_PER_QUERY || self.any_is_reassigned(&before, &changed, &anonymity) {
                return self.refresh_all(reader).await;
            }
            let named = self.named_among(&changed, &anonymity, reader.transaction).await?;
            self.refresh_referred_to(reader, &changed, &named).await?;
        }
        let mut others = wanted.clone();
        self.donations.last_blocks().for_each(|(id, _)| _ = others.remove(&id));
        self.refresh_tables(reader, &others).await?;
        if self.has_lost_a_project(reader, mark).await? {
            return self.refresh_all(reader).await;
        }
        self.pair_homes_with_projects(reader, mark).await?;
        // One block that has lost rows may be the first sign of a table that has lost them all.
        if sizes.iter().zip(self.guarded_sizes()).any(|(before, now)| now.rows < before.rows) {
            return self.refresh_all(reader).await;
        }
        self.refresh_unknown_rewards(reader, mark).await
    }

    fn any_is_reassigned(
        &self,
        before: &HashMap<i64, DonationFact>,
        now: &[DonationFact],
        anonymity: &Anonymity,
    ) -> bool {
        let names = &self.dictionary.lock().names;
        now.iter().any(|now| before.get(&now.id).is_some_and(|old| is_reassigned(old, now, anonymity, names)))
    }

    /// The database is asked who is visible: reading a hidden donor's block to find out would bring their neighbours.
    async fn named_among<'a>(
        &mut self,
        donations: &'a [DonationFact],
        anonymity: &Anonymity,
        transaction: &ReadTransaction,
    ) -> Result<Vec<&'a DonationFact>, DbErr> {
        let donors: Vec<Id> = {
            let names = &self.dictionary.lock().names;
            donations.iter().map(|fact| names.text(fact.user).into()).collect()
        };
        let visible = visible_among(transaction, &donors).await?;
        let names = &self.dictionary.lock().names;
        let is_named = |&(fact, donor): &(&DonationFact, &Id)| {
            let may_be_named = visible.contains(donor) || fact.is_of_a_fund(names);
            !anonymity.gives_to_second_self(fact, may_be_named, names)
        };
        Ok(donations.iter().zip(&donors).filter(is_named).map(|(fact, _)| fact).collect())
    }

    /// A project that is gone may have been renamed, and then rows of any table have changed with it.
    async fn has_lost_a_project(&mut self, reader: &mut BlockReader<'_>, mark: BlockId) -> Result<bool, DbErr> {
        if !self.projects.was_read_since(mark) || self.projects.iter().map(|fact| &fact.id).eq(&self.project_ids) {
            return Ok(false);
        }
        // The old id of one that looks new may lie in any block.
        self.projects.refresh_whole(reader).await?;
        self.dictionary.lock().vocabulary.sort();
        let before = std::mem::replace(&mut self.project_ids, self.projects.iter().map(|fact| fact.id).collect());
        let now: HashSet<&Name> = self.project_ids.iter().collect();
        Ok(before.iter().any(|id| !now.contains(id)))
    }

    /// A project is only known to be at home while its place and its owner's places are of the same moment.
    async fn pair_homes_with_projects(&mut self, reader: &mut BlockReader<'_>, mark: BlockId) -> Result<(), DbErr> {
        if self.user_locations.was_read_since(mark) || self.project_locations.was_read_since(mark) {
            self.project_locations.refresh_whole(reader).await?;
        }
        if self.project_locations.was_read_since(mark) {
            self.user_locations.refresh_whole(reader).await?;
            self.donation_locations.refresh_whole(reader).await?;
        }
        Ok(())
    }

    async fn refresh_keys(
        &mut self,
        kind: KeyedBy,
        reader: &mut BlockReader<'_>,
        keys: Vec<KeyValue>,
    ) -> Result<(), DbErr> {
        for (_, table) in self.keyed_tables().into_iter().filter(|&(keyed_by, _)| keyed_by == kind) {
            table.refresh_keys(reader, &keys).await?;
        }
        Ok(())
    }

    async fn refresh_tables(&mut self, reader: &mut BlockReader<'_>, wanted: &BlockIds) -> Result<(), DbErr> {
        for table in self.tables() {
            table.refresh_blocks(reader, wanted).await?;
        }
        self.dictionary.lock().vocabulary.sort();
        Ok(())
    }

    fn keys(&self, names: impl IntoIterator<Item = Name>) -> Vec<KeyValue> {
        let dictionary = self.dictionary.lock();
        let distinct = HashSet::from_iter(names);
        distinct.into_iter().map(|name| KeyValue::Text(dictionary.names.text(name).into())).collect()
    }

    fn owners_of(&self, donations: &[&DonationFact]) -> Vec<Name> {
        let names = &self.dictionary.lock().names;
        let projects: HashSet<usize> =
            donations.iter().filter_map(|fact| Some(names.id_number(fact.project?))).collect();
        self.projects
            .iter()
            .filter(|fact| projects.contains(&names.id_number(fact.id)))
            .map(|fact| fact.owner)
            .collect()
    }

    async fn refresh_referred_to(
        &mut self,
        reader: &mut BlockReader<'_>,
        donations: &[DonationFact],
        named: &[&DonationFact],
    ) -> Result<(), DbErr> {
        let ids = donations.iter().map(|fact| KeyValue::Number(fact.id)).collect();
        self.refresh_keys(KeyedBy::Donation, reader, ids).await?;
        self.refresh_keys(KeyedBy::Project, reader, self.keys(donations.iter().filter_map(|fact| fact.project)))
            .await?;
        self.refresh_keys(KeyedBy::Call, reader, self.keys(donations.iter().filter_map(|fact| fact.call))).await?;
        self.refresh_keys(KeyedBy::Matcher, reader, self.keys(donations.iter().filter_map(|fact| fact.matcher)))
            .await?;

        // A project's place may be its owner's, so it counts as something of an account.
        let projects = self.keys(named.iter().filter_map(|fact| fact.project));
        self.project_locations.refresh_keys(reader, &projects).await?;
        let users = self.keys(named.iter().map(|fact| fact.user).chain(self.owners_of(named)));
        self.refresh_keys(KeyedBy::User, reader, users).await
    }

    async fn refresh_unknown_rewards(&mut self, reader: &mut BlockReader<'_>, mark: BlockId) -> Result<(), DbErr> {
        let mut unknown: HashSet<i64> = self.chosen_rewards.read_since(mark).map(|choice| choice.value).collect();
        if !unknown.is_empty() {
            self.rewards.iter().for_each(|reward| _ = unknown.remove(&reward.id));
        }
        let unknown: Vec<KeyValue> = unknown.into_iter().map(KeyValue::Number).collect();
        for keys in unknown.chunks(KEYS_PER_QUERY) {
            self.rewards.refresh_keys(reader, keys).await?;
        }
        Ok(())
    }
}
