//! Which projects, calls and matchers lie in the request's circle and box. This is the one filter that runs in SQL.

use sea_orm::DbErr;
use sea_orm::sea_query::{Expr, SelectStatement};

use crate::db::Db;
use crate::id::Id;
use crate::ledger::{Call, Ix, Ledger, Matcher, Project, Shelf};
use crate::params::Query;

/// A kind of record that has a location of its own.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Located {
    /// Projects, and through them rewards.
    Projects,
    /// Donations.
    Donations,
    /// Users, and through them messages and interests.
    Users,
    /// Calls.
    Calls,
    /// Matchers.
    Matchers,
}

/// The records inside, each with the cosine of its angle from the centre when the request sorts by distance.
pub(crate) type Inside<T> = foldhash::HashMap<Ix<T>, f64>;

/// A kind that was not looked up has nothing inside.
#[derive(Default)]
pub(crate) struct Places {
    pub projects: Inside<Project>,
    pub calls: Inside<Call>,
    pub matchers: Inside<Matcher>,
}

impl Places {
    pub async fn find(db: &Db, ledger: &Ledger, query: &Query, kinds: &[Located]) -> Result<Self, DbErr> {
        let wanted =
            |kind, table| (query.filter.has_area() && kinds.contains(&kind)).then(|| statement(db, table, query));
        let (projects, calls, matchers) = tokio::try_join!(
            inside(db, wanted(Located::Projects, "project_location"), &ledger.projects),
            inside(db, wanted(Located::Calls, "call_location"), &ledger.calls),
            inside(db, wanted(Located::Matchers, "matcher_location"), &ledger.matchers),
        )?;
        Ok(Self { projects, calls, matchers })
    }
}

fn statement(db: &Db, table: &'static str, query: &Query) -> SelectStatement {
    let mut statement = db.layout().select(table, &["id"]);
    let circle = query.filter.circle;
    statement.expr(circle.filter(|_| query.sorts_by_distance()).map_or_else(Expr::null, |circle| circle.cosine()));
    if let Some(bounds) = query.filter.bounds {
        statement.cond_where(bounds.condition());
    }
    if let Some(circle) = circle {
        statement.cond_where(circle.condition());
    }
    statement
}

async fn inside<T>(db: &Db, statement: Option<SelectStatement>, shelf: &Shelf<T>) -> Result<Inside<T>, DbErr> {
    let Some(statement) = statement else { return Ok(Inside::default()) };
    let rows = db.rows::<(Id, f64)>(&statement).await?;
    Ok(rows.into_iter().filter_map(|(id, cosine)| Some((shelf.find(&id)?, cosine))).collect())
}
