//! What `check` and the start say about a database that can be served.

use chrono::{TimeDelta, Utc};
use sea_orm::DbErr;

use crate::model::id::Id;
use crate::model::status::CallStatus;
use crate::settings::Privacy;
use crate::settings::policy::{Policy, unmatched_warning};
use crate::store::ReadTransaction;
use crate::store::entities::{call, call_project, matcher, matcher_project, project};
use crate::store::layout::Part;
use crate::{Settings, SetupError};

/// What a usable database has, and where it disagrees with the settings.
#[non_exhaustive]
pub struct Inspection {
    /// The optional tables and columns that can be read.
    pub found: Vec<String>,
    /// Those that cannot.
    pub absent: Vec<String>,
    /// One for each id in the publication policy that names no project, and each fund that gives a withheld sum away.
    pub policy_warnings: Vec<String>,
    /// Set when the database's session zone is not `timezone`.
    pub zone_warning: Option<String>,
    /// Set for a snapshot whose format lacks something that the privacy rules need.
    pub snapshot_warning: Option<String>,
    /// Whether it is a snapshot that does not know who opted out of being located.
    pub lacks_opt_outs: bool,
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
    let snapshot_format = transaction.snapshot_format().await?;
    let inspection = Inspection {
        found: names(true),
        absent: names(false),
        policy_warnings: policy_warnings(&transaction, &settings.policy.load_full()).await?,
        zone_warning: zone_warning(&transaction, settings).await?,
        snapshot_warning: snapshot_warning(snapshot_format, settings),
        lacks_opt_outs: snapshot_format == Some(1),
    };
    transaction.finish().await?;
    Ok(inspection)
}

async fn policy_warnings(transaction: &ReadTransaction, policy: &Policy) -> Result<Vec<String>, DbErr> {
    if policy.is_empty() {
        return Ok(Vec::new());
    }
    let mut unknown: Vec<(&str, &Id)> = policy.ids().collect();
    let strike = |(project,): (Id,)| unknown.retain(|&(_, id)| *id != project);
    transaction.each(&transaction.layout.select_column(project::Column::Id), strike).await?;
    let mut warnings: Vec<String> = unknown.into_iter().map(|(key, id)| unmatched_warning(key, id)).collect();
    warnings.extend(fund_warnings(transaction, policy).await?);
    Ok(warnings)
}

/// The platform stores a fund's totals, and they are shown as stored.
async fn fund_warnings(transaction: &ReadTransaction, policy: &Policy) -> Result<Vec<String>, DbErr> {
    let mut calls = transaction.pairs(call::Column::Id, call::Column::Status).await?;
    calls.retain(|&(_, status)| CallStatus::from_code(status).is_some());
    let mut matchers = transaction.pairs(matcher::Column::Id, matcher::Column::Active).await?;
    matchers.retain(|&(_, is_active): &(Id, i64)| is_active != 0);
    let in_calls = transaction.pairs(call_project::Column::Call, call_project::Column::Project).await?;
    let in_matchers = transaction.pairs(matcher_project::Column::MatcherId, matcher_project::Column::ProjectId).await?;

    let mut warnings = Vec::new();
    for (kind, shown, projects) in [("call", calls, in_calls), ("matcher", matchers, in_matchers)] {
        for (fund, project) in projects {
            if !policy.shows(&project).amounts && shown.iter().any(|(id, _)| *id == fund) {
                warnings.push(format!(
                    "the {kind} `{fund}` shows totals that include the money of `{project}`, which is withheld. They give \
                    it away if it is the only funded project there, or once the other projects' money is subtracted"
                ));
            }
        }
    }
    Ok(warnings)
}

fn snapshot_warning(format: Option<i64>, settings: &Settings) -> Option<String> {
    let lack = match format.filter(|_| settings.site.privacy == Privacy::Protective)? {
        1 => "does not know who opted out of being located, so their donations and their projects at home show a place",
        2 => {
            "cannot tell a venue from the home of an owner who opted out of being located, so their projects have no place"
        }
        _ => return None,
    };
    Some(format!("this snapshot is of an older format. It {lack}. Make it again from the platform's database"))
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
