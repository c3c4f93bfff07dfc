//! The map of a replay, as it stands at the end. `assets/replay.js` winds it back and sets it going.

use std::collections::HashMap;

use futures_util::try_join;
use geo::{Coord, coord};
use goteoapi::records::ProjectPoint;
use goteoapi::{Filter, Result};
use itertools::Itertools;
use maud::{Markup, html};

use super::story::{Origin, Story};
use crate::map::plane::{Position, around, centred, distance, project, rounded};
use crate::map::{self, Ground, Marks, Room, View, Viewport, district_position, venue};
use crate::page::Page;

/// The view takes in the nearest districts until it has this share of the money that has a place.
const SHARE_IN_VIEW: f64 = 0.6;
const DEEPEST_ZOOM: f64 = 11.5;
/// From the frame's corner to the middle of a spot that stands for no place, in pixels.
const INSET: f64 = 20.0;

/// Where things are in one frame.
struct Spots {
    /// The call, the unknown place, and then each district.
    origins: Vec<Coord>,
    projects: Vec<Coord>,
}

impl Origin {
    /// Its position among the spots, for the script too.
    pub fn number(self) -> usize {
        match self {
            Self::Call => 0,
            Self::Unknown => 1,
            Self::District(district) => 2 + district,
        }
    }
}

fn centre(story: &Story, district: usize) -> Position {
    project(story.districts[district].point)
}

fn view(story: &Story, sites: &[ProjectPoint]) -> View {
    let projects = || sites.iter().filter_map(|site| venue(site).or(district_position(site)));
    let middle = around(projects()).map(|bounds| bounds.center());
    let distance = |position| middle.map_or(0.0, |middle| distance(position, middle));
    let by_district = story.by_district();
    let mut wanted = SHARE_IN_VIEW * by_district.values().sum::<f64>();
    let districts = by_district
        .iter()
        .sorted_by_key(|&(&district, _)| district)
        .map(|(&district, &money)| (centre(story, district), money));
    let nearest = districts.sorted_by(|one, other| distance(one.0).total_cmp(&distance(other.0))).take_while_inclusive(
        |(_, money)| {
            wanted -= money;
            wanted > 0.0
        },
    );
    around(projects().chain(nearest.map(|(centre, _)| centre)))
        .map_or(View::WORLD, |bounds| View::fitting(bounds, DEEPEST_ZOOM))
}

/// A spot in a corner, with its name beside it.
fn corner(page: &Page, id: &str, spot: Coord, room: &mut Room) -> Markup {
    let name = page.text(id);
    room.take(centred(spot, INSET, INSET));
    let name_at = room.beside(&name, spot, INSET / 2.0).unwrap_or(spot);
    html! { g class={ "corner " (id) } { circle cx=(spot.x) cy=(spot.y) r="9" {} text x=(name_at.x) y=(name_at.y) { (name) } } }
}

/// A line for each way that money took, drawn with the first day on which it did.
fn trails(story: &Story, spots: &Spots) -> Markup {
    let ways =
        story.flows.iter().map(|flow| (flow, [spots.origins[flow.origin.number()], spots.projects[flow.project]]));
    let firsts = ways.unique_by(|(_, ends)| ends.map(|end| [end.x.to_bits(), end.y.to_bits()]));
    let by_day = firsts.chunk_by(|(flow, _)| (flow.day, flow.origin == Origin::Call));
    html! {
        g.trails {
            @for ((day, is_of_call), ways) in &by_day {
                path.of-call[is_of_call] data-day=(day) d=(ways.map(|(_, [from, to])| format!("M{} {}L{} {}", from.x, from.y, to.x, to.y)).join("")) {}
            }
        }
    }
}

fn as_json(spots: &[Coord]) -> String {
    format!("[{}]", spots.iter().map(|Coord { x, y }| format!("[{x},{y}]")).join(","))
}

fn overlay(
    page: &Page,
    story: &Story,
    sites: &[ProjectPoint],
    marks: &Marks,
    viewport: &Viewport,
    room: &mut Room,
) -> Markup {
    let call = coord! { x: INSET, y: INSET };
    let unknown = coord! { x: INSET, y: viewport.frame.height - INSET };
    let nowhere = coord! { x: viewport.frame.width - INSET, y: viewport.frame.height - 2.5 * INSET };
    let at_venues =
        marks.in_frame(viewport).iter().flat_map(|mark| mark.projects.iter().map(|&(id, _)| (id, mark.pixel)));
    let at_home = sites.iter().filter_map(|site| Some((site.id.as_str(), viewport.pixel(district_position(site)?))));
    let by_id: HashMap<&str, Coord> = at_venues.chain(at_home).collect();
    let districts = (0..story.districts.len()).map(|district| viewport.pixel(centre(story, district)));
    let projects = story
        .projects
        .iter()
        .map(|project| project.id.as_deref().and_then(|id| by_id.get(id).copied()).unwrap_or(nowhere));
    let spots = Spots {
        origins: [call, unknown].into_iter().chain(districts).map(rounded).collect(),
        projects: projects.map(rounded).collect(),
    };
    html! {
        (map::cells(page.cx.ledger(), story.districts.iter().map(AsRef::as_ref), viewport))
        (trails(story, &spots))
        (corner(page, "replay-call", call, room))
        @if story.flows.iter().any(|flow| flow.origin == Origin::Unknown) { (corner(page, "replay-unknown", unknown, room)) }
        @if spots.projects.contains(&nowhere) { (corner(page, "replay-nowhere", nowhere, room)) }
        (marks.draw(page, viewport, room))
        g.travellers data-origins=(as_json(&spots.origins)) data-projects=(as_json(&spots.projects)) {}
    }
}

pub async fn stage(page: &Page, story: &Story) -> Result<Markup> {
    // A project can have had money through a call that does not list it.
    let mut sites = page.cx.under(Filter::default()).points().await?.all().await?;
    sites.retain(|site| story.projects.iter().any(|project| project.id.as_ref() == Some(&site.id)));
    let view = view(story, &sites);
    let (ground, marks) = try_join!(Ground::of(page, view), Marks::of(page, &sites, view))?;
    Ok(ground.draw(page, |viewport, room| overlay(page, story, &sites, &marks, viewport, room)))
}
