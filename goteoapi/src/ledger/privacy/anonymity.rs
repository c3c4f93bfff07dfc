//! Which donations are anonymous, whatever they are marked.

use foldhash::HashSet;

use crate::ledger::facts::{DonationFact, Facts, Names};
use crate::settings::Privacy;

/// The method of a monthly donation. The platform drops the mark of anonymity when it renews one.
const SUBSCRIPTION_METHOD: &str = "stripe_subscription";

/// An account's monthly donations to one project, by the numbers of both ids.
#[derive(PartialEq, Eq, Hash)]
struct Subscription {
    account: usize,
    project: usize,
}

pub(in crate::ledger) struct Anonymity {
    privacy: Privacy,
    /// The number of [`SUBSCRIPTION_METHOD`], if any row has it.
    subscription_method: Option<usize>,
    anonymous_subscriptions: HashSet<Subscription>,
}

impl Anonymity {
    pub fn new(privacy: Privacy, facts: &Facts, names: &Names) -> Self {
        let subscription_method = names.find_id_number(SUBSCRIPTION_METHOD);
        let by_marks = Self { privacy, subscription_method, anonymous_subscriptions: HashSet::default() };
        let marked = facts.donations.iter().filter(|fact| fact.is_anonymous && fact.status.is_some());
        let anonymous_subscriptions = marked.filter_map(|fact| by_marks.subscription(fact, names)).collect();
        Self { anonymous_subscriptions, ..by_marks }
    }

    fn subscription(&self, donation: &DonationFact, names: &Names) -> Option<Subscription> {
        if self.subscription_method != Some(names.id_number(donation.method)) {
            return None;
        }
        Some(Subscription { account: names.id_number(donation.user), project: names.id_number(donation.project?) })
    }

    /// Whether a donation belongs to a second self even if its donor is visible. A top-up does, because its amount
    /// and day would name the payment that follows it.
    pub fn is_secret(&self, donation: &DonationFact, names: &Names) -> bool {
        let renews_a_secret =
            self.subscription(donation, names).is_some_and(|own| self.anonymous_subscriptions.contains(&own));
        self.privacy.protects() && (donation.is_anonymous || donation.project.is_none() || renews_a_secret)
    }

    /// Whether a donation belongs to a donor of whom nothing else is known. Its account `may_be_named` if it is
    /// visible, or if it is a fund that gives matching money.
    pub fn gives_to_second_self(&self, donation: &DonationFact, may_be_named: bool, names: &Names) -> bool {
        self.is_secret(donation, names) || (self.privacy.protects() && !may_be_named)
    }
}
