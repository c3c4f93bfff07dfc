//! Donations as a table. There are too many to build the JSON of each, as other lists do.

use poem_openapi::types::ToJSON;

use super::types::InvestCard;
use crate::api::table::Read::{Date, Flag, Integer, Number, Text};
use crate::api::table::{Cell, Read, Table, column};
use crate::{Precision, ShownTime};

fn date_updated(card: &InvestCard) -> Cell<'_> {
    card.facts.date_updated.map_or(Cell::Null, |time| Cell::Text(time.to_string().into()))
}

fn areas(card: &InvestCard) -> Cell<'_> {
    card.areas.as_ref().and_then(ToJSON::to_json).map_or(Cell::Null, |areas| Cell::Nested(areas.into()))
}

/// Each field of an [`InvestCard`], which has their descriptions.
pub(super) fn table() -> Table<InvestCard> {
    let fields: [(&str, Read<InvestCard>); _] = [
        ("id", Integer(|card| Some(card.facts.id))),
        ("project", Text(|card| card.facts.project.as_deref())),
        ("amount", Number(|card| Some(card.facts.amount))),
        ("currency", Text(|card| card.facts.currency.as_deref())),
        ("conversion-ratio", Number(|card| card.facts.conversion_ratio)),
        ("status", Text(|card| Some(card.facts.status.name()))),
        ("type", Text(|card| Some(card.facts.kind.name()))),
        ("resign", Flag(|card| Some(card.facts.resign))),
        ("call-id", Text(|card| card.facts.call_id.as_deref())),
        ("matcher-id", Text(|card| card.facts.matcher_id.as_deref())),
        ("date-created", Date(|card| card.facts.date_created.map(ShownTime::date))),
        ("date-invested", Date(|card| card.facts.date_invested.map(ShownTime::date))),
        ("date-updated", Read::any(date_updated)),
        ("date-charged", Date(|card| card.facts.date_charged.map(ShownTime::date))),
        ("date-returned", Date(|card| card.facts.date_returned.map(ShownTime::date))),
        ("latitude", Number(|card| card.position.latitude)),
        ("longitude", Number(|card| card.position.longitude)),
        ("region", Text(|card| card.position.region.as_deref())),
        ("method", Text(|card| card.method.as_deref())),
        ("source", Text(|card| card.source.map(|source| source.name()))),
        ("district", Text(|card| card.district.as_deref())),
        ("country", Text(|card| card.country.as_deref())),
        ("areas", Read::any(areas)),
        ("precision", Text(|card| card.precision.map(Precision::name))),
    ];
    Table::new(fields.map(|(name, read)| column(name, read, "")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;
    use crate::api::table::field_names;

    #[test]
    fn the_columns_are_the_fields_of_the_json() {
        let table = table();
        let names: Vec<&str> = table.columns().map(|column| column.name.as_str()).collect();
        assert_eq!(names, field_names(&Shape::of::<InvestCard>()));
    }
}
