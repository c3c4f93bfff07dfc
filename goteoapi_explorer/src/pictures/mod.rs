//! Charts and maps as SVG files that stand alone.
//!
//! A page's own charts stretch with the screen and take their colours from its style. An office program reads neither, so these
//! are drawn apart, in pixels and with plain attributes. While a view is worked out for its picture, its chart leaves a
//! [`Drawing`] in the page's [`Sketch`].

pub mod bars;
pub mod ink;
pub mod over_time;

use std::sync::{Mutex, MutexGuard, PoisonError};

use maud::{Markup, html};

use self::ink::{ACCENT, INK, MUTED, WIDTH, text_at, wrapped};
use crate::filters;
use crate::page::Page;
use crate::params::{EMBED, YEAR};
use crate::parts::Unit;

pub const SVG_ENDING: &str = ".svg";
const MARGIN: f64 = 28.0;
const GAP: f64 = 10.0;

/// Whether a view goes by the page's filters.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Filtered,
    All,
}

/// A chart or a map, [`WIDTH`] wide.
pub struct Drawing {
    /// What is measured, and by what.
    pub title: String,
    pub unit: Unit,
    pub height: f64,
    pub body: Markup,
    /// Each colour with what it stands for.
    pub legend: Vec<(&'static str, String)>,
}

#[derive(Default)]
struct Parts {
    drawing: Option<Drawing>,
    caveats: Vec<String>,
}

/// What a view has drawn and said.
#[derive(Default)]
pub struct Sketch(Mutex<Parts>);

impl Sketch {
    fn parts(&self) -> MutexGuard<'_, Parts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add_caveat(&self, text: &str) {
        self.parts().caveats.push(text.to_owned());
    }
}

/// `draw` is only called where the page is asked for a picture.
pub fn offer(page: &Page, draw: impl FnOnce() -> Drawing) {
    if let Some(sketch) = &page.sketch {
        sketch.parts().drawing = Some(draw());
    }
}

/// Blocks, one below the other.
#[derive(Default)]
struct Column {
    blocks: Vec<Markup>,
    height: f64,
}

impl Column {
    fn add(&mut self, block: Markup, height: f64) {
        self.blocks.push(html! { g transform={ "translate(" (MARGIN) " " (MARGIN + self.height) ")" } { (block) } });
        self.height += height;
    }

    fn write(&mut self, text: &str, size: f64, colour: &str, is_bold: bool) {
        for line in wrapped(text, size, WIDTH) {
            self.add(html! { g font-weight=[is_bold.then_some("bold")] { (text_at(0.0, size, size, colour, "start", &line)) } }, (size * 1.4).round());
        }
    }

    fn add_legend(&mut self, legend: &[(&str, String)]) {
        const SIZE: f64 = 13.0;
        let mut x = 0.0;
        for (colour, label) in legend {
            let label = ink::fitted(label, SIZE, WIDTH - 20.0);
            let width = 36.0 + ink::width_of(&label, SIZE);
            if x > 0.0 && x + width > WIDTH {
                self.height += 20.0;
                x = 0.0;
            }
            let key =
                html! { rect x=(x) y="2" width="12" height="12" fill=(colour) stroke=(MUTED) stroke-width="0.5" {} };
            self.add(html! { (key) (text_at(x + 17.0, SIZE, SIZE, INK, "start", &label)) }, 0.0);
            x += width;
        }
        self.height += if legend.is_empty() { 0.0 } else { 20.0 + GAP };
    }
}

fn unit_in_words(page: &Page, unit: Unit) -> String {
    match unit {
        Unit::Money => page.cx.settings().currency().into(),
        Unit::Percent => "%".into(),
        Unit::Count | Unit::Estimate | Unit::Mean | Unit::Ratio => page.text("unit-number"),
    }
}

fn credits(page: &Page) -> [String; 2] {
    let locale = &page.locale;
    let url = page.absolute(&page.link_here(&[(EMBED, "")]));
    let license = page.cx.settings().data_license();
    let license =
        license.map_or_else(|| page.text("no-license"), |license| locale.text_with("license", &[("license", license)]));
    [
        locale.text_with("picture-source", &[("site", &page.text("site")), ("url", &url)]),
        format!("{license} · {}", locale.text_with("data-date", &[("date", &locale.date(page.cx.checked_on()))])),
    ]
}

/// The picture of the view `card_id`, which has just been worked out. `subject` is the page's title.
pub fn svg(page: &Page, subject: &str, card_id: &str, scope: Scope) -> String {
    let Parts { drawing, caveats } =
        page.sketch.as_ref().map(|sketch| std::mem::take(&mut *sketch.parts())).unwrap_or_default();
    // Ask's own titles say nothing of the question.
    let title = match &drawing {
        Some(drawing) if card_id == "answer" => drawing.title.clone(),
        _ => ink::writable(&format!("{subject}: {}", page.text(card_id))),
    };
    let mut column = Column::default();
    column.write(&title, 22.0, INK, true);
    let mut filters = Vec::from_iter(filters::sentence(page).filter(|_| scope == Scope::Filtered));
    if card_id == "over-time" && !page.value(YEAR).is_empty() {
        filters.push(format!("{}: {}", page.text("by-year"), page.value(YEAR)));
    }
    column.write(&filters.join(" "), 15.0, INK, false);
    if let Some(drawing) = drawing {
        let unit = page.locale.text_with("picture-unit", &[("unit", &unit_in_words(page, drawing.unit))]);
        column.write(&format!("{} · {unit}", drawing.title), 15.0, ACCENT, false);
        column.height += GAP;
        column.add(drawing.body, drawing.height + GAP);
        column.add_legend(&drawing.legend);
    }
    for text in page.locale.try_text(&format!("{card_id}-about")).iter().chain(&caveats) {
        column.write(text, 13.0, INK, false);
    }
    column.height += GAP;
    for line in credits(page) {
        column.write(&line, 12.0, MUTED, false);
    }
    let [width, height] = [WIDTH, column.height].map(|size| size + 2.0 * MARGIN);
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } role="img"
            lang=(page.locale.code()) font-family="Arial, Helvetica, sans-serif" {
            title { (title) }
            rect width=(width) height=(height) fill="#ffffff" {}
            @for block in &column.blocks { (block) }
        }
    };
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", picture.into_string())
}
