//! What a ledger shows that can be withdrawn. Whoever keeps a copy of the data needs to know when that happens.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Ledger, Site};
use crate::settings::Settings;

/// The records and places that were public in one ledger. It holds nothing that the API did not show.
#[derive(Serialize, Deserialize)]
pub struct Disclosure {
    /// A digest of the publication policy.
    policy: String,
    /// A line for each thing that is shown of a project, a call or a matcher.
    lines: BTreeSet<String>,
    /// The ids of the donations that have a place, ascending.
    placed_donations: Vec<i64>,
}

/// A district may change as people join it, which withdraws nothing.
fn place_line(site: Site) -> String {
    if site.is_district { "district".into() } else { format!("{:?}", site.point.x_y()) }
}

impl Disclosure {
    /// That of `ledger`.
    pub fn of(ledger: &Ledger, settings: &Settings) -> Self {
        let mut lines = BTreeSet::from([format!("decimals {}", settings.site.coordinate_decimals)]);
        let mut add = |kind: &str, id: &str, site: Option<Site>, parts: &[(&str, bool)]| {
            let shown = parts.iter().filter(|&&(_, is_shown)| is_shown).map(|&(part, _)| part.to_owned());
            lines.extend(
                shown.chain(["itself".into()]).chain(site.map(place_line)).map(|part| format!("{kind} {part} {id}")),
            );
        };
        for &index in &ledger.published_projects {
            let project = &ledger.projects[index];
            let parts = [("amounts", project.shows_amounts()), ("details", !project.hides_details)];
            add("project", ledger.projects.id(index), project.site, &parts);
        }
        for call in ledger.calls.indexes().filter(|&call| ledger.calls[call].is_public) {
            add("call", ledger.calls.id(call), ledger.calls[call].site, &[]);
        }
        for matcher in ledger.matchers.indexes().filter(|&matcher| ledger.matchers[matcher].is_active) {
            add("matcher", ledger.matchers.id(matcher), ledger.matchers[matcher].site, &[]);
        }
        let placed = ledger.donations.iter().filter(|donation| donation.located);
        let mut placed_donations: Vec<i64> =
            placed.map(|donation| ledger.donation_ids[ledger.serial_of(donation).position()]).collect();
        placed_donations.sort_unstable();
        Self { policy: hex::encode(Sha256::digest(format!("{:?}", ledger.policy))), lines, placed_donations }
    }

    /// Whether the publication policy is the same in both.
    pub fn has_policy_of(&self, other: &Self) -> bool {
        self.policy == other.policy
    }

    /// Whether all that it shows is still shown in `now`.
    pub fn still_holds_in(&self, now: &Self) -> bool {
        let mut placed_now = now.placed_donations.iter();
        self.lines.is_subset(&now.lines)
            && self.placed_donations.iter().all(|id| placed_now.find(|&now| now >= id) == Some(id))
    }
}
