//! Finding a record of one ledger in another, where it may have another index.

use super::{Call, Donation, Ix, Ledger, Matcher, Project, Shelf, User};
use crate::model::atlas::AreaIx;

/// A reference to a record of a ledger.
pub(crate) trait Remap: Copy + Send + Sync + 'static {
    /// The same record in `to`, if it is still there.
    fn remap(self, from: &Ledger, to: &Ledger) -> Option<Self>;
}

fn between<T>(index: Ix<T>, from: &Shelf<T>, to: &Shelf<T>) -> Option<Ix<T>> {
    to.find(&from.id(index).into())
}

impl Remap for Ix<Project> {
    fn remap(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        between(self, &from.projects, &to.projects)
    }
}

impl Remap for Ix<User> {
    fn remap(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        between(self, &from.users, &to.users)
    }
}

impl Remap for Ix<Call> {
    fn remap(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        between(self, &from.calls, &to.calls)
    }
}

impl Remap for Ix<Matcher> {
    fn remap(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        between(self, &from.matchers, &to.matchers)
    }
}

impl Remap for Ix<Donation> {
    fn remap(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        to.serial(from.donation_ids[self.position()])
    }
}

/// The atlas is the same in every ledger.
impl Remap for AreaIx {
    fn remap(self, _: &Ledger, _: &Ledger) -> Option<Self> {
        Some(self)
    }
}

/// So is the id of a row.
impl Remap for i64 {
    fn remap(self, _: &Ledger, _: &Ledger) -> Option<Self> {
        Some(self)
    }
}

/// A reference to nobody is the same in every ledger.
impl<K: Remap> Remap for Option<K> {
    fn remap(self, from: &Ledger, to: &Ledger) -> Option<Self> {
        self.map_or(Some(None), |key| key.remap(from, to).map(Some))
    }
}
