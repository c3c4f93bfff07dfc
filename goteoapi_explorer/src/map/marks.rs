//! Projects at venues as marks. Near ones are joined, so that none hides another.

use std::collections::HashMap;

use futures_util::future::try_join_all;
use goteoapi::ledger::Ledger;
use goteoapi::{Precision, Result};
use itertools::Itertools;
use maud::{Markup, html};
use serde::Deserialize;

use super::districts::Shape;
use super::room::Room;
use super::vague::VagueSites;
use super::view::{Bounds, FRAMES, Position, View, Viewport, project};
use crate::api::{ListedProject, MOST_FILTER_VALUES};
use crate::page::Page;
use crate::params::VIEW;
use crate::parts::shortened;

/// In pixels. Marks are never closer than this, which is twice the largest radius.
const JOINING_DISTANCE: f64 = 32.0;
const SINGLE_RADIUS: f64 = 6.5;
/// From here a lone mark has its project's name beside it, where there is room.
const NAMES_ZOOM: f64 = 11.0;
const NAME_LETTERS: usize = 28;

/// A row of `/points/`.
#[derive(Deserialize)]
pub struct Site {
    pub id: String,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    pub precision: Option<Precision>,
    /// The id of the district or the area that it is somewhere in.
    pub within: Option<String>,
}

impl Site {
    fn position_at(&self, precision: Precision) -> Option<Position> {
        Some(project(self.latitude?, self.longitude?)).filter(|_| self.precision == Some(precision))
    }

    /// That of a venue.
    pub fn position(&self) -> Option<Position> {
        self.position_at(Precision::Point)
    }

    pub fn district_position(&self) -> Option<Position> {
        self.position_at(Precision::District)
    }

    /// Its venue, or the corners of what it is somewhere in.
    pub fn extent(&self, ledger: &Ledger) -> Vec<Position> {
        match self.within.as_deref().and_then(|id| Shape::of(ledger, id)) {
            Some(shape) => vec![shape.bounds.least, shape.bounds.most],
            None => self.position().into_iter().collect(),
        }
    }
}

pub struct Mark<'a> {
    pub pixel: [f64; 2],
    pub projects: Vec<(&'a str, Position)>,
}

pub struct Marks<'a> {
    /// By the class of each frame.
    by_frame: HashMap<&'static str, Vec<Mark<'a>>>,
    vague: VagueSites<'a>,
    /// Those that have a mark or an outline of their own in some frame.
    lone: HashMap<String, ListedProject>,
}

/// Each project in the frame is in one mark. The most crowded spots get theirs first.
fn joined<'a>(placed: &[(&'a str, Position)], viewport: &Viewport) -> Vec<Mark<'a>> {
    let cell = |pixel: [f64; 2], size: f64| pixel.map(|length| (length / size) as i32);
    let in_pixels = placed.iter().map(|&project| (project, viewport.pixel(project.1)));
    let shown: Vec<_> = in_pixels.filter(|&(_, pixel)| viewport.screen().holds(pixel)).collect();
    let crowds = shown.iter().counts_by(|&(_, pixel)| cell(pixel, JOINING_DISTANCE / 4.0));
    let mut marks: Vec<Mark> = Vec::new();
    let mut by_cell: HashMap<[i32; 2], Vec<usize>> = HashMap::new();
    for (project, pixel) in shown
        .into_iter()
        .sorted_by_cached_key(|&(_, pixel)| std::cmp::Reverse(crowds[&cell(pixel, JOINING_DISTANCE / 4.0)]))
    {
        let own @ [column, row] = cell(pixel, JOINING_DISTANCE);
        let distance = |mark: usize| (marks[mark].pixel[0] - pixel[0]).hypot(marks[mark].pixel[1] - pixel[1]);
        let near = by_cell.get(&own).into_iter().flatten().copied().filter(|&mark| distance(mark) < JOINING_DISTANCE);
        match near.min_by(|&one, &other| distance(one).total_cmp(&distance(other))) {
            Some(mark) => marks[mark].projects.push(project),
            None => {
                // A cell lists every mark that could be near one of its points.
                for around in (column - 1..=column + 1).cartesian_product(row - 1..=row + 1) {
                    by_cell.entry(around.into()).or_default().push(marks.len());
                }
                marks.push(Mark { pixel, projects: vec![project] });
            }
        }
    }
    marks
}

impl Mark<'_> {
    fn radius(&self) -> f64 {
        match self.projects.len() {
            1 => SINGLE_RADIUS,
            count => (10.0 + 2.0 * f64::from(count.ilog10())).min(JOINING_DISTANCE / 2.0),
        }
    }

    /// A closer view of its projects, unless they lie too near for any to part them.
    fn closer(bounds: Bounds, viewport: &Viewport) -> Option<View> {
        let deepest = viewport.view.deepest();
        let [across, down] = deepest.in_frame(viewport.frame).pixels(bounds).size();
        let fitted = View::fitting(bounds, deepest.zoom);
        let closer = View { zoom: fitted.zoom.max(viewport.view.after([0.0, 0.0, 1.0]).zoom), ..fitted };
        (across.max(down) >= JOINING_DISTANCE && closer.zoom > viewport.view.zoom).then_some(closer)
    }

    fn draw_joined(&self, page: &Page, viewport: &Viewport) -> Option<Markup> {
        let bounds = Bounds::around(self.projects.iter().map(|&(_, position)| position))?;
        let closer = Self::closer(bounds, viewport).map(View::as_parameter);
        let (id, link) = match &closer {
            Some(view) => ("map-joined", page.link_to_map(&[(VIEW, view)])),
            None => (
                "map-together",
                format!("{}#project-list", page.link_filtered("", &[("project_bbox", &bounds.as_filter())])),
            ),
        };
        let [x, y] = self.pixel.map(f64::round);
        let label = page.locale.text_with(id, &[("count", &page.locale.count(self.projects.len()))]);
        Some(html! {
            a.joined href=(link) data-view=[closer] aria-label=(label) {
                title { (label) }
                circle cx=(x) cy=(y) r=(self.radius()) {}
                text x=(x) y=(y) { (self.projects.len()) }
            }
        })
    }
}

impl<'a> Marks<'a> {
    pub async fn of(page: &Page, sites: &'a [Site], view: View) -> Result<Self> {
        let placed: Vec<_> = sites.iter().filter_map(|site| Some((site.id.as_str(), site.position()?))).collect();
        let by_frame: HashMap<_, _> =
            FRAMES.iter().map(|&frame| (frame.class, joined(&placed, &view.in_frame(frame)))).collect();
        let vague = VagueSites::among(sites);
        let at_venues =
            by_frame.values().flatten().filter(|mark| mark.projects.len() == 1).map(|mark| mark.projects[0].0);
        let in_outlines = FRAMES.iter().flat_map(|&frame| vague.lone(page, &view.in_frame(frame)));
        let ids: Vec<_> = at_venues.chain(in_outlines).map(|id| ("project", id)).sorted().dedup().collect();
        let fetch = async |ids: &[(&str, &str)]| {
            let request = page.plain("/projects/", ids).with(&[("fields", "id,name,status,amount,crowd-donors")]);
            request.of_filter_values::<ListedProject>(&page.cx).await
        };
        let requests: Vec<_> = ids.chunks(MOST_FILTER_VALUES).map(fetch).collect();
        let lone =
            try_join_all(requests).await?.into_iter().flatten().map(|project| (project.id.clone(), project)).collect();
        Ok(Self { by_frame, vague, lone })
    }

    pub fn in_frame(&self, viewport: &Viewport) -> &[Mark<'a>] {
        self.by_frame.get(viewport.frame.class).map_or(&[], Vec::as_slice)
    }

    fn draw_lone(&self, page: &Page, mark: &Mark, viewport: &Viewport, room: &mut Room) -> Markup {
        let id = mark.projects[0].0;
        let project = self.lone.get(id);
        let title = project.map_or(id, ListedProject::title);
        let money = project.and_then(|project| {
            let id = if project.has_failed() { "project-returned" } else { "project-amount" };
            Some(format!(". {}: {}", page.text(id), page.locale.money(project.amount()?)))
        });
        let name = shortened(title, NAME_LETTERS);
        let name_at =
            (viewport.view.zoom >= NAMES_ZOOM).then(|| room.beside(&name, mark.pixel, mark.radius())).flatten();
        html! {
            a.lone href=[page.link_to_record("project", id)] {
                title { (title) (money.unwrap_or_default()) }
                circle cx=(mark.pixel[0].round()) cy=(mark.pixel[1].round()) r=(mark.radius()) {}
                @if let Some([x, y]) = name_at { text x=(x) y=(y) { (name) } }
            }
        }
    }

    pub fn draw(&self, page: &Page, viewport: &Viewport, room: &mut Room) -> Markup {
        let marks = self.in_frame(viewport);
        marks.iter().for_each(|mark| room.take(Bounds::centred(mark.pixel, [2.0 * mark.radius(); 2])));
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
