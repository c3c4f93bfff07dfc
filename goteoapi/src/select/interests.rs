//! Whose interests count in a period: everyone's, or under dates and filters on projects, those of its donors.

use super::{Selection, Selections, count_with_any};
use crate::ledger::{Tally, Taxonomy};

impl<'a> Selections<'a> {
    /// For each period, the interests of those who gave by name in it. One pass counts them all, and keeps no lists.
    fn donors_interests(&self) -> Vec<Tally<'a>> {
        let (ledger, bucket_of) = (self.resolved.ledger, self.periods.bucket_finder());
        let mut donations = self.resolved.interest_donations();
        self.periods.keep_within(&mut donations, |donation| donation.day);
        let blank = |_| (vec![0; ledger.interests.iter().len()], None);
        let mut periods: Vec<_> = self.periods.iter().map(blank).collect();
        for donation in donations {
            let set = ledger.users[donation.user].interests.position();
            // Donations come by user, so a period has counted a donor already if they were its last.
            let mut count_in = |period: usize| {
                let (counts, last) = &mut periods[period];
                counts[set] += usize::from(last.replace(donation.user) != Some(donation.user));
            };
            count_in(0);
            if let Some(bucket) = bucket_of(donation.day) {
                count_in(bucket.get().into());
            }
        }
        periods.into_iter().map(|(counts, _)| ledger.interests.with_counts(counts)).collect()
    }
}

impl Selection<'_> {
    /// The id of each named category that users are interested in, with how many are.
    pub fn interests(self) -> Vec<(i64, usize)> {
        let (ledger, resolved) = (self.ledger(), &self.selections.resolved);
        let tally = if self.period.is_open() && !resolved.interests_need_a_donation() {
            let users = resolved.residents(ledger.users.places().collect(), |user| user);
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
