//! A project's progress as one picture, for a README or a newsletter.

use std::sync::Arc;

use goteoapi::{Context, Reply, Result};
use maud::{Markup, html};

use super::PROJECT;
use crate::options::Options;
use crate::page::Page;
use crate::parts::shortened;
use crate::pictures::ink::writable;
use crate::records::ListedProject;

pub const WIDTH: f64 = 340.0;
pub const PADDING: f64 = 14.0;
pub const ROOM: f64 = WIDTH - 2.0 * PADDING;
const NAME_LETTERS: usize = 40;
/// That of the percentage at the end of the last line.
const SHARE_WIDTH: f64 = 62.0;
/// As shares of a font's size.
const USUAL_LETTER_WIDTH: f64 = 0.56;
const WIDEST_LETTER_WIDTH: f64 = 1.15;

/// The reader's fonts are not known. So a text that could be too wide in any of them is given its width.
pub fn fitted(text: &str, size: f64, room: f64) -> Markup {
    let letters = text.chars().count() as f64;
    let width =
        (letters * size * WIDEST_LETTER_WIDTH > room).then(|| (letters * size * USUAL_LETTER_WIDTH).min(room).round());
    html! { text x=(PADDING) font-size=(size) textLength=[width] lengthAdjust="spacingAndGlyphs" { (text) } }
}

pub fn as_svg(picture: Markup) -> Reply {
    Reply::document("image/svg+xml", picture.into_string())
        .header("content-security-policy", "default-src 'none'")
        .header("vary", "Accept-Language")
}

fn money_line(page: &Page, project: &ListedProject) -> String {
    let locale = &page.locale;
    let money = match (project.amount(), project.goal()) {
        (Some(amount), Some(goal)) => {
            locale.text_with("badge", &[("amount", &locale.money(amount)), ("goal", &locale.money(goal))])
        }
        (Some(amount), None) => locale.money(amount),
        (None, _) => return page.text("amounts-withheld"),
    };
    let is_all_returned = project.returned() > 0.0 && project.on_request.kept_amount == Some(0);
    if is_all_returned { locale.text_with("badge-returned", &[("money", &money)]) } else { money }
}

pub async fn badge(cx: Context, options: Arc<Options>) -> Result<Reply> {
    let page = &Page::open(cx, options, &PROJECT).await?;
    let project = ListedProject::with_id(&page.cx, page.cx.path_id()).await?;
    let name = writable(project.title());
    let (state, line) = (project.state(&page.locale).unwrap_or_default(), money_line(page, &project));
    let colour = if project.is_unfunded() { "#6b7c80" } else { "#0b7a82" };
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height="80" role="img" font-family="system-ui, Helvetica, Arial, sans-serif" {
            title { (name) ": " (state) ", " (line) }
            rect x="0.5" y="0.5" width=(WIDTH - 1.0) height="79" rx="10" fill="#fff" stroke="#c9d4d6" {}
            g transform="translate(0 22)" font-weight="600" fill="#14282c" { (fitted(&shortened(&name, NAME_LETTERS), 14.0, ROOM)) }
            g transform="translate(0 37)" fill="#4f6468" { (fitted(&state, 11.0, ROOM)) }
            g transform="translate(0 69)" fill="#4f6468" { (fitted(&line, 13.0, ROOM - SHARE_WIDTH)) }
            @if let Some(share) = project.progress() {
                rect x=(PADDING) y="44" width=(ROOM) height="8" rx="4" fill="#e3ecec" {}
                rect x=(PADDING) y="44" width=((ROOM * share.clamp(0.0, 100.0) / 100.0).floor()) height="8" rx="4" fill=(colour) {}
                text x=(WIDTH - PADDING) y="69" text-anchor="end" font-size="13" font-weight="600" fill="#14282c" { (page.locale.percent(share)) }
            }
        }
    };
    Ok(as_svg(picture))
}
