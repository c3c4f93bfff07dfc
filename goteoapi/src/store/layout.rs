//! Which of the optional tables and columns one database has. What it lacks reads as no rows, or as null.

use sea_orm::sea_query::{ColumnRef, Expr, ExprTrait, Query, SelectStatement};
use sea_orm::{ColumnTrait, EntityName, EntityTrait, PartialModelTrait, QuerySelect, QueryTrait};

use super::entities::{
    call, call_conf, invest, matcher, matcher_user, node, node_lang, node_project, project_account, project_conf,
    project_lang, project_location, sdg_project, user,
};
use super::schema::{self, Column, Table, table_of};

/// A table, or one column of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub table: &'static str,
    pub column: Option<&'static str>,
}

impl Part {
    pub fn table(entity: impl EntityName) -> Self {
        Self { table: entity.table_name(), column: None }
    }

    pub fn column(column: impl ColumnTrait) -> Self {
        Self { table: table_of(column), column: Some(column.as_str()) }
    }

    fn whole_table(self) -> Self {
        Self { column: None, ..self }
    }

    /// What older databases and snapshots lack, or an account may not be allowed to read.
    pub fn optional() -> [Self; 22] {
        [
            Self::column(call::Column::FeeProjectsDrop),
            Self::column(call::Column::Maxdrop),
            Self::column(call::Column::Maxproj),
            Self::column(call::Column::Modemaxp),
            Self::table(call_conf::Entity),
            Self::column(invest::Column::Campaign),
            Self::column(matcher::Column::Fee),
            Self::column(matcher::Column::Processor),
            Self::column(matcher::Column::Vars),
            Self::column(matcher_user::Column::Pool),
            Self::table(node::Entity),
            Self::column(node::Column::Subtitle),
            Self::column(node::Column::Logo),
            Self::table(node_lang::Entity),
            Self::table(node_project::Entity),
            Self::table(project_account::Entity),
            Self::column(project_conf::Column::Type),
            Self::column(project_lang::Column::Name),
            Self::column(project_lang::Column::Goal),
            Self::column(project_location::Column::Method),
            Self::table(sdg_project::Entity),
            Self::column(user::Column::Email),
        ]
    }
}

impl std::fmt::Display for Part {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.column {
            Some(column) => write!(out, "column `{}.{column}`", self.table),
            None => write!(out, "table `{}`", self.table),
        }
    }
}

/// The default has everything.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Layout {
    absent: Vec<Part>,
    /// The columns that are declared `NOT NULL`, as far as that is known.
    pub(super) never_null: Vec<Part>,
    /// Those of all the columns. When one changes, so may the order of its table's rows.
    pub(super) collations: Vec<String>,
    /// Whether the id columns compare only ASCII letters without case, as SQLite's own `NOCASE` does.
    pub has_ascii_collation: bool,
}

impl Layout {
    /// `is_readable` takes a table and a column. The error lists what is needed and missing.
    pub fn find(is_readable: impl Fn(&str, &str) -> bool) -> Result<Self, Vec<Part>> {
        let mut absent = Vec::new();
        let mut missing = Vec::new();
        let may_lack = Part::optional();
        for table in schema::tables() {
            let unreadable = table.columns.iter().filter(|column| !is_readable(table.name, column.name));
            let unreadable = unreadable.map(|column| Part { table: table.name, column: Some(column.name) });
            let (optional, needed): (Vec<Part>, Vec<Part>) = unreadable.partition(|part| may_lack.contains(part));
            let whole = Part { table: table.name, column: None };
            if may_lack.contains(&whole) && !needed.is_empty() {
                absent.push(whole);
            } else if optional.len() + needed.len() == table.columns.len() {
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
        !self.absent.contains(&part) && !self.absent.contains(&part.whole_table())
    }

    pub fn is_never_null(&self, table: &'static str, column: &'static str) -> bool {
        self.never_null.contains(&Part { table, column: Some(column) })
    }

    pub fn tables(&self) -> impl Iterator<Item = &'static Table> {
        schema::tables().filter(|table| self.has(Part { table: table.name, column: None }))
    }

    pub fn columns(&self, table: &'static Table) -> impl Iterator<Item = &'static Column> {
        table.columns.iter().filter(|column| self.has(Part { table: table.name, column: Some(column.name) }))
    }

    /// Dates are selected as text: the MySQL driver refuses impossible ones, and is slow on the rest.
    fn cell(&self, table: &Table, name: &str) -> Expr {
        match table.column(name).filter(|column| self.has(Part { table: table.name, column: Some(column.name) })) {
            Some(column) if column.is_date() => Expr::col((table.name, column.name)).cast_as("CHAR"),
            Some(column) => Expr::col((table.name, column.name)),
            None => Expr::null(),
        }
    }

    /// Columns of a table, to be read by position.
    pub fn select(&self, table: &str, columns: &[&'static str]) -> SelectStatement {
        match self.tables().find(|known| known.name == table) {
            Some(table) => {
                Query::select().exprs(columns.iter().map(|name| self.cell(table, name))).from(table.name).take()
            }
            None => Query::select().expr(Expr::null()).limit(0).take(),
        }
    }

    pub fn select_column(&self, column: impl ColumnTrait) -> SelectStatement {
        self.select(table_of(column), &[column.as_str()])
    }

    /// The columns of a model or a partial one, from the table of `E`. Tables that have the same columns can share one.
    pub fn select_model<E: EntityTrait, M: PartialModelTrait>(&self) -> SelectStatement {
        let name = E::default().table_name();
        let mut query = M::select_cols_nested(E::find().select_only(), None, Some(name)).into_query();
        let table = schema::table(name);
        query.exprs_mut_for_each(|selected| {
            if let (Expr::Column(ColumnRef::Column(column)), Some(table)) = (&selected.expr, table) {
                selected.expr = self.cell(table, &column.1.inner());
            }
        });
        query
    }
}
