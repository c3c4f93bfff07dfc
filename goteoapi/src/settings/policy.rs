//! The operator's say over what is published. Each ledger keeps the policy in force, and every row that is shown asks it.

use std::collections::BTreeSet;

use crate::model::id::Id;
use crate::settings::SettingsReader;

const KEYS: [&str; 3] = ["withheld", "withhold_amounts", "withhold_details"];

#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub(crate) struct Policy {
    withheld: BTreeSet<Id>,
    amounts: BTreeSet<Id>,
    details: BTreeSet<Id>,
    /// Projects that have appeared while an id of the policy names none. Any of them may be that project.
    doubted: BTreeSet<Id>,
}

/// What may be shown of one project.
#[derive(Clone, Copy)]
pub(crate) struct Shown {
    /// The project itself and its messages.
    pub project: bool,
    /// Its money fields, costs and donations.
    pub amounts: bool,
    /// Its long texts, needs and rewards.
    pub details: bool,
}

impl Policy {
    pub fn read(reader: &mut SettingsReader) -> Self {
        let [withheld, amounts, details] = KEYS.map(|key| reader.take(key).unwrap_or_default());
        Self { withheld, amounts, details, doubted: BTreeSet::new() }
    }

    /// Each id, with the setting that has it.
    pub fn ids(&self) -> impl Iterator<Item = (&'static str, &Id)> {
        let lists = KEYS.into_iter().zip([&self.withheld, &self.amounts, &self.details]);
        lists.flat_map(|(key, ids)| ids.iter().map(move |id| (key, id)))
    }

    pub fn is_empty(&self) -> bool {
        self.ids().next().is_none()
    }

    /// Names the ids for which no project `exists`, and the fix.
    pub fn fault(&self, exists: impl Fn(&Id) -> bool) -> Option<String> {
        const FIX: &str = "If it was renamed, write its new id. If it was deleted, remove the id";
        let unmatched = self.ids().filter(|(_, id)| !exists(id));
        let causes: Vec<String> =
            unmatched.map(|(key, id)| format!("setting `{key}` has `{id}`, which names no project")).collect();
        (!causes.is_empty()).then(|| format!("{}. {FIX}", causes.join("; ")))
    }

    /// Shows nothing of `projects`, as if they were not there yet.
    pub fn doubt(&mut self, projects: BTreeSet<Id>) {
        self.doubted = projects;
    }

    /// Whether the operator keeps back a project's amounts or all of it. A doubted project is only put off.
    pub fn withholds_amounts(&self, id: &Id) -> bool {
        self.withheld.contains(id) || self.amounts.contains(id)
    }

    /// Withholds of `new` all that it does of `old`.
    pub fn extend_to(&mut self, old: &Id, new: &Id) {
        for ids in [&mut self.withheld, &mut self.amounts, &mut self.details] {
            if ids.contains(old) {
                ids.insert(new.clone());
            }
        }
    }

    pub fn shows(&self, id: &Id) -> Shown {
        let project = !self.withheld.contains(id) && !self.doubted.contains(id);
        Shown {
            project,
            amounts: project && !self.amounts.contains(id),
            details: project && !self.details.contains(id),
        }
    }
}
