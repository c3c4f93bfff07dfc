//! Which projects, calls and matchers lie in the request's circle and box. This is the one filter that runs in SQL.

use sea_orm::DbErr;
use sea_orm::sea_query::{Expr, SelectStatement};

use super::{Filter, area_sql};
use crate::ledger::{Call, Ix, Ledger, Matcher, Project, Shelf};
use crate::model::id::Id;
use crate::store::Db;
use crate::store::entities::{LocationColumn, call_location, matcher_location, project_location};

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
pub(crate) struct AreaMatches {
    pub projects: Inside<Project>,
    pub calls: Inside<Call>,
    pub matchers: Inside<Matcher>,
}

impl AreaMatches {
    pub async fn find(
        db: &Db,
        ledger: &Ledger,
        filter: &Filter,
        kinds: &[Located],
        with_distances: bool,
    ) -> Result<Self, DbErr> {
        let is_wanted = |kind| filter.has_shape() && kinds.contains(&kind);
        let projects =
            is_wanted(Located::Projects).then(|| statement::<project_location::Column>(db, filter, with_distances));
        let calls = is_wanted(Located::Calls).then(|| statement::<call_location::Column>(db, filter, with_distances));
        let matchers =
            is_wanted(Located::Matchers).then(|| statement::<matcher_location::Column>(db, filter, with_distances));
        let (projects, calls, matchers) = tokio::try_join!(
            inside(db, projects, &ledger.projects),
            inside(db, calls, &ledger.calls),
            inside(db, matchers, &ledger.matchers),
        )?;
        Ok(Self { projects, calls, matchers })
    }
}

fn statement<C: LocationColumn>(db: &Db, filter: &Filter, with_distances: bool) -> SelectStatement {
    let mut statement = db.layout().select_column(C::ID);
    let circle = filter.circle;
    statement.expr(circle.filter(|_| with_distances).map_or_else(Expr::null, area_sql::cosine::<C>));
    if let Some(bounds) = filter.bounds {
        statement.cond_where(area_sql::in_bounds::<C>(bounds));
    }
    if let Some(circle) = circle {
        statement.cond_where(area_sql::in_circle::<C>(circle));
    }
    statement
}

async fn inside<T>(db: &Db, statement: Option<SelectStatement>, shelf: &Shelf<T>) -> Result<Inside<T>, DbErr> {
    let Some(statement) = statement else { return Ok(Inside::default()) };
    let rows = db.rows::<(Id, f64)>(&statement).await?;
    Ok(rows.into_iter().filter_map(|(id, cosine)| Some((shelf.find(&id)?, cosine))).collect())
}
