//! The map of projects and donors: what it asks for, and how its layers go together.

use std::collections::{HashMap, HashSet};

use futures_util::future::try_join_all;
use futures_util::try_join;
use goteoapi::Result;
use itertools::Itertools;
use maud::{Markup, html};
use serde::Deserialize;

use super::districts::LEAST_POINTABLE_WIDTH;
use super::facts::{Facts, Figures, Shaded};
use super::{Bounds, Circle, District, Ground, Marks, Measure, Shading, Site, View, Viewport, cells};
use crate::api::{INVESTS, Request, Row, backed, by_project};
use crate::filters::{Side, api_name};
use crate::page::Page;
use crate::params::{MAP, VIEW};

/// A first view gets no closer than a city.
const DEEPEST_FIRST_ZOOM: f64 = 11.5;

#[derive(Deserialize)]
struct DistrictRow {
    #[serde(flatten)]
    district: District,
    /// Only asked for where districts are shaded.
    #[serde(default, rename = "kept-amount")]
    money: f64,
}

/// What a map is to show.
pub struct Plan<'a> {
    /// For its filters and its links.
    pub page: &'a Page,
    pub measure: Measure,
    /// Without one, it fits what it shows.
    pub view: Option<View>,
    /// The id of an area to stand out. Only its own districts are then drawn.
    pub chosen: Option<&'a str>,
}

/// A map that is drawn.
pub struct Drawn {
    pub view: View,
    pub sheet: Markup,
    /// Its legend, what it leaves out, and its table.
    pub facts: Markup,
    pub requests: Vec<Request>,
}

pub fn circle(page: &Page) -> Option<Circle> {
    Circle::parse(&page.given.iter().find(|(name, _)| matches!(Side::split(name), Some((_, "location"))))?.1)
}

/// Those of the page's projects.
async fn sites(page: &Page) -> Result<Vec<Site>> {
    if !page.is_by_donors() {
        return page.request("/points/", &[]).all(&page.cx).await;
    }
    let (all, donations) = (page.plain("/points/", &[]), by_project(page.request(INVESTS, &[])));
    let (mut sites, backed): (Vec<Site>, _) = try_join!(all.all(&page.cx), backed(&page.cx, &donations))?;
    let ids: HashSet<String> = backed.into_iter().map(|(id, _)| id).collect();
    sites.retain(|site| ids.contains(&site.id));
    Ok(sites)
}

fn around_projects(page: &Page, sites: &[Site]) -> Option<Bounds> {
    Bounds::around_most(&sites.iter().flat_map(|site| site.extent(page.cx.ledger())).collect::<Vec<_>>())
}

fn around_donors(districts: &[DistrictRow]) -> Option<Bounds> {
    Bounds::around_most(&districts.iter().filter_map(|row| row.district.position()).collect::<Vec<_>>())
}

fn first_view(bounds: Bounds) -> View {
    View::fitting(bounds, DEEPEST_FIRST_ZOOM)
}

impl<'a> Plan<'a> {
    /// With the measure of the page's side, in the view that its URL gives.
    pub fn of(page: &'a Page) -> Self {
        let measure = match (page.is_withheld, page.is_by_donors()) {
            (true, _) => Measure::Projects,
            (false, true) => Measure::Given,
            (false, false) => Measure::Raised,
        };
        let view = View::parse(page.value(VIEW)).or((page.value(MAP) == "world").then_some(View::WORLD));
        Self { page, measure, view, chosen: None }
    }

    /// The one that the URL, the filter's circle or the projects decide.
    fn view_without_donors(&self, sites: &[Site]) -> Option<View> {
        let of_projects = || around_projects(self.page, sites).filter(|_| self.measure.side() == Side::Projects);
        self.view.or_else(|| circle(self.page).map(|circle| circle.bounds()).or_else(of_projects).map(first_view))
    }

    fn districts_request(&self) -> Request {
        match self.measure {
            Measure::Districts => self.measure.request(self.page, "district", ""),
            _ => {
                let of_area = self.chosen.map(|id| ("area", id));
                self.page.request(INVESTS, of_area.as_slice()).with(&[("by", "district"), ("measures", "invests")])
            }
        }
    }

    async fn districts(&self) -> Result<Vec<DistrictRow>> {
        if self.chosen.is_some_and(|id| self.page.cx.ledger().has_too_few_people(id)) {
            return Ok(Vec::new());
        }
        self.districts_request().items(&self.page.cx).await
    }

    fn link_to_district(&self, district: &District) -> Option<String> {
        let centre = format!("{},{},0", district.latitude?, district.longitude?);
        Some(self.page.link_filtered("", &[("location", ""), (&Side::Donors.filter("location"), &centre)]))
    }

    fn by_district(&self, districts: &[DistrictRow], view: View) -> Figures {
        let (placed, unplaced): (Vec<_>, Vec<_>) = districts.iter().partition(|row| row.district.district.is_some());
        let shaded = |row: &&DistrictRow| {
            row.district.shape(self.page.cx.ledger())?.bounds.overlap(view.bounds())?;
            Some(Shaded {
                name: row.district.district.clone()?,
                figure: row.money,
                link: self.link_to_district(&row.district),
            })
        };
        Figures {
            requests: vec![self.districts_request()],
            shading: Shading::up_to(placed.iter().map(|row| row.money).fold(0.0, f64::max)),
            shaded: placed.iter().filter_map(shaded).collect(),
            unplaced: unplaced.iter().map(|row| row.money).sum(),
        }
    }

    /// Gives each territory its figure and its shade.
    async fn by_territory(&self, ground: &mut Ground) -> Result<Figures> {
        let Self { page, measure, .. } = *self;
        let dimension = |level: &Option<String>| {
            api_name(&measure.side().filter(if level.is_some() { "area" } else { "country" })).to_owned()
        };
        let levels: Vec<Option<String>> =
            ground.territories.iter().map(|territory| territory.level.clone()).unique().collect();
        let requests: Vec<_> = levels
            .iter()
            .map(|level| measure.request(page, &dimension(level), level.as_deref().unwrap_or_default()))
            .collect();
        let answers: Vec<Vec<Row>> = try_join_all(requests.iter().map(|request| request.items(&page.cx))).await?;
        let mut by_id = HashMap::new();
        for (level, row) in
            levels.iter().zip(&answers).flat_map(|(level, rows)| rows.iter().map(move |row| (level, row)))
        {
            // The widest level comes first, and what is in none of its areas is in none at all.
            by_id
                .entry(row.value(&dimension(level)).map(|id| id.to_uppercase()))
                .or_insert(row.number(measure.in_api())?);
        }
        let unplaced = by_id.remove(&None).unwrap_or(0.0);
        let shading = Shading::up_to(by_id.values().copied().fold(0.0, f64::max));
        let mut shaded = Vec::new();
        for territory in &mut ground.territories {
            let figure = by_id.get(&Some(territory.id.to_uppercase())).copied().unwrap_or(0.0);
            territory.look.class = shading.class(figure);
            let is_unknown = measure.side() == Side::Donors && page.cx.ledger().has_too_few_people(&territory.id);
            territory.look.figure =
                Some(if is_unknown { page.text("too-few-short") } else { measure.unit().write(&page.locale, figure) });
            shaded.extend((figure > 0.0).then(|| Shaded {
                name: territory.name.clone(),
                figure,
                link: territory.look.link.clone(),
            }));
        }
        Ok(Figures { requests, shading, shaded, unplaced })
    }

    /// With its figures, unless the districts are shaded in its place.
    async fn ground(&self, view: View) -> Result<(Ground, Option<Figures>)> {
        let mut ground = Ground::of(self.page, view).await?;
        for territory in &mut ground.territories {
            territory.look.link = match territory.level {
                Some(_) => Some(self.page.link_to_area(&territory.id)),
                None => Some(
                    self.page
                        .link_filtered("", &[("country", ""), (&self.measure.side().filter("country"), &territory.id)]),
                ),
            };
        }
        let figures = match self.measure {
            Measure::Districts => None,
            _ => Some(self.by_territory(&mut ground).await?),
        };
        let chosen = ground.territories.iter_mut().filter(|territory| Some(territory.id.as_str()) == self.chosen);
        chosen.for_each(|territory| territory.look.class += " chosen");
        Ok((ground, figures))
    }

    /// The wide districts hold the people that narrower ones had too few of, so they go below those.
    fn shaded_cells(&self, districts: &[DistrictRow], shading: &Shading, viewport: &Viewport) -> Markup {
        let locale = &self.page.locale;
        let cells = districts.iter().filter_map(|row| {
            let shape = row.district.shape(self.page.cx.ledger())?;
            Some((row, shape.width(viewport), shape.path(viewport)?))
        });
        let (wide, narrow): (Vec<_>, Vec<_>) = cells
            .sorted_by(|one, other| other.1.total_cmp(&one.1))
            .partition(|&(_, width, _)| width >= LEAST_POINTABLE_WIDTH);
        let by_shade = narrow.into_iter().map(|(row, _, path)| (shading.class(row.money), path)).into_group_map();
        html! {
            g.shaded-cells {
                @for (row, _, path) in wide {
                    @let values = [("place", row.district.district.as_deref().unwrap_or_default()), ("money", &locale.money(row.money))];
                    a href=[self.link_to_district(&row.district)] tabindex="-1" {
                        title { (locale.text_with("map-district", &values)) }
                        path class=(shading.class(row.money)) d=(path) {}
                    }
                }
                g.narrow { @for (shade, paths) in by_shade.into_iter().sorted() { path class=(shade) d=(paths.concat()) {} } }
            }
        }
    }

    pub async fn draw(&self) -> Result<Drawn> {
        let page = self.page;
        let sites = sites(page).await?;
        let districts = self.districts();
        let layers = async |view| try_join!(self.ground(view), Marks::of(page, &sites, view));
        // The districts take longest, so the rest only waits for them where they decide the view.
        let (districts, ((ground, figures), marks)) = match self.view_without_donors(&sites) {
            Some(view) => try_join!(districts, layers(view))?,
            None => {
                let districts = districts.await?;
                let view =
                    around_donors(&districts).or_else(|| around_projects(page, &sites)).map_or(View::WORLD, first_view);
                (districts, layers(view).await?)
            }
        };
        let view = ground.view;
        let figures = figures.unwrap_or_else(|| self.by_district(&districts, view));
        let sheet = ground.draw(page, |viewport, room| html! {
            @if self.measure == Measure::Districts { (self.shaded_cells(&districts, &figures.shading, viewport)) }
            @else { (cells(page.cx.ledger(), districts.iter().map(|row| &row.district), viewport)) }
            @if let Some(bounds) = circle(page).map(|circle| viewport.pixels(circle.bounds())) {
                circle.filter cx=(bounds.centre()[0].round()) cy=(bounds.centre()[1].round()) r=((bounds.size()[0] / 2.0).ceil()) {}
            }
            (marks.draw(page, viewport, room))
        });
        let facts = Facts { plan: self, ground: &ground, figures: &figures, sites: &sites, marks: &marks }.write();
        Ok(Drawn { view, sheet, facts, requests: figures.requests })
    }
}
