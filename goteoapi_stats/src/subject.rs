//! The kinds of record that a question can be about.

use goteoapi::ledger::Project;
use goteoapi::{By, Day, Facet, ProjectSet, RecordKind, Selection};

use crate::{Dimension, Measure};

/// What a question counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// Valid donations, by the day on which they were made.
    Donations,
    /// Published projects, by the day of their publication.
    Projects,
}

pub(crate) fn published(selection: Selection<'_>) -> impl Iterator<Item = &Project> {
    selection.projects(ProjectSet::Published).iter().map(move |&project| &selection.ledger().projects[project])
}

impl Subject {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Donations, Self::Projects];

    /// Its name in the API.
    pub fn name(self) -> &'static str {
        match self {
            Self::Donations => "invests",
            Self::Projects => "projects",
        }
    }

    /// Its route.
    pub fn path(self) -> String {
        format!("/stats/{}/", self.name())
    }

    /// What its records can be grouped by.
    pub fn dimensions(self) -> impl Iterator<Item = Dimension> {
        Dimension::ALL.iter().copied().filter(move |dimension| dimension.applies_to(self))
    }

    /// What can be measured of them. The first two are the default of its route.
    pub fn measures(self) -> impl Iterator<Item = Measure> {
        Measure::ALL.iter().copied().filter(move |measure| measure.subject() == self)
    }

    pub(crate) fn kind(self) -> RecordKind {
        match self {
            Self::Donations => RecordKind::Donations,
            Self::Projects => RecordKind::Projects,
        }
    }

    pub(crate) fn count(self, selection: Selection<'_>) -> usize {
        match self {
            Self::Donations => selection.donations().len(),
            Self::Projects => selection.projects(ProjectSet::Published).len(),
        }
    }

    /// The day of each selected record.
    pub(crate) fn days(self, selection: Selection<'_>) -> Vec<Option<Day>> {
        match self {
            Self::Donations => selection.donations().iter().map(|donation| donation.day).collect(),
            Self::Projects => published(selection).map(|project| project.published).collect(),
        }
    }

    pub(crate) fn facet(self, selection: Selection<'_>, by: By) -> Facet {
        match self {
            Self::Donations => selection.donations_by(by),
            Self::Projects => selection.projects_by(by),
        }
    }
}
