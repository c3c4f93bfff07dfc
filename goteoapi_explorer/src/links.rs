//! Links between pages. One that stands on a figure keeps the filters, so that it leads to that figure.

use goteoapi_stats::Dimension;
use maud::{Markup, html};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::filters::Side;
use crate::page::Page;
use crate::params::{EMBED, FILTERS, LANG, MEASURE, PAGE, Pairs, WORDS, YEAR, changed, values_of};
use crate::records::Record;

const SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub fn segment(id: &str) -> impl std::fmt::Display {
    utf8_percent_encode(id, SEGMENT)
}

fn path_of_record(record: Record, id: &str) -> String {
    let folder = if record == Record::Area { "area" } else { record.name() };
    format!("{folder}s/{}", segment(id))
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

    /// The whole page of a record.
    pub fn link_to_record(&self, record: Record, id: &str) -> String {
        self.link_to(&path_of_record(record, id), &[])
    }

    /// The map under these filters. The map's own links keep its measure.
    pub fn link_to_map(&self, changes: &[(&str, &str)]) -> String {
        format!("{}#places", self.link_filtered("map", &[changes, &[(MEASURE, self.value(MEASURE))]].concat()))
    }

    /// An area's page, under the filters that are not by place.
    pub fn link_to_area(&self, id: &str) -> String {
        let filters = self.all_filters().into_iter().filter(|(name, _)| Side::of(name).is_none());
        self.link_with(&path_of_record(Record::Area, id), filters.collect())
    }

    /// Whether a filter on one value selects the same as that value's group does here. Under a town, the group of
    /// its province has only that town.
    fn can_narrow_to(&self, filter: &str, value: &str) -> bool {
        let filters = self.all_filters();
        let values = values_of(&filters, filter);
        values.is_empty() || values.iter().any(|given| goteoapi::compare_ids(given, value).is_eq())
    }

    /// The page of a record under these filters, if it can have the record's figures here.
    pub fn link_to_filtered_record(&self, record: Record, id: &str) -> Option<String> {
        if record == Record::Area {
            return self.given.iter().all(|(name, _)| Side::of(name).is_none()).then(|| self.link_to_area(id));
        }
        let filter = record.name();
        self.can_narrow_to(filter, id).then(|| self.link_filtered(&path_of_record(record, id), &[(filter, "")]))
    }

    /// A view of one group's figures: the page of its record, or else this one, narrowed.
    pub fn link_to_group(&self, dimension: Dimension, value: &str) -> Option<String> {
        // An area's page leads with its projects, so a group of its donors does not go there.
        let (record, filter) = match dimension {
            Dimension::Area => (None, Side::Donors.filter("area")),
            _ => (Record::of(dimension), dimension.name().to_owned()),
        };
        if let Some(link) = record.and_then(|record| self.link_to_filtered_record(record, value)) {
            return Some(link);
        }
        (self.takes(&filter) && self.can_narrow_to(&filter, value))
            .then(|| self.link_here(&[(&filter, value), (EMBED, "")]))
    }
}
