//! What the module keeps in `state_uri`.

pub mod entities;

pub use goteoapi::state::{ROWS_PER_STATEMENT, insert_all, now, unless_duplicate};
use sea_orm::entity::prelude::*;
use sea_orm::{QuerySelect, QueryTrait};

use self::entities::{delivery, mark, subscription};

/// Ends a subscription, with the events that wait for it or for any other that has ended.
pub async fn remove_subscription(db: &DatabaseConnection, id: &str) -> Result<(), DbErr> {
    subscription::Entity::delete_by_id(id).exec(db).await?;
    let remaining = subscription::Entity::find().select_only().column(subscription::Column::Id).into_query();
    let orphans = delivery::Entity::delete_many().filter(delivery::Column::Subscription.not_in_subquery(remaining));
    orphans.exec(db).await.map(drop)
}

impl mark::Model {
    /// Made at version 0 if it is not there.
    pub async fn read(db: &DatabaseConnection, name: &str) -> Result<Self, DbErr> {
        if let Some(mark) = mark::Entity::find_by_id(name).one(db).await? {
            return Ok(mark);
        }
        let first = Self { name: name.to_owned(), version: 0, seen: None };
        unless_duplicate(insert_all::<mark::Entity>(db, vec![first.clone()]).await)?;
        Ok(first)
    }

    /// Moves the mark on, unless another replica has done so since it was read. In a transaction, it locks the others out.
    pub async fn advance(&self, db: &impl ConnectionTrait, version: i64, seen: Option<Vec<u8>>) -> Result<bool, DbErr> {
        let update = mark::Entity::update_many()
            .col_expr(mark::Column::Version, Expr::val(version))
            .col_expr(mark::Column::Seen, Expr::val(seen))
            .filter(mark::Column::Name.eq(&self.name))
            .filter(mark::Column::Version.eq(self.version));
        Ok(update.exec(db).await?.rows_affected == 1)
    }
}
