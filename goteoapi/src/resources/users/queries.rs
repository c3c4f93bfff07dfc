use std::collections::HashSet;

use super::types::{Donor, User, UserCard, UserTranslation};
use crate::ledger::{self, Donation, Ix};
use crate::model::id::Id;
use crate::resources::row::Row;
use crate::resources::translations::translations;
use crate::store::columns::{Flag, Reference, Text, Time};
use crate::store::entities::{user, user_lang};
use crate::store::{Db, Groups};
use crate::{Context, Error, Result};
use sea_orm::DerivePartialModel;

/// What a list shows of a user.
#[derive(DerivePartialModel)]
#[sea_orm(entity = "user::Entity")]
pub(crate) struct UserRow {
    pub id: Id,
    pub name: Text,
    pub node: Reference,
    pub avatar: Text,
    pub created: Time,
    pub active: Flag,
    pub hide: Flag,
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "user::Entity")]
struct ProfileRow {
    about: Text,
    lang: Reference,
}

impl UserRow {
    /// Visible or not: an owner is named either way.
    pub async fn of(db: &Db, ids: &[Id]) -> Result<Groups<Id, Self>> {
        Ok(db.find_grouped(user::Column::Id, ids, |row: &Self| row.id.clone()).await?)
    }

    pub fn is_visible(&self) -> bool {
        self.active.is_set() && !self.hide.is_set()
    }

    pub fn card(&self, cx: &Context) -> UserCard {
        let show = cx.presenter();
        UserCard {
            id: Some(self.id.to_string()),
            name: self.name.get(),
            node: self.node.text(),
            date_created: show.time(self.created.map(|time| cx.settings().site.privacy.sign_up_time(time))),
            profile_url: Some(show.profile_url(&self.id)),
            profile_image_url: Some(show.image(&self.avatar)),
        }
    }
}

impl Row for UserCard {
    type Key = Ix<ledger::User>;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids = cx.ledger().users.ids(keys.iter().copied());
        let names = translations(cx, user_lang::Column::Id, &ids, |row: &user_lang::Model| row.id.clone());
        let (rows, names) = tokio::try_join!(UserRow::of(cx.db(), &ids), names)?;
        let card = |row: &UserRow| Self {
            name: cx.presenter().translate(&row.name, names.all(&row.id).iter().map(|row| (&row.lang, &*row.name))),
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
    let db = cx.db();
    let (row, profile, names) = tokio::try_join!(
        db.find_one::<UserRow>(user::Column::Id, &id),
        db.find_one::<ProfileRow>(user::Column::Id, &id),
        db.find::<user_lang::Model>(user_lang::Column::Id, std::slice::from_ref(&id))
    )?;
    let (row, profile) = row.filter(UserRow::is_visible).zip(profile).ok_or_else(|| Error::not_found("User"))?;

    let ledger = cx.ledger();
    let index = ledger.users.find(&row.id);
    let donations = || index.into_iter().flat_map(|user| ledger.named_donations(user));
    let backed: HashSet<_> = donations()
        .filter_map(|donation| donation.project)
        .filter(|&project| ledger.projects[project].is_published())
        .collect();
    let written_on: HashSet<_> =
        index.into_iter().flat_map(|user| ledger.public_messages(user)).map(|message| message.project).collect();
    Ok(User {
        card: row.card(cx),
        about: profile.about.get(),
        lang: profile.lang.text(),
        amount_public_invested: donations().map(Donation::pledged).sum::<i64>() as f64,
        projects_public_invested: backed.len(),
        projects_published: index.map_or(0, |user| ledger.users[user].published_projects),
        projects_collaborated: written_on.len(),
        translations: names
            .into_iter()
            .map(|row| (row.lang.to_string(), UserTranslation { name: row.name.get() }))
            .collect(),
    })
}
