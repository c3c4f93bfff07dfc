//! What stands under a map: its legend, what it leaves out, and its figures as a table.

use goteoapi::records::ProjectPoint;
use itertools::Itertools;
use maud::{Markup, html};

use super::shading::ShadeQuestion;
use super::view::{FRAMES, Frame};
use super::{Ground, Marks, Plan, Shade, Shading, credit, venue};
use crate::filters::Side;
use crate::parts::{largest_note, maybe_link, table, text};

const ROWS_IN_TABLE: usize = 30;

/// An area, a country or a district that has a figure.
pub struct Shaded {
    pub name: String,
    pub figure: f64,
    pub link: Option<String>,
}

/// What the colours of one view say.
pub struct Figures {
    pub questions: Vec<ShadeQuestion>,
    pub shading: Shading,
    /// Those in view.
    pub shaded: Vec<Shaded>,
    /// The figure of the records that lie in none of them, in view or not.
    pub unplaced: f64,
}

pub struct Facts<'a> {
    pub plan: &'a Plan<'a>,
    pub ground: &'a Ground,
    pub figures: &'a Figures,
    pub sites: &'a [ProjectPoint],
    pub marks: &'a Marks<'a>,
}

impl Facts<'_> {
    fn measure_name(&self) -> String {
        self.plan.page.text(&format!("measure-{}", self.plan.measure.name()))
    }

    fn written(&self, figure: f64) -> String {
        self.plan.measure.unit().write(&self.plan.page.locale, figure)
    }

    /// That of the widest areas that are shaded. Other countries are shaded whole.
    fn level(&self) -> Option<&str> {
        self.ground.territories.iter().find_map(|territory| territory.level.as_deref())
    }

    /// Says what is in none of the shapes that the legend names.
    fn unplaced_note(&self) -> String {
        let is_of_areas = self.level().is_some() && self.plan.measure != Shade::Districts;
        let values = [("figure", &*self.written(self.figures.unplaced)), ("level", &*self.level_name())];
        let id = match (is_of_areas, self.plan.measure.is_per_inhabitant()) {
            (false, _) => "map-unplaced",
            (true, false) => "map-outside",
            (true, true) => "map-outside-unshaded",
        };
        self.plan.page.locale.text_with(id, &values)
    }

    fn level_name(&self) -> String {
        match self.level() {
            _ if self.plan.measure == Shade::Districts => self.plan.page.text("map-by-district"),
            Some(level) => self.plan.page.locale.level(level),
            None => self.plan.page.text("map-by-country"),
        }
    }

    /// What is shaded, and by which areas.
    pub fn title(&self) -> String {
        self.plan.page.locale.text_with("map-by", &[("measure", &self.measure_name()), ("level", &self.level_name())])
    }

    /// What the shades leave out.
    pub fn caveats(&self) -> Vec<String> {
        let Plan { page, measure, .. } = *self.plan;
        let mut caveats = Vec::from_iter((self.figures.unplaced > 0.0).then(|| self.unplaced_note()));
        let others = [
            ("too-few-shades", measure.side() == Side::Donors && page.cx.ledger().pools_people()),
            ("donors-estimated", measure == Shade::Donors && page.cx.estimates_donors()),
            ("map-no-inhabitants", measure.is_per_inhabitant()),
            ("map-whole-areas", page.given.iter().any(|(name, _)| Side::of(name).is_some())),
        ];
        caveats.extend(others.into_iter().filter(|&(_, applies)| applies).map(|(id, _)| page.text(id)));
        caveats
    }

    pub fn count_of_projects(&self, frame: Frame) -> String {
        let locale = &self.plan.page.locale;
        let shown: usize =
            self.marks.in_frame(&self.ground.view.in_frame(frame)).iter().map(|mark| mark.projects.len()).sum();
        let placed = self.sites.iter().filter_map(venue).count();
        let unplaced = self.sites.iter().filter(|site| site.precision.is_none()).count();
        let [shown, beyond, unplaced] = [shown, placed - shown, unplaced].map(|count| locale.count(count));
        locale.text_with("map-count", &[("shown", &shown), ("beyond", &beyond), ("unplaced", &unplaced)])
    }

    /// The projects that have a place, and no venue.
    fn counts_of_vague_projects(&self) -> Markup {
        let locale = &self.plan.page.locale;
        let vague = self.sites.iter().filter(|site| site.precision.is_some() && venue(site).is_none());
        let (outlined, undrawn): (Vec<_>, Vec<_>) = vague.partition(|site| site.within.is_some());
        html! {
            @for (id, count) in [("map-count-outlined", outlined.len()), ("map-count-undrawn", undrawn.len())] {
                @if count > 0 { (locale.text_with(id, &[("count", &locale.count(count))])) " " }
            }
        }
    }

    fn table(&self) -> Markup {
        let (page, shaded) = (self.plan.page, &self.figures.shaded);
        let largest = shaded.iter().sorted_by(|one, other| other.figure.total_cmp(&one.figure)).take(ROWS_IN_TABLE);
        let row =
            |shaded: &Shaded| vec![maybe_link(shaded.link.as_deref(), &shaded.name), text(self.written(shaded.figure))];
        html! {
            details {
                summary { (page.text("as-table")) }
                (table(&page.text("map-label"), &[page.text("by-place"), self.measure_name()], 1, largest.map(row)))
                @if page.sketch.is_none() { (largest_note(page, ROWS_IN_TABLE, shaded.len())) }
            }
        }
    }

    pub fn write(&self) -> Markup {
        let Plan { page, measure, chosen, .. } = *self.plan;
        let figures = self.figures;
        html! {
            #map-facts {
                p.legend {
                    b { (self.title()) }
                    (figures.shading.legend(page, measure.unit()))
                }
                p.legend {
                    span.key.of-marks { (page.text("map-projects")) }
                    @if self.sites.iter().any(|site| site.within.is_some()) { span.key.of-vague { (page.text("map-vague")) } }
                    @if measure != Shade::Districts { span.key.of-cells { (page.text(if chosen.is_some() { "map-own-districts" } else { "map-districts" })) } }
                    (credit(page))
                }
                // On an area's own map, these figures are those of the whole site.
                p.about.on-screen[chosen.is_some()] {
                    @for frame in FRAMES { span class=(frame.class) { (self.count_of_projects(frame)) " " } }
                    (self.counts_of_vague_projects())
                    (self.caveats().join(" "))
                }
                @if !figures.shaded.is_empty() { (self.table()) }
            }
        }
    }
}
