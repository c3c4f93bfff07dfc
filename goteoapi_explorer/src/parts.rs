//! What pages are built of: cards, tiles of figures and tables.

use goteoapi::Result;
use maud::{Markup, html};

use serde::Deserialize;

use crate::api::Request;
use crate::locale::Locale;
use crate::page::Page;
use crate::params::WORDS;

/// Stands for a figure that does not exist.
pub const DASH: &str = "–";

/// How a figure is written. `/stats/` gives that of each of its measures.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    Count,
    Mean,
    Money,
    Percent,
    Days,
    Ratio,
}

impl Unit {
    pub fn write(self, locale: &Locale, number: f64) -> String {
        match self {
            Self::Mean => locale.number(number, 1),
            // A median of whole numbers can end in a half.
            Self::Count | Self::Days => locale.number(number, u8::from(number.fract() != 0.0)),
            Self::Ratio => locale.number(number, 2),
            Self::Money => locale.money(number),
            Self::Percent => locale.percent(number),
        }
    }

    pub fn write_any(self, locale: &Locale, number: Option<f64>) -> String {
        number.map_or(DASH.into(), |number| self.write(locale, number))
    }
}

/// One view. Its title and its definition are the messages `ID` and `ID-about`.
pub struct Card<'a> {
    page: &'a Page,
    id: &'a str,
    is_wide: bool,
    /// Each with its download.
    sources: Vec<(Request, Request)>,
}

impl<'a> Card<'a> {
    pub fn new(page: &'a Page, id: &'a str) -> Self {
        Self { page, id, is_wide: false, sources: Vec::new() }
    }

    pub fn wide(self) -> Self {
        Self { is_wide: true, ..self }
    }

    /// Links to a request, and to all of its rows as CSV.
    pub fn source(mut self, request: &Request) -> Self {
        let delimiter = Some(self.page.text("csv-delimiter")).filter(|delimiter| delimiter != ",").unwrap_or_default();
        let is_paged = !request.path.starts_with("/reports/") && !request.path.ends_with("/pace");
        let limit = if is_paged { "all" } else { "" };
        let download = request.with(&[("format", "csv"), ("delimiter", &delimiter), ("limit", limit), ("page", "")]);
        self.sources.push((request.clone(), download));
        self
    }

    /// `Ok(None)` is nothing to show. A refused question stays inside its card.
    pub fn show(self, content: Result<Option<Markup>>) -> Markup {
        let page = self.page;
        if let Some(failure) = content.as_ref().err().filter(|error| error.status() >= 500) {
            page.failure.get_or_init(|| failure.clone());
        }
        let link = |request: &Request| page.link(&request.path, &request.parameters);
        html! {
            section.card.wide[self.is_wide] id=(self.id) aria-labelledby={ (self.id) "-title" } {
                h2 id={ (self.id) "-title" } { (page.text(self.id)) }
                @if let Some(about) = page.locale.try_text(&format!("{}-about", self.id)) { p.about { (about) } }
                .content {
                    @match content {
                        Ok(Some(content)) => (content),
                        Ok(None) => p.empty {
                            @if page.filters().is_empty() && page.value(WORDS).is_empty() { (page.text("empty")) } @else {
                                (page.text("empty-filtered")) " " a href=(page.link(page.cx.path(), &crate::filters::cleared(page))) { (page.text("clear")) }
                            }
                        },
                        Err(error) if error.status() == 403 => p.empty { (page.text("amounts-withheld")) },
                        Err(error) => p.empty.error role="alert" {
                            (page.text(if error.status() == 404 { "view-off" } else { "view-failed" })) " " span lang="en" { (error.reason()) }
                        },
                    }
                }
                p.sources {
                    @for (request, download) in &self.sources {
                        span {
                            a href=(link(request)) title=(page.text("api-request")) { code { (request.path) } }
                            a href=(link(download)) download { (page.text("download")) }
                        }
                    }
                }
            }
        }
    }
}

/// One figure, with its name and its definition.
pub struct Tile {
    pub name: String,
    pub value: String,
    pub about: String,
}

impl Tile {
    /// Named by the message `ID`, and defined by `ID-about`.
    pub fn new(page: &Page, id: &str, value: String) -> Self {
        Self { name: page.text(id), value, about: page.text(&format!("{id}-about")) }
    }
}

pub fn tiles(tiles: impl IntoIterator<Item = Tile>) -> Markup {
    const FITTING_LETTERS: usize = 9;
    let tiles: Vec<_> = tiles.into_iter().collect();
    html! {
        dl.tiles.long[tiles.iter().any(|tile| tile.value.chars().count() > FITTING_LETTERS)] {
            @for Tile { name, value, about } in tiles { div { dt { (name) } dd.value { (value) } dd.about { (about) } } }
        }
    }
}

/// Tiles, each from the id of its message, its unit and its figure. One without a figure has a dash.
pub fn figures<const N: usize>(page: &Page, figures: [(&str, Unit, Option<f64>); N]) -> Markup {
    tiles(figures.map(|(id, unit, number)| Tile::new(page, id, unit.write_any(&page.locale, number))))
}

/// The first `labels` columns are text, and the others numbers.
pub fn table(caption: &str, heads: &[String], labels: usize, rows: impl Iterator<Item = Vec<Markup>>) -> Markup {
    html! {
        .scroll tabindex="0" role="group" aria-label=(caption) {
            table {
                thead { tr { @for (position, head) in heads.iter().enumerate() { th.number[position >= labels] scope="col" { (head) } } } }
                tbody {
                    @for row in rows { tr { @for (position, cell) in row.into_iter().enumerate() { td.number[position >= labels] { (cell) } } } }
                }
            }
        }
    }
}

pub fn text(text: impl AsRef<str>) -> Markup {
    html! { (text.as_ref()) }
}

pub fn maybe_link(href: Option<&str>, label: &str) -> Markup {
    html! { @if let Some(href) = href { a href=(href) { (label) } } @else { (label) } }
}
