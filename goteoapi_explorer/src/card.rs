//! One view of a page, with its definition and its sources.

use goteoapi::Result;
use maud::{Markup, html};

use crate::api::{Request, TOO_FEW_PEOPLE};
use crate::download::{self, Download};
use crate::page::Page;
use crate::params::DOWNLOAD;
use crate::{errors, filters};

struct Source {
    request: Request,
    /// `None` where only the API gives its rows.
    download: Option<Download>,
    /// What tells it from the card's other sources.
    name: Option<String>,
}

/// Its title and its definition are the messages `ID` and `ID-about`.
pub struct Card<'a> {
    page: &'a Page,
    id: &'a str,
    is_wide: bool,
    sources: Vec<Source>,
}

/// Why a view has nothing to show, and a way back.
pub fn nothing(page: &Page) -> Markup {
    html! {
        p.empty {
            @if page.is_withheld { (page.text("amounts-withheld")) }
            @else if let Some(cause) = filters::reversed_dates(page) { (cause) }
            @else if page.filters().is_empty() { (page.text("empty")) }
            @else { (page.text("empty-filtered")) " " a href=(page.link_cleared()) { (page.text("clear")) } }
        }
    }
}

impl<'a> Card<'a> {
    pub fn new(page: &'a Page, id: &'a str) -> Self {
        Self { page, id, is_wide: false, sources: Vec::new() }
    }

    pub fn wide(self) -> Self {
        Self { is_wide: true, ..self }
    }

    fn with(mut self, request: &Request, download: Option<Download>) -> Self {
        self.sources.push(Source { request: request.clone(), download, name: None });
        self
    }

    /// A request whose whole answer is the view's own.
    pub fn source(self, request: &Request) -> Self {
        self.with(request, Some(Download::Answer(request.clone())))
    }

    /// The same, among others of its route. `id` is that of its name.
    pub fn named_source(self, id: &str, request: &Request) -> Self {
        let mut card = self.source(request);
        if let Some(source) = card.sources.last_mut() {
            source.name = Some(card.page.text(id));
        }
        card
    }

    /// A report, of which only these figures are the view's own.
    pub fn report(self, request: &Request, figures: Vec<(&'static str, f64)>) -> Self {
        self.with(request, Some(Download::Figures(figures)))
    }

    /// One of the API's lists, which stays closed where the API is.
    pub fn list(self, request: &Request) -> Self {
        self.with(request, None)
    }

    /// The name of a source's file in the page's URL.
    fn file_id(&self, position: usize) -> String {
        if position == 0 { self.id.into() } else { format!("{}-{}", self.id, position + 1) }
    }

    fn links(&self, position: usize, Source { request, download, name }: &Source) -> Markup {
        let page = self.page;
        let link = |request: &Request| page.link(&request.path, &request.parameters);
        let key_note = html! { @if page.is_more_open_than_the_api() { " " (page.text("needs-key")) } };
        html! {
            span {
                @if let Some(name) = name { (name) ":" }
                a href=(link(request)) title=(page.text("api-request")) { code { (request.path) } (key_note) }
                @if download.is_some() {
                    a href=(page.link_here(&[(DOWNLOAD, &self.file_id(position))])) download rel="nofollow" { (page.text("download")) }
                } @else {
                    // Without `download`, so that a browser can ask for the key.
                    a href=(link(&download::as_csv(page, request).with(&[("limit", "all"), ("page", "")]))) rel="nofollow" { (page.text("download-list")) (key_note) }
                }
            }
        }
    }

    /// `Ok(None)` is nothing to show. A refused question stays inside its card.
    pub fn show(self, content: Result<Option<Markup>>) -> Markup {
        let page = self.page;
        if let Some(failure) = content.as_ref().err().filter(|error| error.status() >= 500) {
            page.failure.get_or_init(|| failure.clone());
        }
        let is_unknown = content.as_ref().is_err_and(|error| error.status() == TOO_FEW_PEOPLE);
        let wanted = (0..self.sources.len()).find(|&position| page.download == Some(self.file_id(position)));
        if let Some(download) = wanted.and_then(|position| self.sources[position].download.as_ref()) {
            page.file.get_or_init(|| download.clone());
        }
        html! {
            section.card.wide[self.is_wide] id=(self.id) aria-labelledby={ (self.id) "-title" } {
                h2 id={ (self.id) "-title" } { (page.text(self.id)) }
                @if let Some(about) = page.locale.try_text(&format!("{}-about", self.id)) { p.about { (about) } }
                .content {
                    @match content {
                        Ok(Some(content)) => (content),
                        Ok(None) => (nothing(page)),
                        Err(error) if error.status() == 403 => p.empty { (page.text("amounts-withheld")) },
                        Err(error) if error.status() == TOO_FEW_PEOPLE => p.empty { (page.text("too-few")) },
                        Err(error) if error.status() == 404 => p.empty.error role="alert" { (page.text("view-off")) },
                        Err(error) => .empty.error role="alert" { p { (page.text("view-failed")) } (errors::causes(page, &error)) },
                    }
                }
                @if !self.sources.is_empty() && !is_unknown {
                    p.sources { @for (position, source) in self.sources.iter().enumerate() { (self.links(position, source)) } }
                }
            }
        }
    }
}
