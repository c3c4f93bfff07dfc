//! Circles and boxes as SQL conditions on a location table.

use sea_orm::sea_query::{Condition, Expr, ExprTrait, Func};

use crate::model::geometry::{Bounds, Circle, EDGE_SLACK};
use crate::store::entities::LocationColumn;

/// Whether a row's coordinates pass `between`, which takes a column and its least and greatest value.
fn within<C: LocationColumn>(bounds: Bounds, between: impl Fn(C, f64, f64) -> Expr) -> Condition {
    let longitudes = bounds.rects().into_iter().map(|rect| between(C::LONGITUDE, rect.min().x, rect.max().x));
    Condition::all()
        .add(between(C::LATITUDE, bounds.south, bounds.north))
        .add(longitudes.fold(Condition::any(), Condition::add))
}

/// A test on the bare columns, which can use their indexes. `margin` widens the box, in degrees.
fn prefilter<C: LocationColumn>(bounds: Bounds, margin: f64) -> Condition {
    // Against a double, MySQL would convert the column in every row.
    let decimal = |degrees: f64| Expr::val(degrees).cast_as("DECIMAL(10,7)");
    within(bounds, |column: C, least, most| Expr::col(column).between(decimal(least - margin), decimal(most + margin)))
}

pub(super) fn in_bounds<C: LocationColumn>(bounds: Bounds) -> Condition {
    prefilter::<C>(bounds, EDGE_SLACK)
        .add(within(bounds, |column: C, least, most| Expr::col(column).between(least, most)))
}

/// The spherical law of cosines. Comparing cosines needs no `acos`, whose argument rounding can push past 1.
pub(super) fn cosine<C: LocationColumn>(circle: Circle) -> Expr {
    let centre = circle.centre.to_radians();
    let radians = |column: C| Expr::col(column).mul(1f64.to_radians());
    let call = |name: &'static str, angle: Expr| Expr::from(Func::cust(name).arg(angle));
    let along_axis = call("sin", radians(C::LATITUDE)).mul(centre.y().sin());
    let across_axis = call("cos", radians(C::LATITUDE)).mul(centre.y().cos());
    along_axis.add(across_axis.mul(call("cos", radians(C::LONGITUDE).sub(centre.x()))))
}

pub(super) fn in_circle<C: LocationColumn>(circle: Circle) -> Condition {
    let is_well_inside = prefilter::<C>(circle.inner_box(), -EDGE_SLACK);
    let is_near = cosine::<C>(circle).gte(circle.least_cosine());
    prefilter::<C>(circle.outer_box(), EDGE_SLACK).add(Condition::any().add(is_well_inside).add(is_near))
}
