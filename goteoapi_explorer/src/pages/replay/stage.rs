//! The map of a replay, as it stands at the end. `assets/replay.js` winds it back and sets it going.

use std::collections::HashMap;

use futures_util::try_join;
use goteoapi::Result;
use itertools::Itertools;
use maud::{Markup, html};

use super::story::{Origin, Story};
use crate::map::{self, Bounds, Ground, Marks, Position, Room, Site, View, Viewport};
use crate::page::Page;

/// The view takes in the nearest districts until it has this share of the money that has a place.
const SHARE_IN_VIEW: f64 = 0.6;
const DEEPEST_ZOOM: f64 = 11.5;
/// From the frame's corner to the middle of a spot that stands for no place, in pixels.
const INSET: f64 = 20.0;

/// Where things are in one frame.
struct Spots {
    /// The call, the unknown place, and then each district.
    origins: Vec<[f64; 2]>,
    projects: Vec<[f64; 2]>,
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
    story.districts[district].position().unwrap_or_default()
}

fn view(story: &Story, sites: &[Site]) -> View {
    let projects = || sites.iter().filter_map(|site| site.position().or(site.district_position()));
    let middle = Bounds::around(projects()).map(Bounds::centre);
    let distance = |[x, y]: Position| middle.map_or(0.0, |[east, south]| (x - east).hypot(y - south));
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
    Bounds::around(projects().chain(nearest.map(|(centre, _)| centre)))
        .map_or(View::WORLD, |bounds| View::fitting(bounds, DEEPEST_ZOOM))
}

/// A spot in a corner, with its name beside it.
fn corner(page: &Page, id: &str, [x, y]: [f64; 2], room: &mut Room) -> Markup {
    let name = page.text(id);
    room.take(Bounds::centred([x, y], [INSET; 2]));
    let name_at = room.beside(&name, [x, y], INSET / 2.0).unwrap_or([x, y]);
    html! { g class={ "corner " (id) } { circle cx=(x) cy=(y) r="9" {} text x=(name_at[0]) y=(name_at[1]) { (name) } } }
}

/// A line for each way that money took, drawn with the first day on which it did.
fn trails(story: &Story, spots: &Spots) -> Markup {
    let ways =
        story.flows.iter().map(|flow| (flow, [spots.origins[flow.origin.number()], spots.projects[flow.project]]));
    let firsts = ways.unique_by(|(_, ends)| ends.map(|end| end.map(f64::to_bits)));
    let by_day = firsts.chunk_by(|(flow, _)| (flow.day, flow.origin == Origin::Call));
    html! {
        g.trails {
            @for ((day, is_of_call), ways) in &by_day {
                path.of-call[is_of_call] data-day=(day) d=(ways.map(|(_, [[x, y], [to_x, to_y]])| format!("M{x} {y}L{to_x} {to_y}")).join("")) {}
            }
        }
    }
}

fn overlay(page: &Page, story: &Story, sites: &[Site], marks: &Marks, viewport: &Viewport, room: &mut Room) -> Markup {
    let [width, height] = viewport.frame.size;
    let [call, unknown, nowhere] = [[INSET, INSET], [INSET, height - INSET], [width - INSET, height - 2.5 * INSET]];
    let at_venues =
        marks.in_frame(viewport).iter().flat_map(|mark| mark.projects.iter().map(|&(id, _)| (id, mark.pixel)));
    let at_home = sites.iter().filter_map(|site| Some((site.id.as_str(), viewport.pixel(site.district_position()?))));
    let by_id: HashMap<&str, [f64; 2]> = at_venues.chain(at_home).collect();
    let districts = (0..story.districts.len()).map(|district| viewport.pixel(centre(story, district)));
    let projects = story
        .projects
        .iter()
        .map(|project| project.id.as_deref().and_then(|id| by_id.get(id).copied()).unwrap_or(nowhere));
    let whole = |spot: [f64; 2]| spot.map(f64::round);
    let spots = Spots {
        origins: [call, unknown].into_iter().chain(districts).map(whole).collect(),
        projects: projects.map(whole).collect(),
    };
    let as_json = |spots: &[[f64; 2]]| format!("[{}]", spots.iter().map(|[x, y]| format!("[{x},{y}]")).join(","));
    html! {
        (map::cells(page.cx.ledger(), story.districts.iter(), viewport))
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
    let mut sites: Vec<Site> = page.plain("/points/", &[]).all(&page.cx).await?;
    sites.retain(|site| story.projects.iter().any(|project| project.id.as_ref() == Some(&site.id)));
    let view = view(story, &sites);
    let (ground, marks) = try_join!(Ground::of(page, view), Marks::of(page, &sites, view))?;
    Ok(ground.draw(page, |viewport, room| overlay(page, story, &sites, &marks, viewport, room)))
}
