//! Which of the optional tables and columns one database has. What it lacks reads as no rows, or as null.

use sea_orm::sea_query::{Expr, ExprTrait, Query, SelectStatement};

use super::schema::{self, Kind, Table};

/// A table, or one column of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub table: &'static str,
    pub column: Option<&'static str>,
}

const fn table(table: &'static str) -> Part {
    Part { table, column: None }
}

const fn column(table: &'static str, column: &'static str) -> Part {
    Part { table, column: Some(column) }
}

/// Only read to sign in, and never copied.
pub(crate) const EMAIL: Part = column("user", "email");

/// What older databases and format 1 snapshots lack, or an account may not be allowed to read.
pub(crate) const OPTIONAL: [Part; 15] = [
    column("call", "fee_projects_drop"),
    column("invest", "campaign"),
    column("matcher", "fee"),
    column("matcher_user", "pool"),
    table("node"),
    column("node", "subtitle"),
    column("node", "logo"),
    table("node_lang"),
    table("node_project"),
    table("project_account"),
    column("project_conf", "type"),
    column("project_lang", "name"),
    column("project_lang", "goal"),
    table("sdg_project"),
    EMAIL,
];

impl std::fmt::Display for Part {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.column {
            Some(column) => write!(out, "column `{}.{column}`", self.table),
            None => write!(out, "table `{}`", self.table),
        }
    }
}

/// The default has everything.
#[derive(Clone, Default)]
pub(crate) struct Layout {
    absent: Vec<Part>,
    /// Whether the id columns compare only ASCII letters without case, as SQLite's own `NOCASE` does.
    pub has_ascii_collation: bool,
}

impl Layout {
    /// `is_readable` takes a table and a column. The error lists what is needed and missing.
    pub fn find(is_readable: impl Fn(&str, &str) -> bool) -> Result<Self, Vec<Part>> {
        let (mut absent, mut missing) = (Vec::new(), Vec::new());
        for known in schema::tables() {
            let columns = known.columns.iter().map(|&(name, _)| column(known.name, name));
            let unreadable = columns.filter(|part| !is_readable(part.table, part.column.unwrap_or_default()));
            let (optional, needed): (Vec<Part>, Vec<Part>) = unreadable.partition(|part| OPTIONAL.contains(part));
            let whole = table(known.name);
            if OPTIONAL.contains(&whole) && !needed.is_empty() {
                absent.push(whole);
            } else if optional.len() + needed.len() == known.columns.len() {
                missing.push(whole);
            } else {
                absent.extend(optional);
                missing.extend(needed);
            }
        }
        if missing.is_empty() { Ok(Self { absent, ..Self::default() }) } else { Err(missing) }
    }

    pub fn without(mut self, part: Part) -> Self {
        self.absent.push(part);
        self
    }

    pub fn has(&self, part: Part) -> bool {
        !self.absent.contains(&part) && !self.absent.contains(&table(part.table))
    }

    pub fn has_column(&self, table: &'static str, name: &'static str) -> bool {
        self.has(column(table, name))
    }

    pub fn tables(&self) -> impl Iterator<Item = &'static Table> {
        schema::tables().filter(|known| self.has(table(known.name)))
    }

    pub fn columns(&self, table: &'static Table) -> impl Iterator<Item = (&'static str, Kind)> {
        table.columns.iter().copied().filter(|&(name, _)| self.has_column(table.name, name))
    }

    /// Dates are selected as text: the MySQL driver refuses impossible ones, and is slow on the rest.
    pub fn select(&self, name: &'static str, columns: &[&'static str]) -> SelectStatement {
        let Some(table) = self.tables().find(|known| known.name == name) else {
            return Query::select().expr(Expr::null()).limit(0).take();
        };
        let cell = |&wanted: &&'static str| match self.columns(table).find(|&(known, _)| known == wanted) {
            Some((_, Kind::Date | Kind::Time)) => Expr::col((name, wanted)).cast_as("CHAR"),
            Some(_) => Expr::col((name, wanted)),
            None => Expr::null(),
        };
        Query::select().exprs(columns.iter().map(cell)).from(name).take()
    }
}
