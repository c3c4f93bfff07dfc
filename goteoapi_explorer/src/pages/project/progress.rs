//! Where a campaign stands against its goals and its deadline.

use chrono::Days;
use goteoapi::records::Rounds;
use maud::{Markup, html};

use crate::charts::meter;
use crate::page::Page;
use crate::parts::{Tile, tiles};
use crate::records::ListedProject;

/// The deadline that counts now: that of the minimum, and only after it the end of the second round.
fn deadline(page: &Page, project: &ListedProject, rounds: &Rounds) -> Option<Tile> {
    if !project.is_running() || project.is_permanent() {
        return None;
    }
    let is_in_first_round = rounds.round1_remaining > 0 || rounds.round2 == 0;
    let (id, left, length) = if is_in_first_round {
        ("project-days-to-minimum", rounds.round1_remaining, rounds.round1)
    } else {
        ("project-days-left", rounds.days_remaining, rounds.round1 + rounds.round2)
    };
    let last_day = project.published()?.checked_add_days(Days::new(u64::try_from(length - 1).ok()?))?;
    let about = page.locale.text_with(&format!("{id}-about"), &[("date", &page.locale.date(last_day))]);
    Some(Tile { name: page.text(id), value: page.locale.number(left as f64, 0), about })
}

pub fn progress(page: &Page, project: &ListedProject, rounds: &Rounds) -> Markup {
    let locale = &page.locale;
    let Some(amount) = project.amount() else { return html! { p.empty { (page.text("amounts-withheld")) } } };
    let figures = [
        Some(Tile::new(
            page,
            if project.has_failed() { "project-returned" } else { "project-amount" },
            locale.money(amount),
        )),
        project.donors().map(|donors| Tile::new(page, "project-donors", locale.number(donors, 0))),
        project.published().map(|date| Tile::new(page, "project-published", locale.date(date))),
        deadline(page, project, rounds),
    ];
    html! {
        (tiles(figures.into_iter().flatten()))
        .goals {
            @for (id, goal) in project.goals() {
                div {
                    p { strong { (locale.percent(100.0 * amount / goal)) } " " (locale.text_with(&format!("{id}-share"), &[("goal", &locale.money(goal))])) }
                    (meter(amount / goal))
                    p.about { (page.text(&format!("{id}-about"))) }
                }
            }
        }
    }
}
