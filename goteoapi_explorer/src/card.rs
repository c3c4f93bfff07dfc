//! One view of a page, with its definition and its sources.

use std::io;

use goteoapi::table::Delimiter;
use goteoapi::{Context, Result};
use goteoapi_stats::{AnyQuestion, Dimension, Measure, Question, Terms};
use maud::{Markup, html};

use crate::page::Page;
use crate::params::DOWNLOAD;
use crate::pictures::{SVG_ENDING, Scope};
use crate::{errors, filters};

/// How a source's rows are had as CSV.
pub enum Download<'a> {
    Answer(Box<AnyQuestion>),
    /// Rows that the view has at hand.
    Rows(Box<dyn Fn(Delimiter) -> io::Result<Vec<u8>> + Send + Sync + 'a>),
    /// The address of one of the API's lists, which stays closed where the API is.
    FromApi(String),
}

/// A request to the API that gives a view's figures.
pub struct Source<'a> {
    url: String,
    pub download: Download<'a>,
    /// The id of what tells it from the card's other sources.
    name: Option<&'static str>,
}

pub struct Card<'a> {
    page: &'a Page,
    /// `Ok(None)` is nothing to show. A refused question stays inside its card.
    pub content: Result<Option<Markup>>,
    pub sources: Vec<Source<'a>>,
    /// Set where it has a chart or a map to save.
    pub picture: Option<Scope>,
}

/// Why a view has nothing to show, and a way back.
pub fn nothing(page: &Page) -> Markup {
    html! {
        p.empty {
            @if page.is_withheld { (page.text("amounts-withheld")) }
            @else if let Some(cause) = filters::impossible_dates(page) { (cause) }
            @else if page.filters().is_empty() { (page.text("empty")) }
            @else { (page.text("empty-filtered")) " " a href=(page.link_cleared()) { (page.text("clear")) } }
        }
    }
}

/// The name of a source's file in the page's URL.
pub fn file_id(card_id: &str, position: usize) -> String {
    if position == 0 { card_id.into() } else { format!("{card_id}-{}", position + 1) }
}

impl<'a> Card<'a> {
    pub fn new(page: &'a Page, content: Result<Option<Markup>>) -> Self {
        Self { page, content, sources: Vec::new(), picture: None }
    }

    fn with(mut self, url: String, download: Download<'a>) -> Self {
        self.sources.push(Source { url, download, name: None });
        self
    }

    /// With a question whose whole answer is the view's own.
    pub fn source(self, question: &Question<impl Terms<Dimension>, impl Terms<Measure>>) -> Self {
        let url = question.url(&self.page.cx);
        self.with(url, Download::Answer(question.to_any().into()))
    }

    /// Its chart can be saved.
    pub fn with_picture(self) -> Self {
        Self { picture: Some(Scope::Filtered), ..self }
    }

    /// The same, for one that no filter changes.
    pub fn with_picture_of_all(self) -> Self {
        Self { picture: Some(Scope::All), ..self }
    }

    /// `assets/comfort.js` shows the button, and makes the PNG.
    fn picture_links(&self, id: &str) -> Markup {
        let page = self.page;
        let url = page.link_here(&[(DOWNLOAD, &format!("{id}{SVG_ENDING}"))]);
        html! {
            span {
                a.picture href=(url) rel="nofollow" { (page.text("save-svg")) }
                button.as-png type="button" { (page.text("save-png")) }
            }
        }
    }

    /// Names the last source, among others of its route. `id` is that of the name.
    pub fn named(mut self, id: &'static str) -> Self {
        if let Some(source) = self.sources.last_mut() {
            source.name = Some(id);
        }
        self
    }

    /// With the answer at `url`, of which `write` gives the view's own part.
    pub fn rows(self, url: String, write: impl Fn(Delimiter) -> io::Result<Vec<u8>> + Send + Sync + 'a) -> Self {
        self.with(url, Download::Rows(Box::new(write)))
    }

    /// With one page of a list of the API, under the filter of `cx`.
    pub fn list(self, cx: &Context, path: &str, parameters: &[(&str, &str)], page_number: &str) -> Self {
        let delimiter = if self.page.locale.delimiter() == Delimiter::Semicolon { ";" } else { "" };
        let whole = [parameters, &[("format", "csv"), ("delimiter", delimiter), ("limit", "all")]].concat();
        let url = cx.link_to_route(path, &[parameters, &[("page", page_number)]].concat());
        self.with(url, Download::FromApi(cx.link_to_route(path, &whole)))
    }

    fn links(&self, file_id: &str, Source { url, download, name }: &Source) -> Markup {
        let page = self.page;
        let path = url.split('?').next().and_then(|path| path.strip_prefix(&page.link("", &[])));
        let key_note = html! { @if page.is_more_open_than_the_api() { " " (page.text("needs-key")) } };
        html! {
            span {
                @if let Some(name) = name { (page.text(name)) ":" }
                a href=(url) rel="nofollow" title=(page.text("api-request")) { code { (path.unwrap_or_default()) } (key_note) }
                @if let Download::FromApi(url) = download {
                    a href=(url) rel="nofollow" { (page.text("download-list")) (key_note) }
                } @else {
                    // With the attribute `download`, a browser would save a refusal too, unseen.
                    a.download href=(page.link_here(&[(DOWNLOAD, file_id)])) rel="nofollow" { (page.text("download")) }
                }
            }
        }
    }

    /// Its title and its definition are the messages `ID` and `ID-about`. A failure of the server fails the whole page.
    pub fn draw(&self, id: &str, is_wide: bool) -> Result<Markup> {
        let page = self.page;
        let content = match &self.content {
            Ok(Some(content)) => content,
            Ok(None) => &nothing(page),
            Err(error) if error.status() >= 500 => return Err(error.clone()),
            Err(error) if error.status() == 403 => &html! { p.empty { (page.text("amounts-withheld")) } },
            Err(error) if error.is_too_few_people() => &html! { p.empty { (page.text("too-few")) } },
            Err(error) if error.status() == 404 => &html! { p.empty.error role="alert" { (page.text("view-off")) } },
            Err(error) => {
                &html! { .empty.error role="alert" { p { (page.text("view-failed")) } (errors::causes(page, error)) } }
            }
        };
        let is_unknown = self.content.as_ref().is_err_and(|error| error.is_too_few_people());
        Ok(html! {
            section.card.wide[is_wide] id=(id) aria-labelledby={ (id) "-title" } {
                h2 id={ (id) "-title" } { (page.text(id)) }
                @if let Some(about) = page.locale.try_text(&format!("{id}-about")) { p.about { (about) } }
                .content { (content) }
                @if !self.sources.is_empty() && !is_unknown {
                    p.sources {
                        @for (position, source) in self.sources.iter().enumerate() { (self.links(&file_id(id, position), source)) }
                        @if self.picture.is_some() && matches!(self.content, Ok(Some(_))) { (self.picture_links(id)) }
                    }
                }
            }
        })
    }
}
