//! What a snapshot keeps of the people who opted out of being located.
//!
//! That they did is kept, because it also takes the place from their donations. Their homes are not, but the ledger must
//! still tell a project at home from one at a venue.

use foldhash::HashMap;
use geo::Coord;
use sea_orm::sea_query::Expr;
use sea_orm::{ColumnTrait, DbErr, IdenStatic};

use crate::model::id::Id;
use crate::store::entities::{LocationColumn, project, project_location, user_location};
use crate::store::schema::table_of;
use crate::store::writer::DatabaseWriter;
use crate::store::{Cells, FromCells, ReadTransaction};

/// Stands for a home at which none of its owner's projects is. It is off the globe, so it is no place.
const ELSEWHERE: Coord = Coord { x: 999.0, y: 999.0 };

struct StoredPoint {
    id: Id,
    point: Option<Coord>,
}

impl FromCells for StoredPoint {
    fn from_cells(cells: &mut Cells<'_>) -> Self {
        let id = cells.take();
        let latitude: Option<f64> = cells.take();
        let longitude: Option<f64> = cells.take();
        Self { id, point: longitude.zip(latitude).map(Coord::from) }
    }
}

async fn points<C: LocationColumn>(transaction: &ReadTransaction, condition: Expr) -> Result<Vec<StoredPoint>, DbErr> {
    let columns = [C::ID, C::LATITUDE, C::LONGITUDE].map(|column| column.as_str());
    transaction.all(transaction.select(table_of(C::ID), &columns).and_where(condition)).await
}

/// The points of each owner's projects.
async fn project_points(transaction: &ReadTransaction) -> Result<HashMap<Id, Vec<Coord>>, DbErr> {
    let owners: HashMap<Id, Id> =
        transaction.pairs(project::Column::Id, project::Column::Owner).await?.into_iter().collect();
    let all = project_location::Column::Id.is_not_null();
    let mut by_owner = HashMap::<Id, Vec<Coord>>::default();
    for project in points::<project_location::Column>(transaction, all).await? {
        if let Some(owner) = owners.get(&project.id) {
            by_owner.entry(owner.clone()).or_default().extend(project.point);
        }
    }
    Ok(by_owner)
}

/// Copies the rows of `user_location` that meet `opted_out`. One keeps its point only if a project of that person has it too.
pub(super) async fn copy(
    transaction: &ReadTransaction,
    opted_out: Expr,
    writer: &mut DatabaseWriter,
) -> Result<(), DbErr> {
    use user_location::Column;
    let project_points = project_points(transaction).await?;
    let columns = [Column::Id, Column::Locable, Column::Latitude, Column::Longitude].map(|column| column.as_str());
    for home in points::<Column>(transaction, opted_out).await? {
        let kept = match (home.point, project_points.get(&home.id)) {
            (Some(point), Some(of_projects)) if of_projects.contains(&point) => Some(point),
            (Some(_), Some(_)) => Some(ELSEWHERE),
            _ => None,
        };
        let latitude = kept.map(|point| point.y);
        let longitude = kept.map(|point| point.x);
        let values = vec![home.id.as_str().into(), 0.into(), latitude.into(), longitude.into()];
        writer.insert(table_of(Column::Id), columns.to_vec(), values).await?;
    }
    Ok(())
}
