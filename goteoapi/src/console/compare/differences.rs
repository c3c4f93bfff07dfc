//! What differs between the old answer and ours, and why.

use std::collections::HashSet;

use itertools::Itertools;
use serde_json::Value;

use super::causes::{self, Cause, Change};
use super::values::{Address, Entry, Values, is_same};

/// What a row's own entry is shown as.
const LISTED: &str = "listed";

/// One value of the three answers. It is null where an answer lacks it.
pub(super) struct Compared {
    /// Without `/digests`.
    pub route: &'static str,
    pub address: Address,
    pub old: Value,
    /// Ours with the corrections alone.
    pub corrected: Value,
    pub ours: Value,
    /// From the old value to the corrected one, and from that to ours.
    pub causes: Vec<&'static Cause>,
    /// Whether the corrected value differs from the old one for no known cause.
    pub is_unexplained: bool,
}

impl Compared {
    pub fn moves(&self) -> bool {
        self.is_unexplained || !self.causes.is_empty()
    }
}

/// The three answers to one request.
pub(super) struct Answers {
    pub route: &'static str,
    pub old: Values,
    pub corrected: Values,
    pub ours: Values,
}

fn value_at(values: &Values, address: &Address) -> Value {
    match values.entries.get(address) {
        Some(Entry::Scalar(value)) => value.clone(),
        Some(Entry::Row { .. }) => LISTED.into(),
        None => Value::Null,
    }
}

/// A row that only one answer has is one difference, and its fields are no more.
fn differs(one: &Values, other: &Values, address: &Address) -> bool {
    let row = one.parents.get(address).or(other.parents.get(address));
    row.is_none_or(|row| one.entries.contains_key(row) && other.entries.contains_key(row))
        && !is_same(&value_at(one, address), &value_at(other, address))
}

/// Whether a row is only in `one`, for an equal row that is only in `other`.
fn is_swapped_tie(one: &Values, other: &Values, address: &Address) -> bool {
    let is_tied = |entry: &Entry| matches!(entry, Entry::Row { is_tied_at_the_cut: true });
    let took_its_place = |(rival, entry): (&Address, &Entry)| {
        (&rival.period, &rival.field) == (&address.period, &address.field)
            && is_tied(entry)
            && !one.entries.contains_key(rival)
    };
    one.entries.get(address).is_some_and(is_tied) && other.entries.iter().any(took_its_place)
}

impl Answers {
    fn is_corrected(&self, address: &Address) -> bool {
        differs(&self.old, &self.corrected, address)
            && !is_swapped_tie(&self.old, &self.corrected, address)
            && !is_swapped_tie(&self.corrected, &self.old, address)
    }

    fn leaders_are_tied(&self, period: &str) -> bool {
        let [leading, second] = ["users-leading-category", "users-second-category"].map(|field| {
            value_at(&self.corrected, &Address { period: period.into(), field: field.into(), rows: Vec::new() })
        });
        leading == second
    }

    /// Every value of the three answers. `withholding` is the cause of all that our settings keep back.
    pub fn compare(&self, withholding: &'static Cause) -> Vec<Compared> {
        let all = [&self.ours, &self.corrected, &self.old];
        let addresses: Vec<&Address> = all.iter().flat_map(|values| values.entries.keys()).unique().collect();
        let corrections: HashSet<&Address> =
            addresses.iter().copied().filter(|address| self.is_corrected(address)).collect();

        let mut compared = Vec::new();
        for address in addresses {
            let [ours, corrected, old] = all.map(|values| value_at(values, address));
            let mut causes = Vec::new();
            let mut is_unexplained = false;
            if corrections.contains(address) {
                let change = Change {
                    route: self.route,
                    address,
                    before: &old,
                    after: &corrected,
                    others: &corrections,
                    leaders_are_tied: self.leaders_are_tied(&address.period),
                };
                causes.extend(causes::of_correction(&change));
                is_unexplained = causes.is_empty();
            }
            if differs(&self.corrected, &self.ours, address) {
                causes.push(if address.field == "fee-amount" { &causes::FEES } else { withholding });
            }
            compared.push(Compared {
                route: self.route,
                address: address.clone(),
                old,
                corrected,
                ours,
                causes,
                is_unexplained,
            });
        }
        compared
    }
}
