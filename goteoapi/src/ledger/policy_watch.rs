//! Keeps the publication policy on a project whose id changes.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::Ledger;
use super::facts::{Facts, Name, Names};
use crate::model::id::Id;
use crate::settings::policy::Policy;

/// A row that keeps its own id when its project gets another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ProjectPart {
    Donation(i64),
    Reward(i64),
}

struct Rename {
    old: Id,
    new: Id,
}

#[derive(Default)]
pub(super) struct PolicyWatch {
    /// Oldest first.
    renames: Vec<Rename>,
    /// The parts of the policy's projects, each with its project, as of the last look.
    parts: HashMap<ProjectPart, Id>,
    /// The projects that have appeared since an id of the policy stopped naming one.
    newcomers: BTreeSet<Id>,
}

/// The policy that a ledger is built under.
#[derive(Default)]
pub(super) struct InForce {
    pub policy: Policy,
    /// Set while an id of the operator's policy names no project.
    pub fault: Option<String>,
}

fn parts(facts: &Facts) -> impl Iterator<Item = (ProjectPart, Name)> {
    let donations = facts.donations.iter().filter_map(|fact| Some((ProjectPart::Donation(fact.id), fact.project?)));
    donations.chain(facts.rewards.iter().map(|fact| (ProjectPart::Reward(fact.id), fact.project)))
}

impl PolicyWatch {
    /// The operator's `policy`, with the ids that its projects have taken, or may have, since this process first saw them.
    pub fn in_force(&mut self, policy: &Policy, facts: &Facts, last_ledger: &Ledger) -> InForce {
        if policy.is_empty() {
            self.newcomers.clear();
            return InForce::default();
        }
        let names = &facts.dictionary.lock().names;
        let stored: HashSet<usize> = facts.projects.iter().map(|fact| names.id_number(fact.id)).collect();
        let exists = |id: &Id| names.find_id_number(id.as_str()).is_some_and(|number| stored.contains(&number));
        let fault = policy.fault(exists);
        if fault.is_some() {
            let ids = facts.projects.iter().map(|fact| Id::from(names.text(fact.id)));
            self.newcomers
                .extend(ids.filter(|id| !last_ledger.projects.get(id).is_some_and(|project| project.has_row)));
        } else {
            self.newcomers.clear();
        }
        self.note_renames(facts, names, exists, last_ledger);

        let mut in_force = policy.clone();
        self.renames.iter().for_each(|rename| in_force.extend_to(&rename.old, &rename.new));
        in_force.doubt(self.newcomers.clone());
        self.note_parts(&in_force, facts, names);
        InForce { policy: in_force, fault }
    }

    /// This also finds a project that has taken a known id, or whose own id has gone to another.
    fn note_renames(&mut self, facts: &Facts, names: &Names, exists: impl Fn(&Id) -> bool, last_ledger: &Ledger) {
        for (part, project) in parts(facts) {
            let Some(old) = self.parts.get(&part) else { continue };
            let new = Id::from(names.text(project));
            // A donation that is moved between two standing projects takes no policy with it.
            let is_rename = *old != new && (!exists(old) || last_ledger.projects.find(&new).is_none());
            if is_rename && !self.renames.iter().any(|rename| rename.old == *old && rename.new == new) {
                tracing::warn!(
                    "the project `{old}` of the publication policy is now `{new}`. Write that id in the settings"
                );
                self.renames.push(Rename { old: old.clone(), new });
            }
        }
    }

    fn note_parts(&mut self, policy: &Policy, facts: &Facts, names: &Names) {
        let watched: HashMap<usize, &Id> =
            policy.ids().filter_map(|(_, id)| Some((names.find_id_number(id.as_str())?, id))).collect();
        let of_watched = |(part, project)| Some((part, Id::clone(watched.get(&names.id_number(project))?)));
        self.parts = parts(facts).filter_map(of_watched).collect();
    }
}
