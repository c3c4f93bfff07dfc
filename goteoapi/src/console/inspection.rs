//! What `check` and the start say about a database that can be served.

use chrono::{TimeDelta, Utc};
use foldhash::HashSet;
use sea_orm::DbErr;

use crate::model::id::Id;
use crate::settings::policy::Policy;
use crate::store::ReadTransaction;
use crate::store::entities::{project, project_location};
use crate::store::layout::Part;
use crate::{Settings, SetupError};

/// What a usable database has, and where it disagrees with the settings.
#[non_exhaustive]
pub struct Inspection {
    /// The optional tables and columns that can be read.
    pub found: Vec<String>,
    /// Those that cannot.
    pub absent: Vec<String>,
    /// Set when the database's session zone is not `timezone`.
    pub zone_warning: Option<String>,
    /// Set where no project can be shown at its exact place.
    pub venue_warning: Option<String>,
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
    check_policy(&transaction, &settings.policy.load_full()).await?;
    let inspection = Inspection {
        found: names(true),
        absent: names(false),
        zone_warning: zone_warning(&transaction, settings).await?,
        venue_warning: venue_warning(&transaction, settings),
    };
    transaction.finish().await?;
    Ok(inspection)
}

async fn check_policy(transaction: &ReadTransaction, policy: &Policy) -> Result<(), SetupError> {
    let rows = transaction.all::<(Id,)>(&transaction.layout.select_column(project::Column::Id)).await?;
    let projects: HashSet<Id> = rows.into_iter().map(|(id,)| id).collect();
    policy.fault(|id| projects.contains(id)).map_or(Ok(()), |fault| Err(SetupError::Refused(fault)))
}

fn venue_warning(transaction: &ReadTransaction, settings: &Settings) -> Option<String> {
    let method = Part::column(project_location::Column::Method);
    if !settings.is_protective() || transaction.layout.has(method) {
        return None;
    }
    let fix =
        if transaction.is_mysql() { "Grant SELECT on it" } else { "Make this file again from the platform's database" };
    Some(format!("without the {method} a venue cannot be told from a home, so no project shows its exact place. {fix}"))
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
