//! What a list of donations adds up to.

use super::{Donation, Ledger};

#[derive(Clone, Copy, Default)]
pub(crate) struct DonationTotals {
    pub pledged: i64,
    pub refunded: i64,
    pub published_projects: usize,
    pub public_calls: usize,
    pub active_matchers: usize,
}

impl DonationTotals {
    pub fn of<'a>(ledger: &'a Ledger, donations: impl Iterator<Item = &'a Donation>) -> Self {
        let mut projects = ledger.projects.mask_of([]);
        let mut calls = ledger.calls.mask_of([]);
        let mut matchers = ledger.matchers.mask_of([]);
        let mut pledged = 0;
        let mut refunded = 0;
        for donation in donations {
            pledged += donation.pledged();
            refunded += donation.refunded();
            projects.add(donation.project);
            calls.add(ledger.refs(donation).call);
            matchers.add(ledger.refs(donation).matcher);
        }
        Self {
            pledged,
            refunded,
            published_projects: projects.indexes().filter(|&project| ledger.projects[project].is_published()).count(),
            public_calls: calls.indexes().filter(|&call| ledger.calls[call].is_public).count(),
            active_matchers: matchers.indexes().filter(|&matcher| ledger.matchers[matcher].is_active).count(),
        }
    }
}
