//! Which entries of a taxonomy a request keeps, and their totals, in one period.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::types::Totals;
use crate::ledger::{Label, Ledger, Tally, Taxon};
use crate::params::Filter;
use crate::select::holding;
use crate::{ProjectSet, Selection};

/// The categories and social commitments that some published project has.
struct InUse {
    categories: BTreeSet<i64>,
    commitments: Vec<i64>,
}

pub(super) struct Counting<'a> {
    ledger: &'a Ledger,
    taxon: Taxon,
    filter: &'a Filter,
    /// `None` when no filter asks for a project.
    in_use: Option<InUse>,
    /// What the request selects without its filter on this taxonomy.
    others: Selection<'a>,
    /// The social commitments that those other filters allow.
    theme: Option<Vec<i64>>,
    users: Tally<'a>,
    /// For each project, its selected donations.
    donations: OnceCell<Vec<usize>>,
}

/// The part of `filter` that keeps entries through their projects.
pub(super) fn on_projects(filter: &Filter) -> Filter {
    Filter { located: None, ..Taxon::ALL.iter().fold(filter.clone(), |filter, &taxon| filter.with_terms(taxon, &[])) }
}

impl<'a> Counting<'a> {
    /// `through_projects` selects by [`on_projects`], and `others` by all but the taxonomy's own filter.
    pub fn new(taxon: Taxon, filter: &'a Filter, through_projects: Selection<'a>, others: Selection<'a>) -> Self {
        let ledger = others.ledger();
        let in_use = (on_projects(filter).narrows() || !others.period.is_open()).then(|| {
            let projects =
                || through_projects.projects(ProjectSet::Published).iter().map(|&project| &ledger.projects[project]);
            let commitments: BTreeSet<i64> = projects().filter_map(|project| project.commitment).collect();
            InUse {
                categories: projects().flat_map(|project| project.categories.iter().copied()).collect(),
                commitments: commitments.into_iter().collect(),
            }
        });
        let users = others.users().iter().map(|&user| &ledger.users[user]);
        let users = match taxon {
            Taxon::Category => ledger.interests.tally(users.map(|user| user.interests)),
            _ => ledger.themes.tally(users.map(|user| user.themes)),
        };
        Self {
            ledger,
            taxon,
            filter,
            in_use,
            others,
            theme: filter.with_terms(taxon, &[]).theme(ledger),
            users,
            donations: OnceCell::new(),
        }
    }

    fn kept_by(&self, taxon: Taxon, filter: Filter) -> impl Iterator<Item = (i64, &'a Label)> {
        let catalogue = &self.ledger.catalogue;
        let is_in_use = move |id: i64, in_use: &InUse| match taxon {
            Taxon::Category => in_use.categories.contains(&id),
            _ => catalogue.meets(taxon, id, Taxon::Commitment, &in_use.commitments),
        };
        catalogue.terms(taxon).filter(move |&(id, label)| {
            label.is_named()
                && Taxon::ALL.iter().all(|&other| {
                    filter.terms(other).is_empty() || catalogue.meets(taxon, id, other, filter.terms(other))
                })
                && self.in_use.as_ref().is_none_or(|in_use| is_in_use(id, in_use))
        })
    }

    /// The entries of the list.
    pub fn entries(&self) -> impl Iterator<Item = (i64, &'a Label)> {
        self.kept_by(self.taxon, self.filter.clone())
    }

    /// The list of another taxonomy, with this one's filter replaced by an entry.
    pub fn nested(&self, id: i64, taxon: Taxon) -> impl Iterator<Item = (i64, &'a Label)> {
        self.kept_by(taxon, self.filter.with_terms(self.taxon, &[id]))
    }

    /// All that is linked to an entry, whatever the filters.
    pub fn linked(&self, id: i64, taxon: Taxon) -> impl Iterator<Item = (i64, &'a Label)> {
        let catalogue = &self.ledger.catalogue;
        catalogue.terms(taxon).filter(move |&(other, _)| catalogue.meets(taxon, other, self.taxon, &[id]))
    }

    /// The social commitments of an entry that the other theme filters allow.
    fn commitments(&self, id: i64) -> Vec<i64> {
        let is_allowed = |id: &i64| self.theme.as_ref().is_none_or(|theme| theme.contains(id));
        self.linked(id, Taxon::Commitment).map(|(id, _)| id).filter(is_allowed).collect()
    }

    pub fn totals(&self, id: i64) -> Totals {
        let projects =
            self.others.projects(ProjectSet::Published).iter().map(|&project| &self.ledger.projects[project]);
        if self.taxon == Taxon::Category {
            return Totals {
                total_projects: projects.filter(|project| project.categories.contains(&id)).count(),
                total_users: holding(&self.users, &[id]),
            };
        }
        let commitments = self.commitments(id);
        let total_projects =
            projects.filter(|project| project.commitment.is_some_and(|id| commitments.contains(&id))).count();
        Totals { total_projects, total_users: holding(&self.users, &commitments) }
    }

    pub fn donations(&self, id: i64) -> usize {
        let projects = &self.ledger.projects;
        let counts = self.donations.get_or_init(|| {
            let mut counts = vec![0; projects.places().len()];
            self.others
                .donations()
                .iter()
                .filter_map(|donation| donation.project)
                .for_each(|project| counts[project.position()] += 1);
            counts
        });
        let commitments = self.commitments(id);
        projects
            .places()
            .filter(|&project| projects[project].commitment.is_some_and(|id| commitments.contains(&id)))
            .map(|project| counts[project.position()])
            .sum()
    }
}
