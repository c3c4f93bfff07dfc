//! The switch between money as it was given and in constant prices.

use maud::{Markup, html};

use crate::page::Page;
use crate::params::PRICES;
use crate::parts::caveat;

/// It stands under a chart of money over time, in the card `card_id`. Without a price index there is none.
pub fn prices_switch(page: &Page, card_id: &str) -> Markup {
    let Some(index) = page.cx.settings().price_index().filter(|_| page.takes(PRICES)) else { return html! {} };
    let year = page.prices().unwrap_or(index.last_year()).to_string();
    let is_constant = page.prices().is_some();
    let choices = [
        ("", page.text("prices-as-given"), !is_constant),
        (&year, page.locale.text_with("prices-of", &[("year", &year)]), is_constant),
    ];
    html! {
        nav.tabs.prices.on-screen aria-label={ (page.text("prices")) " · " (page.text(card_id)) } {
            @for (value, name, is_current) in choices {
                a href={ (page.link_as_it_is(&[(PRICES, value)])) "#" (card_id) } target="_self" rel="nofollow" aria-current=[is_current.then_some("true")] { (name) }
            }
        }
        @if is_constant { (caveat(page, page.locale.text_with("prices-note", &[("year", &year), ("source", &index.source)]))) }
    }
}
