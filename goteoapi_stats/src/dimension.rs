//! What records can be grouped by.

use goteoapi::ledger::{DonationKind, DonationStatus, ProjectStatus};
use goteoapi::{By, Facet, FacetValue, Grain, Selection};

use crate::subject::published;
use crate::{Subject, terms};

/// Where a dimension's values come from.
#[derive(Clone, Copy)]
pub(crate) enum Values {
    Time(Grain),
    /// They are sorted by value.
    Facet(By),
    /// The same, and each has a name.
    Named(By),
    /// They come from the smallest to the largest.
    Bands(By),
    /// They come in their own order.
    Ordered(fn(Selection<'_>) -> Facet),
}

struct Definition {
    /// `None` for both.
    subject: Option<Subject>,
    values: Values,
}

fn of_both(values: Values) -> Definition {
    Definition { subject: None, values }
}

fn of_donations(values: Values) -> Definition {
    Definition { subject: Some(Subject::Donations), values }
}

fn of_projects(values: Values) -> Definition {
    Definition { subject: Some(Subject::Projects), values }
}

terms! {
    /// What records can be grouped by.
    pub enum Dimension {
        /// The day, as 2020-01-31.
        Day("day") = of_both(Values::Time(Grain::Day));
        /// The ISO week, as 2020-W05.
        Week("week") = of_both(Values::Time(Grain::Week));
        /// The month, as 2020-01.
        Month("month") = of_both(Values::Time(Grain::Month));
        /// The quarter, as 2020-Q1.
        Quarter("quarter") = of_both(Values::Time(Grain::Quarter));
        /// The year, as 2020.
        Year("year") = of_both(Values::Time(Grain::Year));
        /// Each channel that has or lists the project.
        Node("node") = of_both(Values::Named(By::Node));
        /// The call that a donation came through, or each public call of a project.
        Call("call") = of_both(Values::Named(By::Call));
        /// The matcher that a donation came through, or each active matcher in which a project is active.
        Matcher("matcher") = of_both(Values::Named(By::Matcher));
        /// Each category of the project.
        Category("category") = of_both(Values::Named(By::Category));
        /// The project's social commitment.
        SocialCommitment("social_commitment") = of_both(Values::Named(By::SocialCommitment));
        /// Each Sustainable Development Goal of the project.
        Sdg("sdg") = of_both(Values::Named(By::Sdg));
        /// Each footprint of the project.
        Footprint("footprint") = of_both(Values::Named(By::Footprint));
        /// The ISO 3166 code of the record's country.
        Country("country") = of_both(Values::Facet(By::Country));
        /// The record's region, or its country where that is empty.
        Region("region") = of_both(Values::Facet(By::Region));
        /// The record's town.
        City("city") = of_both(Values::Facet(By::City));
        /// The record's own area at `area_level`: for a donation, its donor's. One with fewer than ten people is no group.
        Area("area") = of_both(Values::Named(By::Area));
        /// The project's area at `area_level`.
        ProjectArea("project_area") = of_both(Values::Named(By::ProjectArea));
        /// The ISO 3166 code of the project's country.
        ProjectCountry("project_country") = of_both(Values::Facet(By::ProjectCountry));
        /// Each licence of the project's social rewards.
        License("license") = of_both(Values::Named(By::License));
        /// Whether a call or a matcher has given to the project; null where its amounts are withheld.
        Matched("matched") = of_both(Values::Facet(By::Matched));
        /// The project's minimum: 0-999, 1000-2499, 2500-4999, 5000-9999, 10000-24999 or 25000+.
        MinimumBand("minimum-band") = of_both(Values::Bands(By::MinimumBand));
        /// The latest population of the project's municipality: 0-999, 1000-4999, 5000-19999, 20000-99999 or 100000+. It needs the setting `population`.
        TownSize("town-size") = of_both(Values::Bands(By::TownSize));

        /// The donation's state.
        DonationStatus("status") = of_donations(Values::Ordered(by_donation_status));
        /// The project; null for money put into a wallet, and for projects that are not published.
        Project("project") = of_donations(Values::Named(By::Project));
        /// Where the money came from: a payment, a call (drop) or a wallet (pool).
        Type("type") = of_donations(Values::Ordered(by_type));
        /// How it was paid, by the platform's name, such as tpv or paypal.
        Method("method") = of_donations(Values::Facet(By::Method));
        /// Its size: 0-9, 10-24, 25-49, 50-99, 100-249, 250-499, 500-999 or 1000+.
        AmountBand("amount-band") = of_donations(Values::Ordered(|selection| selection.donations_by(By::AmountBand)));
        /// The district in which it was made, with its point and radius.
        District("district") = of_donations(Values::Facet(By::District));
        /// Whether it was made in its project's area at `area_level`: local, outside or unknown.
        Origin("origin") = of_donations(Values::Ordered(|selection| selection.donations_by(By::Origin)));
        /// Whose money it is: the crowd's, a call's or a matcher's.
        Source("source") = of_donations(Values::Ordered(|selection| selection.donations_by(By::Source)));
        /// `first` for a visible person's first named donation to any project, and `returning` for their later ones. Anonymous and matching money is `unknown`.
        DonorHistory("donor-history") = of_donations(Values::Ordered(|selection| selection.donations_by(By::DonorHistory)));
        /// The day of its project's campaign: 1 on the day of publication, and before.
        CampaignDay("campaign-day") = of_donations(Values::Facet(By::CampaignDay));

        /// The project's state.
        ProjectStatus("status") = of_projects(Values::Ordered(by_project_status));
        /// Its kind of campaign, such as campaign or permanent.
        CampaignType("campaign-type") = of_projects(Values::Facet(By::CampaignType));
    }
}

impl Dimension {
    /// The dimension of time with this grain.
    pub fn of_grain(grain: Grain) -> Self {
        match grain {
            Grain::Day => Self::Day,
            Grain::Week => Self::Week,
            Grain::Month => Self::Month,
            Grain::Quarter => Self::Quarter,
            Grain::Year => Self::Year,
        }
    }

    /// `None` unless it is a dimension of time.
    pub fn grain(self) -> Option<Grain> {
        if let Values::Time(grain) = self.values() { Some(grain) } else { None }
    }

    /// For one whose values have names, what [`Context::names`](goteoapi::Context::names) takes.
    pub fn named_by(self) -> Option<By> {
        if let Values::Named(by) = self.values() { Some(by) } else { None }
    }

    /// Whether each record is in just one of its groups.
    pub fn adds_up(self, subject: Subject) -> bool {
        match self {
            Self::Node | Self::Category | Self::Sdg | Self::Footprint | Self::License => false,
            Self::Call | Self::Matcher => subject == Subject::Donations,
            _ => true,
        }
    }

    pub(crate) fn applies_to(self, subject: Subject) -> bool {
        self.definition().subject.is_none_or(|own| own == subject)
    }

    pub(crate) fn values(self) -> Values {
        self.definition().values
    }

    pub(crate) fn is_area(self) -> bool {
        matches!(self, Self::Area | Self::ProjectArea)
    }

    pub(crate) fn is_place(self) -> bool {
        self.is_area()
            || matches!(
                self,
                Self::Country | Self::Region | Self::City | Self::ProjectCountry | Self::District | Self::Origin
            )
    }
}

/// A facet in which each record has one of `variants`, or none.
fn one_of<T: Copy + PartialEq>(
    variants: &[T],
    name: fn(T) -> &'static str,
    records: impl Iterator<Item = Option<T>>,
) -> Facet {
    let set = |record| variants.iter().position(|&variant| Some(variant) == record).map_or(0, |found| found as u32 + 1);
    Facet {
        values: variants.iter().map(|&variant| FacetValue::Text(name(variant).into())).collect(),
        sets: std::iter::once(Vec::new()).chain((0..variants.len() as u32).map(|value| vec![value])).collect(),
        records: records.map(set).collect(),
    }
}

fn by_donation_status(selection: Selection<'_>) -> Facet {
    use DonationStatus::{Charged, Paid, Pending, PoolReturned, Returned};
    let statuses = selection.donations().iter().map(|donation| Some(donation.status));
    one_of(&[Pending, Charged, Paid, Returned, PoolReturned], DonationStatus::name, statuses)
}

fn by_type(selection: Selection<'_>) -> Facet {
    let kinds = selection.donations().iter().map(|donation| Some(donation.method.kind()));
    one_of(&[DonationKind::Drop, DonationKind::Payment, DonationKind::Pool], DonationKind::name, kinds)
}

fn by_project_status(selection: Selection<'_>) -> Facet {
    use ProjectStatus::{Fulfilled, Funded, InCampaign, Unfunded};
    let statuses = published(selection).map(|project| project.status);
    one_of(&[InCampaign, Funded, Fulfilled, Unfunded], ProjectStatus::name, statuses)
}
