//! Keeps the publication policy on a project whose id changes, and warns of ids that match nothing.

use foldhash::{HashMap, HashSet};

use super::Ledger;
use super::facts::{Facts, Name, Names};
use crate::model::id::Id;
use crate::settings::policy::{Policy, unmatched_warning};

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
    /// The ids that matched nothing then. `None` before the first look, of which the start itself warns.
    unmatched: Option<Vec<Id>>,
}

fn parts(facts: &Facts) -> impl Iterator<Item = (ProjectPart, Name)> {
    let donations = facts.donations.iter().filter_map(|fact| Some((ProjectPart::Donation(fact.id), fact.project?)));
    donations.chain(facts.rewards.iter().map(|fact| (ProjectPart::Reward(fact.id), fact.project)))
}

impl PolicyWatch {
    /// The operator's `policy`, with the ids that its projects have taken since this process first saw them.
    pub fn in_force(&mut self, policy: &Policy, facts: &Facts, last_ledger: &Ledger) -> Policy {
        let names = &facts.dictionary.lock().names;
        let stored: HashSet<usize> = match policy.is_empty() {
            true => HashSet::default(),
            false => facts.projects.iter().map(|fact| names.id_number(fact.id)).collect(),
        };
        let exists = |id: &Id| names.find_id_number(id.as_str()).is_some_and(|number| stored.contains(&number));
        self.warn_of_unmatched(policy, exists);
        if policy.is_empty() {
            return Policy::default();
        }

        for (part, project) in parts(facts) {
            let Some(old) = self.parts.get(&part) else { continue };
            let new = Id::from(names.text(project));
            // A donation that is moved between two standing projects takes no policy with it.
            let is_rename = *old != new && (!exists(old) || last_ledger.projects.find(&new).is_none());
            if is_rename && !self.renames.iter().any(|rename| rename.old == *old && rename.new == new) {
                tracing::warn!(
                    "the project `{old}` of the publication policy is now `{new}`. It stays withheld for now: \
                    write the new id in the settings"
                );
                self.renames.push(Rename { old: old.clone(), new });
            }
        }
        let mut in_force = policy.clone();
        self.renames.iter().for_each(|rename| in_force.extend_to(&rename.old, &rename.new));
        self.note_parts(&in_force, facts, names);
        in_force
    }

    fn warn_of_unmatched(&mut self, policy: &Policy, exists: impl Fn(&Id) -> bool) {
        let unmatched: Vec<_> = policy.ids().filter(|(_, id)| !exists(id)).collect();
        for &(key, id) in &unmatched {
            if self.unmatched.as_ref().is_some_and(|before| !before.contains(id)) {
                tracing::warn!("{}", unmatched_warning(key, id));
            }
        }
        self.unmatched = Some(unmatched.into_iter().map(|(_, id)| id.clone()).collect());
    }

    fn note_parts(&mut self, policy: &Policy, facts: &Facts, names: &Names) {
        let watched: HashMap<usize, &Id> =
            policy.ids().filter_map(|(_, id)| Some((names.find_id_number(id.as_str())?, id))).collect();
        let of_watched = |(part, project)| Some((part, Id::clone(watched.get(&names.id_number(project))?)));
        self.parts = parts(facts).filter_map(of_watched).collect();
    }
}
