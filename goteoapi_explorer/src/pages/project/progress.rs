//! Where a campaign stands against its goals and its deadline.

use chrono::Days;
use maud::{Markup, html};

use super::Details;
use crate::api::ListedProject;
use crate::charts::meter;
use crate::page::Page;
use crate::parts::{Tile, tiles};

/// The deadline that counts now: that of the minimum, and only after it the end of the second round.
fn deadline(page: &Page, project: &ListedProject, details: &Details) -> Option<Tile> {
    let rounds = Some(&details.rounds).filter(|_| project.is_running() && !project.is_permanent())?;
    let is_in_first_round = rounds.round1_remaining > 0 || rounds.round2 == 0;
    let (id, left, length) = match is_in_first_round {
        true => ("project-days-to-minimum", rounds.round1_remaining, rounds.round1),
        false => ("project-days-left", rounds.days_remaining, rounds.round1 + rounds.round2),
    };
    let last_day = project.published()?.checked_add_days(Days::new(u64::try_from(length - 1).ok()?))?;
    let about = page.locale.text_with(&format!("{id}-about"), &[("date", &page.locale.date(last_day))]);
    Some(Tile { name: page.text(id), value: page.locale.number(left as f64, 0), about })
}

pub fn progress(page: &Page, project: &ListedProject, details: &Details) -> Markup {
    let locale = &page.locale;
    let Some(amount) = project.amount() else { return html! { p.empty { (page.text("amounts-withheld")) } } };
    let figures = [
        Some(Tile::new(
            page,
            if project.has_failed() { "project-returned" } else { "project-amount" },
            locale.money(amount),
        )),
        project.donors.map(|donors| Tile::new(page, "project-donors", locale.number(donors, 0))),
        project.published().map(|date| Tile::new(page, "project-published", locale.date(date))),
        deadline(page, project, details),
    ];
    let goals = [("project-minimum", project.minimum), ("project-optimum", project.optimum)];
    html! {
        (tiles(figures.into_iter().flatten()))
        .goals {
            @for (id, goal) in goals.into_iter().filter_map(|(id, goal)| Some((id, goal.filter(|&goal| goal > 0.0)?))) {
                div {
                    p { strong { (locale.percent(100.0 * amount / goal)) } " " (locale.text_with(&format!("{id}-share"), &[("goal", &locale.money(goal))])) }
                    (meter(amount / goal))
                    p.about { (page.text(&format!("{id}-about"))) }
                }
            }
        }
    }
}
