//! Where a campaign stands against its goals and its deadline.

use chrono::Days;
use goteoapi::records::Rounds;
use goteoapi_stats::Measure;
use maud::{Markup, html};

use crate::charts::meter;
use crate::page::Page;
use crate::parts::{Tile, tiles};
use crate::records::ListedProject;

/// The deadline that counts now. The platform closes a campaign some time after it, so it may have passed.
fn deadline(page: &Page, project: &ListedProject, rounds: &Rounds) -> Option<Tile> {
    if !project.is_running() || project.is_permanent() {
        return None;
    }
    let needs_minimum = project.goal().is_some() && !project.has_minimum();
    let both_rounds = rounds.round1 + rounds.round2;
    let (id, length, days_left) = match (rounds.round1_remaining, rounds.days_remaining) {
        (0, _) if needs_minimum => ("deadline-missed", rounds.round1, None),
        (0, 0) => ("deadline-passed", both_rounds, None),
        (0, left) => ("deadline-round-2", both_rounds, Some(left)),
        (left, _) if needs_minimum => ("deadline-minimum", rounds.round1, Some(left)),
        (left, _) if rounds.round2 == 0 => ("deadline-end", rounds.round1, Some(left)),
        (left, _) => ("deadline-round-1", rounds.round1, Some(left)),
    };
    let last_day = page.locale.date(project.published()?.checked_add_days(Days::new(u64::try_from(length - 1).ok()?))?);
    let about = page.locale.text_with(&format!("{id}-about"), &[("date", &last_day)]);
    let value = days_left.map_or(last_day, |days| page.locale.number(days as f64, 0));
    Some(Tile { name: page.text(id), value, about })
}

/// How a campaign that is not funded has ended, and what its donations say became of the money.
fn ending(page: &Page, project: &ListedProject) -> Option<String> {
    let money = match project.on_request.kept_amount.filter(|_| project.is_unfunded())? {
        0 if project.returned() == 0.0 => "ending-no-money",
        0 => "ending-all-returned",
        _ if project.returned() == 0.0 => "ending-none-returned",
        _ => "ending-some-returned",
    };
    let cause = if project.has_failed() { "ending-failed" } else { "ending-closed" };
    Some(format!("{} {}", page.text(cause), page.text(money)))
}

pub fn progress(page: &Page, project: &ListedProject, rounds: &Rounds) -> Markup {
    let locale = &page.locale;
    let Some(amount) = project.amount() else { return html! { p.empty { (page.text("amounts-withheld")) } } };
    let mut figures = vec![Tile::new(page, "project-amount", locale.money(amount))];
    if project.returned() != 0.0 {
        figures.push(Tile::of_measure(page, Measure::Returned, project.returned()));
        figures.push(Tile::of_measure(page, Measure::Kept, project.on_request.kept_amount.map(|kept| kept as f64)));
    }
    figures.extend(project.donors().map(|donors| Tile::new(page, "project-donors", locale.number(donors, 0))));
    figures.extend(project.published().map(|date| Tile::new(page, "project-published", locale.date(date))));
    figures.extend(deadline(page, project, rounds));
    let counted = project.on_request.raised_amount.map(|sum| sum as f64).filter(|&sum| sum != amount);
    html! {
        (tiles(figures))
        @if let Some(ending) = ending(page, project) { p #ending { (ending) } }
        @if let Some(sum) = counted { p.about { (locale.text_with("project-counted", &[("amount", &locale.money(sum))])) } }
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
