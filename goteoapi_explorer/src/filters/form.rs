//! The form of filters.

use futures_util::future::try_join_all;
use futures_util::try_join;
use goteoapi::{Result, compare_ids};
use goteoapi_stats::Dimension::{self, Call, Category, Footprint, License, Matcher, Node, Sdg, SocialCommitment};
use itertools::Itertools;
use maud::{Markup, html};

use super::Side;
use super::choices::{self, Choice};
use super::circle::{USUAL_RADIUS_KM, name_at};
use super::place::COUNTRY_PREFIX;
use crate::page::Page;
use crate::params::{FROM_DATE, NEAR, NEAR_SIDE, PAGE, PLACE, RADIUS, SIDE, TO_DATE};
use crate::records::Record;

/// The filters that are picked from a list of names.
const PICKED: [Dimension; 8] = [Category, Sdg, SocialCommitment, Footprint, License, Node, Call, Matcher];

/// Keeps the page's other parameters when a form with the fields `own` is sent.
pub fn hidden_fields(page: &Page, own: &[&str]) -> Markup {
    let others = page.kept(|name| name != PAGE && !own.contains(&name));
    html! { @for (name, value) in others { input type="hidden" name=(name) value=(value); } }
}

/// The choice between the projects' side and the donors'. Its messages are `NAME`, `NAME-projects` and `NAME-donors`.
fn side_field(page: &Page, name: &str, picked: Side) -> Markup {
    html! {
        label {
            (page.text(name))
            select name=(name) {
                @for side in Side::ALL {
                    option value=(side.name()) selected[side == picked] { (page.text(&format!("{name}-{}", side.name()))) }
                }
            }
        }
    }
}

/// The side and the name of the filter of these shapes, if the page has just one value for them. Others get chips.
fn only_filter(page: &Page, shapes: &[&str]) -> Option<(Side, String)> {
    let of_shapes = |(name, _): &(String, String)| {
        let (side, shape) = Side::split(name)?;
        shapes.contains(&shape).then(|| (side, name.clone()))
    };
    page.given.iter().filter_map(of_shapes).exactly_one().ok()
}

/// A field, with the filters whose values it holds.
struct Field {
    filters: Vec<String>,
    markup: Markup,
}

/// `groups` are the choices, each list under the id of its heading, or under none.
fn select(page: &Page, name: &str, current: Option<Choice>, groups: &[(&str, Vec<Choice>)]) -> Markup {
    let is_current =
        |choice: &Choice| current.as_ref().is_some_and(|current| compare_ids(&current.value, &choice.value).is_eq());
    let option = |choice: &Choice| html! { option value=(choice.value) selected[is_current(choice)] { (choice.name) } };
    let is_on_offer = groups.iter().flat_map(|(_, choices)| choices).any(is_current);
    html! {
        label {
            (page.text(&format!("by-{name}")))
            select name=(name) {
                option value="" { (page.text("any")) }
                @if let Some(current) = current.as_ref().filter(|_| !is_on_offer) { (option(current)) }
                @for (heading, choices) in groups.iter().filter(|(_, choices)| !choices.is_empty()) {
                    @let options = html! { @for choice in choices { (option(choice)) } };
                    @if heading.is_empty() { (options) } @else { optgroup label=(page.text(heading)) { (options) } }
                }
            }
        }
    }
}

fn current(page: &Page, filter: &str, prefix: &str) -> Option<Choice> {
    let clause = page.clauses.iter().find(|clause| clause.filter == filter)?;
    Some(Choice { value: format!("{prefix}{}", page.value(filter)), name: clause.names.clone() })
}

/// A filter with several values has no field, only its chip.
async fn picked_field(page: &Page, dimension: Dimension) -> Result<Option<Field>> {
    let filter = dimension.name();
    let is_settled =
        page.subject().is_some_and(|subject| subject.dimension() == dimension || subject == Record::Project);
    if is_settled || page.values(filter).len() > 1 {
        return Ok(None);
    }
    let choices = choices::of(page, dimension).await?;
    Ok((!choices.is_empty()).then(|| Field {
        filters: vec![filter.into()],
        markup: select(page, filter, current(page, filter, ""), &[("", choices)]),
    }))
}

async fn place_field(page: &Page) -> Result<Field> {
    let (side, held) = only_filter(page, &["area", "country"]).unzip();
    let current =
        held.as_ref().and_then(|name| current(page, name, if name.ends_with("country") { COUNTRY_PREFIX } else { "" }));
    let side = side.unwrap_or(Side::picked(&page.given, SIDE)?);
    let markup = html! { (side_field(page, SIDE, side)) (select(page, PLACE, current, &choices::places(page).await?)) };
    Ok(Field { filters: held.into_iter().chain([SIDE.into()]).collect(), markup })
}

async fn circle_field(page: &Page) -> Result<Field> {
    let (side, held) = only_filter(page, &["location"]).unzip();
    let circle = side.and_then(|side| side.place_in(page.cx.filter()).circle);
    let centre = match circle.map(|circle| circle.centre) {
        Some(point) => Some(name_at(&page.cx, point).await?.unwrap_or_else(|| format!("{}, {}", point.y(), point.x()))),
        None => None,
    };
    let markup = html! {
        (side_field(page, NEAR_SIDE, side.unwrap_or(Side::picked(&page.given, NEAR_SIDE)?)))
        label { (page.text(NEAR)) input name=(NEAR) value=[centre] placeholder=(page.text("near-example")) data-pick=(page.text("circle-pick")); }
        label {
            (page.text(RADIUS))
            input type="number" name=(RADIUS) value=[circle.map(|circle| circle.radius_km)] placeholder=(USUAL_RADIUS_KM) min="0" max="500" step="any";
        }
    };
    Ok(Field { filters: held.into_iter().chain([NEAR_SIDE.into()]).collect(), markup })
}

async fn fields_of_places(page: &Page) -> Result<Vec<Field>> {
    if page.subject() == Some(Record::Project) || !page.takes(PLACE) {
        return Ok(Vec::new());
    }
    Ok(vec![place_field(page).await?, circle_field(page).await?])
}

fn date_field(page: &Page, name: &str) -> Field {
    let markup =
        html! { label { (page.text(&format!("by-{name}"))) input type="date" name=(name) value=(page.value(name)); } };
    Field { filters: vec![name.into()], markup }
}

/// The filters' part of a form.
pub struct Fields {
    /// The parameters that it sends.
    pub names: Vec<String>,
    pub inputs: Markup,
    /// The filters in force that have no field, each as a link that removes it.
    pub chips: Markup,
}

impl Fields {
    pub async fn of(page: &Page) -> Result<Self> {
        let (place, picked) =
            try_join!(fields_of_places(page), try_join_all(PICKED.map(|dimension| picked_field(page, dimension))))?;
        let dates = [FROM_DATE, TO_DATE].map(|name| date_field(page, name));
        let fields: Vec<Field> = place.into_iter().chain(dates).chain(picked.into_iter().flatten()).collect();
        let names: Vec<String> = fields.iter().flat_map(|field| field.filters.clone()).collect();
        let chips = html! {
            @for clause in page.clauses.iter().filter(|clause| names.iter().all(|name| name != clause.filter)) {
                a.chip href=(page.link_here(&[(clause.filter, "")])) title=(page.text("remove")) { (clause.text) span aria-hidden="true" { " ×" } }
            }
        };
        Ok(Self { names, inputs: html! { .fields { @for field in &fields { (field.markup) } } }, chips })
    }

    /// With the page's other parameters, for a form that also has the fields `own`.
    pub fn hidden(&self, page: &Page, own: &[&str]) -> Markup {
        hidden_fields(page, &self.names.iter().map(String::as_str).chain(own.iter().copied()).collect::<Vec<_>>())
    }
}

pub async fn form(page: &Page) -> Result<Markup> {
    if page.is_embedded() {
        return Ok(html! {});
    }
    let fields = Fields::of(page).await?;
    Ok(html! {
        details #filters.unused[page.filters().is_empty()] open {
            summary { (page.text("filters")) }
            // After Back, a browser would put in what was picked for the next page.
            form.filters action=(page.action()) autocomplete="off" {
                (fields.hidden(page, &[]))
                (fields.inputs)
                .actions { button { (page.text("apply")) } (fields.chips) }
            }
        }
    })
}
