use chrono::NaiveDateTime;
use poem_openapi::Object;

use crate::ShownTime;
use crate::model::status::{DonationKind, DonationStatus, MoneySource};
use crate::resources::areas::AreaMention;
use crate::resources::locations::{Location, Position};
use crate::{Meta, Precision};

/// What every form of a donation has. None names the donor.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(crate) struct InvestFacts {
    /// The donation's id.
    pub id: i64,
    /// The project's id; null for money put into a wallet, and where the project is not published.
    pub project: Option<String>,
    /// In the platform's currency.
    pub amount: f64,
    /// The currency in which it was made. An anonymous donation and matching money show the platform's own.
    pub currency: Option<String>,
    /// That currency's rate at the time.
    pub conversion_ratio: Option<f64>,
    /// Its state.
    pub status: DonationStatus,
    /// Where the money came from.
    #[oai(rename = "type")]
    pub kind: DonationKind,
    /// Whether the donor gave up any reward.
    pub resign: bool,
    /// The call through which it was made.
    pub call_id: Option<String>,
    /// The matcher through which it was made.
    pub matcher_id: Option<String>,
    /// The day on which it was made.
    pub date_created: Option<ShownTime>,
    /// The same day.
    pub date_invested: Option<ShownTime>,
    /// When it last changed. An anonymous donation and matching money show midnight.
    pub date_updated: Option<ShownTime>,
    /// The time of its entry in a feed.
    #[oai(skip)]
    pub time: Option<NaiveDateTime>,
    /// When it was charged.
    pub date_charged: Option<ShownTime>,
    /// When it was given back.
    pub date_returned: Option<ShownTime>,
}

/// A donation in a list. Its place is its district, and null when it is anonymous.
#[derive(Object)]
pub(crate) struct InvestCard {
    #[oai(flatten)]
    pub facts: InvestFacts,
    #[oai(flatten)]
    pub position: Position,
    /// How it was paid, by the platform's name. Only on request.
    #[oai(skip_serializing_if_is_none)]
    pub method: Option<String>,
    /// Whose money it is. Only on request.
    #[oai(skip_serializing_if_is_none)]
    pub source: Option<MoneySource>,
    /// The id of its district. Only on request.
    #[oai(skip_serializing_if_is_none)]
    pub district: Option<String>,
    /// The ISO 3166 code of its country. Only on request.
    #[oai(skip_serializing_if_is_none)]
    pub country: Option<String>,
    /// The areas that it lies in, the outermost first. Only on request.
    #[oai(skip_serializing_if_is_none)]
    pub areas: Option<Vec<AreaMention>>,
    /// How exact its place is. Wider than a `district`, it has no coordinates. Only on request.
    #[oai(skip_serializing_if_is_none)]
    pub precision: Option<Precision>,
}

/// A donation in full.
#[derive(Object)]
pub(crate) struct Invest {
    #[oai(flatten)]
    pub facts: InvestFacts,
    /// The region, or the country where that is empty.
    pub region: Option<String>,
    /// The district in which it was made; null when it is anonymous, or has no point.
    pub location: Option<Vec<Location>>,
}

/// Totals over the whole list.
#[derive(Default, Object)]
pub(super) struct InvestTotals {
    /// Sum of donations not paid from a wallet.
    pub pledged: f64,
    /// Sum of donations that were given back.
    pub refunded: f64,
    /// Distinct published projects.
    pub projects: usize,
    /// Distinct public calls.
    pub calls: usize,
    /// Distinct active matchers.
    pub matchers: usize,
}

/// One page of donations.
#[derive(Object)]
pub(super) struct InvestPage {
    /// The rows.
    pub items: Vec<InvestCard>,
    /// The parameters in force, and the list's size.
    pub meta: Meta,
    /// Totals over all pages. Null where `area` has too few people for them to be known.
    pub extra: Option<InvestTotals>,
}
