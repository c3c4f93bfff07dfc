//! Published projects, by the day of their publication.

use goteoapi::ledger::{Project, ProjectStatus};
use goteoapi::{By, Day, Facet, Param, ProjectSet, RecordKind, Selection};

use super::{Aggregate, Dimension, Figure, Measure, Source, Subject, Unit, dimension, one_variant_of, ratios, wholes};
use crate::grouping::Grouping;
use crate::spread::medians;

pub struct Projects;

impl Subject for Projects {
    const NAME: &str = "projects";
    const SUMMARY: &str = "Figures on published projects, by group. Dates are those of publication.";
    const KIND: RecordKind = RecordKind::Projects;

    const OWN_DIMENSIONS: &[Dimension] = &[
        dimension("status", Source::Own(by_status), "The project's state."),
        dimension(
            "campaign-type",
            Source::Facet(By::CampaignType),
            "Its kind of campaign, such as campaign or permanent.",
        ),
    ];

    const MEASURES: &[Measure] = &[
        Measure {
            name: "projects",
            unit: Unit::Count,
            aggregate: Aggregate::Sum,
            about: "Published projects.",
            compute: |_, groups| wholes(groups.sum(|_| 1)),
        },
        Measure {
            name: "amount",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "Sum of what they have collected.",
            compute: |selection, groups| wholes(sum(selection, groups, amount)),
        },
        Measure {
            name: "minimum",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "Sum of the least that they need.",
            compute: |selection, groups| wholes(sum(selection, groups, |project| project.minimum.unwrap_or(0))),
        },
        Measure {
            name: "successful",
            unit: Unit::Count,
            aggregate: Aggregate::Sum,
            about: "Those that passed their first round.",
            compute: |selection, groups| wholes(sum(selection, groups, successful)),
        },
        Measure {
            name: "failed",
            unit: Unit::Count,
            aggregate: Aggregate::Sum,
            about: "Those that are unfunded.",
            compute: |selection, groups| wholes(sum(selection, groups, failed)),
        },
        Measure {
            name: "percentage-successful",
            unit: Unit::Percent,
            aggregate: Aggregate::Over(&["successful", "failed"]),
            about: "Successful projects, over those and the failed ones.",
            compute: percentage_successful,
        },
        Measure {
            name: "with-amounts",
            unit: Unit::Count,
            aggregate: Aggregate::Sum,
            about: "Those whose amounts are not withheld. Figures of money leave out the others.",
            compute: |selection, groups| wholes(sum(selection, groups, |project| project.shows_amounts().into())),
        },
        Measure {
            name: "average-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Over(&["with-amounts"]),
            about: "Mean amount of those whose amount is shown.",
            compute: |selection, groups| {
                ratios(
                    sum(selection, groups, amount),
                    sum(selection, groups, |project| project.amount.is_some().into()),
                )
            },
        },
        Measure {
            name: "median-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Over(&["with-amounts"]),
            about: "Median amount of those whose amount is shown.",
            compute: |selection, groups| median(selection, groups, |project| project.amount),
        },
        Measure {
            name: "median-crowd-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Over(&["with-amounts"]),
            about: "Median of what the crowd gave to each, with any that was given back. Withheld amounts are left out.",
            compute: |selection, groups| {
                median(selection, groups, |project| project.shows_amounts().then_some(project.crowd_amount))
            },
        },
        Measure {
            name: "median-crowd-donors",
            unit: Unit::Count,
            aggregate: Aggregate::Over(&["with-amounts"]),
            about: "Median of their donors, without calls and matchers. Withheld amounts are left out.",
            compute: |selection, groups| {
                median(selection, groups, |project| project.shows_amounts().then_some(project.crowd_donors.into()))
            },
        },
        Measure {
            name: "median-days-to-minimum",
            unit: Unit::Days,
            aggregate: Aggregate::Over(&["median-days-to-minimum"]),
            about: "Median of the campaign day on which each reached its minimum, among those that did.",
            compute: |selection, groups| {
                let projects = selection.projects(ProjectSet::Published);
                medians(groups.lists(|record| selection.ledger().days_to_minimum(projects[record]).map(i64::from)))
            },
        },
    ];

    fn params() -> Vec<Param> {
        [Param::own_filters(Self::KIND), vec![Param::area_level()]].concat()
    }

    fn count(selection: Selection<'_>) -> usize {
        selection.projects(ProjectSet::Published).len()
    }

    fn days(selection: Selection<'_>) -> impl Iterator<Item = Option<Day>> {
        selected(selection).map(|project| project.published)
    }

    fn facet(selection: Selection<'_>, by: By) -> Facet {
        selection.projects_by(by)
    }
}

fn selected(selection: Selection<'_>) -> impl Iterator<Item = &Project> {
    selection.projects(ProjectSet::Published).iter().map(move |&project| &selection.ledger().projects[project])
}

fn sum(selection: Selection<'_>, groups: &Grouping, value: impl Fn(&Project) -> i64) -> Vec<i64> {
    let values: Vec<i64> = selected(selection).map(value).collect();
    groups.sum(|record| values[record])
}

fn median(selection: Selection<'_>, groups: &Grouping, value: impl Fn(&Project) -> Option<i64>) -> Vec<Figure> {
    let values: Vec<_> = selected(selection).map(value).collect();
    medians(groups.lists(|record| values[record]))
}

fn amount(project: &Project) -> i64 {
    project.amount.unwrap_or(0)
}

fn successful(project: &Project) -> i64 {
    project.passed.is_some().into()
}

fn failed(project: &Project) -> i64 {
    (project.status == Some(ProjectStatus::Unfunded)).into()
}

fn percentage_successful(selection: Selection<'_>, groups: &Grouping) -> Vec<Figure> {
    let decided = sum(selection, groups, |project| successful(project) + failed(project));
    ratios(sum(selection, groups, |project| 100 * successful(project)), decided)
}

fn by_status(selection: Selection<'_>) -> Facet {
    use ProjectStatus::{Fulfilled, Funded, InCampaign, Unfunded};
    one_variant_of(
        &[InCampaign, Funded, Fulfilled, Unfunded].map(Some),
        selected(selection).map(|project| project.status),
    )
}
