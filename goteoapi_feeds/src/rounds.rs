//! The pace of the module's background loops.

use std::time::Duration;

use goteoapi::App;
use sea_orm::{ColumnTrait, DatabaseConnection, DbErr, EntityTrait, QueryFilter, QuerySelect};

use crate::events::kind::Event;
use crate::state::entities::mark;

/// How often to look for a new ledger and for deliveries that are due.
const TICK: Duration = Duration::from_millis(250);
/// The rest after a round that failed.
const FAILURE_REST: Duration = Duration::from_secs(2);

/// Whether anyone has subscribed or asked for events. Until then no ledger is searched for them.
pub async fn is_detecting(db: &DatabaseConnection) -> Result<bool, DbErr> {
    let learnt = mark::Entity::find_by_id(Event::InvestCreated.name()).filter(mark::Column::Version.gt(0));
    Ok(learnt.select_only().column(mark::Column::Name).into_tuple::<String>().one(db).await?.is_some())
}

async fn state_in_use(app: &App) -> Result<Option<&DatabaseConnection>, goteoapi::SetupError> {
    let Some(db) = app.state().if_in_use().await? else { return Ok(None) };
    Ok(is_detecting(db).await?.then_some(db))
}

/// Waits for the next round of a loop, and gives the state database.
pub async fn next_round(app: &App, last: goteoapi::Result<()>) -> DatabaseConnection {
    if let Err(cause) = last {
        tracing::warn!(%cause, "events are held up");
        tokio::time::sleep(FAILURE_REST).await;
    }
    loop {
        tokio::time::sleep(TICK).await;
        match state_in_use(app).await {
            Ok(Some(db)) => return db.clone(),
            Ok(None) => {}
            Err(cause) => {
                tracing::warn!(%cause, "events are held up");
                tokio::time::sleep(FAILURE_REST).await;
            }
        }
    }
}
