//! Projects whose place is no venue. Each is somewhere in a district or an area, so that outline is drawn, and no dot.

use std::collections::{BTreeMap, HashMap};

use goteoapi::Precision;
use goteoapi::records::ProjectPoint;
use maud::{Markup, html};

use super::districts::Shape;
use super::view::Viewport;
use crate::page::Page;
use crate::records::{ListedProject, Record};

/// In pixels, so that the smallest can still be pointed at.
const LEAST_SIZE: i64 = 6;

/// By the id of the district or the area that they are in.
pub struct VagueSites<'a>(BTreeMap<&'a str, Vec<&'a ProjectPoint>>);

impl<'a> VagueSites<'a> {
    pub fn among(sites: &'a [ProjectPoint]) -> Self {
        let mut by_outline = BTreeMap::<_, Vec<_>>::new();
        for site in sites {
            if let Some(id) = site.within.as_deref() {
                by_outline.entry(id).or_default().push(site);
            }
        }
        Self(by_outline)
    }

    /// The ids of the projects that have an outline in the frame to themselves.
    pub fn lone(&self, page: &Page, viewport: &Viewport) -> Vec<&'a str> {
        let is_shown = |id| Shape::of(page.cx.ledger(), id).is_some_and(|shape| viewport.shows(shape.bounds));
        let alone = self.0.iter().filter(|&(&id, sites)| sites.len() == 1 && is_shown(id));
        alone.map(|(_, sites)| sites[0].id.as_str()).collect()
    }

    pub fn draw(&self, page: &Page, viewport: &Viewport, lone: &HashMap<String, ListedProject>) -> Markup {
        let outlines = self.0.iter().filter_map(|(&id, sites)| {
            let path = Shape::of(page.cx.ledger(), id)?.path_of_at_least(LEAST_SIZE, viewport)?;
            Some((path, label(page, sites, lone), link(page, id, sites)))
        });
        html! {
            g.vague { @for (path, label, link) in outlines { a href=[link] tabindex="-1" { title { (label) } path d=(path) {} } } }
        }
    }
}

fn label(page: &Page, sites: &[&ProjectPoint], lone: &HashMap<String, ListedProject>) -> String {
    let projects = match sites {
        [site] => lone.get(&site.id).map_or(site.id.as_str(), ListedProject::title).to_owned(),
        _ => page.locale.text_with("map-several", &[("count", &page.locale.count(sites.len()))]),
    };
    let precision = sites[0].precision.unwrap_or_default();
    page.locale.text_with(&format!("map-in-{}", precision.name()), &[("projects", &projects)])
}

fn link(page: &Page, within: &str, sites: &[&ProjectPoint]) -> Option<String> {
    match sites {
        [site] => Some(page.link_to_record(Record::Project, &site.id)),
        [site, ..] if site.precision == Some(Precision::District) => {
            let point = format!("{},{},0", site.latitude?, site.longitude?);
            Some(format!("{}#project-list", page.link_filtered("", &[("project_location", &point)])))
        }
        _ => Some(page.link_to_area(within)),
    }
}
