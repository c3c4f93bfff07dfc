//! A project's progress as one picture, for a README or a newsletter.

use goteoapi::{Reply, Result};
use maud::html;

use super::project::listed;
use crate::charts::shortened;
use crate::page::Page;

const WIDTH: f64 = 340.0;
const PADDING: f64 = 14.0;
const NAME_LETTERS: usize = 34;

pub async fn badge(page: Page) -> Result<Reply> {
    let page = page.about("project");
    let project = listed(&page).await?.0;
    let locale = &page.locale;
    // XML has no way to write control characters.
    let name: String = project
        .title()
        .chars()
        .filter(|&letter| !letter.is_control() && !matches!(letter, '\u{FFFE}' | '\u{FFFF}'))
        .collect();
    let line = match (project.amount, project.minimum.filter(|&minimum| minimum > 0.0)) {
        (Some(amount), Some(minimum)) => {
            locale.text_with("badge", &[("amount", &locale.money(amount)), ("goal", &locale.money(minimum))])
        }
        (Some(amount), None) => locale.money(amount),
        (None, _) => page.text("amounts-withheld"),
    };
    let share = project.progress();
    let bar = WIDTH - 2.0 * PADDING;
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height="80" role="img" font-family="system-ui, Helvetica, Arial, sans-serif" font-size="13" {
            title { (name) ": " (line) }
            rect x="0.5" y="0.5" width=(WIDTH - 1.0) height="79" rx="10" fill="#fff" stroke="#c9d4d6" {}
            text x=(PADDING) y="25" font-size="14" font-weight="600" fill="#14282c" { (shortened(&name, NAME_LETTERS)) }
            text x=(PADDING) y="66" fill="#4f6468" { (line) }
            @if let Some(share) = share {
                rect x=(PADDING) y="36" width=(bar) height="10" rx="5" fill="#e3ecec" {}
                rect x=(PADDING) y="36" width=((bar * share.clamp(0.0, 100.0) / 100.0).round()) height="10" rx="5" fill="#0b7a82" {}
                text x=(WIDTH - PADDING) y="66" text-anchor="end" font-weight="600" fill="#0b6a71" { (locale.percent(share)) }
            }
        }
    };
    Ok(Reply::document("image/svg+xml", picture.into_string())
        .header("content-security-policy", "default-src 'none'")
        .header("vary", "Accept-Language"))
}
