//! Areas and districts, each with its sums.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;
use goteoapi::ledger::MoneySource;
use goteoapi::records::AreaCard;
use goteoapi::table::Read::{Flag, Integer, Number, Reference, Text};
use goteoapi::table::{Column, column};
use goteoapi::{Context, District, Filter, Period, Result};
use goteoapi_stats::{Dimension, Group, Measure, Question};

use super::OWN_PROVINCES;
use super::dataset::Dataset;

pub struct Area {
    pub card: AreaCard,
    projects: i64,
    raised: i64,
    returned: i64,
    /// `None` where too few people have a place.
    given: Option<i64>,
}

pub fn areas() -> Dataset<Area> {
    let about = "Official territories. Levels overlap, so sum within one. Spain's are from the Instituto Geográfico Nacional, CC BY 4.0.";
    let columns: [Column<Area>; _] = [
        column(
            "id",
            Text(|row| Some(&row.card.mention.id)),
            "The area's id: in Spain an ISO 3166-2 code, or ES- and a municipality's INE code.",
        ),
        column(
            "code",
            Text(|row| row.card.code.as_deref()),
            "Its official code: in Spain the INE's, with any leading zero.",
        ),
        column("name", Text(|row| Some(&row.card.mention.name)), "Its name. A slash separates two."),
        column(
            "level",
            Text(|row| Some(&row.card.mention.level)),
            "region, province, municipality, or one that the publisher has added. Ceuta and Melilla are regions.",
        ),
        column(
            "is_province",
            Flag(|row| {
                Some(row.card.mention.level == "province" || OWN_PROVINCES.contains(&row.card.mention.id.as_str()))
            }),
            "Whether it counts among the provinces, as Ceuta and Melilla do. Select by this to get all 52.",
        ),
        column("parent_id", Reference("areas", |row| row.card.parent.as_deref()), "The area that it lies in."),
        column("latitude", Number(|row| Some(row.card.latitude)), "Degrees north."),
        column("longitude", Number(|row| Some(row.card.longitude)), "Degrees east."),
        column("projects", Integer(|row| Some(row.projects)), "The published projects that lie in it."),
        column(
            "amount_raised",
            Integer(|row| Some(row.raised)),
            "Sum of the donations to those projects, with any that went back.",
        ),
        column(
            "amount_returned",
            Integer(|row| Some(row.returned)),
            "The part of that which went back to a donor or a wallet.",
        ),
        column("amount_kept", Integer(|row| Some(row.raised - row.returned)), "The rest of it."),
        column(
            "amount_given",
            Integer(|row| row.given),
            "Sum of the crowd's donations to projects that are known to be made in it. Many have no place, and are in no area. Empty where fewer than ten people have a place in it.",
        ),
    ];
    Dataset::new("areas", about, columns)
}

/// One measure of each area at any of `levels`, by its id.
async fn by_area(
    cx: &Context,
    filter: &Filter,
    levels: &BTreeSet<&str>,
    dimension: Dimension,
    measure: Measure,
) -> Result<HashMap<String, i64>> {
    let mut figures = HashMap::default();
    for level in levels {
        let question =
            Question::new(measure.subject(), filter.clone().at_level(level)).by([dimension]).measures([measure]);
        for Group { keys: [area], figures: [figure] } in question.answer(cx).await?.groups {
            figures.extend(area.id().map(|id| (id, figure as i64)));
        }
    }
    Ok(figures)
}

pub async fn with_sums(cx: &Context, cards: Vec<AreaCard>, period: Period) -> Result<Vec<Area>> {
    let levels = cards.iter().map(|card| card.mention.level.as_str()).collect();
    let all = Filter { period, ..Filter::default() };
    let of_crowd = all.clone().of_source(MoneySource::Crowd);
    let (projects, raised, returned, given) = tokio::try_join!(
        by_area(cx, &all, &levels, Dimension::Area, Measure::Projects),
        by_area(cx, &all, &levels, Dimension::ProjectArea, Measure::Raised),
        by_area(cx, &all, &levels, Dimension::ProjectArea, Measure::Returned),
        by_area(cx, &of_crowd, &levels, Dimension::Area, Measure::Raised),
    )?;
    let area = |card: AreaCard| {
        let id = &card.mention.id;
        let [projects, raised, returned, given] =
            [&projects, &raised, &returned, &given].map(|sums| sums.get(id).copied().unwrap_or(0));
        Area { projects, raised, returned, given: (!cx.ledger().has_too_few_people(id)).then_some(given), card }
    };
    Ok(cards.into_iter().map(area).collect())
}

pub struct DistrictSums {
    /// `None` for the donations without one.
    pub district: Option<Arc<District>>,
    pub invests: i64,
    pub amount: i64,
}

pub fn districts() -> Dataset<DistrictSums> {
    let about = "The pieces of land that donations are placed in, each shared by at least 10 people. None crosses the border of an area. Wider ones lie over narrower ones.";
    let columns: [Column<DistrictSums>; _] = [
        column(
            "id",
            Text(|row| Some(&row.district.as_ref()?.id)),
            "The district's id: the centre of its cell, its area, or both.",
        ),
        column("latitude", Number(|row| Some(row.district.as_ref()?.point.y())), "Degrees north."),
        column("longitude", Number(|row| Some(row.district.as_ref()?.point.x())), "Degrees east."),
        column(
            "radius_km",
            Integer(|row| Some(row.district.as_ref()?.radius_km.into())),
            "How far it reaches from that point.",
        ),
        column("invests", Integer(|row| Some(row.invests)), "The donations made in it."),
        column("amount", Integer(|row| Some(row.amount)), "Their sum, with any that went back."),
    ];
    Dataset::new("districts", about, columns)
}

pub async fn district_sums(cx: &Context, period: Period) -> Result<Vec<DistrictSums>> {
    let question = Question::donations(Filter { period, ..Filter::default() });
    let answer = question.by([Dimension::District]).measures([Measure::Donations, Measure::Amount]).answer(cx).await?;
    let mut rows = Vec::new();
    for Group { keys: [district], figures: [invests, amount] } in answer.groups {
        rows.push(DistrictSums {
            district: district.district().cloned(),
            invests: invests as i64,
            amount: amount as i64,
        });
    }
    Ok(rows)
}
