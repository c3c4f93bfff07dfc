//! Whose interests count in a period: everyone's, or under dates and filters on projects, those of its donors.

use super::{Selection, Selections, count_with_any};
use crate::ledger::{Tally, Taxonomy};
use crate::model::sequences::DistinctCount;

impl<'a> Selections<'a> {
    /// For each period, the interests of those who gave by name in it. One pass counts them all, and keeps no lists.
    fn donors_interests(&self) -> Vec<Tally<'a>> {
        let ledger = self.resolved.ledger;
        let bucket_of = self.periods.bucket_finder();
        let mut donations = self.resolved.interest_donations();
        self.periods.keep_within(&mut donations, |donation| donation.day);
        let mut periods: Vec<_> =
            self.periods.iter().map(|_| vec![DistinctCount::default(); ledger.interests.iter().len()]).collect();
        // Donations come by user.
        for donation in donations {
            let set = ledger.users[donation.user].interests.position();
            periods[0][set].add(donation.user);
            if let Some(bucket) = bucket_of(donation.day) {
                periods[usize::from(bucket.get())][set].add(donation.user);
            }
        }
        let tally =
            |donors: Vec<DistinctCount<_>>| ledger.interests.with_counts(donors.iter().map(|set| set.count).collect());
        periods.into_iter().map(tally).collect()
    }
}

impl Selection<'_> {
    /// The id of each named category that users are interested in, with how many are.
    pub fn interests(self) -> Vec<(i64, usize)> {
        let ledger = self.ledger();
        let resolved = &self.selections.resolved;
        let tally = if self.period.is_open() && !resolved.interests_need_a_donation() {
            let users = resolved.residents(ledger.users.indexes().collect(), |user| user);
            &ledger.interests.tally(users.into_iter().map(|user| ledger.users[user].interests))
        } else {
            &self.selections.interests.get_or_init(|| self.selections.donors_interests())[self.index]
        };
        let wanted = &resolved.filter.categories;
        let named = ledger
            .catalogue
            .terms(Taxonomy::Category)
            .filter(|(id, label)| label.is_named() && (wanted.is_empty() || wanted.contains(id)));
        named.map(|(id, _)| (id, count_with_any(tally, &[id]))).filter(|&(_, users)| users > 0).collect()
    }
}
