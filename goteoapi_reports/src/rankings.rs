//! Top tens: ranked in the ledger, then named with one look at the database for all periods.

use std::collections::BTreeSet;

use goteoapi::ledger::{Ix, Project};
use goteoapi::{ProjectSet, Selection};

const TOP: usize = 10;

/// Records with their scores, best first.
pub type Ranking<T, S> = Vec<(Ix<T>, S)>;

/// Lets an entry into a top ten. Entries come in the order of ids, so the earlier one wins a tie.
pub fn rank<T, S: Ord>(best: &mut Ranking<T, S>, entry: (Ix<T>, S)) {
    if best.get(TOP - 1).is_none_or(|last| entry.1 > last.1) {
        best.insert(best.partition_point(|other| other.1 >= entry.1), entry);
        best.truncate(TOP);
    }
}

pub fn top<T, S: Ord>(scored: impl Iterator<Item = (Ix<T>, S)>) -> Ranking<T, S> {
    let mut best = Ranking::new();
    scored.for_each(|entry| rank(&mut best, entry));
    best
}

/// The records in any of `rankings`.
pub fn members<'a, T: 'a, S: 'a>(rankings: impl IntoIterator<Item = &'a Ranking<T, S>>) -> BTreeSet<Ix<T>> {
    rankings.into_iter().flatten().map(|(record, _)| *record).collect()
}

fn top_projects(selection: Selection<'_>, set: ProjectSet, score: fn(&Project) -> i64) -> Ranking<Project, i64> {
    let scored = selection.projects(set).iter().map(|&project| (project, score(&selection.ledger().projects[project])));
    top(scored.filter(|&(_, score)| score != 0))
}

pub fn most_messages(selection: Selection<'_>) -> Ranking<Project, i64> {
    top_projects(selection, ProjectSet::Published, |project| project.messages.into())
}

pub fn most_donations(selection: Selection<'_>) -> Ranking<Project, i64> {
    top_projects(selection, ProjectSet::Published, |project| project.donations.into())
}

pub fn most_receipts(selection: Selection<'_>) -> Ranking<Project, i64> {
    top_projects(selection, ProjectSet::Completed, |project| project.receipts)
}
