//! The centre of a circle, as a reader gives it: by a place's name, or by its coordinates.

use geo::Point;
use goteoapi::records::AreaCard;
use goteoapi::{Bounds, Context, Error, Filter, PlaceFilter, Result};

use crate::params::NEAR;

pub const USUAL_RADIUS_KM: &str = "50";

fn centre_of(area: &AreaCard) -> Point {
    Point::new(area.longitude, area.latitude)
}

fn coordinates(text: &str) -> Option<Point> {
    let (latitude, longitude) = text.split_once(',')?;
    Some(Point::new(longitude.trim().parse().ok()?, latitude.trim().parse().ok()?))
}

pub async fn centre(cx: &Context, text: &str) -> Result<Point> {
    if let Some(point) = coordinates(text) {
        return Ok(point);
    }
    let unknown = || {
        Error::invalid(NEAR, "no place has that name. Give a town's, or a latitude and a longitude such as 41.39, 2.16")
    };
    let areas = cx.under(Filter::default()).searching(text).map_err(|_| unknown())?.areas(None, None)?;
    let best = areas.rows(0..1).await?.pop().filter(|_| text.contains(char::is_alphanumeric));
    best.as_ref().map(centre_of).ok_or_else(unknown)
}

/// The name that leads to this very point, if one does.
pub async fn name_at(cx: &Context, point: Point) -> Result<Option<String>> {
    let bounds = Bounds { west: point.x(), south: point.y(), east: point.x(), north: point.y() };
    let place = PlaceFilter { bounds: Some(bounds), ..PlaceFilter::default() };
    let around = cx.under(Filter { place, ..Filter::default() }).areas(None, None)?.all().await?;
    let Some(area) = around.into_iter().find(|area| centre_of(area) == point) else { return Ok(None) };
    Ok((centre(cx, &area.mention.name).await == Ok(point)).then_some(area.mention.name))
}
