//! Calls and matchers, as pages treat them alike.

use chrono::NaiveDate;
use goteoapi::ledger::CallStatus;
pub use goteoapi::records::FundKind;
use goteoapi::records::{CallCard, List, MatcherCard, Rules};
use goteoapi::{Context, Error, Precision, Result, ShownTime};

use crate::records::{Record, title};

pub const KINDS: [FundKind; 2] = [FundKind::Call, FundKind::Matcher];

/// A matchfunding call or a matcher.
pub struct Fund {
    pub id: String,
    pub name: Option<String>,
    pub subtitle: Option<String>,
    pub url: String,
    pub budget: Option<f64>,
    /// As the platform stores it.
    pub committed: Option<f64>,
    /// False where some of its money is withheld.
    pub shows_totals: bool,
    pub precision: Option<Precision>,
    pub owner: String,
    pub rules: Option<Rules>,
    /// `None` for a matcher, which is open as long as it is shown.
    pub status: Option<CallStatus>,
    pub opened: Option<NaiveDate>,
    /// When a call's campaigns began.
    pub published: Option<NaiveDate>,
    pub ended: Option<NaiveDate>,
}

impl From<CallCard> for Fund {
    fn from(CallCard { facts, precision, rules, .. }: CallCard) -> Self {
        Self {
            id: facts.id,
            name: facts.name,
            subtitle: facts.description_short,
            url: facts.call_url,
            owner: facts.owner,
            rules,
            status: Some(facts.status),
            opened: facts.date_opened.map(ShownTime::date),
            published: facts.date_published.map(ShownTime::date),
            ended: facts.date_succeeded.map(ShownTime::date),
            budget: facts.amount_available,
            committed: facts.amount_committed,
            shows_totals: facts.amount_committed.or(facts.amount_remaining).is_some(),
            precision,
        }
    }
}

impl From<MatcherCard> for Fund {
    fn from(MatcherCard { facts, precision, rules, .. }: MatcherCard) -> Self {
        Self {
            id: facts.id,
            name: facts.name,
            subtitle: None,
            url: facts.matcher_url,
            owner: facts.owner,
            rules,
            status: None,
            opened: facts.date_created.map(ShownTime::date),
            published: None,
            ended: None,
            budget: Some(facts.amount_available),
            committed: facts.amount_committed,
            shows_totals: facts.amount_committed.is_some(),
            precision,
        }
    }
}

impl Fund {
    pub fn title(&self) -> &str {
        title(&self.name, &self.id)
    }
}

async fn as_funds(list: List<impl Into<Fund>>) -> Result<Vec<Fund>> {
    Ok(list.all().await?.into_iter().map(Into::into).collect())
}

impl From<FundKind> for Record {
    fn from(kind: FundKind) -> Self {
        if kind == FundKind::Call { Self::Call } else { Self::Matcher }
    }
}

/// Those that the filter of `cx` selects.
pub async fn list(cx: &Context, kind: FundKind) -> Result<Vec<Fund>> {
    match kind {
        FundKind::Call => as_funds(cx.calls().await?).await,
        FundKind::Matcher => as_funds(cx.matchers().await?).await,
    }
}

pub async fn with_id(cx: &Context, kind: FundKind, id: &str) -> Result<Fund> {
    let record = Record::from(kind);
    let found = list(&cx.under(record.filter([id])), kind).await?.pop();
    found.ok_or_else(|| Error::not_found(&format!("The {}", record.name())))
}
