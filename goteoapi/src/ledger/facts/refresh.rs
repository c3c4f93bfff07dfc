//! Which blocks a refresh looks at. However few they are, a donation comes with all that it refers to, as of the same
//! transaction.

use chrono::{Days, NaiveDate};
use foldhash::{HashMap, HashSet};
use sea_orm::DbErr;

use super::table::{AnyTable, BlockId, BlockIds, BlockReader, BlockSummary};
use super::{DonationFact, Facts, Name};
use crate::store::KEYS_PER_QUERY;
use crate::store::ranges::KeyValue;

/// The last block may have few rows, and transactions commit out of the order of their ids.
const NEWEST_BLOCKS: usize = 2;
/// A donation that is not valid yet is watched for this long.
const UNSETTLED_FOR: Days = Days::new(7);
/// Bounds a poll's cost, however many donations are unsettled.
const MAX_UNSETTLED_BLOCKS: usize = 8;

async fn refresh_keys(
    tables: impl IntoIterator<Item = &mut dyn AnyTable>,
    reader: &mut BlockReader<'_>,
    keys: Vec<KeyValue>,
) -> Result<(), DbErr> {
    for table in tables {
        table.refresh_keys(reader, &keys).await?;
    }
    Ok(())
}

impl Facts {
    pub fn summaries(&mut self) -> Vec<BlockSummary> {
        self.tables().into_iter().flat_map(|table| table.summaries()).collect()
    }

    /// The blocks in which a donation is likely to appear or turn valid. Its place and rewards may be written later.
    pub fn busy_blocks(&self, today: NaiveDate) -> BlockIds {
        let is_unsettled = |fact: &DonationFact| {
            fact.status.is_none()
                && fact.day.is_some_and(|day| day.date().checked_add_days(UNSETTLED_FOR) >= Some(today))
        };
        let newest = self.donations.last_blocks().take(NEWEST_BLOCKS);
        let unsettled = self.donations.last_blocks().filter(|(_, facts)| facts.iter().any(is_unsettled));
        let mut blocks: BlockIds = newest.chain(unsettled.take(MAX_UNSETTLED_BLOCKS)).map(|(id, _)| id).collect();
        blocks.extend(self.donation_locations.last_blocks().next().map(|(id, _)| id));
        blocks.extend(self.chosen_rewards.last_blocks().next().map(|(id, _)| id));
        blocks
    }

    /// Brings every block up to date.
    pub async fn refresh_all(&mut self, reader: &mut BlockReader<'_>) -> Result<(), DbErr> {
        let all = self.summaries().iter().map(|block| block.id).collect();
        self.refresh_tables(reader, &all).await
    }

    /// Brings the `wanted` blocks up to date, and those that the donations which changed refer to.
    pub async fn refresh(&mut self, reader: &mut BlockReader<'_>, wanted: &BlockIds) -> Result<(), DbErr> {
        let mark = BlockId::new();
        let before = self.donations.refresh(reader, wanted).await?;
        let before: HashMap<i64, DonationFact> = before.into_iter().map(|fact| (fact.id, fact)).collect();
        let has_changed = |fact: &&DonationFact| fact.status.is_some() && before.get(&fact.id) != Some(fact);
        let changed: Vec<DonationFact> = self.donations.read_since(mark).filter(has_changed).cloned().collect();
        if changed.len() > KEYS_PER_QUERY {
            return self.refresh_all(reader).await;
        }
        self.refresh_referred_to(reader, &changed).await?;
        let mut others = wanted.clone();
        self.donations.last_blocks().for_each(|(id, _)| _ = others.remove(&id));
        self.refresh_tables(reader, &others).await?;
        self.refresh_unknown_rewards(reader, mark).await
    }

    async fn refresh_tables(&mut self, reader: &mut BlockReader<'_>, wanted: &BlockIds) -> Result<(), DbErr> {
        for table in self.tables() {
            table.refresh_blocks(reader, wanted).await?;
        }
        self.dictionary.lock().vocabulary.sort();
        Ok(())
    }

    fn keys(&self, names: impl IntoIterator<Item = Name>) -> Vec<KeyValue> {
        let (dictionary, distinct) = (self.dictionary.lock(), HashSet::from_iter(names));
        distinct.into_iter().map(|name| KeyValue::Text(dictionary.names.text(name).into())).collect()
    }

    fn owners_of(&self, donations: &[DonationFact]) -> Vec<Name> {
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
    ) -> Result<(), DbErr> {
        if donations.is_empty() {
            return Ok(());
        }
        let ids = donations.iter().map(|fact| KeyValue::Number(fact.id)).collect();
        refresh_keys(self.donation_tables(), reader, ids).await?;
        let projects = self.keys(donations.iter().filter_map(|fact| fact.project));
        refresh_keys(self.project_tables(), reader, projects).await?;
        let users = self.keys(donations.iter().map(|fact| fact.user).chain(self.owners_of(donations)));
        refresh_keys(self.user_tables(), reader, users).await?;
        let calls = self.keys(donations.iter().filter_map(|fact| fact.call));
        refresh_keys(self.call_tables(), reader, calls).await?;
        let matchers = self.keys(donations.iter().filter_map(|fact| fact.matcher));
        refresh_keys(self.matcher_tables(), reader, matchers).await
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
