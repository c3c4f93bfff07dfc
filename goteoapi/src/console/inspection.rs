//! What `check` and the start say about a database that can be served.

use chrono::{TimeDelta, Utc};
use sea_orm::DbErr;

use crate::model::id::Id;
use crate::store::ReadTransaction;
use crate::store::entities::project;
use crate::store::layout::Part;
use crate::{Settings, SetupError};

/// What a usable database has, and where it disagrees with the settings.
#[non_exhaustive]
pub struct Inspection {
    /// The optional tables and columns that can be read.
    pub found: Vec<String>,
    /// Those that cannot.
    pub absent: Vec<String>,
    /// One for each id in the publication policy that names no project.
    pub policy_warnings: Vec<String>,
    /// Set when the database's session zone is not `timezone`.
    pub zone_warning: Option<String>,
}

/// Opens the database, makes sure that it has all that the API needs, and compares it with the settings.
pub async fn inspect_database(settings: &Settings) -> Result<Inspection, SetupError> {
    let transaction = ReadTransaction::begin(&settings.db_uri, settings.request_timeout).await?;
    let names = |is_found| {
        Part::optional()
            .iter()
            .filter(|&&part| transaction.layout.has(part) == is_found)
            .map(ToString::to_string)
            .collect()
    };
    let inspection = Inspection {
        found: names(true),
        absent: names(false),
        policy_warnings: policy_warnings(&transaction, settings).await?,
        zone_warning: zone_warning(&transaction, settings).await?,
    };
    transaction.finish().await?;
    Ok(inspection)
}

async fn policy_warnings(transaction: &ReadTransaction, settings: &Settings) -> Result<Vec<String>, DbErr> {
    let mut unknown: Vec<(&str, &Id)> = settings.policy.ids().collect();
    if !unknown.is_empty() {
        let strike = |(project,): (Id,)| unknown.retain(|&(_, id)| *id != project);
        transaction.each(&transaction.layout.select_column(project::Column::Id), strike).await?;
    }
    let warning = |(key, id)| format!("setting `{key}` has `{id}`, which names no project, so it withholds nothing");
    Ok(unknown.into_iter().map(warning).collect())
}

/// Each season is tried, because a fixed offset is right for half of the year.
async fn zone_warning(transaction: &ReadTransaction, settings: &Settings) -> Result<Option<String>, DbErr> {
    let zone = settings.site.timezone;
    for days_ago in [0, 91, 182, 273] {
        let instant = Utc::now() - TimeDelta::days(days_ago);
        let Some(theirs) = transaction.session_time(instant).await? else { continue };
        let ours = instant.with_timezone(&zone).naive_local();
        if (theirs - ours).num_minutes() != 0 {
            let [theirs, ours] = [theirs, ours].map(|time| time.format("%Y-%m-%d %H:%M"));
            return Ok(Some(format!(
                "the database's session time zone gives {theirs} where `timezone` ({zone}) gives {ours}, so times will be \
                off. Set `timezone` to the zone in which the platform writes, or the server's time_zone to that"
            )));
        }
    }
    Ok(None)
}
