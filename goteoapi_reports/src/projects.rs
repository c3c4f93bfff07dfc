//! `/reports/projects/`.

use goteoapi::ledger::{Project, ProjectStatus};
use goteoapi::{Context, Mentions, Periods, ProjectMention, ProjectSet, RecordKind, Result, Selection, round};
use poem_openapi::Object;

use crate::arithmetic::percentage;
use crate::figures;
use crate::money::mean_amount;
use crate::rankings::{Ranking, members, most_donations, most_messages, most_receipts};

figures! {
    /// Figures on projects.
    struct ProjectFigures {
        /// Projects sent for review, in any state.
        received: usize = |selection| size(selection, ProjectSet::Received);
        /// Published projects.
        published: usize = |selection| size(selection, ProjectSet::Published);
        /// Published projects that passed their first round.
        successful: usize = |selection| size(selection, ProjectSet::Successful);
        /// Funded and fulfilled projects.
        successful_completed: usize = |selection| size(selection, ProjectSet::Completed);
        /// Unfunded projects.
        failed: usize = |selection| size(selection, ProjectSet::Failed);
        /// Successful projects, over those and the failed ones.
        percentage_successful: f64 = |selection| against_failed(selection, ProjectSet::Successful);
        /// Completed projects, over those and the failed ones.
        percentage_successful_completed: f64 = |selection| against_failed(selection, ProjectSet::Completed);
        /// Mean amount of successful projects.
        average_amount_successful: f64 = |selection| mean_amount(selection, ProjectSet::Successful);
        /// Mean published posts per blog of a successful project, among blogs that have any.
        average_posts_successful: f64 = average_posts_successful;
    }
}

/// A project ranked by a count.
#[derive(Object)]
struct CountedProject {
    #[oai(flatten)]
    project: ProjectMention,
    /// Its state.
    status: ProjectStatus,
    /// The count.
    total: i64,
}

/// A project ranked by money.
#[derive(Object)]
struct FundedProject {
    #[oai(flatten)]
    project: ProjectMention,
    /// Its state.
    status: ProjectStatus,
    /// The sum of its valid donations.
    amount: f64,
}

/// The report on projects.
#[derive(Object)]
pub struct ProjectsReport {
    #[oai(flatten)]
    figures: ProjectFigures,
    /// Published projects with most messages.
    #[oai(rename = "top10-collaborations")]
    collaborations: Vec<CountedProject>,
    /// Published projects with most valid donations.
    #[oai(rename = "top10-donations")]
    donations: Vec<CountedProject>,
    /// Completed projects with the largest sum of valid donations.
    #[oai(rename = "top10-receipts")]
    receipts: Vec<FundedProject>,
}

pub async fn report(cx: Context, periods: Periods) -> Result<Vec<ProjectsReport>> {
    let count = |selection: Selection<'_>| {
        (ProjectFigures::of(selection), [most_messages(selection), most_donations(selection), most_receipts(selection)])
    };
    let counted = cx.count(periods, &[RecordKind::Projects], count).await?;
    let names = cx.mentions(members(counted.iter().flat_map(|(_, rankings)| rankings)), [].into()).await?;
    let by_count = |project, status, total| CountedProject { project, status, total };
    let report = |(figures, [messages, donations, receipts]): (_, [_; 3])| ProjectsReport {
        figures,
        collaborations: named(&names, messages, by_count),
        donations: named(&names, donations, by_count),
        receipts: named(&names, receipts, |project, status, amount| FundedProject {
            project,
            status,
            amount: amount as f64,
        }),
    };
    Ok(counted.into_iter().map(report).collect())
}

pub fn named<T>(
    names: &Mentions,
    ranking: Ranking<Project, i64>,
    entry: fn(ProjectMention, ProjectStatus, i64) -> T,
) -> Vec<T> {
    ranking
        .into_iter()
        .filter_map(|(project, score)| names.project(project).map(|(project, status)| entry(project, status, score)))
        .collect()
}

pub fn size(selection: Selection<'_>, set: ProjectSet) -> usize {
    selection.projects(set).len()
}

fn against_failed(selection: Selection<'_>, set: ProjectSet) -> f64 {
    percentage(size(selection, set), size(selection, set) + size(selection, ProjectSet::Failed))
}

fn average_posts_successful(selection: Selection<'_>) -> f64 {
    let projects =
        selection.projects(ProjectSet::Successful).iter().map(|&project| &selection.ledger().projects[project]);
    let (posts, blogs) =
        projects.fold((0, 0), |(posts, blogs), project| (posts + project.posts, blogs + project.blogs));
    round(f64::from(posts) / f64::from(blogs.max(1)), 2)
}
