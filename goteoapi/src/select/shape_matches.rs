//! Which projects, calls and matchers lie in the request's circle and box. This is the one filter that runs in SQL,
//! but for projects at home: they are tested on their districts, and what SQL says of them is ignored.

use sea_orm::DbErr;
use sea_orm::sea_query::{Expr, SelectStatement};

use super::{PlaceFilter, shape_sql};
use crate::ledger::{Call, Ix, Ledger, Matcher, Place, Places, Project, Shelf};
use crate::model::id::Id;
use crate::store::Db;
use crate::store::entities::{LocationColumn, call_location, matcher_location, project_location};

/// A kind of record that filters select. Each has a place of its own.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum RecordKind {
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
pub(crate) struct ShapeMatches {
    pub projects: Inside<Project>,
    pub calls: Inside<Call>,
    pub matchers: Inside<Matcher>,
}

impl ShapeMatches {
    pub async fn find(
        db: &Db,
        ledger: &Ledger,
        filter: &PlaceFilter,
        kinds: &[RecordKind],
        with_distances: bool,
    ) -> Result<Self, DbErr> {
        let is_wanted = |kind| filter.has_shape() && kinds.contains(&kind);
        let projects =
            is_wanted(RecordKind::Projects).then(|| statement::<project_location::Column>(db, filter, with_distances));
        let calls =
            is_wanted(RecordKind::Calls).then(|| statement::<call_location::Column>(db, filter, with_distances));
        let matchers =
            is_wanted(RecordKind::Matchers).then(|| statement::<matcher_location::Column>(db, filter, with_distances));
        let (mut projects, calls, matchers) = tokio::try_join!(
            inside(db, projects, &ledger.places, &ledger.projects, |project| project.place),
            inside(db, calls, &ledger.places, &ledger.calls, |call| call.place),
            inside(db, matchers, &ledger.places, &ledger.matchers, |matcher| matcher.place),
        )?;
        if is_wanted(RecordKind::Projects) {
            projects.extend(at_home_inside(ledger, filter));
        }
        Ok(Self { projects, calls, matchers })
    }
}

fn statement<C: LocationColumn>(db: &Db, filter: &PlaceFilter, with_distances: bool) -> SelectStatement {
    let mut statement = db.layout().select_column(C::ID);
    let circle = filter.circle;
    statement.expr(circle.filter(|_| with_distances).map_or_else(Expr::null, shape_sql::cosine::<C>));
    if let Some(bounds) = filter.bounds {
        statement.cond_where(shape_sql::in_bounds::<C>(bounds));
    }
    if let Some(circle) = circle {
        statement.cond_where(shape_sql::in_circle::<C>(circle));
    }
    statement
}

fn at_home_inside(ledger: &Ledger, filter: &PlaceFilter) -> impl Iterator<Item = (Ix<Project>, f64)> {
    let is_inside = filter.shape_tester();
    ledger.projects.indexes().filter_map(move |project| {
        let place = ledger.places.get(ledger.projects[project].place)?;
        let point = place.point.filter(|_| !place.is_as_stored() && is_inside(place))?;
        Some((project, filter.circle.map_or(0.0, |circle| circle.cosine_to(point))))
    })
}

/// Those that the database finds, of the records whose stored place is the one that is shown.
async fn inside<T>(
    db: &Db,
    statement: Option<SelectStatement>,
    places: &Places,
    shelf: &Shelf<T>,
    place_of: fn(&T) -> Option<Ix<Place>>,
) -> Result<Inside<T>, DbErr> {
    let Some(statement) = statement else { return Ok(Inside::default()) };
    let rows = db.rows::<(Id, f64)>(&statement).await?;
    let is_exact = |&record: &Ix<T>| places.get(place_of(&shelf[record])).is_some_and(Place::is_as_stored);
    Ok(rows.into_iter().filter_map(|(id, cosine)| Some((shelf.find(&id).filter(is_exact)?, cosine))).collect())
}
