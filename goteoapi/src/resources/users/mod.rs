//! Users, and the donors of a project.

mod queries;
mod types;

pub(super) use self::queries::UserRow;
pub(super) use self::types::UserCard;
use self::types::{Donor, User};
use super::listing::{Ordering, Page, PageOf, day_number, respond};
use super::row::Row;
use crate::access::Account;
use crate::api::params::ParamKind;
use crate::ledger::{self, Ix};
use crate::select::Selections;
use crate::{Context, Error, Located, Param, Reply, Result, Route, Scope, Shape};

const ORDERING: Ordering<ledger::User> = Ordering {
    keys: &[
        ("id", |_, user| Some(user.position() as i64)),
        ("date-created", |ledger, user| day_number(ledger.users[user].created)),
    ],
    words: Some(|ledger| &ledger.words.users),
    has_places: false,
};

pub(super) fn routes() -> Vec<Route> {
    let people = || Param::filters_on_people().into_iter().chain(ORDERING.params());
    vec![
        Route::get("/projects/:id/donors/", "A project's named donors, then its anonymous ones.", donors)
            .params(people().filter(|param| param.kind != ParamKind::Project))
            .params([Donor::fields()])
            .answers(Shape::of::<PageOf<Donor>>()),
        Route::get("/users/", "Visible users.", list)
            .params(people())
            .params([UserCard::fields()])
            .answers(Shape::of::<Page<UserCard>>()),
        Route::get("/users/:id", "One visible user.", item).answers(Shape::of::<User>()),
        Route::get("/me", "The user whose token is sent.", me).scope(Scope::User).answers(Shape::of::<User>()),
    ]
}

pub(super) fn selected<'a>(cx: &Context, selections: &'a Selections<'a>) -> Vec<Ix<ledger::User>> {
    ORDERING.arrange(cx, selections.whole().users().to_vec(), |_| None)
}

async fn list(cx: Context) -> Result<Reply> {
    let keys = cx.select_or_all(Located::Users, &cx.ledger().visible_users, selected).await?;
    respond(&cx, keys, |items: Vec<UserCard>, meta| Page { items, meta }).await
}

async fn item(cx: Context) -> Result<Reply> {
    Ok(Reply::json(&queries::user(&cx, cx.request_parts().id.clone()).await?))
}

async fn me(cx: Context) -> Result<Reply> {
    let Some(Account::Platform(id)) = &cx.request_parts().account else { return Err(Error::not_found("User")) };
    Ok(Reply::json(&queries::user(&cx, id.as_str().into()).await?))
}

async fn donors(cx: Context) -> Result<Reply> {
    let id = super::projects::published_id(&cx).await?;
    let project = cx.ledger().projects.find(&id);
    let query = cx.query();
    // Any filter on people would tell something of an anonymous donor by keeping their row.
    let is_filtered = query.filter.narrows() || !query.period.is_open() || !query.words.is_empty();
    let keys = cx.select(if is_filtered { &[Located::Users] } else { &[] }, move |cx, selections| {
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
