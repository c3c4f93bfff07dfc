//! Telling whether the facts have changed, and whether a ledger would show it.

use std::hash::{BuildHasher, Hash};

use foldhash::HashSet;
use sea_orm::EntityName;

use super::Facts;
use crate::store::entities::{invest, invest_location, invest_reward};
use crate::store::ranges::Checksum;

/// Equal digests give equal answers. A donation that is not valid is in no answer, so it is not in here either. A
/// ledger's list of unpaid donations is therefore only as new as that ledger.
#[derive(Clone, PartialEq)]
pub(crate) struct FactsDigest {
    of_valid_donations: u64,
    of_other_tables: Vec<Checksum>,
}

/// The last digest of the valid donations, with the checksums of the tables that it was made from.
#[derive(Default)]
pub(super) struct DonationsDigest {
    checksums: Vec<Checksum>,
    digest: u64,
}

fn sum_of_hashes(items: impl Iterator<Item = impl Hash>) -> u64 {
    let hasher = foldhash::quality::FixedState::default();
    items.map(|item| hasher.hash_one(item)).fold(0, u64::wrapping_add)
}

impl Facts {
    /// Of every row. It is the same in every process that has read the same rows.
    pub fn checksum(&mut self) -> String {
        format!("{:?}", self.tables().iter().map(|table| table.checksum()).collect::<Vec<_>>())
    }

    pub fn digest(&mut self) -> FactsDigest {
        let of_donations =
            [invest::Entity.table_name(), invest_location::Entity.table_name(), invest_reward::Entity.table_name()];
        let tables = self.tables();
        let checksums = |are_of_donations: bool| {
            let wanted = tables.iter().filter(|table| of_donations.contains(&table.name()) == are_of_donations);
            wanted.map(|table| table.checksum()).collect::<Vec<_>>()
        };
        let of_other_tables = checksums(false);
        let checksums = checksums(true);
        if checksums != self.donations_digest.checksums {
            self.donations_digest = DonationsDigest { checksums, digest: self.digest_valid_donations() };
        }
        FactsDigest { of_valid_donations: self.donations_digest.digest, of_other_tables }
    }

    fn digest_valid_donations(&self) -> u64 {
        let unpaid: HashSet<i64> =
            self.donations.iter().filter(|fact| fact.status.is_none()).map(|fact| fact.id).collect();
        let rewards = self.chosen_rewards.iter().filter(|fact| !unpaid.contains(&fact.record));
        let locations = self.donation_locations.iter().filter(|fact| !unpaid.contains(&fact.record));
        let valid = self.donations.iter().filter(|fact| fact.status.is_some());
        // Facts name texts by number, and a number can mean another text once all is read anew.
        self.dictionary.generation
            ^ sum_of_hashes(valid)
            ^ sum_of_hashes(rewards.map(|fact| (fact.record, fact.value)))
            ^ sum_of_hashes(locations.map(|fact| (fact.record, fact.value)))
    }
}
