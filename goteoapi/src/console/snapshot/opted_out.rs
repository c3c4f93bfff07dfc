//! What a snapshot keeps of the places whose people opted out of being located.
//!
//! That a user did is kept, because it also takes the place from their donations. A point is only kept where a project
//! of that person has it too, so that the ledger can still tell a project at home from one at a venue.

use foldhash::HashMap;
use geo::Point;
use sea_orm::sea_query::{Expr, ExprTrait, Value};
use sea_orm::{ColumnTrait, DbErr, IdenStatic};

use super::is_off;
use crate::model::geometry::is_same_spot;
use crate::model::id::Id;
use crate::store::entities::{LocationColumn, invest, invest_location, project, project_location, user_location};
use crate::store::schema::table_of;
use crate::store::writer::DatabaseWriter;
use crate::store::{Cells, Field, FromCells, ReadTransaction};

struct StoredPoint<K> {
    id: K,
    point: Option<Point>,
}

impl<K: Field + Send + 'static> FromCells for StoredPoint<K> {
    fn from_cells(cells: &mut Cells<'_>) -> Self {
        let id = cells.take();
        let latitude: Option<f64> = cells.take();
        let longitude: Option<f64> = cells.take();
        Self { id, point: longitude.zip(latitude).map(Point::from) }
    }
}

async fn points<C: LocationColumn, K: Field + Send + 'static>(
    transaction: &ReadTransaction,
    condition: Expr,
) -> Result<Vec<StoredPoint<K>>, DbErr> {
    let columns = [C::ID, C::LATITUDE, C::LONGITUDE].map(|column| column.as_str());
    transaction.all(transaction.select(table_of(C::ID), &columns).and_where(condition)).await
}

/// The points of each owner's projects.
struct ProjectPoints(HashMap<Id, Vec<Point>>);

impl ProjectPoints {
    async fn read(transaction: &ReadTransaction) -> Result<Self, DbErr> {
        let owners: HashMap<Id, Id> =
            transaction.pairs(project::Column::Id, project::Column::Owner).await?.into_iter().collect();
        let all = project_location::Column::Id.is_not_null();
        let mut by_owner = HashMap::<Id, Vec<Point>>::default();
        for project in points::<project_location::Column, Id>(transaction, all).await? {
            if let Some(owner) = owners.get(&project.id) {
                by_owner.entry(owner.clone()).or_default().extend(project.point);
            }
        }
        Ok(Self(by_owner))
    }

    fn has(&self, owner: &Id, point: Point) -> bool {
        self.0.get(owner).is_some_and(|points| points.iter().any(|&other| is_same_spot(point, other)))
    }
}

async fn write<C: LocationColumn>(writer: &mut DatabaseWriter, id: Value, point: Option<Point>) -> Result<(), DbErr> {
    let columns = [C::ID, C::LOCABLE, C::LATITUDE, C::LONGITUDE].map(|column| column.as_str());
    let values = vec![id, 0.into(), point.map(Point::y).into(), point.map(Point::x).into()];
    writer.insert(table_of(C::ID), columns.to_vec(), values).await
}

/// The donor of each donation that is not marked anonymous, and whose place has opted out.
async fn donors(transaction: &ReadTransaction) -> Result<HashMap<i64, Id>, DbErr> {
    use invest::Column;
    let mut opted_out = transaction.layout.select_column(invest_location::Column::Id);
    opted_out.and_where(is_off(invest_location::Column::Locable));
    let mut query = transaction.select(table_of(Column::Id), &[Column::Id.as_str(), Column::User.as_str()]);
    query.and_where(is_off(Column::Anonymous).and(Column::Id.in_subquery(opted_out)));
    Ok(transaction.all::<(i64, Id)>(&query).await?.into_iter().collect())
}

pub(super) async fn copy(transaction: &ReadTransaction, writer: &mut DatabaseWriter) -> Result<(), DbErr> {
    let projects = ProjectPoints::read(transaction).await?;
    for home in points::<user_location::Column, Id>(transaction, is_off(user_location::Column::Locable)).await? {
        let kept = home.point.filter(|&point| projects.has(&home.id, point));
        write::<user_location::Column>(writer, home.id.as_str().into(), kept).await?;
    }
    let donors = donors(transaction).await?;
    for place in points::<invest_location::Column, i64>(transaction, is_off(invest_location::Column::Locable)).await? {
        if donors.get(&place.id).zip(place.point).is_some_and(|(donor, point)| projects.has(donor, point)) {
            write::<invest_location::Column>(writer, place.id.into(), place.point).await?;
        }
    }
    Ok(())
}
