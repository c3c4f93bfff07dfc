//! The donors of a project.

use super::listing::{PageOf, respond};
use super::projects::published_id;
use super::row::Row;
use super::users::{self, Donor, ORDERING};
use crate::{Context, RecordKind, Reply, Result, Route, Shape};

pub(super) fn routes() -> Vec<Route> {
    let route = Route::get("/projects/:id/donors/", "A project's named donors, then its anonymous ones.", donors)
        .params(users::params().filter(|param| !param.stands_for_project()))
        .params([Donor::fields()])
        .answers(Shape::of::<PageOf<Donor>>());
    vec![route]
}

async fn donors(cx: Context) -> Result<Reply> {
    let id = published_id(&cx).await?;
    let project = cx.ledger().projects.find(&id);
    let query = cx.query();
    // Any filter on people would tell something of an anonymous donor by keeping their row.
    let is_filtered = query.filter.narrows() || !cx.period().is_open() || !query.words.is_empty();
    let keys = cx.select(if is_filtered { &[RecordKind::Users] } else { &[] }, move |cx, selections| {
        let ledger = cx.ledger();
        let donations = ledger.donations_to(project.into_iter());
        let people = |anonymous: bool| {
            let gave = donations.iter().filter(|donation| donation.anonymous == anonymous);
            let mut users: Vec<_> = gave.map(|donation| donation.user).collect();
            users.dedup();
            users
        };
        let (mut named, hidden): (Vec<_>, Vec<_>) =
            people(false).into_iter().partition(|&user| ledger.users[user].visible);
        if is_filtered {
            let selected = selections.whole().users();
            named.retain(|user| selected.binary_search(user).is_ok());
        }
        let anonymous = if is_filtered { 0 } else { people(true).len() + hidden.len() };
        let mut keys: Vec<_> = ORDERING.arrange(cx, named, |_| None).into_iter().map(Some).collect();
        keys.resize(keys.len() + anonymous, None);
        keys
    });
    respond(&cx, keys.await?, |items: Vec<Donor>, meta| PageOf { items, meta, id: id.to_string() }).await
}
