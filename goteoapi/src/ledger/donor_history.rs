//! Whether a donation is its donor's first. Only named donations take part, so it tells nothing of an anonymous one.

use super::{Donation, Ledger, MoneySource};
use crate::model::status::DonorHistory;

impl Ledger {
    /// Whether it is the crowd's, and by a visible person who gave their name.
    pub fn is_by_named_person(&self, donation: &Donation) -> bool {
        !donation.anonymous && donation.source == MoneySource::Crowd && self.users[donation.user].visible
    }

    /// For each donation, by its slot.
    fn donor_histories(&self) -> Vec<DonorHistory> {
        let mut histories = vec![DonorHistory::Unknown; self.donations.len()];
        for of_user in self.donations.chunk_by(|one, next| one.user == next.user) {
            let named =
                of_user.iter().filter(|donation| self.is_by_named_person(donation) && donation.project.is_some());
            let first = named.clone().map(|donation| self.serial_of(donation)).min();
            for donation in named {
                let is_first = Some(self.serial_of(donation)) == first;
                histories[donation.slot.position()] =
                    if is_first { DonorHistory::First } else { DonorHistory::Returning };
            }
        }
        histories
    }

    pub(crate) fn donor_history(&self, donation: &Donation) -> DonorHistory {
        self.donor_histories.get_or_init(|| self.donor_histories())[donation.slot.position()]
    }
}
