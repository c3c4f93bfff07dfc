//! Counts of requests by day, account and route. They are gathered in memory, and added to `state_uri` every few seconds.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use chrono::{Days, NaiveDate};
use itertools::Itertools;
use poem::http::StatusCode;
use sea_orm::sea_query::{Expr, ExprTrait, OnConflict};
use sea_orm::{ColumnTrait, DatabaseTransaction, DbErr, EntityTrait, IntoActiveModel, QueryFilter, TransactionTrait};

use super::accounts::Account;
use crate::store::state::entities::{key, usage};
use crate::store::state::{StateDb, now};
use crate::{Settings, SetupError};

const SAVE_EVERY: Duration = Duration::from_secs(5);
const SAVE_TIMEOUT: Duration = Duration::from_secs(5);
/// Today is one of them.
const DAYS_KEPT: u64 = 90;
/// The length of the column `account`.
const MAX_ACCOUNT_CHARS: usize = 190;
/// In place of an account: no credentials were needed, sent or right.
const NO_ACCOUNT: &str = "anonymous";
/// Probes and scrapers ask these all day, and are no readers.
const UNCOUNTED_ROUTES: [&str; 3] = ["/healthz", "/readyz", "/metrics"];

/// The oldest day that is kept.
pub(crate) fn first_usage_day(today: NaiveDate) -> NaiveDate {
    today - Days::new(DAYS_KEPT - 1)
}

#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Group {
    day: NaiveDate,
    account: Option<Account>,
    /// Its pattern, which has no id.
    route: &'static str,
}

/// Counts of requests.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub requests: i64,
    /// Those that were answered with 400 or above.
    pub refusals: i64,
    /// The refusals with 429.
    pub over_limit: i64,
}

impl Tally {
    pub fn add(&mut self, other: Self) {
        self.requests += other.requests;
        self.refusals += other.refusals;
        self.over_limit += other.over_limit;
    }
}

type Tallies = HashMap<Group, Tally>;

pub(crate) struct Usage {
    settings: Arc<Settings>,
    state: Arc<StateDb>,
    unsaved: Mutex<Tallies>,
    /// Held during a save, so that the one at a stop waits for one that is under way. It says whether the last failed.
    has_failed: tokio::sync::Mutex<bool>,
}

impl Usage {
    pub fn new(settings: Arc<Settings>, state: Arc<StateDb>) -> Self {
        Self { settings, state, unsaved: Mutex::default(), has_failed: tokio::sync::Mutex::default() }
    }

    fn unsaved(&self) -> MutexGuard<'_, Tallies> {
        self.unsaved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn count(&self, account: Option<Account>, route: &'static str, status: StatusCode) {
        if UNCOUNTED_ROUTES.contains(&route) {
            return;
        }
        let group = Group { day: self.settings.today(), account, route };
        self.unsaved().entry(group).or_default().add(Tally {
            requests: 1,
            refusals: (status >= StatusCode::BAD_REQUEST).into(),
            over_limit: (status == StatusCode::TOO_MANY_REQUESTS).into(),
        });
    }

    /// Never ends.
    pub async fn keep_saving(&self) {
        loop {
            tokio::time::sleep(SAVE_EVERY).await;
            self.save().await;
        }
    }

    /// What cannot be saved waits for the next time.
    pub async fn save(&self) {
        let mut has_failed = self.has_failed.lock().await;
        let tallies = std::mem::take(&mut *self.unsaved());
        if tallies.is_empty() {
            return;
        }
        let first_day = first_usage_day(self.settings.today());
        let late = |_| Err(SetupError::Refused("state_uri does not answer".into()));
        let outcome = tokio::time::timeout(SAVE_TIMEOUT, self.write(&tallies, first_day)).await.unwrap_or_else(late);
        let had_failed = std::mem::replace(&mut *has_failed, outcome.is_err());
        let Err(cause) = outcome else { return };
        if !had_failed {
            tracing::warn!(%cause, "usage cannot be saved, and waits in memory");
        }
        let mut unsaved = self.unsaved();
        for (group, tally) in tallies.into_iter().filter(|(group, _)| group.day >= first_day) {
            unsaved.entry(group).or_default().add(tally);
        }
    }

    async fn write(&self, tallies: &Tallies, first_day: NaiveDate) -> Result<(), SetupError> {
        let db = self.state.create().await?;
        usage::Entity::delete_many().filter(usage::Column::Day.lt(first_day.to_string())).exec(db).await?;
        let transaction = db.begin().await?;
        // Replicas lock rows in the same order.
        for (group, tally) in tallies.iter().sorted_by_key(|&(group, _)| group) {
            add_row(&transaction, group, *tally).await?;
        }
        let used_keys = tallies.keys().filter_map(|group| group.account.as_ref()?.key_name()).unique();
        let last_used = key::Entity::update_many().col_expr(key::Column::LastUsed, Expr::val(now()));
        last_used.filter(key::Column::Name.is_in(used_keys)).exec(&transaction).await?;
        Ok(transaction.commit().await?)
    }
}

async fn add_row(transaction: &DatabaseTransaction, group: &Group, tally: Tally) -> Result<(), DbErr> {
    use usage::Column;
    let account = group.account.as_ref().map_or_else(|| NO_ACCOUNT.to_owned(), Account::key);
    let row = usage::Model {
        day: group.day.to_string(),
        account: account.chars().take(MAX_ACCOUNT_CHARS).collect(),
        route: group.route.to_owned(),
        requests: tally.requests,
        refusals: tally.refusals,
        over_limit: tally.over_limit,
    };
    let added =
        [(Column::Requests, tally.requests), (Column::Refusals, tally.refusals), (Column::OverLimit, tally.over_limit)];
    let mut on_conflict = OnConflict::columns([Column::Day, Column::Account, Column::Route]);
    on_conflict.values(added.map(|(column, more)| (column, Expr::col(column).add(more))));
    usage::Entity::insert(row.into_active_model())
        .on_conflict(on_conflict)
        .exec_without_returning(transaction)
        .await
        .map(drop)
}
