//! Figures on the projects of each group.

use goteoapi::ProjectSet;
use goteoapi::ledger::{Project, ProjectStatus};

use crate::grouping::Grouping;
use crate::prices::Records;
use crate::spread::{medians, ratios};
use crate::subject::published;

pub fn sum(selection: Records<'_, '_>, groups: &Grouping, value: impl Fn(&Project) -> i64) -> Vec<i64> {
    let values: Vec<i64> = published(*selection).map(value).collect();
    groups.sum(|record| selection.priced(record, values[record]))
}

pub fn median(selection: Records<'_, '_>, groups: &Grouping, value: impl Fn(&Project) -> Option<i64>) -> Vec<f64> {
    let values: Vec<_> = published(*selection).map(value).collect();
    medians(groups.lists(|record| Some(selection.priced(record, values[record]?))))
}

pub fn collected(selection: Records<'_, '_>, groups: &Grouping) -> Vec<i64> {
    sum(selection, groups, |project| project.amount.unwrap_or(0))
}

pub fn average(selection: Records<'_, '_>, groups: &Grouping) -> Vec<f64> {
    let unpriced = Records { factors: None, ..selection };
    ratios(collected(selection, groups), sum(unpriced, groups, |project| project.amount.is_some().into()))
}

pub fn successful(project: &Project) -> i64 {
    project.passed.is_some().into()
}

pub fn failed(project: &Project) -> i64 {
    (project.status == Some(ProjectStatus::Unfunded)).into()
}

pub fn percentage_successful(selection: Records<'_, '_>, groups: &Grouping) -> Vec<f64> {
    let decided = sum(selection, groups, |project| successful(project) + failed(project));
    ratios(sum(selection, groups, |project| 100 * successful(project)), decided)
}

pub fn median_days_to_minimum(selection: Records<'_, '_>, groups: &Grouping) -> Vec<f64> {
    let projects = selection.projects(ProjectSet::Published);
    medians(groups.lists(|record| selection.ledger().days_to_minimum(projects[record]).map(i64::from)))
}
