//! Figures on the donations of each group.

use goteoapi::ledger::{Donation, DonorTally, MoneySource};

use crate::grouping::Grouping;
use crate::prices::Records;
use crate::spread::ratios;

pub fn sum(selection: Records<'_, '_>, groups: &Grouping, value: impl Fn(&Donation) -> i64) -> Vec<i64> {
    let donations = selection.donations();
    groups.sum(|record| selection.priced(record, value(donations[record])))
}

/// The sum of those for which `counts` holds.
pub fn amount_if(selection: Records<'_, '_>, groups: &Grouping, counts: impl Fn(&Donation) -> bool) -> Vec<i64> {
    sum(selection, groups, |donation| i64::from(donation.amount) * i64::from(counts(donation)))
}

pub fn amounts(selection: Records<'_, '_>, groups: &Grouping) -> Vec<Vec<i64>> {
    let donations = selection.donations();
    groups.lists(|record| Some(selection.priced(record, donations[record].amount.into())))
}

/// A selection has each donor's donations together.
pub fn sums_by_donor(selection: Records<'_, '_>, groups: &Grouping) -> Vec<Vec<i64>> {
    let donations = selection.donations();
    let named = groups.lists(|record| {
        let donation = donations[record];
        selection
            .ledger()
            .is_by_named_person(donation)
            .then(|| (donation.user, selection.priced(record, donation.amount.into())))
    });
    let sum = |of_donor: &[(_, i64)]| of_donor.iter().map(|&(_, amount)| amount).sum();
    named.iter().map(|group| group.chunk_by(|one, next| one.0 == next.0).map(sum).collect()).collect()
}

pub fn average(selection: Records<'_, '_>, groups: &Grouping) -> Vec<f64> {
    ratios(amount_if(selection, groups, |_| true), groups.sum(|_| 1))
}

pub fn without_reward(selection: Records<'_, '_>, groups: &Grouping) -> Vec<i64> {
    sum(selection, groups, |donation| {
        i64::from(donation.resign && donation.source == MoneySource::Crowd && donation.project.is_some())
    })
}

pub fn donors(selection: Records<'_, '_>, groups: &Grouping) -> Vec<i64> {
    let donations = selection.donations();
    let tallies = groups.tallies(|tally: &mut DonorTally, record| tally.add(donations[record]));
    tallies.iter().map(|tally| tally.count(selection.ledger()) as i64).collect()
}

fn published_project(donation: &Donation) -> Option<usize> {
    let is_published = donation.project_status.is_some_and(|status| status.is_published());
    Some(donation.project.filter(|_| is_published)?.position())
}

pub fn projects(selection: Records<'_, '_>, groups: &Grouping) -> Vec<i64> {
    let donations = selection.donations();
    let mut last_group = vec![None; selection.ledger().projects.indexes().len()];
    let mut counts = vec![0; groups.keys.len()];
    for (group, projects) in groups.lists(|record| published_project(donations[record])).into_iter().enumerate() {
        for project in projects {
            counts[group] += i64::from(last_group[project].replace(group) != Some(group));
        }
    }
    counts
}
