//! Matchers: funds that match the donations to their projects.

mod queries;
mod types;

pub(super) use self::queries::active;
pub use self::types::MatcherCard;
use self::types::{Matcher, MatcherProject};
use super::listing::{Ordering, Page, PageOf, day_number, respond};
use super::projects;
use super::row::Row;
use crate::ledger::{self, Ix};
use crate::select::Selections;
use crate::{Context, Param, RecordKind, Reply, Result, Route, Shape};

const ORDERING: Ordering<ledger::Matcher> = Ordering {
    keys: &[
        ("id", |_, matcher| Some(matcher.position() as i64)),
        ("amount-available", |ledger, matcher| Some(ledger.matchers[matcher].amount)),
        ("projects-total", |ledger, matcher| Some(ledger.matchers[matcher].projects.total.into())),
        ("date-created", |ledger, matcher| day_number(ledger.matchers[matcher].created)),
    ],
    words: Some(|ledger| &ledger.words.matchers),
    has_places: true,
};

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/matchers/", "Active matchers, oldest first.", list)
            .params(Param::filters())
            .params(Param::own_filters(RecordKind::Matchers))
            .params(ORDERING.params())
            .params([MatcherCard::fields()])
            .answers(Shape::of::<Page<MatcherCard>>()),
        Route::get("/matchers/:id", "One active matcher.", item).answers(Shape::of::<Matcher>()),
        Route::get(
            "/matchers/:id/projects/",
            "A matcher's projects, whether it has taken them on or not.",
            its_projects,
        )
        .params(projects::params())
        .params([MatcherProject::fields()])
        .answers(Shape::of::<PageOf<MatcherProject>>()),
    ]
}

pub(super) fn selected<'a>(cx: &Context, selections: &'a Selections<'a>) -> Vec<Ix<ledger::Matcher>> {
    let mut matchers = selections.whole().matchers().to_vec();
    matchers.sort_by_key(|&matcher| cx.ledger().matchers[matcher].created);
    ORDERING.arrange(cx, matchers, |matcher| selections.resolved.in_shape.matchers.get(&matcher).copied())
}

async fn list(cx: Context) -> Result<Reply> {
    respond(&cx, cx.select(&[RecordKind::Matchers], selected).await?, |items: Vec<MatcherCard>, meta| Page {
        items,
        meta,
    })
    .await
}

async fn item(cx: Context) -> Result<Reply> {
    Ok(Reply::json(&queries::matcher(&cx).await?))
}

async fn its_projects(cx: Context) -> Result<Reply> {
    let id = active(&cx, &cx.request_parts().id).await?.id;
    let matcher = cx.ledger().matchers.find(&id);
    let keys = projects::selected_where(&cx, move |project| {
        matcher.is_some_and(|matcher| project.applied_to.contains(&matcher))
    })
    .await?;
    respond(&cx, keys, |items: Vec<MatcherProject>, meta| PageOf {
        items,
        meta: meta.of_matcher(id.as_str()),
        id: id.to_string(),
    })
    .await
}
