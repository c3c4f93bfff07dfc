//! The operator's say over what is published. The ledger and every row that is shown ask here.

use std::collections::BTreeSet;

use crate::model::id::Id;
use crate::settings::SettingsReader;

const KEYS: [&str; 3] = ["withheld", "withhold_amounts", "withhold_details"];

#[derive(Debug)]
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

    pub fn shows(&self, id: &Id) -> Shown {
        let project = !self.withheld.contains(id);
        Shown {
            project,
            amounts: project && !self.amounts.contains(id),
            details: project && !self.details.contains(id),
        }
    }
}
