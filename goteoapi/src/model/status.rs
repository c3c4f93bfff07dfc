//! The platform's numeric codes, by name.

use poem_openapi::Enum;

/// Where a project is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
#[oai(rename_all = "snake_case")]
pub enum ProjectStatus {
    /// Turned down.
    Rejected,
    /// Being written.
    Editing,
    /// Waiting for review.
    Reviewing,
    /// Collecting donations.
    InCampaign,
    /// Reached its minimum.
    Funded,
    /// Funded, and its rewards are delivered.
    Fulfilled,
    /// Closed without being funded, mostly because it missed its minimum.
    Unfunded,
}

impl ProjectStatus {
    /// In the order of their codes, from 0.
    pub(crate) const NAMED: [(&'static str, Self); 7] = [
        ("rejected", Self::Rejected),
        ("editing", Self::Editing),
        ("reviewing", Self::Reviewing),
        ("in_campaign", Self::InCampaign),
        ("funded", Self::Funded),
        ("fulfilled", Self::Fulfilled),
        ("unfunded", Self::Unfunded),
    ];

    /// As answers give it.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    pub(crate) fn from_code(code: i64) -> Option<Self> {
        Self::NAMED.get(usize::try_from(code).ok()?).map(|&(_, status)| status)
    }

    /// In campaign, funded, fulfilled or unfunded.
    #[inline]
    pub fn is_published(self) -> bool {
        self >= Self::InCampaign
    }

    /// Published, and not unfunded.
    #[inline]
    pub fn is_running_or_completed(self) -> bool {
        (Self::InCampaign..=Self::Fulfilled).contains(&self)
    }
}

/// The state of a valid donation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Enum)]
#[oai(rename_all = "kebab-case")]
pub enum DonationStatus {
    /// Promised, not yet charged.
    Pending,
    /// Charged to the donor.
    Charged,
    /// Paid to the project.
    Paid,
    /// Given back to the donor.
    Returned,
    /// In the donor's wallet: a donation that went back there or, without a project, a top-up.
    PoolReturned,
}

impl DonationStatus {
    /// In the order of the variants.
    pub(crate) const NAMED: [(&'static str, Self); 5] = [
        ("pending", Self::Pending),
        ("charged", Self::Charged),
        ("paid", Self::Paid),
        ("returned", Self::Returned),
        ("pool-returned", Self::PoolReturned),
    ];

    /// As answers give it.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// `None` for a donation that is not valid.
    pub(crate) fn from_code(code: i64) -> Option<Self> {
        match code {
            0 => Some(Self::Pending),
            1 => Some(Self::Charged),
            3 => Some(Self::Paid),
            4 => Some(Self::Returned),
            6 => Some(Self::PoolReturned),
            _ => None,
        }
    }
}

/// A donation's size, by its position among the bands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AmountBand(pub(crate) usize);

impl AmountBand {
    /// Each with its least amount.
    pub(crate) const ALL: [(&'static str, i32); 8] = [
        ("0-9", 0),
        ("10-24", 10),
        ("25-49", 25),
        ("50-99", 50),
        ("100-249", 100),
        ("250-499", 250),
        ("500-999", 500),
        ("1000+", 1000),
    ];

    /// `None` below 0.
    #[inline]
    pub(crate) fn of(amount: i32) -> Option<Self> {
        Self::ALL.iter().filter(|&&(_, least)| least <= amount).count().checked_sub(1).map(Self)
    }
}

/// The size of a project's minimum, by its position among the bands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MinimumBand(pub(crate) usize);

impl MinimumBand {
    /// Each with its least minimum.
    pub(crate) const ALL: [(&'static str, i64); 6] = [
        ("0-999", 0),
        ("1000-2499", 1000),
        ("2500-4999", 2500),
        ("5000-9999", 5000),
        ("10000-24999", 10_000),
        ("25000+", 25_000),
    ];

    /// `None` below 0.
    pub(crate) fn of(minimum: i64) -> Option<Self> {
        Self::ALL.iter().rposition(|&(_, least)| least <= minimum).map(Self)
    }
}

/// How a donation was paid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// `paypal`.
    Paypal,
    /// `tpv`, or any that begins `stripe`.
    Card,
    /// `cash`.
    Cash,
    /// `drop`: money of a matchfunding call.
    Matchfund,
    /// `pool`: the donor's wallet.
    Wallet,
    /// Any other.
    Other,
}

impl Method {
    pub(crate) fn from_name(name: &str) -> Self {
        const STRIPE: &str = "stripe";
        if name.get(..STRIPE.len()).is_some_and(|start| start.eq_ignore_ascii_case(STRIPE)) {
            return Self::Card;
        }
        [
            ("tpv", Self::Card),
            ("paypal", Self::Paypal),
            ("cash", Self::Cash),
            ("drop", Self::Matchfund),
            ("pool", Self::Wallet),
        ]
        .into_iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name.trim_end()))
        .map_or(Self::Other, |(_, method)| method)
    }

    /// Where the money came from.
    #[inline]
    pub fn kind(self) -> DonationKind {
        match self {
            Self::Matchfund => DonationKind::Drop,
            Self::Wallet => DonationKind::Pool,
            _ => DonationKind::Payment,
        }
    }
}

/// Where a donation's money came from: a call (`drop`), a wallet (`pool`) or a payment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
#[oai(rename_all = "snake_case")]
pub enum DonationKind {
    /// A call's money.
    Drop,
    /// Money from a wallet.
    Pool,
    /// Any other.
    Payment,
}

impl DonationKind {
    /// In the order of the variants.
    pub(crate) const NAMED: [(&'static str, Self); 3] =
        [("drop", Self::Drop), ("pool", Self::Pool), ("payment", Self::Payment)];

    /// As answers give it.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// Whose money a donation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Enum)]
#[oai(rename_all = "snake_case")]
pub enum MoneySource {
    /// A donor's own, also when it is paid from their wallet.
    Crowd,
    /// A matchfunding call's.
    Call,
    /// A matcher's.
    Matcher,
}

impl MoneySource {
    /// In the order of the variants.
    pub(crate) const NAMED: [(&'static str, Self); 3] =
        [("crowd", Self::Crowd), ("call", Self::Call), ("matcher", Self::Matcher)];

    /// As answers give it.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// Whether a donation is its donor's first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DonorHistory {
    /// A visible person's first named donation to any project.
    First,
    /// A later one of theirs.
    Returning,
    /// Any other, such as an anonymous one or matching money.
    Unknown,
}

impl DonorHistory {
    /// In the order of the variants.
    pub(crate) const NAMED: [(&'static str, Self); 3] =
        [("first", Self::First), ("returning", Self::Returning), ("unknown", Self::Unknown)];

    /// As answers give it.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// Where a public call is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
#[oai(rename_all = "snake_case")]
pub enum CallStatus {
    /// Projects may apply.
    Applying,
    /// Its campaigns are running.
    Published,
    /// It has ended well.
    Succeeded,
    /// It has run out of time.
    Expired,
}

impl CallStatus {
    /// As answers give it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Applying => "applying",
            Self::Published => "published",
            Self::Succeeded => "succeeded",
            Self::Expired => "expired",
        }
    }

    /// `None` for a call that is not public.
    pub(crate) fn from_code(code: i64) -> Option<Self> {
        match code {
            3 => Some(Self::Applying),
            4 => Some(Self::Published),
            5 => Some(Self::Succeeded),
            6 => Some(Self::Expired),
            _ => None,
        }
    }
}

/// The reach of a project or call; empty when it has none.
pub(crate) fn scope_name(code: Option<i64>) -> String {
    match code {
        Some(1) => "local",
        Some(2) => "regional",
        Some(3) => "national",
        Some(4) => "global",
        _ => "",
    }
    .to_owned()
}

/// Whether a campaign of this type has no rounds, and no end.
pub(crate) fn is_permanent(campaign_type: &str) -> bool {
    super::id::same(campaign_type, "permanent")
}

/// The type of a campaign that names none.
pub(crate) const DEFAULT_CAMPAIGN_TYPE: &str = "campaign";
