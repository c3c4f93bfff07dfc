//! Whether a fund is open, its dates, and its rules in words.

use goteoapi::ledger::CallStatus;
use goteoapi::records::{RoundLimit, Rules};
use itertools::Itertools;
use maud::html;

use crate::card::Card;
use crate::funds::Fund;
use crate::locale::Locale;
use crate::page::Page;
use crate::parts::{Tile, tiles};

/// Such as "It adds €1 to each €1 given, for the first €100 of a donation, up to €4,000 a project."
fn main_sentence(locale: &Locale, rules: &Rules) -> Option<String> {
    let of_money = |id, amount| locale.text_with(id, &[("amount", &locale.money(amount))]);
    let clauses = [
        Some(locale.text_with("rules-ratio", &[("amount", &locale.money(rules.ratio?)), ("unit", &locale.money(1.0))])),
        rules.max_per_donation.map(|cap| of_money("rules-per-donation", cap)),
        rules.max_per_project.map(|cap| of_money("rules-per-project", cap)),
        rules
            .max_percentage_of_minimum
            .map(|share| locale.text_with("rules-of-minimum", &[("share", &locale.percent(share))])),
        rules.caps_at_half_the_optimum().then(|| locale.text("rules-half-optimum")),
    ];
    Some(format!("{}.", clauses.into_iter().flatten().join(", ")))
}

fn round_sentence(locale: &Locale, round: usize, limit: RoundLimit) -> Option<String> {
    let effect = match limit {
        RoundLimit::Normal => return None,
        RoundLimit::Minimum => "rules-round-minimum",
        RoundLimit::Unlimited => "rules-round-unlimited",
        RoundLimit::FullyUnlimited => "rules-round-all-lifted",
        RoundLimit::Nothing => "rules-round-nothing",
    };
    Some(locale.text_with(effect, &[("round", &round.to_string())]))
}

pub fn in_words(locale: &Locale, rules: &Rules) -> String {
    let mut sentences = vec![
        main_sentence(locale, rules),
        rules.max_donations_per_donor.map(|most| locale.text_with_count("rules-per-donor", most as u64)),
        rules.once_per_project.map(|amount| locale.text_with("rules-once", &[("amount", &locale.money(amount))])),
    ];
    sentences.extend((1..).zip(rules.rounds).map(|(round, limit)| round_sentence(locale, round, limit)));
    sentences.into_iter().flatten().join(" ")
}

pub async fn terms<'a>(page: &'a Page, fund: &Fund) -> Card<'a> {
    let state = match fund.status {
        None => "fund-state-open",
        Some(CallStatus::Applying) => "fund-state-applying",
        Some(CallStatus::Published) => "fund-state-matching",
        Some(CallStatus::Succeeded) => "fund-state-ended",
        Some(CallStatus::Expired) => "fund-state-expired",
    };
    let dates = [("fund-opened", fund.opened), ("fund-published", fund.published), ("fund-ended", fund.ended)];
    let dates = dates.into_iter().filter_map(|(id, date)| Some(Tile::new(page, id, page.locale.date(date?))));
    let content = html! {
        p #fund-state { strong { (page.text(state)) } }
        @if let Some(rules) = &fund.rules {
            p #rules { (in_words(&page.locale, rules)) }
            p.about { (page.text("rules-today")) }
        } @else {
            p #rules { (page.text("rules-unknown")) }
        }
        (tiles(dates))
    };
    Card::new(page, Ok(Some(content)))
}
