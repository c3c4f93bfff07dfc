//! Matchfunding calls.

mod queries;
mod types;

pub(super) use self::queries::public;
pub use self::types::{Backer, CallCard};
use self::types::{Call, CallProject};
use super::listing::{Ordering, Page, PageOf, day_number, respond};
use super::projects;
use super::row::Row;
use crate::ledger::{self, Ix};
use crate::select::Selections;
use crate::{Context, Param, RecordKind, Reply, Result, Route, Shape};

const ORDERING: Ordering<ledger::Call> = Ordering {
    keys: &[
        ("id", |_, call| Some(call.position() as i64)),
        ("amount-available", |ledger, call| Some(ledger.calls[call].amount)),
        ("amount-peers", |ledger, call| Some(ledger.calls[call].peers)),
        ("date-opened", |ledger, call| day_number(ledger.calls[call].opened)),
    ],
    words: Some(|ledger| &ledger.words.calls),
    has_places: true,
};

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/calls/", "Public matchfunding calls, oldest first.", list)
            .params(Param::filters())
            .params(Param::own_filters(RecordKind::Calls))
            .params(ORDERING.params())
            .params([CallCard::fields()])
            .answers(Shape::of::<Page<CallCard>>()),
        Route::get("/calls/:id", "One public call.", item).answers(Shape::of::<Call>()),
        Route::get("/calls/:id/projects/", "A call's projects.", its_projects)
            .params(projects::params())
            .params([CallProject::fields()])
            .answers(Shape::of::<PageOf<CallProject>>()),
    ]
}

pub(super) fn selected<'a>(cx: &Context, selections: &'a Selections<'a>) -> Vec<Ix<ledger::Call>> {
    let mut calls = selections.whole().calls().to_vec();
    calls.sort_by_key(|&call| cx.ledger().calls[call].opened);
    ORDERING.arrange(cx, calls, |call| selections.resolved.in_shape.calls.get(&call).copied())
}

async fn list(cx: Context) -> Result<Reply> {
    respond(&cx, cx.select(&[RecordKind::Calls], selected).await?, |items: Vec<CallCard>, meta| Page { items, meta })
        .await
}

async fn item(cx: Context) -> Result<Reply> {
    Ok(Reply::json(&queries::call(&cx).await?))
}

async fn its_projects(cx: Context) -> Result<Reply> {
    let id = public(&cx, &cx.request_parts().id).await?.id;
    let call = cx.ledger().calls.find(&id);
    let keys =
        projects::selected_where(&cx, move |project| call.is_some_and(|call| project.calls.contains(&call))).await?;
    respond(&cx, keys, |items: Vec<CallProject>, meta| PageOf {
        items,
        meta: meta.of_call(id.as_str()),
        id: id.to_string(),
    })
    .await
}
