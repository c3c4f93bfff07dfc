//! A matchfunding call or a matcher, for the council or fund behind it.

mod comparison;

use futures_util::{join, try_join};
use goteoapi::{Error, Result};
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{INVESTS, PROJECTS, Row, Sum, is_in_path, money_of_source};
use crate::card::Card;
use crate::charts::meter;
use crate::frame::{Document, Heading};
use crate::links::segment;
use crate::page::Page;
use crate::parts::{Unit, figures};
use crate::views::Ranking;
use crate::{filters, sharing, views};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Listed {
    id: String,
    name: Option<String>,
    description_short: Option<String>,
    #[serde(alias = "call-url", alias = "matcher-url")]
    url: String,
    logo_url: Option<String>,
    /// A call's.
    image_url: Option<String>,
    amount_available: Option<f64>,
    amount_committed: Option<f64>,
    amount_remaining: Option<f64>,
}

impl Listed {
    pub fn heading(&self) -> Heading {
        Heading {
            title: self.name.clone().unwrap_or_else(|| self.id.clone()),
            subtitle: self.description_short.clone(),
            image: self.image_url.clone().or_else(|| self.logo_url.clone()),
            ..Heading::default()
        }
    }
}

/// The page's own fund. The list translates a name, and the record's own route does not.
pub async fn listed(page: &Page, filter: &str) -> Result<Listed> {
    let found = page.unfiltered(&format!("/{filter}s/"), &[]).items::<Listed>(&page.cx).await?.pop();
    found.filter(|fund| is_in_path(&fund.id, &page.cx)).ok_or_else(|| Error::not_found(&format!("The {filter}")))
}

/// Both sides come from the donations that were made through the fund, without any that went back.
async fn budget(page: &Page, kind: &str, fund: &Listed) -> Markup {
    let money = page.unfiltered(INVESTS, &[("by", "source"), ("measures", "kept-amount")]);
    let projects = page.unfiltered(PROJECTS, &[("measures", "projects")]);
    let draw = |(sums, projects): (Vec<Row<Sum>>, Vec<Row>)| {
        let locale = &page.locale;
        let [matched, crowd] = [kind, "crowd"].map(|source| money_of_source(&sums, source));
        // Without both totals some of its money is withheld, and what is shown would leave too much.
        let spendable = fund.amount_available.filter(|_| fund.amount_committed.or(fund.amount_remaining).is_some());
        let all = [
            ("fund-budget", Unit::Money, fund.amount_available),
            ("fund-matched", Unit::Money, Some(matched)),
            ("fund-remaining", Unit::Money, spendable.map(|budget| budget - matched)),
            ("fund-crowd", Unit::Money, Some(crowd)),
            ("fund-leverage", Unit::Money, (matched > 0.0).then(|| goteoapi::round(crowd / matched, 2))),
            ("fund-projects", Unit::Count, projects.first()?.number("projects").ok()),
        ];
        let shown = all.into_iter().filter(|&(id, _, figure)| id != "fund-remaining" || figure.is_some());
        Some(html! {
            (figures(page, shown))
            @if let Some(share) = spendable.filter(|&budget| budget > 0.0).map(|budget| matched / budget) {
                .goals { div { p { strong { (locale.percent(100.0 * share)) } " " (page.text("fund-share")) } (meter(share)) } }
            }
            @if let Some(stored) = fund.amount_committed.filter(|&stored| stored != matched) {
                p.about { (locale.text_with("fund-stored", &[("amount", &locale.money(stored))])) }
            }
        })
    };
    Card::new(page, "budget")
        .wide()
        .source(&money)
        .show(try_join!(money.items(&page.cx), projects.items(&page.cx)).map(draw))
}

/// The same two sums under the page's filters, which the budget does not heed.
async fn selected(page: &Page, kind: &str) -> Markup {
    if page.filters().is_empty() {
        return html! {};
    }
    let money = page.request(INVESTS, &[("by", "source"), ("measures", "kept-amount")]);
    let draw = |sums: Vec<Row<Sum>>| {
        let figure = |(id, source)| (id, Unit::Money, Some(money_of_source(&sums, source)));
        Some(figures(page, [("fund-matched", kind), ("fund-crowd", "crowd")].map(figure)))
    };
    Card::new(page, "selected").wide().source(&money).show(money.items(&page.cx).await.map(draw))
}

/// `filter` is `call` or `matcher`.
pub async fn fund(page: &Page, filter: &'static str) -> Result<Document> {
    let fund = listed(page, filter).await?;
    let (selected, budget, comparison, form, list, time, places, regions, categories) = join!(
        selected(page, filter),
        budget(page, filter, &fund),
        comparison::comparison(page, filter),
        filters::form(page),
        views::projects(page, Some(filter)),
        views::money_over_time(page),
        views::places(page),
        Ranking::of_source(page, "regions", "area", "crowd").card(),
        Ranking::of_source(page, "crowd-categories", "category", "crowd").card(),
    );
    let replay = (filter == "call")
        .then(|| page.absolute(&page.link_filtered(&format!("calls/{}/replay", segment(&fund.id)), &[(filter, "")])));
    let links = vec![("replay-open", replay), ("on-goteo", Some(fund.url.clone()))];
    let heading = Heading { kind: Some(page.text(&format!("by-{filter}"))), links, ..fund.heading() };
    let content = html! {
        (selected) (budget) (comparison) (form) (list) (time) (places) (regions) (categories)
        (sharing::card(page, &heading.title, html! {}))
    };
    Ok(Document { heading, content })
}
