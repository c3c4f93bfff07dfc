//! Areas and districts, each with its sums.

use foldhash::HashMap;
use goteoapi::{Context, Result};
use serde::Deserialize;

use super::column::Read::{Integer, Number, Reference, Text};
use super::column::{Table, column};
use crate::api::{Pairs, items, pairs};

#[derive(Deserialize)]
struct Mention {
    id: String,
    level: String,
}

/// The areas of one place.
#[derive(Default, Deserialize)]
#[serde(from = "Option<Vec<Mention>>")]
pub struct AreaIds {
    pub region: Option<String>,
    pub province: Option<String>,
    pub municipality: Option<String>,
    pub others: Option<String>,
}

/// Ceuta and Melilla, which are regions, stand for themselves among the provinces.
const OWN_PROVINCES: [&str; 2] = ["ES-CE", "ES-ML"];

impl From<Option<Vec<Mention>>> for AreaIds {
    fn from(mentions: Option<Vec<Mention>>) -> Self {
        let mut ids = Self::default();
        for Mention { id, level } in mentions.into_iter().flatten() {
            match level.as_str() {
                "region" if OWN_PROVINCES.contains(&id.as_str()) => {
                    (ids.province, ids.region) = (Some(id.clone()), Some(id))
                }
                "region" => ids.region = Some(id),
                "province" => ids.province = Some(id),
                "municipality" => ids.municipality = Some(id),
                _ => ids.others = Some(ids.others.map_or(id.clone(), |earlier| format!("{earlier},{id}"))),
            }
        }
        ids
    }
}

#[derive(Clone, Copy, Default)]
struct AreaSums {
    projects: i64,
    raised: i64,
    given: i64,
}

#[derive(Deserialize)]
pub struct Area {
    id: String,
    name: String,
    level: String,
    parent: Option<String>,
    latitude: Option<f64>,
    longitude: Option<f64>,
    #[serde(skip)]
    sums: AreaSums,
    #[serde(skip)]
    has_too_few_people: bool,
}

pub const AREAS: Table<Area> = Table {
    name: "areas",
    about: "Official territories. Levels overlap, so sum within one. Spain's are from the Instituto Geográfico Nacional, CC BY 4.0.",
    key_columns: 1,
    columns: &[
        column(
            "id",
            Text(|row| Some(&row.id)),
            "The area's id: in Spain an ISO 3166-2 code, or ES- and a municipality's INE code.",
        ),
        column("name", Text(|row| Some(&row.name)), "Its name. A slash parts two."),
        column(
            "level",
            Text(|row| Some(&row.level)),
            "region, province, municipality, or one that the publisher has added.",
        ),
        column("parent_id", Reference("areas", |row| row.parent.as_deref()), "The area that it lies in."),
        column("latitude", Number(|row| row.latitude), "Degrees north."),
        column("longitude", Number(|row| row.longitude), "Degrees east."),
        column("projects", Integer(|row| Some(row.sums.projects)), "The published projects that lie in it."),
        column(
            "amount_raised",
            Integer(|row| Some(row.sums.raised)),
            "Sum of the donations to those projects, with any that went back.",
        ),
        column(
            "amount_given",
            Integer(|row| (!row.has_too_few_people).then_some(row.sums.given)),
            "Sum of the donations known to be made in it. Many have no place, and are in no area. Empty where fewer than ten people have a place in it.",
        ),
    ],
};

/// Gives each area its sums under `filters`.
pub async fn add_sums(cx: &Context, areas: &mut [Area], filters: &Pairs) -> Result<()> {
    #[derive(Deserialize)]
    struct Group {
        #[serde(alias = "project_area")]
        area: Option<String>,
        #[serde(alias = "projects")]
        amount: i64,
    }
    type Sum = fn(&mut AreaSums) -> &mut i64;
    const QUESTIONS: [(&str, &str, &str, Sum); 3] = [
        ("/stats/projects/", "area", "projects", |sums| &mut sums.projects),
        ("/stats/invests/", "project_area", "amount", |sums| &mut sums.raised),
        ("/stats/invests/", "area", "amount", |sums| &mut sums.given),
    ];
    let levels: std::collections::BTreeSet<&str> = areas.iter().map(|area| area.level.as_str()).collect();
    let mut by_id = HashMap::<String, AreaSums>::default();
    for level in levels {
        for (path, by, measure, sum) in QUESTIONS {
            let question =
                [pairs(&[("by", by), ("measures", measure), ("area_level", level)]), filters.clone()].concat();
            for group in items::<Group>(cx, path, &question).await? {
                *sum(by_id.entry(group.area.unwrap_or_default()).or_default()) = group.amount;
            }
        }
    }
    for area in areas {
        area.sums = by_id.get(&area.id).copied().unwrap_or_default();
        area.has_too_few_people = cx.ledger().has_too_few_people(&area.id);
    }
    Ok(())
}

/// That of the donations without a district has only its sums.
#[derive(Deserialize)]
pub struct District {
    pub district: Option<String>,
    latitude: Option<f64>,
    longitude: Option<f64>,
    radius: Option<i32>,
    pub invests: i64,
    pub amount: i64,
}

pub const DISTRICTS: Table<District> = Table {
    name: "districts",
    about: "The pieces of land that donations are placed in, each shared by at least 10 people. None crosses the border of an area. Wider ones lie over narrower ones.",
    key_columns: 1,
    columns: &[
        column(
            "id",
            Text(|row| row.district.as_deref()),
            "The district's id: the centre of its cell, its area, or both.",
        ),
        column("latitude", Number(|row| row.latitude), "Degrees north."),
        column("longitude", Number(|row| row.longitude), "Degrees east."),
        column("radius_km", Integer(|row| row.radius.map(i64::from)), "How far it reaches from that point."),
        column("invests", Integer(|row| Some(row.invests)), "The donations made in it."),
        column("amount", Integer(|row| Some(row.amount)), "Their sum, with any that went back."),
    ],
};

pub async fn districts(cx: &Context, filters: &Pairs) -> Result<Vec<District>> {
    items(
        cx,
        "/stats/invests/",
        &[pairs(&[("by", "district"), ("measures", "invests,amount")]), filters.clone()].concat(),
    )
    .await
}
