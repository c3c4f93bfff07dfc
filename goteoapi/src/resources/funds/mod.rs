//! What calls and matchers have in common: their rules, and what other rules would have cost.

mod rules;
mod what_if;

pub use self::rules::{RoundLimit, Rules};
pub(super) use self::rules::{of_calls as rules_of_calls, of_matchers as rules_of_matchers};
pub use self::what_if::{RuleChanges, WhatIf, WhatIfRow, WhatIfTotals};
use super::areas::{AreaMention, mentions};
use crate::ledger::MoneySource;
use crate::{Context, Route};

/// A kind of fund.
#[derive(Clone, Copy, PartialEq)]
pub enum FundKind {
    /// A matchfunding call.
    Call,
    /// A matcher.
    Matcher,
}

impl FundKind {
    /// That of its own money.
    pub fn source(self) -> MoneySource {
        if self == Self::Call { MoneySource::Call } else { MoneySource::Matcher }
    }
}

impl Context {
    /// The areas in which a public fund is placed, the outermost first, and the code of its country.
    pub fn place_of_fund(&self, kind: FundKind, id: &str) -> (Vec<AreaMention>, Option<String>) {
        let ledger = self.ledger();
        let place = match kind {
            FundKind::Call => ledger.calls.get(&id.into()).filter(|call| call.is_public).and_then(|call| call.place),
            FundKind::Matcher => {
                ledger.matchers.get(&id.into()).filter(|matcher| matcher.is_active).and_then(|matcher| matcher.place)
            }
        };
        let Some(place) = ledger.places.get(place) else { return (Vec::new(), None) };
        let country = Some(ledger.places.address(place).country_group.clone()).filter(|code| !code.is_empty());
        (mentions(self, place).unwrap_or_default(), country)
    }
}

pub(super) fn routes() -> Vec<Route> {
    vec![
        what_if::route("/calls/:id/what-if", FundKind::Call).operation_id("get_call_what_if"),
        what_if::route("/matchers/:id/what-if", FundKind::Matcher).operation_id("get_matcher_what_if"),
    ]
}
