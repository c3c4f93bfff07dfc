//! The commands that hand out keys, end them, and set an account's own rate limit.

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate};
use itertools::Itertools;
use sea_orm::sea_query::OnConflict;
use sea_orm::{ConnectionTrait, DbErr, DerivePartialModel, EntityTrait, IntoActiveModel, QueryOrder, TransactionTrait};
use url::Url;

use super::listing::{Format, listing};
use crate::access::{Account, key_digest};
use crate::model::id::Id;
use crate::store::Db;
use crate::store::entities::user;
use crate::store::state::entities::{key, limit};
use crate::store::state::{StateDb, end_subscriptions, insert_all, now, unless_duplicate};
use crate::table::{Read, Table, column};
use crate::{Settings, SetupError};

/// The length of the column `name`.
const MAX_NAME_BYTES: usize = 64;
const MAX_NOTE_CHARS: usize = 500;
const KEY_BYTES: usize = 24;

/// A key to hand out.
pub struct NewKey {
    /// What it signs in as.
    pub name: String,
    /// Its own number of requests per `requests_time`. 0 is no limit.
    pub limit: Option<u32>,
    /// The last day on which it works.
    pub expires: Option<NaiveDate>,
    /// The sites in whose public pages it will stand.
    pub origins: Vec<String>,
    /// For the operator.
    pub note: Option<String>,
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "user::Entity")]
struct UserId {
    id: Id,
}

/// Closed accounts count too, since they may be opened again.
async fn platform_user(settings: &Settings, name: &str) -> Result<Option<Account>, SetupError> {
    let user = Db::open(settings).await?.find_one::<UserId>(user::Column::Id, &Id::from(name)).await?;
    Ok(user.map(|user| Account::Platform(user.id.to_string())))
}

async fn check_name(settings: &Settings, name: &str) -> Result<(), SetupError> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.".contains(letter);
    let refusal = if !name.starts_with(char::is_alphanumeric)
        || name.len() > MAX_NAME_BYTES
        || !name.chars().all(is_plain)
    {
        format!("a name has up to {MAX_NAME_BYTES} of a-z, 0-9 and - _ . and starts with a letter or a digit")
    } else if settings.access.users.load().keys().any(|built_in| built_in.eq_ignore_ascii_case(name)) {
        format!("`{name}` is a built-in account. Choose another name")
    } else if platform_user(settings, name).await?.is_some() {
        format!(
            "`{name}` is a user of the platform. Choose another name, or raise their limit with `goteoapi keys limit`"
        )
    } else {
        return Ok(());
    };
    Err(SetupError::Refused(refusal))
}

/// What a browser sends as `Origin` from a page at this address.
fn origin_of(address: &str) -> Result<String, SetupError> {
    let url = Url::parse(address).ok().filter(|url| matches!(url.scheme(), "http" | "https") && !address.contains('*'));
    let fix = || SetupError::Refused("--origin: write the address of one site, as https://example.org".into());
    Ok(url.ok_or_else(fix)?.origin().ascii_serialization())
}

async fn store_limit(db: &impl ConnectionTrait, account: &Account, requests: Option<u32>) -> Result<(), DbErr> {
    let Some(requests) = requests else { return limit::Entity::delete_by_id(account.key()).exec(db).await.map(drop) };
    let row = limit::Model { account: account.key(), requests: requests.into() };
    let replace = OnConflict::column(limit::Column::Account).update_column(limit::Column::Requests).to_owned();
    limit::Entity::insert(row.into_active_model()).on_conflict(replace).exec_without_returning(db).await.map(drop)
}

/// Stores the hash of a new key, and gives the key.
pub async fn add_key(settings: &Settings, new: NewKey) -> Result<String, SetupError> {
    let name = new.name.to_ascii_lowercase();
    let origins: Vec<String> = new.origins.iter().map(|address| origin_of(address)).try_collect()?;
    if new.expires.is_some_and(|day| day < settings.today()) {
        return Err(SetupError::Refused("--expires: that day has passed".into()));
    }
    if new.note.as_ref().is_some_and(|note| note.chars().count() > MAX_NOTE_CHARS) {
        return Err(SetupError::Refused(format!("--note: write at most {MAX_NOTE_CHARS} characters")));
    }
    check_name(settings, &name).await?;

    let secret = hex::encode(rand::random::<[u8; KEY_BYTES]>());
    let row = key::Model {
        name: name.clone(),
        digest: key_digest(&secret),
        created: now(),
        expires: new.expires.map(|day| day.to_string()),
        origins: (!origins.is_empty()).then(|| origins.join(" ")),
        note: new.note,
        last_used: None,
    };
    let state = StateDb::new(settings.state_uri.clone());
    let transaction = state.create().await?.begin().await?;
    if !unless_duplicate(insert_all::<key::Entity>(&transaction, vec![row]).await)? {
        return Err(SetupError::Refused(format!(
            "there is a key `{name}` already. Revoke it first, or choose another name"
        )));
    }
    let account = Account::Key(name);
    // An earlier key of this name may have subscribed in the second after it was revoked.
    end_subscriptions(&transaction, &account.key()).await?;
    store_limit(&transaction, &account, new.limit).await?;
    transaction.commit().await?;
    Ok(secret)
}

/// Ends a key, and gives the number of subscriptions that ended with it.
pub async fn revoke_key(settings: &Settings, name: &str) -> Result<u64, SetupError> {
    let name = name.strip_prefix("key:").unwrap_or(name).to_ascii_lowercase();
    let unknown =
        || SetupError::Refused(format!("there is no key `{name}`; `goteoapi keys list` shows those that there are"));
    let state = StateDb::new(settings.state_uri.clone());
    let transaction = state.if_in_use().await?.ok_or_else(unknown)?.begin().await?;
    if key::Entity::delete_by_id(&name).exec(&transaction).await?.rows_affected == 0 {
        return Err(unknown());
    }
    let account = Account::Key(name.clone());
    store_limit(&transaction, &account, None).await?;
    let ended = end_subscriptions(&transaction, &account.key()).await?;
    transaction.commit().await?;
    Ok(ended)
}

/// Every account that `name` may mean. It is a bare name, or one with its kind as `goteoapi usage` writes it.
async fn accounts_named(settings: &Settings, state: &StateDb, name: &str) -> Result<Vec<Account>, SetupError> {
    let with_kind = Account::from_key(name);
    let bare = name.split_once(':').filter(|_| with_kind.is_some()).map_or(name, |(_, bare)| bare);
    let mut found = Vec::from_iter(platform_user(settings, bare).await?);
    found.extend(settings.access.user(bare).map(|_| Account::BuiltIn(bare.into())));
    if let Some(db) = state.if_in_use().await? {
        found.extend(
            key::Entity::find_by_id(bare.to_ascii_lowercase()).one(db).await?.map(|key| Account::Key(key.name)),
        );
    }
    if let Some(wanted) = with_kind {
        found.retain(|account| std::mem::discriminant(account) == std::mem::discriminant(&wanted));
    }
    Ok(found)
}

/// Gives an account a limit of its own, or with `None` takes that away. Gives the account's name with its kind.
pub async fn set_limit(settings: &Settings, name: &str, requests: Option<u32>) -> Result<String, SetupError> {
    let state = StateDb::new(settings.state_uri.clone());
    match accounts_named(settings, &state, name).await?.as_slice() {
        [] => Err(SetupError::Refused(format!("`{name}` is no key, built-in account or user of the platform"))),
        [account] => {
            store_limit(state.create().await?, account, requests).await?;
            Ok(account.key())
        }
        several => Err(SetupError::Refused(format!(
            "`{name}` names several accounts. Write {}",
            several.iter().map(Account::key).join(" or ")
        ))),
    }
}

/// A key, or another account that has a limit of its own.
#[derive(Default)]
struct Line {
    account: String,
    limit: Option<i64>,
    created: Option<String>,
    last_used: Option<String>,
    expires: Option<String>,
    origins: Option<String>,
    note: Option<String>,
}

/// The keys, and then the other accounts that have a limit of their own.
pub async fn list_keys(settings: &Settings, format: Format) -> Result<String, SetupError> {
    let time = |milliseconds| {
        let moment = DateTime::from_timestamp_millis(milliseconds)?.with_timezone(&settings.site.timezone);
        Some(moment.format("%Y-%m-%d %H:%M").to_string())
    };
    let mut lines = Vec::new();
    let state = StateDb::new(settings.state_uri.clone());
    if let Some(db) = state.if_in_use().await? {
        let limits = limit::Entity::find().all(db).await?;
        let mut limits: BTreeMap<_, _> = limits.into_iter().map(|row| (row.account, row.requests)).collect();
        for key in key::Entity::find().order_by_asc(key::Column::Name).all(db).await? {
            let account = Account::Key(key.name.clone()).key();
            let remark = if key.has_expired(settings.today()) { " (expired)" } else { "" };
            lines.push(Line {
                limit: limits.remove(&account),
                account,
                created: time(key.created),
                last_used: key.last_used.and_then(time).or(Some("never".into())),
                expires: key.expires.map(|day| format!("{day}{remark}")),
                origins: key.origins,
                note: key.note,
            });
        }
        lines.extend(limits.into_iter().map(|(account, limit)| Line {
            account,
            limit: Some(limit),
            ..Line::default()
        }));
    }
    let table = Table::<Line>::new([
        column("account", Read::Text(|line: &Line| Some(&line.account)), "Its kind and name."),
        column("limit", Read::Integer(|line: &Line| line.limit), "Its own rate limit."),
        column("created", Read::Text(|line: &Line| line.created.as_deref()), "When the key was made."),
        column("last-used", Read::Text(|line: &Line| line.last_used.as_deref()), "When it was last used."),
        column("expires", Read::Text(|line: &Line| line.expires.as_deref()), "The last day on which it works."),
        column("origin", Read::Text(|line: &Line| line.origins.as_deref()), "The sites in whose pages it stands."),
        column("note", Read::Text(|line: &Line| line.note.as_deref()), "The operator's note."),
    ]);
    listing(&table, &lines, format)
}
