//! What a ledger shows that can be withdrawn. Whoever keeps a copy of the data needs to know when that happens.

use std::hash::{BuildHasher, Hash};

use serde::{Deserialize, Serialize};

use super::restore_watch::has_lost_much;
use super::{Ix, Ledger, Place, Project, Taxonomy};
use crate::model::sequences::is_subset_of_sorted;
use crate::settings::Settings;

/// The records, names and places that were public in one ledger.
#[derive(Default, Serialize, Deserialize)]
pub struct Disclosure {
    /// The hash of the publication policy.
    policy: u64,
    /// A hash for each thing that is shown of anything but a donation, ascending.
    things: Vec<u64>,
    /// The ids of the donations, ascending.
    donations: Vec<i64>,
    /// Those of the donations that have a place.
    placed_donations: Vec<i64>,
}

/// Another release may hash otherwise. All then looks withdrawn, which is safe.
fn hash(thing: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(thing)
}

impl Ledger {
    /// It changes with the publication policy.
    pub fn policy_digest(&self) -> u64 {
        hash(&self.policy)
    }
}

impl Disclosure {
    /// That of `ledger`.
    pub fn of(ledger: &Ledger, settings: &Settings) -> Self {
        let mut disclosure =
            Self { policy: ledger.policy_digest(), donations: ledger.donation_ids.clone(), ..Self::default() };
        disclosure.add(("decimals", settings.site.coordinate_decimals));
        for &project in &ledger.published_projects {
            disclosure.add_project(ledger, project);
        }
        disclosure.add_parts(ledger);
        disclosure.add_funds(ledger);
        disclosure.add_catalogue(ledger);
        disclosure.things.sort_unstable();
        disclosure.things.dedup();

        let serials = (0..ledger.donation_ids.len()).map(Ix::new);
        let placed = serials.filter(|&serial| ledger.place_of(ledger.donation(serial)).is_some());
        disclosure.placed_donations = placed.map(|serial| ledger.donation_ids[serial.position()]).collect();
        disclosure
    }

    fn add(&mut self, thing: impl Hash) {
        self.things.push(hash(thing));
    }

    /// A district may change as people join it, which withdraws nothing.
    fn add_place(&mut self, kind: &str, id: &str, place: Option<&Place>) {
        if let Some(place) = place {
            let point = place.point.filter(|_| place.is_as_stored());
            self.add((kind, id, "place", point.map(|point| [point.x(), point.y()].map(f64::to_bits))));
        }
    }

    fn add_project(&mut self, ledger: &Ledger, index: Ix<Project>) {
        let project = &ledger.projects[index];
        let id = ledger.projects.id(index);
        self.add(("project", id, project.headline));
        self.add_place("project", id, ledger.places.get(project.place));
        if project.shows_amounts() {
            self.add(("amounts", id));
        }
        project.calls.iter().for_each(|&call| self.add(("in call", id, ledger.calls.id(call))));
        project.matchers.iter().for_each(|&matcher| self.add(("in matcher", id, ledger.matchers.id(matcher))));
        project.nodes.iter().for_each(|&node| self.add(("in node", id, ledger.nodes.id(node))));
        for taxonomy in Taxonomy::ALL {
            ledger.terms_of(project, taxonomy).iter().for_each(|term| self.add((taxonomy, id, term)));
        }
    }

    fn add_parts(&mut self, ledger: &Ledger) {
        for (kind, parts) in
            [("reward", &ledger.parts.rewards), ("cost", &ledger.parts.costs), ("need", &ledger.parts.needs)]
        {
            parts.iter().for_each(|part| self.add((kind, part.id, part.name)));
        }
    }

    fn add_funds(&mut self, ledger: &Ledger) {
        for call in ledger.calls.indexes().filter(|&call| ledger.calls[call].is_public) {
            self.add(("call", ledger.calls.id(call), ledger.calls[call].name));
            self.add_place("call", ledger.calls.id(call), ledger.places.get(ledger.calls[call].place));
        }
        for matcher in ledger.matchers.indexes().filter(|&matcher| ledger.matchers[matcher].is_active) {
            self.add(("matcher", ledger.matchers.id(matcher), ledger.matchers[matcher].name));
            self.add_place("matcher", ledger.matchers.id(matcher), ledger.places.get(ledger.matchers[matcher].place));
        }
    }

    fn add_catalogue(&mut self, ledger: &Ledger) {
        ledger.node_names.iter().for_each(|name| self.add(("node", name)));
        for taxonomy in Taxonomy::ALL {
            ledger.catalogue.terms(taxonomy).for_each(|(id, label)| self.add((taxonomy, id, &label.original.name)));
        }
        let licenses = &ledger.catalogue.licenses;
        licenses
            .indexes()
            .for_each(|license| self.add(("license", licenses.id(license), &licenses[license].0.original.name)));
    }

    /// Whether the publication policy is the same in both.
    pub fn has_policy_of(&self, other: &Self) -> bool {
        self.policy == other.policy
    }

    /// Whether it lacks so much of what is shown in `now` that it may be that of a half-restored database.
    pub fn lacks_much_of(&self, now: &Self) -> bool {
        const FEW: usize = 10;
        let lacks_much = |then: usize, now: usize| now >= then + FEW && has_lost_much(now, then);
        lacks_much(self.things.len(), now.things.len()) || lacks_much(self.donations.len(), now.donations.len())
    }

    /// Whether all that it shows is still shown in `now`.
    pub fn still_holds_in(&self, now: &Self) -> bool {
        is_subset_of_sorted(&self.things, &now.things)
            && is_subset_of_sorted(&self.donations, &now.donations)
            && is_subset_of_sorted(&self.placed_donations, &now.placed_donations)
    }
}
