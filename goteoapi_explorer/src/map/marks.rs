//! Projects at venues as marks. Near ones are joined, so that none hides another.

use std::collections::HashMap;

use geo::{Coord, Intersects, Rect};
use goteoapi::ledger::Ledger;
use goteoapi::records::ProjectPoint;
use goteoapi::{Precision, Result};
use itertools::Itertools;
use maud::{Markup, html};

use super::districts::Shape;
use super::plane::{Position, around, as_filter, centred, distance, project, rounded};
use super::room::Room;
use super::vague::VagueSites;
use super::view::{FRAMES, View, Viewport};
use crate::page::Page;
use crate::params::VIEW;
use crate::parts::shortened;
use crate::records::{ListedProject, Record};

/// In pixels. Marks are never closer than this, which is twice the largest radius.
const JOINING_DISTANCE: f64 = 32.0;
/// From here a lone mark has its project's name beside it, where there is room.
const NAMES_ZOOM: f64 = 11.0;
const NAME_LETTERS: usize = 28;

fn position_at(site: &ProjectPoint, precision: Precision) -> Option<Position> {
    Some(project((site.longitude?, site.latitude?))).filter(|_| site.precision == Some(precision))
}

/// `None` unless the project is at a venue or in a town.
pub fn venue(site: &ProjectPoint) -> Option<Position> {
    position_at(site, Precision::Point)
}

pub fn district_position(site: &ProjectPoint) -> Option<Position> {
    position_at(site, Precision::District)
}

/// A project's venue, or the corners of what it is somewhere in.
pub fn extent(site: &ProjectPoint, ledger: &Ledger) -> Vec<Position> {
    match site.within.as_deref().and_then(|id| Shape::of(ledger, id)) {
        Some(shape) => vec![shape.bounds.min(), shape.bounds.max()],
        None => venue(site).into_iter().collect(),
    }
}

pub struct Mark<'a> {
    pub pixel: Coord,
    pub projects: Vec<(&'a str, Position)>,
}

pub struct Marks<'a> {
    /// By the class of each frame.
    by_frame: HashMap<&'static str, Vec<Mark<'a>>>,
    vague: VagueSites<'a>,
    /// Those that have a mark or an outline of their own in some frame.
    lone: HashMap<String, ListedProject>,
}

/// The column and the row of a pixel, in a grid of squares of this size.
fn cell(pixel: Coord, size: f64) -> [i32; 2] {
    [(pixel.x / size) as i32, (pixel.y / size) as i32]
}

/// Each project in the frame is in one mark. The most crowded spots get theirs first.
fn joined<'a>(placed: &[(&'a str, Position)], viewport: &Viewport) -> Vec<Mark<'a>> {
    let in_pixels = placed.iter().map(|&project| (project, viewport.pixel(project.1)));
    let shown: Vec<_> = in_pixels.filter(|(_, pixel)| viewport.screen().intersects(pixel)).collect();
    let crowds = shown.iter().counts_by(|&(_, pixel)| cell(pixel, JOINING_DISTANCE / 4.0));
    let mut marks: Vec<Mark> = Vec::new();
    let mut by_cell: HashMap<[i32; 2], Vec<usize>> = HashMap::new();
    for (project, pixel) in shown
        .into_iter()
        .sorted_by_cached_key(|&(_, pixel)| std::cmp::Reverse(crowds[&cell(pixel, JOINING_DISTANCE / 4.0)]))
    {
        let own @ [column, row] = cell(pixel, JOINING_DISTANCE);
        let distance = |mark: usize| distance(marks[mark].pixel, pixel);
        let near = by_cell.get(&own).into_iter().flatten().copied().filter(|&mark| distance(mark) < JOINING_DISTANCE);
        match near.min_by(|&one, &other| distance(one).total_cmp(&distance(other))) {
            Some(mark) => marks[mark].projects.push(project),
            None => {
                // A cell lists every mark that could be near one of its points.
                for near in (column - 1..=column + 1).cartesian_product(row - 1..=row + 1) {
                    by_cell.entry(near.into()).or_default().push(marks.len());
                }
                marks.push(Mark { pixel, projects: vec![project] });
            }
        }
    }
    marks
}

impl Mark<'_> {
    pub fn radius(&self, viewport: &Viewport) -> f64 {
        let least = viewport.frame.mark_radius;
        match self.projects.len() {
            1 => least,
            count => (10.0 + 2.0 * f64::from(count.ilog10())).clamp(least, JOINING_DISTANCE / 2.0),
        }
    }

    /// A closer view of its projects, unless they lie too near for any to separate them.
    fn closer(bounds: Rect, viewport: &Viewport) -> Option<View> {
        let deepest = viewport.view.deepest();
        let spread = deepest.in_frame(viewport.frame).pixels(bounds);
        let fitted = View::fitting(bounds, deepest.zoom);
        let closer = View { zoom: fitted.zoom.max(viewport.view.after([0.0, 0.0, 1.0]).zoom), ..fitted };
        (spread.width().max(spread.height()) >= JOINING_DISTANCE && closer.zoom > viewport.view.zoom).then_some(closer)
    }

    fn draw_joined(&self, page: &Page, viewport: &Viewport) -> Option<Markup> {
        let bounds = around(self.projects.iter().map(|&(_, position)| position))?;
        let closer = Self::closer(bounds, viewport).map(View::as_parameter);
        let (id, link) = match &closer {
            Some(view) => ("map-joined", page.link_to_map(&[(VIEW, view)])),
            None => (
                "map-together",
                format!("{}#project-list", page.link_filtered("", &[("project_bbox", &as_filter(bounds).to_string())])),
            ),
        };
        let Coord { x, y } = rounded(self.pixel);
        let label = page.locale.text_with(id, &[("count", &page.locale.count(self.projects.len()))]);
        Some(html! {
            a.joined href=(link) data-view=[closer] aria-label=(label) {
                title { (label) }
                circle cx=(x) cy=(y) r=(self.radius(viewport)) {}
                text x=(x) y=(y) { (self.projects.len()) }
            }
        })
    }
}

impl<'a> Marks<'a> {
    pub async fn of(page: &Page, sites: &'a [ProjectPoint], view: View) -> Result<Self> {
        let placed: Vec<_> = sites.iter().filter_map(|site| Some((site.id.as_str(), venue(site)?))).collect();
        let by_frame: HashMap<_, _> =
            FRAMES.iter().map(|&frame| (frame.class, joined(&placed, &view.in_frame(frame)))).collect();
        let vague = VagueSites::among(sites);
        let at_venues =
            by_frame.values().flatten().filter(|mark| mark.projects.len() == 1).map(|mark| mark.projects[0].0);
        let in_outlines = FRAMES.iter().flat_map(|&frame| vague.lone(page, &view.in_frame(frame)));
        let lone = ListedProject::with_ids(&page.cx, at_venues.chain(in_outlines)).await?;
        let lone = lone.into_iter().map(|project| (project.id().to_owned(), project)).collect();
        Ok(Self { by_frame, vague, lone })
    }

    pub fn in_frame(&self, viewport: &Viewport) -> &[Mark<'a>] {
        self.by_frame.get(viewport.frame.class).map_or(&[], Vec::as_slice)
    }

    fn draw_lone(&self, page: &Page, mark: &Mark, viewport: &Viewport, room: &mut Room) -> Markup {
        let id = mark.projects[0].0;
        let project = self.lone.get(id);
        let title = project.map_or(id, ListedProject::title);
        let amount = project.and_then(ListedProject::amount).map(|amount| page.locale.money(amount));
        let money = amount.map(|amount| format!(". {}", page.locale.text_with("map-raised", &[("amount", &amount)])));
        let name = shortened(title, NAME_LETTERS);
        let name_at =
            (viewport.view.zoom >= NAMES_ZOOM).then(|| room.beside(&name, mark.pixel, mark.radius(viewport))).flatten();
        html! {
            a.lone href=(page.link_to_record(Record::Project, id)) {
                title { (title) (money.unwrap_or_default()) }
                circle cx=(mark.pixel.x.round()) cy=(mark.pixel.y.round()) r=(mark.radius(viewport)) {}
                @if let Some(Coord { x, y }) = name_at { text x=(x) y=(y) { (name) } }
            }
        }
    }

    pub fn draw(&self, page: &Page, viewport: &Viewport, room: &mut Room) -> Markup {
        let marks = self.in_frame(viewport);
        marks
            .iter()
            .for_each(|mark| room.take(centred(mark.pixel, 2.0 * mark.radius(viewport), 2.0 * mark.radius(viewport))));
        html! {
            (self.vague.draw(page, viewport, &self.lone))
            g.marks {
                @for mark in marks {
                    @if mark.projects.len() == 1 { (self.draw_lone(page, mark, viewport, room)) } @else { (mark.draw_joined(page, viewport).unwrap_or_default()) }
                }
            }
        }
    }
}
