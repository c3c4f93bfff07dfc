//! Fits the estimate of donors to the past years. They seldom change, so watching a count tells nothing of a new donor.

use chrono::Datelike;

use super::Builder;
use crate::ledger::donor_count::TrueCounts;
use crate::ledger::{Donation, Ix, Repeating};

/// What one account has given.
#[derive(Clone, Copy, Default)]
struct Giving {
    has_given: bool,
    donations_to_projects: u8,
}

impl Builder<'_> {
    /// `accounts` has the number of each donation's true account, by serial.
    pub(super) fn fit_repeating(&mut self, accounts: &[u32]) {
        let ledger = &self.ledger;
        if !ledger.estimates_donors() {
            return;
        }
        let new_year = self.rules.today.with_ordinal(1).and_then(crate::Day::new);
        let is_past = |donation: &&Donation| donation.day.is_some() && donation.day < new_year;

        let mut by_account = vec![Giving::default(); self.names.len()];
        for (serial, &account) in accounts.iter().enumerate() {
            if let Some(donation) = Some(ledger.donation(Ix::new(serial))).filter(is_past) {
                let giving = &mut by_account[account as usize];
                giving.has_given = true;
                giving.donations_to_projects =
                    giving.donations_to_projects.saturating_add(donation.project.is_some().into());
            }
        }
        let truth = TrueCounts {
            donors: by_account.iter().filter(|giving| giving.has_given).count(),
            multidonors: by_account.iter().filter(|giving| giving.donations_to_projects > 1).count(),
        };
        self.ledger.repeating = Repeating::fitted(ledger.donations.iter().filter(is_past), truth);
    }
}
