//! The filters on the project, turned into the projects that they stand for. No subject knows of them.

use super::Filter;
use crate::ledger::{Ledger, Mask, Project};

impl Filter {
    /// The published projects that meet the filters on the project, among any that are `named`.
    pub(super) fn described_projects(&self, ledger: &Ledger, named: Option<Mask<Project>>) -> Option<Mask<Project>> {
        if !self.describes_projects() {
            return named;
        }
        let is_inside = self.project_place.tester(ledger);
        let shelf = &ledger.catalogue.licenses;
        let licenses = shelf.mask_of(self.licenses.iter().filter_map(|id| shelf.find(id)));
        Some(ledger.projects.mask(|index, project| {
            project.is_published()
                && named.as_ref().is_none_or(|named| named.has(index))
                && (!self.project_place.is_set() || ledger.places.get(project.place).is_some_and(&is_inside))
                && (self.licenses.is_empty() || ledger.licenses_of(project).any(|license| licenses.has(license)))
        }))
    }
}
