//! Where projects and donors are.

use futures_util::try_join;
use maud::{Markup, html};

use serde::Deserialize;

use crate::api::{INVESTS, ListedProject};
use crate::card::Card;
use crate::filters::{Side, hidden_fields, side_field};
use crate::map::{self, Circle, Spot};
use crate::page::Page;
use crate::params::{CIRCLE_FIELDS, MAP};
use crate::parts::{maybe_link, table, text};

/// The largest are drawn. More would only hide each other, and slow the page.
const MOST_PROJECTS: &str = "200";
const MOST_DISTRICTS: &str = "500";
const ROWS_IN_TABLE: usize = 20;
const USUAL_RADIUS_KM: f64 = 50.0;

/// A row by `district`. That of the donations without a place has only its measures.
#[derive(Deserialize)]
struct District {
    district: Option<String>,
    latitude: Option<f64>,
    longitude: Option<f64>,
    pledged: f64,
    donors: f64,
}

fn circle_form(page: &Page, circle: Option<&Circle>) -> Markup {
    let values = [
        circle.map(|circle| circle.latitude),
        circle.map(|circle| circle.longitude),
        Some(circle.map_or(USUAL_RADIUS_KM, |circle| circle.radius_km)),
    ];
    let ranges = [(-90, 90), (-180, 180), (0, 500)];
    html! {
        form.inline #circle action={ (page.action()) "#places" } autocomplete="off" data-hint=(page.text("map-hint")) {
            (hidden_fields(page, &[MAP]))
            (side_field(page))
            @for ((name, value), (least, most)) in CIRCLE_FIELDS.into_iter().zip(values).zip(ranges) {
                label { (page.text(name)) input type="number" name=(name) value=[value] min=(least) max=(most) step="any" required; }
            }
            button { (page.text("set-area")) }
        }
    }
}

fn as_table(page: &Page, districts: &[Spot], projects: &[ListedProject]) -> Markup {
    let money = |amount: f64| text(page.locale.money(amount));
    let district = |spot: &Spot| {
        let place = format!("{}, {}", spot.latitude, spot.longitude);
        vec![text(page.text("map-districts")), text(place), money(spot.money)]
    };
    let project = |row: &ListedProject| {
        let name = maybe_link(page.link_to_record("project", &row.id).as_deref(), row.title());
        vec![name, text(row.city.as_deref().unwrap_or_default()), row.amount().map(money).unwrap_or_default()]
    };
    let rows =
        projects.iter().take(ROWS_IN_TABLE).map(project).chain(districts.iter().take(ROWS_IN_TABLE).map(district));
    let heads = ["map-largest", "map-place", "invests-amount"].map(|id| page.text(id));
    html! { details { summary { (page.text("as-table")) } (table(&page.text("map-label"), &heads, 2, rows)) } }
}

fn draw(page: &Page, districts: &[District], projects: &[ListedProject]) -> Markup {
    let district = |row: &District| {
        let values = [
            ("place", row.district.as_deref()?),
            ("money", &page.locale.money(row.pledged)),
            ("donors", &page.locale.number(row.donors, 0)),
        ];
        Some(Spot {
            latitude: row.latitude?,
            longitude: row.longitude?,
            money: row.pledged,
            label: page.locale.text_with("map-district", &values),
        })
    };
    let project = |row: &ListedProject| {
        let label = row
            .amount()
            .map_or_else(|| row.title().to_owned(), |amount| format!("{}: {}", row.title(), page.locale.money(amount)));
        Some(Spot { latitude: row.latitude?, longitude: row.longitude?, money: row.amount().unwrap_or(0.0), label })
    };
    let districts: Vec<_> = districts.iter().filter_map(district).collect();
    let circle = page
        .given
        .iter()
        .find(|(name, _)| matches!(Side::split(name), Some((_, "location"))))
        .and_then(|(_, circle)| Circle::parse(circle));
    let is_world = page.value(MAP) == "world";
    html! {
        (map::draw(page, &districts, &projects.iter().filter_map(project).collect::<Vec<_>>(), circle.as_ref()))
        p.legend {
            span.key.districts { (page.text("map-districts")) }
            span.key.projects { (page.text("map-projects")) }
            a href={ (page.link_here(&[(MAP, if is_world { "" } else { "world" })])) "#places" } target="_self" {
                (page.text(if is_world { "map-fit" } else { "map-world" }))
            }
            span.credit { (page.text("map-credit")) @if let Some(tiles) = &page.options.tiles { " · " (maybe_link(tiles.credit_url.as_deref(), &tiles.credit)) } }
        }
        @if districts.is_empty() && projects.is_empty() { p.empty { (page.text("map-empty")) } } @else { (as_table(page, &districts, projects)) }
        @if !page.is_embedded() { (circle_form(page, circle.as_ref())) }
    }
}

pub async fn places(page: &Page) -> Markup {
    let districts = page.request(
        INVESTS,
        &[("by", "district"), ("measures", "pledged,donors"), ("sort", "-pledged"), ("limit", MOST_DISTRICTS)],
    );
    let projects = page.request(
        "/projects/",
        &[
            ("fields", "id,name,amount,crowd-donors,city,latitude,longitude"),
            ("sort", "-amount"),
            ("limit", MOST_PROJECTS),
        ],
    );
    let projects =
        if page.value("loc_status").is_empty() { projects.with(&[("loc_status", "located")]) } else { projects };
    let map = try_join!(districts.items(&page.cx), projects.lines(&page.cx))
        .map(|(districts, projects)| Some(draw(page, &districts, &projects)));
    Card::new(page, "places").wide().source(&districts).show(map)
}
