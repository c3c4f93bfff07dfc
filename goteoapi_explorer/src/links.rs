//! Links between pages. One that stands on a figure keeps the filters, so that it leads to that figure.

use maud::{Markup, html};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::filters::{Side, api_name};
use crate::page::Page;
use crate::params::{EMBED, FILTERS, LANG, MEASURE, PAGE, Pairs, WORDS, YEAR, changed};

const SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
/// The filters whose values have pages.
const RECORDS: [&str; 4] = ["project", "node", "call", "matcher"];

pub fn segment(id: &str) -> impl std::fmt::Display {
    utf8_percent_encode(id, SEGMENT)
}

fn path_of_record(filter: &str, id: &str) -> Option<String> {
    RECORDS.contains(&filter).then(|| format!("{filter}s/{}", segment(id)))
}

impl Page {
    /// From the server's root.
    pub fn link(&self, path: &str, parameters: &[(String, String)]) -> String {
        let mut link = self.cx.url(path).split_off(self.cx.origin().len());
        if !parameters.is_empty() {
            let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish();
            link += &format!("?{}", query.replace("%2C", ","));
        }
        link
    }

    pub fn absolute(&self, link: &str) -> String {
        format!("{}{link}", self.cx.origin())
    }

    /// One of the module's own files.
    pub fn link_to_file(&self, name: &str) -> String {
        self.link(&format!("/explore/{name}"), &[])
    }

    pub fn script(&self, name: &str) -> Markup {
        html! { script type="module" src=(self.link_to_file(name)) {} }
    }

    /// Where its forms are sent.
    pub fn action(&self) -> String {
        self.link(&self.path, &[])
    }

    /// The same view, changed in a way that leaves its list as it is.
    pub fn link_as_it_is(&self, changes: &[(&str, &str)]) -> String {
        self.link(&self.path, &changed(self.given.clone(), changes))
    }

    /// This page with other parameters, from the start of its list unless they say otherwise.
    pub fn link_here(&self, changes: &[(&str, &str)]) -> String {
        self.link(&self.path, &changed(self.kept(|name| name != PAGE), changes))
    }

    /// This page without its filters and its search.
    pub fn link_cleared(&self) -> String {
        self.link(&self.path, &self.kept(|name| !FILTERS.contains(&name) && ![WORDS, PAGE, YEAR].contains(&name)))
    }

    fn link_with(&self, path: &str, filters: Pairs) -> String {
        self.link(&format!("/explore/{path}"), &[filters, self.kept(|name| name == LANG)].concat())
    }

    /// Another page, in the same language and without filters.
    pub fn link_to(&self, path: &str, parameters: &[(&str, &str)]) -> String {
        self.link_with(path, changed(Pairs::new(), parameters))
    }

    /// Another page under this one's filters, of which its subject is one.
    pub fn link_filtered(&self, path: &str, changes: &[(&str, &str)]) -> String {
        self.link_with(path, changed(self.all_filters(), changes))
    }

    /// The whole page of a record that a filter of this name selects, for the kinds that have pages.
    pub fn link_to_record(&self, filter: &str, id: &str) -> Option<String> {
        Some(self.link_to(&path_of_record(filter, id)?, &[]))
    }

    /// The map under these filters. The map's own links keep its measure.
    pub fn link_to_map(&self, changes: &[(&str, &str)]) -> String {
        format!("{}#places", self.link_filtered("map", &[changes, &[(MEASURE, self.value(MEASURE))]].concat()))
    }

    /// An area's page, under the filters that are not by place.
    pub fn link_to_area(&self, id: &str) -> String {
        let filters = self.all_filters().into_iter().filter(|(name, _)| Side::of(name).is_none());
        self.link_with(&format!("areas/{}", segment(id)), filters.collect())
    }

    /// Whether a filter on one value selects the same as that value's group does here. Under a town, the group of
    /// its province has only that town.
    fn can_narrow_to(&self, filter: &str, value: &str) -> bool {
        let filters = self.all_filters();
        let mut values = filters.iter().filter(|(name, _)| api_name(name) == api_name(filter)).peekable();
        values.peek().is_none()
            || values.any(|(name, given)| name == filter && goteoapi::compare_ids(given, value).is_eq())
    }

    /// The page of a record under these filters, for the kinds that have pages.
    pub fn link_to_filtered_record(&self, filter: &str, id: &str) -> Option<String> {
        if matches!(filter, "area" | "project_area") {
            return self.given.iter().all(|(name, _)| Side::of(name).is_none()).then(|| self.link_to_area(id));
        }
        let path = path_of_record(filter, id).filter(|_| self.can_narrow_to(filter, id))?;
        Some(self.link_filtered(&path, &[(filter, "")]))
    }

    /// A view of one group's figures: the page of its record, or else this one, narrowed.
    pub fn link_to_group(&self, filter: &str, value: &str) -> Option<String> {
        let here = || {
            (self.takes(filter) && self.can_narrow_to(filter, value))
                .then(|| self.link_here(&[(filter, value), (EMBED, "")]))
        };
        self.link_to_filtered_record(filter, value).or_else(here)
    }
}
