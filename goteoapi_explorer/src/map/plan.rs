//! The map of projects and donors: what it asks for, and how its layers go together.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use futures_util::future::try_join_all;
use futures_util::try_join;
use geo::{Intersects, Rect};
use goteoapi::records::ProjectPoint;
use goteoapi::{Circle, District, Filter, Result};
use goteoapi_stats::{Dimension, Group, Measure, Question};
use itertools::Itertools;
use maud::{Markup, html};

use super::districts::{LEAST_POINTABLE_WIDTH, Shape};
use super::facts::{Facts, Figures, Shaded};
use super::marks::extent;
use super::plane::{around, around_most, project, project_box, project_circle};
use super::shading::ShadeQuestion;
use super::{Ground, Marks, Shade, Shading, View, Viewport, cells};
use crate::filters::Side;
use crate::money::ByProject;
use crate::page::Page;
use crate::params::{MEASURE, VIEW};
use crate::pictures::offer;

/// A first view gets no closer than a city.
const DEEPEST_FIRST_ZOOM: f64 = 11.5;

/// The districts that donations came from.
#[derive(Default)]
struct Districts {
    /// Each with its money where districts are shaded, and else with its number of donations.
    placed: Vec<(Arc<District>, f64)>,
    unplaced: f64,
}

/// What a map is to show.
pub struct Plan<'a> {
    /// For its filters and its links.
    pub page: &'a Page,
    pub measure: Shade,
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
    pub questions: Vec<ShadeQuestion>,
}

/// The circle of the page's filter, on either side.
fn circle(page: &Page) -> Option<Circle> {
    page.cx.filter().place.circle.or(page.cx.filter().project_place.circle)
}

/// Those of the page's projects.
async fn sites(page: &Page) -> Result<Vec<ProjectPoint>> {
    if !page.is_by_donations() {
        return page.cx.points().await?.all().await;
    }
    let backed = ByProject::of(page.filter(), &page.cx).await?.published;
    let ids: HashSet<String> = backed.into_iter().map(|(id, _)| id).collect();
    let mut sites = page.cx.under(Filter::default()).points().await?.all().await?;
    sites.retain(|site| ids.contains(&site.id));
    Ok(sites)
}

fn around_projects(page: &Page, sites: &[ProjectPoint]) -> Option<Rect> {
    around_most(&sites.iter().flat_map(|site| extent(site, page.cx.ledger())).collect::<Vec<_>>())
}

/// Around the areas that the page's filter names, on either side.
fn around_areas(page: &Page) -> Option<Rect> {
    let ids = Side::ALL.into_iter().flat_map(|side| &side.place_in(page.cx.filter()).areas);
    let boxes = ids.filter_map(|id| page.cx.ledger().bounds_of(id.as_str())).map(project_box);
    around(boxes.flat_map(|bounds| [bounds.min(), bounds.max()]))
}

fn around_donors(districts: &Districts) -> Option<Rect> {
    around_most(&districts.placed.iter().map(|(district, _)| project(district.point)).collect::<Vec<_>>())
}

fn first_view(bounds: Rect) -> View {
    View::fitting(bounds, DEEPEST_FIRST_ZOOM)
}

impl<'a> Plan<'a> {
    /// With the measure of the page's side, in the view that its URL gives.
    pub fn of(page: &'a Page) -> Self {
        let measure = match (page.is_withheld, page.is_by_donors()) {
            (true, _) => Shade::Projects,
            (false, true) => Shade::Given,
            (false, false) => Shade::Raised,
        };
        Self { page, measure, view: View::parse(page.value(VIEW)), chosen: None }
    }

    /// The one that the URL, the filter's place or the projects decide. The measure has no say, so a change of it moves nothing.
    fn view_without_donors(&self, sites: &[ProjectPoint]) -> Option<View> {
        let page = self.page;
        let of_projects = || around_projects(page, sites).filter(|_| !page.is_by_donors());
        let bounds = circle(page).map(project_circle).or_else(|| around_areas(page)).or_else(of_projects);
        self.view.or(bounds.map(first_view))
    }

    fn districts_question(&self) -> ShadeQuestion {
        if self.measure == Shade::Districts {
            return self.measure.question(self.page, Dimension::District, None);
        }
        let mut filter = self.page.filter();
        filter.place.areas.extend(self.chosen.map(Into::into));
        Question::donations(filter).by([Dimension::District]).measures([Measure::Donations])
    }

    async fn districts(&self) -> Result<Districts> {
        let mut districts = Districts::default();
        if self.chosen.is_some_and(|id| self.page.cx.ledger().has_too_few_people(id)) {
            return Ok(districts);
        }
        for Group { keys: [key], figures: [figure] } in self.districts_question().answer(&self.page.cx).await?.groups {
            match key.district() {
                Some(district) => districts.placed.push((district.clone(), figure)),
                None => districts.unplaced += figure,
            }
        }
        Ok(districts)
    }

    fn link_to_district(&self, district: &District) -> String {
        let centre = Circle { centre: district.point, radius_km: 0.0 };
        self.page.link_filtered("", &[(&Side::Donors.filter("location"), &centre.to_string())])
    }

    fn by_district(&self, districts: &Districts, view: View) -> Figures {
        let mut shaded = Vec::new();
        for (district, money) in &districts.placed {
            if Shape::of(self.page.cx.ledger(), &district.id)
                .is_some_and(|shape| shape.bounds.intersects(&view.bounds()))
            {
                let link = Some(self.link_to_district(district));
                shaded.push(Shaded { name: district.id.clone(), figure: *money, link });
            }
        }
        Figures {
            questions: vec![self.districts_question()],
            shading: Shading::up_to(districts.placed.iter().map(|&(_, money)| money).fold(0.0, f64::max), self.measure),
            shaded,
            unplaced: districts.unplaced,
        }
    }

    /// For the areas of a level or, without one, for countries.
    fn territories_question(&self, level: Option<&str>) -> ShadeQuestion {
        let dimension = match (self.measure.side(), level) {
            (Side::Projects, Some(_)) => Dimension::ProjectArea,
            (Side::Projects, None) => Dimension::ProjectCountry,
            (Side::Donors, Some(_)) => Dimension::Area,
            (Side::Donors, None) => Dimension::Country,
        };
        self.measure.question(self.page, dimension, level)
    }

    /// Gives each territory its figure and its shade.
    async fn by_territory(&self, ground: &mut Ground) -> Result<Figures> {
        let Self { page, measure, .. } = *self;
        let levels = ground
            .territories
            .iter()
            .map(|territory| territory.level.as_deref())
            .unique()
            .sorted_by_key(Option::is_none);
        let questions: Vec<_> = levels.map(|level| self.territories_question(level)).collect();
        let answers = try_join_all(questions.iter().map(|question| question.answer(&page.cx))).await?;
        let mut by_id = HashMap::new();
        for Group { keys: [key], figures: [figure] } in answers.into_iter().flat_map(|answer| answer.groups) {
            let figure = match key.population {
                _ if !measure.is_per_inhabitant() || key.value.is_none() => figure,
                Some(inhabitants) => figure / inhabitants as f64,
                None => continue,
            };
            // The widest level of areas comes first, and what is in none of its areas is in none at all.
            by_id.entry(key.id().map(|id| id.to_uppercase())).or_insert(figure);
        }
        let unplaced = by_id.remove(&None).unwrap_or(0.0);
        let shading = Shading::up_to(by_id.values().copied().fold(0.0, f64::max), measure);
        let mut shaded = Vec::new();
        for territory in &mut ground.territories {
            let figure = by_id.get(&Some(territory.id.to_uppercase())).copied().unwrap_or(0.0);
            territory.look.class = shading.class(figure);
            territory.look.shade = shading.shade(figure);
            let is_unknown = measure.side() == Side::Donors && page.cx.ledger().has_too_few_people(&territory.id);
            let population = page.cx.settings().population().and_then(|population| population.latest(&territory.id));
            territory.look.figure = Some(if is_unknown {
                page.text("too-few-short")
            } else if measure.is_per_inhabitant() && population.is_none() {
                page.text("no-inhabitants")
            } else {
                measure.unit().write(&page.locale, figure)
            });
            shaded.extend((figure > 0.0).then(|| Shaded {
                name: territory.name.clone(),
                figure,
                link: territory.look.link.clone(),
            }));
        }
        Ok(Figures { questions, shading, shaded, unplaced })
    }

    /// With its figures, unless the districts are shaded in its place.
    async fn ground(&self, view: View) -> Result<(Ground, Option<Figures>)> {
        let mut ground = Ground::of(self.page, view).await?;
        for territory in &mut ground.territories {
            territory.look.link = match territory.level {
                Some(_) => Some(self.page.link_to_area(&territory.id)),
                None => Some(self.page.link_filtered("", &[(&self.measure.side().filter("country"), &territory.id)])),
            };
        }
        let figures = match self.measure {
            Shade::Districts => None,
            _ => Some(self.by_territory(&mut ground).await?),
        };
        let chosen = ground.territories.iter_mut().filter(|territory| Some(territory.id.as_str()) == self.chosen);
        chosen.for_each(|territory| territory.look.class += " chosen");
        Ok((ground, figures))
    }

    /// The wide districts hold the people that narrower ones had too few of, so they go below those.
    fn shaded_cells(&self, districts: &Districts, shading: &Shading, viewport: &Viewport) -> Markup {
        let locale = &self.page.locale;
        let cells = districts.placed.iter().filter_map(|row @ (district, _)| {
            let shape = Shape::of(self.page.cx.ledger(), &district.id)?;
            Some((row, shape.width(viewport), shape.path(viewport)?))
        });
        let (wide, narrow): (Vec<_>, Vec<_>) = cells
            .sorted_by(|one, other| other.1.total_cmp(&one.1))
            .partition(|&(_, width, _)| width >= LEAST_POINTABLE_WIDTH);
        let by_shade = narrow.into_iter().map(|(&(_, money), _, path)| (shading.class(money), path)).into_group_map();
        html! {
            g.shaded-cells {
                @for ((district, money), _, path) in wide {
                    @let values = [("place", district.id.as_str()), ("money", &locale.money(*money))];
                    a href=(self.link_to_district(district)) tabindex="-1" {
                        title { (locale.text_with("map-district", &values)) }
                        path class=(shading.class(*money)) d=(path) {}
                    }
                }
                g.narrow { @for (shade, paths) in by_shade.into_iter().sorted() { path class=(shade) d=(paths.concat()) {} } }
            }
        }
    }

    pub async fn draw(&self) -> Result<Drawn> {
        let page = self.page;
        if self.measure.is_per_inhabitant() && page.cx.settings().population().is_none() {
            return Err(goteoapi::Error::invalid(
                MEASURE,
                "it needs the setting `population`, which this server does not have",
            ));
        }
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
            @if self.measure == Shade::Districts { (self.shaded_cells(&districts, &figures.shading, viewport)) }
            @else { (cells(page.cx.ledger(), districts.placed.iter().map(|(district, _)| &**district), viewport)) }
            @if let Some(bounds) = circle(page).map(|circle| viewport.pixels(project_circle(circle))) {
                circle.filter cx=(bounds.center().x.round()) cy=(bounds.center().y.round()) r=((bounds.width() / 2.0).ceil()) {}
            }
            (marks.draw(page, viewport, room))
        });
        let facts = Facts { plan: self, ground: &ground, figures: &figures, sites: &sites, marks: &marks };
        offer(page, || super::picture::draw(&facts, &districts.placed));
        Ok(Drawn { view, sheet, facts: facts.write(), questions: figures.questions })
    }
}
