//! The formats of the module's database. A released one never changes. MySQL cannot undo a migration, and replicas may
//! run one at once, so each can be repeated. That is also how a database of format 1 is taken over in place.

use sea_orm::{ActiveModelTrait, DbBackend, IntoActiveModel};
use sea_orm_migration::prelude::*;
use sea_orm_migration::schema::{big_integer, big_integer_null, char_len, string_len, text, text_null};

use super::entities::version;
use super::unless_duplicate;

pub const FORMAT: i64 = 2;

pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![
            Box::new(Format { number: 1, name: "format_1", tables: format_1 }),
            Box::new(Format { number: 2, name: "format_2", tables: format_2 }),
        ]
    }

    fn migration_table_name() -> DynIden {
        "goteoapi_migration".into_iden()
    }
}

struct Format {
    number: i64,
    name: &'static str,
    /// The tables that it adds.
    tables: fn() -> Vec<TableCreateStatement>,
}

impl MigrationName for Format {
    fn name(&self) -> &str {
        self.name
    }
}

#[async_trait::async_trait]
impl MigrationTrait for Format {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for mut table in (self.tables)() {
            if manager.get_database_backend() == DbBackend::MySql {
                table.engine("InnoDB").character_set("utf8mb4");
            }
            manager.create_table(table.if_not_exists().take()).await?;
        }
        let reached = version::Model { version: self.number }.into_active_model();
        unless_duplicate(reached.insert(manager.get_connection()).await).map(drop)
    }
}

fn table<const N: usize>(name: &'static str, key: &[&'static str], columns: [ColumnDef; N]) -> TableCreateStatement {
    let (mut table, mut primary_key) = (Table::create().table(name).take(), Index::create());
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
        big_integer_null("last_attempt"),
        text_null("last_status"),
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
