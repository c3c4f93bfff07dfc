//! Projects.

mod details;
mod on_request;
mod pace;
mod part_lists;
mod parts;
mod points;
mod queries;
mod types;

use std::borrow::Cow;

use poem::http::StatusCode;

pub(super) use self::details::projects as in_full;
pub use self::pace::{Pace, PaceDay};
pub use self::part_lists::{ListedCost, ListedNeed, ListedReward};
pub use self::points::ProjectPoint;
pub(super) use self::queries::ProjectRow;
pub use self::types::{Project, ProjectCard, Rounds};
use super::listing::{Ordering, Page, day_number, respond};
use super::renamed::perhaps_withheld;
use super::row::Row;
use crate::ledger::{self, Donation, Ix};
use crate::model::id::Id;
use crate::select::Selections;
use crate::{Context, Error, Param, RecordKind, Reply, Result, Route, Shape};

const ORDERING: Ordering<ledger::Project> = Ordering {
    keys: &[
        ("id", |_, project| Some(project.position() as i64)),
        ("amount", |ledger, project| ledger.projects[project].amount),
        ("minimum", |ledger, project| ledger.projects[project].minimum),
        ("optimum", |ledger, project| ledger.projects[project].optimum),
        ("date-created", |ledger, project| day_number(ledger.projects[project].created)),
        ("date-published", |ledger, project| day_number(ledger.projects[project].published)),
    ],
    words: Some(|ledger| &ledger.words.projects),
    has_places: true,
};

/// Those of any list of projects.
pub(super) fn params() -> Vec<Param> {
    [Param::filters(), Param::own_filters(RecordKind::Projects), vec![Param::cursor()], ORDERING.params()].concat()
}

pub(super) fn routes() -> Vec<Route> {
    let own = [
        Route::get("/projects/", "Published projects, oldest first.", list)
            .params(params())
            .params([ProjectCard::fields()])
            .answers(Shape::of::<Page<ProjectCard>>()),
        Route::get("/projects/:id", "One published project.", item).answers(Shape::of::<Project>()),
        pace::route(),
        points::route(),
    ];
    own.into_iter().chain(part_lists::routes()).collect()
}

pub(super) fn selected<'a>(cx: &Context, selections: &'a Selections<'a>) -> Vec<Ix<ledger::Project>> {
    let listed = selections.whole().listed_projects();
    ORDERING.arrange(cx, listed, |project| selections.resolved.in_shape.projects.get(&project).copied())
}

/// The listed projects that `belongs` to a call or matcher.
pub(super) async fn selected_where(
    cx: &Context,
    belongs: impl Fn(&ledger::Project) -> bool + Send + 'static,
) -> Result<Vec<Ix<ledger::Project>>> {
    cx.select(&[RecordKind::Projects], move |cx, selections| {
        selected(cx, selections).into_iter().filter(|&project| belongs(&cx.ledger().projects[project])).collect()
    })
    .await
}

/// Cards, each with the sum of `value` over the named donations that `backers` made to the project.
pub(super) async fn backed_by(
    cx: &Context,
    keys: &[Ix<ledger::Project>],
    backers: &[Ix<ledger::User>],
    value: impl Fn(&Donation) -> i64,
) -> Result<Vec<(ProjectCard, Option<f64>)>> {
    let ledger = cx.ledger();
    let mut sums = foldhash::HashMap::<_, i64>::default();
    for donation in backers.iter().flat_map(|&backer| ledger.named_donations(backer)) {
        *sums.entry(donation.project).or_default() += value(donation);
    }
    let sum = |card: &ProjectCard| {
        let project = ledger
            .projects
            .find(&card.facts.id.as_str().into())
            .filter(|&project| !ledger.projects[project].hides_donations)?;
        Some(sums.get(&Some(project)).copied().unwrap_or(0) as f64)
    };
    let cards = ProjectCard::fetch(cx, keys).await?;
    let sums: Vec<_> = cards.iter().map(sum).collect();
    Ok(cards.into_iter().zip(sums).collect())
}

async fn published(cx: &Context, id: &str) -> Result<ProjectRow> {
    let row = ProjectRow::find(cx, &[id.into()]).await?.pop();
    let row = row.filter(ProjectRow::is_published).ok_or_else(|| Error::not_found("Project"))?;
    if cx.ledger().policy.shows(&row.id).project && perhaps_withheld(cx, [&row.id].into_iter()).await?.is_empty() {
        Ok(row)
    } else {
        Err(Error::new(StatusCode::FORBIDDEN, "This project is withheld from publication"))
    }
}

/// The id of the published project that the path names.
pub(super) async fn published_id(cx: &Context) -> Result<Id> {
    published(cx, cx.path_id()).await.map(|row| row.id)
}

pub(super) async fn keys(cx: &Context) -> Result<Cow<'_, [Ix<ledger::Project>]>> {
    cx.select_or_all(RecordKind::Projects, &cx.ledger().published_projects, selected).await
}

async fn list(cx: Context) -> Result<Reply> {
    respond(&cx, keys(&cx).await?, |items: Vec<ProjectCard>, meta| Page { items, meta }).await
}

async fn item(cx: Context) -> Result<Reply> {
    Ok(Reply::json(&cx.project(cx.path_id()).await?))
}

impl Context {
    /// What `/projects/ID` gives.
    pub async fn project(&self, id: &str) -> Result<Project> {
        let row = published(self, id).await?;
        Box::pin(in_full(self, &[row])).await?.pop().ok_or_else(|| Error::not_found("Project"))
    }
}
