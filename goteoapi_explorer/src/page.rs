//! One request for a page: its language, its filters, and its links.

use std::sync::{Arc, OnceLock};

use goteoapi::{Context, Error, SettingsReader};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::api::Request;
use crate::locale::Locale;
use crate::params::{CIRCLE_FIELDS, EMBED, FILTERS, PAGE};

pub type Pairs = Vec<(String, String)>;

const SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

#[derive(Default)]
pub struct Options {
    pub is_public: bool,
    pub tiles: Option<Tiles>,
}

pub struct Tiles {
    /// With `{z}`, `{x}` and `{y}`.
    pub template: String,
    pub origin: String,
    pub credit: String,
}

impl Options {
    pub fn read(reader: &mut SettingsReader) -> Self {
        let credit: Option<String> = reader.take("explorer_tiles_credit");
        let tiles = reader.take::<String>("explorer_tiles").and_then(|template| {
            let url = url::Url::parse(&template).ok().filter(|url| url.scheme().starts_with("http"));
            let origin = url.map(|url| url.origin().ascii_serialization()).filter(|origin| !origin.contains('{'));
            let is_template = ["{z}", "{x}", "{y}"].iter().all(|part| template.contains(part));
            let tiles = origin.filter(|_| is_template).zip(credit).map(|(origin, credit)| Tiles { template, origin, credit });
            if tiles.is_none() {
                let fix = "write an address such as \"https://example.org/{z}/{x}/{y}.png\", and set explorer_tiles_credit too";
                reader.refuse("explorer_tiles", fix);
            }
            tiles
        });
        Self { is_public: reader.take("explorer_public").unwrap_or(false), tiles }
    }
}

pub struct Page {
    pub cx: Context,
    pub options: Arc<Options>,
    pub locale: Locale,
    /// The parameters in its URL that have a value.
    pub given: Pairs,
    /// The filter that its path sets, with its value.
    subject: Option<(&'static str, String)>,
    /// The first view that failed through no fault of the reader. The page then fails whole.
    pub failure: OnceLock<Error>,
}

/// All that a page depends on beside its path. Its links and snippets repeat the host and every parameter.
pub fn variant(cx: &Context) -> String {
    let preferred = Locale::choose("", cx.accept_language().unwrap_or_default());
    format!("{} {} {:?}", cx.origin(), preferred.code(), cx.given())
}

pub fn segment(id: &str) -> impl std::fmt::Display {
    utf8_percent_encode(id, SEGMENT)
}

pub fn pairs<'a>(list: impl IntoIterator<Item = &'a (&'a str, &'a str)>) -> Pairs {
    list.into_iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect()
}

/// Each of `changes` replaces the values of its name. An empty one only removes them.
pub fn changed(mut given: Pairs, changes: &[(&str, &str)]) -> Pairs {
    given.retain(|(name, _)| changes.iter().all(|(changed, _)| changed != name));
    given.extend(pairs(changes.iter().filter(|(_, value)| !value.is_empty())));
    given
}

impl Page {
    pub fn new(cx: Context, options: Arc<Options>) -> Self {
        let given = cx.given().iter().filter(|(_, value)| !value.trim().is_empty()).cloned().collect();
        let mut page =
            Self { cx, options, locale: Locale::choose("", ""), given, subject: None, failure: OnceLock::new() };
        page.locale = Locale::choose(&page.value("lang"), page.cx.accept_language().unwrap_or_default());
        let circle = CIRCLE_FIELDS.map(|name| page.value(name));
        page.given.retain(|(name, _)| !CIRCLE_FIELDS.contains(&name.as_str()));
        if !circle[0].is_empty() || !circle[1].is_empty() {
            page.given = changed(page.given, &[("location", &circle.join(","))]);
        }
        page
    }

    /// The page of the record that its path names, which is then a filter on all that it shows.
    pub fn about(mut self, filter: &'static str) -> Self {
        self.given.retain(|(name, _)| name != filter);
        self.subject = Some((filter, self.cx.path_id().to_owned()));
        self
    }

    pub fn subject(&self) -> Option<&'static str> {
        self.subject.as_ref().map(|&(filter, _)| filter)
    }

    pub fn text(&self, id: &str) -> String {
        self.locale.text(id)
    }

    /// A parameter's values, joined by commas.
    pub fn value(&self, name: &str) -> String {
        self.given
            .iter()
            .filter(|(given, _)| given == name)
            .map(|(_, value)| value.trim())
            .collect::<Vec<_>>()
            .join(",")
    }

    pub fn is_embedded(&self) -> bool {
        matches!(self.value(EMBED).as_str(), "1" | "true")
    }

    fn kept(&self, is_kept: impl Fn(&str) -> bool) -> Pairs {
        self.given.iter().filter(|(name, _)| is_kept(name)).cloned().collect()
    }

    /// Those in its URL.
    pub fn filters(&self) -> Pairs {
        self.kept(|name| FILTERS.contains(&name))
    }

    /// A request to the API under its filters.
    pub fn request(&self, path: &str, changes: &[(&str, &str)]) -> Request {
        Request {
            path: path.into(),
            parameters: changed([self.filters(), self.unfiltered(path, &[]).parameters].concat(), changes),
        }
    }

    /// A request that has only its subject and its language.
    pub fn unfiltered(&self, path: &str, changes: &[(&str, &str)]) -> Request {
        let lang =
            Some(self.value("lang")).filter(|lang| !lang.is_empty()).unwrap_or_else(|| self.locale.code().into());
        let subject = self.subject.clone().map(|(filter, id)| (filter.to_owned(), id));
        Request {
            path: path.into(),
            parameters: changed(subject.into_iter().chain([("lang".into(), lang)]).collect(), changes),
        }
    }

    /// From the server's root.
    pub fn link(&self, path: &str, parameters: &Pairs) -> String {
        let mut link = self.cx.url(path).split_off(self.cx.origin().len());
        if !parameters.is_empty() {
            link += "?";
            link +=
                &form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish().replace("%2C", ",");
        }
        link
    }

    /// This page with other parameters, from the start of its list unless they say otherwise.
    pub fn link_here(&self, changes: &[(&str, &str)]) -> String {
        self.link(self.cx.path(), &changed(self.kept(|name| name != PAGE), changes))
    }

    /// Another page, in the same language and without filters.
    pub fn link_to(&self, path: &str) -> String {
        self.link(&format!("/explore/{path}"), &self.kept(|name| name == "lang"))
    }

    /// The page of a record that a filter of this name selects, for the kinds that have pages.
    pub fn link_to_record(&self, filter: &str, id: &str) -> Option<String> {
        ["project", "node", "call", "matcher"]
            .contains(&filter)
            .then(|| self.link_to(&format!("{filter}s/{}", segment(id))))
    }
}
