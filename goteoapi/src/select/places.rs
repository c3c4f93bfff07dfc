//! Which records lie in the request's circle and box. This is the one filter that runs in SQL.

use sea_orm::DbErr;
use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement};

use crate::area::Precision;
use crate::db::{Db, Field};
use crate::id::Id;
use crate::ledger::{Call, Donation, Ix, Ledger, Matcher, Project, User};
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
pub(crate) type Inside<T> = Vec<(Ix<T>, f64)>;

/// A kind that was not looked up has nothing inside.
#[derive(Default)]
pub(crate) struct Places {
    pub projects: Inside<Project>,
    pub donations: Inside<Donation>,
    pub users: Inside<User>,
    pub calls: Inside<Call>,
    pub matchers: Inside<Matcher>,
}

impl Places {
    pub async fn find(db: &Db, ledger: &Ledger, query: &Query, kinds: &[Located], decimals: u8) -> Result<Self, DbErr> {
        let wanted = |kind, table, precision| {
            (query.filter.has_area() && kinds.contains(&kind)).then(|| statement(db, table, precision, query))
        };
        let (exact, grid) = (Precision::Exact, Precision::Grid(decimals));
        // This table is the largest by far, and the database scans each half on a core of its own.
        let middle = ledger.donation_ids.get(ledger.donation_ids.len() / 2).copied().unwrap_or(0);
        let half = |ids: Expr| {
            let statement = wanted(Located::Donations, "invest_location", grid);
            inside(db, statement.map(|mut statement| statement.cond_where(ids).take()), |id| ledger.serial(id))
        };
        let (mut donations, later, users, projects, calls, matchers) = tokio::try_join!(
            half(Expr::col("id").lt(middle)),
            half(Expr::col("id").gte(middle)),
            inside(db, wanted(Located::Users, "user_location", grid), |id: Id| ledger.users.find(&id)),
            inside(db, wanted(Located::Projects, "project_location", exact), |id: Id| ledger.projects.find(&id)),
            inside(db, wanted(Located::Calls, "call_location", exact), |id: Id| ledger.calls.find(&id)),
            inside(db, wanted(Located::Matchers, "matcher_location", exact), |id: Id| ledger.matchers.find(&id)),
        )?;
        donations.extend(later);
        Ok(Self { projects, donations, users, calls, matchers })
    }
}

fn statement(db: &Db, table: &'static str, precision: Precision, query: &Query) -> SelectStatement {
    let mut statement = db.layout().select(table, &["id"]);
    let circle = query.filter.circle;
    statement
        .expr(circle.filter(|_| query.sorts_by_distance()).map_or_else(Expr::null, |circle| circle.cosine(precision)));
    if let Some(bounds) = query.filter.bounds {
        statement.cond_where(bounds.condition(precision));
    }
    if let Some(circle) = circle {
        statement.cond_where(circle.condition(precision));
    }
    if let Precision::Grid(_) = precision {
        statement.cond_where(Expr::col("locable").ne(0));
    }
    statement
}

async fn inside<K: Field + Send, T>(
    db: &Db,
    statement: Option<SelectStatement>,
    place: impl Fn(K) -> Option<Ix<T>>,
) -> Result<Inside<T>, DbErr> {
    let Some(statement) = statement else { return Ok(Vec::new()) };
    Ok(db
        .rows::<(K, f64)>(&statement)
        .await?
        .into_iter()
        .filter_map(|(id, cosine)| Some((place(id)?, cosine)))
        .collect())
}
