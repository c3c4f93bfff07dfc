//! Finding a record of one ledger in another, where it may have another place.

use super::{Call, Donation, Ix, Ledger, Matcher, Project, Shelf, User};

/// A reference to a record of a ledger.
pub(crate) trait Carried: Copy + Send + Sync + 'static {
    /// The same record in `to`, if it is still there.
    fn carried(self, from: &Ledger, to: &Ledger) -> Option<Self>;
}

fn between<T>(place: Ix<T>, from: &Shelf<T>, to: &Shelf<T>) -> Option<Ix<T>> {
    to.find(&from.id(place).into())
}

impl Carried for Ix<Project> {
    fn carried(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        between(self, &from.projects, &to.projects)
    }
}

impl Carried for Ix<User> {
    fn carried(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        between(self, &from.users, &to.users)
    }
}

impl Carried for Ix<Call> {
    fn carried(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        between(self, &from.calls, &to.calls)
    }
}

impl Carried for Ix<Matcher> {
    fn carried(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        between(self, &from.matchers, &to.matchers)
    }
}

impl Carried for Ix<Donation> {
    fn carried(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        to.serial(from.donation_ids[self.position()])
    }
}

/// A reference to nobody is the same in every ledger.
impl<K: Carried> Carried for Option<K> {
    fn carried(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        self.map_or(Some(None), |key| key.carried(from, to).map(Some))
    }
}
