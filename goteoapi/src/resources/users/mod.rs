//! Users.

mod queries;
mod types;

pub(super) use self::queries::UserRow;
use self::types::User;
pub(super) use self::types::{Donor, UserCard};
use super::listing::{Ordering, Page, day_number, respond};
use super::row::Row;
use crate::access::Account;

use crate::ledger::{self, Ix};
use crate::select::Selections;
use crate::{Context, Error, Param, RecordKind, Reply, Result, Route, Scope, Shape};

pub(super) const ORDERING: Ordering<ledger::User> = Ordering {
    keys: &[
        ("id", |_, user| Some(user.position() as i64)),
        ("date-created", |ledger, user| day_number(ledger.users[user].created)),
    ],
    words: Some(|ledger| &ledger.words.users),
    has_places: false,
};

/// Those of any list of people.
pub(super) fn params() -> impl Iterator<Item = Param> {
    Param::filters_on_people().into_iter().chain(ORDERING.params())
}

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/users/", "Visible users who have done something in public.", list)
            .params(params())
            .params([UserCard::fields()])
            .answers(Shape::of::<Page<UserCard>>()),
        Route::get("/users/:id", "One user of that list.", item).answers(Shape::of::<User>()),
        Route::get("/me", "The user whose token is sent.", me).scope(Scope::User).answers(Shape::of::<User>()),
    ]
}

pub(super) fn selected<'a>(cx: &Context, selections: &'a Selections<'a>) -> Vec<Ix<ledger::User>> {
    let listed = selections.whole().users().iter().copied().filter(|&user| cx.ledger().users[user].is_listed);
    ORDERING.arrange(cx, listed.collect(), |_| None)
}

async fn list(cx: Context) -> Result<Reply> {
    let keys = cx.select_or_all(RecordKind::Users, &cx.ledger().listed_users, selected).await?;
    respond(&cx, keys, |items: Vec<UserCard>, meta| Page { items, meta }).await
}

async fn item(cx: Context) -> Result<Reply> {
    let id = &cx.request_parts().id;
    if cx.settings().is_protective() && !cx.ledger().users.get(id).is_some_and(|user| user.is_listed) {
        return Err(Error::not_found("User"));
    }
    Ok(Reply::json(&queries::user(&cx, id.clone()).await?))
}

async fn me(cx: Context) -> Result<Reply> {
    let Some(Account::Platform(id)) = cx.request_parts().admitted.account() else {
        return Err(Error::not_found("User"));
    };
    Ok(Reply::json(&queries::user(&cx, id.as_str().into()).await?))
}
