//! The operator's say over what is published. Each ledger keeps the policy in force, and every row that is shown asks it.

use std::collections::BTreeSet;

use crate::model::id::Id;
use crate::settings::SettingsReader;

const KEYS: [&str; 3] = ["withheld", "withhold_amounts", "withhold_details"];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Policy {
    withheld: BTreeSet<Id>,
    amounts: BTreeSet<Id>,
    details: BTreeSet<Id>,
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

/// For an id of the setting `key`.
pub(crate) fn unmatched_warning(key: &str, id: &Id) -> String {
    format!("setting `{key}` has `{id}`, which names no project. If the project was renamed, write its new id")
}

impl Policy {
    pub fn read(reader: &mut SettingsReader) -> Self {
        let [withheld, amounts, details] = KEYS.map(|key| reader.take(key).unwrap_or_default());
        Self { withheld, amounts, details }
    }

    /// Each id, with the setting that has it.
    pub fn ids(&self) -> impl Iterator<Item = (&'static str, &Id)> {
        let lists = KEYS.into_iter().zip([&self.withheld, &self.amounts, &self.details]);
        lists.flat_map(|(key, ids)| ids.iter().map(move |id| (key, id)))
    }

    pub fn is_empty(&self) -> bool {
        self.ids().next().is_none()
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
        let project = !self.withheld.contains(id);
        Shown {
            project,
            amounts: project && !self.amounts.contains(id),
            details: project && !self.details.contains(id),
        }
    }
}
