//! What views are built of: tiles of figures, and tables.

use goteoapi_stats::Measure;
use maud::{Markup, html};

use crate::labels::message_id;
use crate::locale::Locale;
use crate::page::Page;

/// Stands for a figure that does not exist.
pub const DASH: &str = "–";

/// How a figure is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Count,
    /// A count that is not exact.
    Estimate,
    Mean,
    Money,
    Percent,
    Ratio,
}

impl From<goteoapi_stats::Unit> for Unit {
    fn from(unit: goteoapi_stats::Unit) -> Self {
        match unit {
            goteoapi_stats::Unit::Count | goteoapi_stats::Unit::Days => Self::Count,
            goteoapi_stats::Unit::Money => Self::Money,
            goteoapi_stats::Unit::Percent => Self::Percent,
            goteoapi_stats::Unit::Ratio => Self::Ratio,
        }
    }
}

impl Unit {
    pub fn write(self, locale: &Locale, number: f64) -> String {
        match self {
            Self::Mean => locale.number(number, 1),
            // A median of whole numbers can end in a half.
            Self::Count => locale.number(number, u8::from(number.fract() != 0.0)),
            Self::Estimate if number == 0.0 => locale.number(number, 0),
            Self::Estimate => locale.text_with("estimate", &[("number", &locale.number(number, 0))]),
            Self::Ratio => locale.number(number, 2),
            Self::Money => locale.money(number),
            Self::Percent => locale.percent(number),
        }
    }

    pub fn write_any(self, locale: &Locale, number: Option<f64>) -> String {
        number.map_or(DASH.into(), |number| self.write(locale, number))
    }
}

/// A mean or a share of `count` things. The API gives 0 for one of nothing.
pub fn of_some(figure: f64, count: f64) -> Option<f64> {
    (count > 0.0).then_some(figure)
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

    /// Without a figure it has a dash.
    pub fn of_figure(page: &Page, id: &str, unit: Unit, figure: impl Into<Option<f64>>) -> Self {
        Self::new(page, id, unit.write_any(&page.locale, figure.into()))
    }

    pub fn of_measure(page: &Page, measure: Measure, figure: impl Into<Option<f64>>) -> Self {
        Self::of_figure(page, &message_id(measure), page.unit_of(measure), figure)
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

/// The first `labels` columns are text, and the others numbers. On a phone, each row of a wide one becomes a block.
pub fn table(caption: &str, heads: &[String], labels: usize, rows: impl Iterator<Item = Vec<Markup>>) -> Markup {
    html! {
        .scroll tabindex="0" role="group" aria-label=(caption) {
            table.stacking[heads.len() > 2] {
                thead { tr { @for (position, head) in heads.iter().enumerate() { th.number[position >= labels] scope="col" { (head) } } } }
                tbody {
                    @for row in rows { tr { @for (position, cell) in row.into_iter().enumerate() { td.number[position >= labels] data-head=[heads.get(position).filter(|_| position >= labels)] { (cell) } } } }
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

pub fn shortened(text: &str, letters: usize) -> String {
    if text.chars().count() <= letters { text.into() } else { text.chars().take(letters - 1).chain(['…']).collect() }
}

/// What a reader must know of a chart. Its saved picture says it too.
pub fn caveat(page: &Page, text: String) -> Markup {
    if let Some(sketch) = &page.sketch {
        sketch.add_caveat(&text);
    }
    html! { p.about { (text) } }
}

/// Says that only the largest of some groups are shown, if there are more.
pub fn largest_note(page: &Page, shown: usize, total: usize) -> Markup {
    let counts = [("shown", &*page.locale.count(shown)), ("total", &*page.locale.count(total))];
    html! { @if total > shown { (caveat(page, page.locale.text_with("ranking-cut", &counts))) } }
}
