//! The formats of our own database. A released one never changes. MySQL cannot undo a migration, and replicas may
//! run one at once, so each can be repeated.

use sea_orm::sea_query::{ColumnDef, Index, Table, TableCreateStatement};
use sea_orm::{ConnectionTrait, DatabaseConnection, DbBackend, DbErr};

use super::entities::version;
use super::{insert_all, unless_duplicate};

/// For each format from 1, the tables that it adds.
const FORMATS: [fn() -> Vec<TableCreateStatement>; 3] = [format_1, format_2, format_3];
pub const FORMAT: i64 = FORMATS.len() as i64;

/// From this format on, texts differ by letter case in MySQL too, as the names of accounts do.
const FIRST_WITH_CASE: i64 = 3;

/// Brings a database that has `reached` a format, or 0, to the newest one.
pub async fn upgrade(db: &DatabaseConnection, reached: i64) -> Result<(), DbErr> {
    for (version, tables) in (1..).zip(FORMATS).filter(|&(version, _)| version > reached) {
        for mut table in tables() {
            if db.get_database_backend() == DbBackend::MySql {
                table.engine("InnoDB").character_set("utf8mb4");
                if version >= FIRST_WITH_CASE {
                    table.collate("utf8mb4_bin");
                }
            }
            db.execute(table.if_not_exists()).await?;
        }
        unless_duplicate(insert_all::<version::Entity>(db, vec![version::Model { version }]).await)?;
    }
    Ok(())
}

fn big_integer(name: &'static str) -> ColumnDef {
    ColumnDef::new(name).big_integer().not_null().take()
}

fn char_len(name: &'static str, length: u32) -> ColumnDef {
    ColumnDef::new(name).char_len(length).not_null().take()
}

fn string_len(name: &'static str, length: u32) -> ColumnDef {
    ColumnDef::new(name).string_len(length).not_null().take()
}

fn text(name: &'static str) -> ColumnDef {
    ColumnDef::new(name).text().not_null().take()
}

fn table<const N: usize>(name: &'static str, key: &[&'static str], columns: [ColumnDef; N]) -> TableCreateStatement {
    let mut table = Table::create().table(name).take();
    let mut primary_key = Index::create();
    columns.into_iter().for_each(|column| _ = table.col(column));
    key.iter().for_each(|&column| _ = primary_key.col(column));
    table.primary_key(&mut primary_key).take()
}

fn format_1() -> Vec<TableCreateStatement> {
    let counter = |name| big_integer(name).default(0).take();
    let subscription = [
        char_len("id", 32),
        char_len("owner", 64),
        text("account"),
        big_integer("slot"),
        text("url"),
        string_len("event", 32),
        ColumnDef::new("filters").custom("MEDIUMTEXT").not_null().take(),
        string_len("secret", 64),
        text("origin"),
        big_integer("created"),
        counter("paused"),
        counter("failures"),
        counter("due"),
        ColumnDef::new("last_attempt").big_integer().null().take(),
        ColumnDef::new("last_status").text().null().take(),
    ];
    let delivery =
        [char_len("subscription", 32), big_integer("position"), string_len("record", 190), big_integer("noticed")];
    let mark = [string_len("name", 32), big_integer("version"), ColumnDef::new("seen").custom("LONGBLOB").take()];
    vec![
        table("goteoapi_version", &["version"], [big_integer("version")]),
        table("goteoapi_subscription", &["id"], subscription)
            .index(Index::create().unique().col("owner").col("slot"))
            .take(),
        table("goteoapi_delivery", &["subscription", "position"], delivery),
        table("goteoapi_mark", &["name"], mark),
        table("goteoapi_harvest", &["id"], [string_len("id", 190), string_len("digest", 64), big_integer("updated")]),
    ]
}

fn format_2() -> Vec<TableCreateStatement> {
    let recent = [string_len("event", 32), big_integer("number"), string_len("record", 190), big_integer("noticed")];
    let handled = [string_len("event", 32), big_integer("number"), char_len("subscription", 32)];
    vec![
        table("goteoapi_recent_event", &["event", "number"], recent),
        table("goteoapi_handled_event", &["event", "number", "subscription"], handled),
    ]
}

fn format_3() -> Vec<TableCreateStatement> {
    let optional_text = |name| ColumnDef::new(name).text().null().take();
    let key = [
        string_len("name", 64),
        char_len("digest", 64),
        big_integer("created"),
        optional_text("expires"),
        optional_text("origins"),
        optional_text("note"),
        ColumnDef::new("last_used").big_integer().null().take(),
    ];
    let limit = [string_len("account", 190), big_integer("requests")];
    let usage = [
        char_len("day", 10),
        string_len("account", 190),
        string_len("route", 190),
        big_integer("requests"),
        big_integer("refusals"),
        big_integer("over_limit"),
    ];
    vec![
        table("goteoapi_key", &["name"], key),
        table("goteoapi_limit", &["account"], limit),
        table("goteoapi_usage", &["day", "account", "route"], usage),
    ]
}
