use std::collections::HashSet;

use chrono::NaiveDateTime;

use super::types::{Donor, User, UserCard, UserTranslation};
use crate::db::{Both, Groups, record};
use crate::id::Id;
use crate::ledger::{self, Donation, Ix};
use crate::resources::listing::Row;
use crate::{Context, Error, Result};

record! {
    pub(crate) struct UserRow {
        id: Id, name: Option<String>, node: Option<String>, avatar: Option<String>, created: Option<NaiveDateTime>, active: bool, hide: bool,
    }
}
record! { struct NameRow { id: Id, lang: Id, name: Option<String> } }
record! { struct ProfileRow { about: Option<String>, lang: Option<String> } }

impl UserRow {
    /// Visible or not: an owner is named either way.
    pub async fn of(cx: &Context, ids: &[Id]) -> Result<Groups<Id, Self>> {
        cx.grouped("user", ids, |row: &Self| &row.id).await
    }

    pub fn is_visible(&self) -> bool {
        self.active && !self.hide
    }

    pub fn card(&self, cx: &Context) -> UserCard {
        UserCard {
            id: Some(self.id.to_string()),
            name: self.name.clone(),
            node: self.node.clone(),
            date_created: cx.time(self.created.map(|time| cx.settings().site.privacy.sign_up_time(time))),
            profile_url: Some(cx.profile_url(&self.id)),
            profile_image_url: Some(cx.image(&self.avatar)),
        }
    }
}

impl Row for UserCard {
    type Key = Ix<ledger::User>;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids = cx.ledger().users.ids(keys.iter().copied());
        let (rows, names) =
            tokio::try_join!(UserRow::of(cx, &ids), cx.translations("user_lang", &ids, |row: &NameRow| &row.id))?;
        let card = |row: &UserRow| Self {
            name: cx.translate(&row.name, names.all(&row.id).iter().map(|row| (&row.lang, &row.name))),
            ..row.card(cx)
        };
        Ok(ids.iter().filter_map(|id| rows.one(id)).filter(|row| row.is_visible()).map(card).collect())
    }
}

impl Row for Donor {
    /// `None` for an anonymous donor: their account never gets this far. They come last.
    type Key = Option<Ix<ledger::User>>;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let named: Vec<_> = keys.iter().copied().flatten().collect();
        let anonymous = (named.len()..keys.len()).map(|_| Self {
            user: UserCard { name: Some("Anonymous".into()), ..UserCard::default() },
            anonymous: true,
        });
        Ok(UserCard::fetch(cx, &named)
            .await?
            .into_iter()
            .map(|user| Self { user, anonymous: false })
            .chain(anonymous)
            .collect())
    }
}

pub(super) async fn user(cx: &Context, id: Id) -> Result<User> {
    let (db, ids) = (cx.db(), [id]);
    let (mut rows, names) = tokio::try_join!(
        db.by::<Both<UserRow, ProfileRow>>("user", "id", &ids),
        db.by::<NameRow>("user_lang", "id", &ids)
    )?;
    let Both(row, profile) = rows.pop().filter(|row| row.0.is_visible()).ok_or_else(|| Error::not_found("User"))?;

    let ledger = cx.ledger();
    let place = ledger.users.find(&row.id);
    let donations = || place.into_iter().flat_map(|user| ledger.named_donations(user));
    let backed: HashSet<_> = donations()
        .filter_map(|donation| donation.project)
        .filter(|&project| ledger.projects[project].is_published())
        .collect();
    let written_on: HashSet<_> =
        place.into_iter().flat_map(|user| ledger.public_messages(user)).map(|message| message.project).collect();
    Ok(User {
        card: row.card(cx),
        about: profile.about,
        lang: profile.lang,
        amount_public_invested: donations().map(Donation::pledged).sum::<i64>() as f64,
        projects_public_invested: backed.len(),
        projects_published: place.map_or(0, |user| ledger.users[user].published_projects),
        projects_collaborated: written_on.len(),
        translations: names.into_iter().map(|row| (row.lang.to_string(), UserTranslation { name: row.name })).collect(),
    })
}
