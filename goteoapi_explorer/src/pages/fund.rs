//! A matchfunding call or a matcher, for the council or fund behind it.

use futures_util::join;
use goteoapi::{Error, Reply, Result};
use maud::{Markup, html};
use serde::Deserialize;

use crate::charts::meter;
use crate::frame::{self, Heading};
use crate::page::{Page, segment};
use crate::parts::{Card, tiles};
use crate::{filters, views};

/// What tells a call from a matcher.
#[derive(Clone, Copy)]
pub struct Fund {
    filter: &'static str,
    /// The field of its projects that has its own money.
    matched: &'static str,
}

impl Fund {
    pub const CALL: Self = Self { filter: "call", matched: "amount-call" };
    pub const MATCHER: Self = Self { filter: "matcher", matched: "amount-matcher" };
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Listed {
    id: String,
    name: Option<String>,
    description_short: Option<String>,
    #[serde(alias = "call-url", alias = "matcher-url")]
    url: String,
    amount_available: Option<f64>,
    amount_committed: Option<f64>,
    amount_remaining: Option<f64>,
    amount_peers: f64,
    projects_total: Option<f64>,
}

fn budget(page: &Page, fund: &Listed) -> Markup {
    let locale = &page.locale;
    let committed = fund.amount_committed.unwrap_or(0.0);
    let money = |amount: Option<f64>| amount.map(|amount| locale.money(amount));
    let figures = [
        ("fund-budget", money(fund.amount_available)),
        ("fund-committed", money(fund.amount_committed)),
        ("fund-remaining", money(fund.amount_remaining)),
        ("fund-crowd", money(Some(fund.amount_peers))),
        ("fund-leverage", money((committed > 0.0).then(|| goteoapi::round(fund.amount_peers / committed, 2)))),
        ("fund-projects", fund.projects_total.map(|count| locale.number(count, 0))),
    ];
    html! {
        (tiles(page, figures.map(|(id, value)| (id.to_owned(), value.unwrap_or_else(|| "–".into())))))
        @if let Some(share) = fund.amount_available.filter(|&budget| budget > 0.0).map(|budget| committed / budget) {
            .goals { div { p { strong { (locale.percent(100.0 * share)) } " " (page.text("fund-share")) } (meter(share)) } }
        }
    }
}

pub async fn fund(page: Page, Fund { filter, matched }: Fund) -> Result<Reply> {
    let page = &page.about(filter);
    // The list translates a name, and the record's own route does not.
    let request = page.unfiltered(&format!("/{filter}s/"), &[]);
    let found = request.items::<Listed>(&page.cx).await?.pop().filter(|_| !page.cx.path_id().contains(','));
    let fund = found.ok_or_else(|| Error::not_found(&format!("The {filter}")))?;
    let its_projects = format!("/{filter}s/{}/projects/", segment(&fund.id));
    let (form, list, time, places, regions, categories) = join!(
        filters::form(page),
        views::projects(page, &its_projects, Some(matched)),
        views::money_over_time(page),
        views::places(page),
        views::ranking(page, "regions", "region"),
        views::ranking(page, "categories", "category"),
    );
    let budget = Card::new(page, "budget").wide().source(&request).show(Ok(Some(budget(page, &fund))));
    let heading = Heading {
        kind: Some(page.text(&format!("by-{filter}"))),
        title: fund.name.unwrap_or(fund.id),
        subtitle: fund.description_short,
        links: vec![("on-goteo", Some(fund.url))],
    };
    frame::document(
        page,
        &heading,
        html! {
            (budget) (form) (list) (time) (places) (regions) (categories)
            (frame::sharing(page, &heading.title, html! {}))
        },
    )
}
