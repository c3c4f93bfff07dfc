//! Which entries of a taxonomy a request keeps, and their totals, in one period.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};

use super::types::Totals;
use crate::ledger::{Label, Ledger, Project, Taxonomy};
use crate::model::sequences::DistinctCount;
use crate::select::Filter;
use crate::select::count_with_any;
use crate::{ProjectSet, Selection};

/// A count for each entry of a taxonomy that has any.
type Counts = HashMap<i64, usize>;

pub(super) struct Counting<'a> {
    ledger: &'a Ledger,
    taxonomy: Taxonomy,
    filter: &'a Filter,
    /// The entries that some published project has. `None` when no filter asks for a project.
    in_use: Option<HashSet<(Taxonomy, i64)>>,
    /// What the request selects without its filter on this taxonomy.
    others: Selection<'a>,
    projects: Counts,
    users: Counts,
    donations: OnceCell<Counts>,
}

/// The part of `filter` that keeps entries through their projects.
pub(super) fn on_projects(filter: &Filter) -> Filter {
    Filter {
        located: None,
        ..Taxonomy::ALL.iter().fold(filter.clone(), |filter, &taxonomy| filter.with_terms(taxonomy, &[]))
    }
}

/// Adds each project's weight to each of its entries.
fn sum_by_term<'a>(
    ledger: &Ledger,
    taxonomy: Taxonomy,
    weighted: impl Iterator<Item = (&'a Project, usize)>,
) -> Counts {
    let mut counts = Counts::default();
    for (project, weight) in weighted {
        ledger.terms_of(project, taxonomy).iter().for_each(|&id| *counts.entry(id).or_default() += weight);
    }
    counts
}

fn published(selection: Selection<'_>) -> impl Iterator<Item = &Project> {
    selection.projects(ProjectSet::Published).iter().map(move |&project| &selection.ledger().projects[project])
}

fn interested_users(selection: Selection<'_>) -> Counts {
    let ledger = selection.ledger();
    let tally = ledger.interests.tally(selection.users().iter().map(|&user| ledger.users[user].interests));
    ledger.catalogue.terms(Taxonomy::Category).map(|(id, _)| (id, count_with_any(&tally, &[id]))).collect()
}

/// For each entry, the users who gave to a project that has it and meets the other theme filters too.
fn giving_users(selection: Selection<'_>, taxonomy: Taxonomy, other_filters: &Filter) -> Counts {
    let ledger = selection.ledger();
    let ids: Vec<i64> = ledger.catalogue.terms(taxonomy).map(|(id, _)| id).collect();
    let allowed = other_filters.theme(ledger);
    let entries_of = |number: usize, terms: &[i64]| -> Vec<usize> {
        let is_allowed = allowed.as_ref().is_none_or(|allowed| allowed[number]);
        (0..ids.len()).filter(|&entry| is_allowed && terms.contains(&ids[entry])).collect()
    };
    let entries_by_theme: Vec<Vec<usize>> =
        ledger.themes.iter().enumerate().map(|(number, theme)| entries_of(number, theme.terms(taxonomy))).collect();

    let tally = ledger.theme_sets.tally(selection.users().iter().map(|&user| ledger.users[user].themes));
    let mut counts = vec![DistinctCount::default(); ids.len()];
    for (set, (themes, users)) in tally.into_iter().enumerate() {
        for &entry in themes.iter().flat_map(|&theme| &entries_by_theme[theme as usize]) {
            counts[entry].add_weighted(set, users);
        }
    }
    ids.into_iter().zip(counts.iter().map(|users| users.count)).collect()
}

impl<'a> Counting<'a> {
    /// `through_projects` selects by [`on_projects`], and `others` by all but the taxonomy's own filter.
    pub fn new(taxonomy: Taxonomy, filter: &'a Filter, through_projects: Selection<'a>, others: Selection<'a>) -> Self {
        let ledger = others.ledger();
        let used_terms = |taxonomy| {
            published(through_projects)
                .flat_map(move |project| ledger.terms_of(project, taxonomy))
                .map(move |&id| (taxonomy, id))
        };
        let asks_for_a_project = on_projects(filter).narrows() || !others.period.is_open();
        Self {
            ledger,
            taxonomy,
            filter,
            in_use: asks_for_a_project.then(|| Taxonomy::ALL.into_iter().flat_map(used_terms).collect()),
            others,
            projects: sum_by_term(ledger, taxonomy, published(others).map(|project| (project, 1))),
            users: match taxonomy {
                Taxonomy::Category => interested_users(others),
                _ => giving_users(others, taxonomy, &filter.with_terms(taxonomy, &[])),
            },
            donations: OnceCell::new(),
        }
    }

    fn kept_by(&self, taxonomy: Taxonomy, filter: Filter) -> impl Iterator<Item = (i64, &'a Label)> {
        let catalogue = &self.ledger.catalogue;
        catalogue.terms(taxonomy).filter(move |&(id, label)| {
            let meets =
                |other| filter.terms(other).is_empty() || catalogue.meets(taxonomy, id, other, filter.terms(other));
            label.is_named()
                && Taxonomy::ALL.into_iter().all(meets)
                && self.in_use.as_ref().is_none_or(|in_use| in_use.contains(&(taxonomy, id)))
        })
    }

    /// The entries of the list.
    pub fn entries(&self) -> impl Iterator<Item = (i64, &'a Label)> {
        self.kept_by(self.taxonomy, self.filter.clone())
    }

    /// The list of another taxonomy, with this one's filter replaced by an entry.
    pub fn nested(&self, id: i64, taxonomy: Taxonomy) -> impl Iterator<Item = (i64, &'a Label)> {
        self.kept_by(taxonomy, self.filter.with_terms(self.taxonomy, &[id]))
    }

    /// All that is linked to an entry, whatever the filters.
    pub fn linked(&self, id: i64, taxonomy: Taxonomy) -> impl Iterator<Item = (i64, &'a Label)> {
        let catalogue = &self.ledger.catalogue;
        catalogue.terms(taxonomy).filter(move |&(other, _)| catalogue.meets(taxonomy, other, self.taxonomy, &[id]))
    }

    pub fn totals(&self, id: i64) -> Totals {
        let count = |counts: &Counts| counts.get(&id).copied().unwrap_or(0);
        Totals { total_projects: count(&self.projects), total_users: count(&self.users) }
    }

    pub fn donations(&self, id: i64) -> usize {
        let projects = &self.ledger.projects;
        let counts = self.donations.get_or_init(|| {
            let mut by_project = vec![0; projects.indexes().len()];
            for project in self.others.donations().iter().filter_map(|donation| donation.project) {
                by_project[project.position()] += 1;
            }
            sum_by_term(
                self.ledger,
                self.taxonomy,
                projects.indexes().map(|project| &projects[project]).zip(by_project),
            )
        });
        counts.get(&id).copied().unwrap_or(0)
    }
}
