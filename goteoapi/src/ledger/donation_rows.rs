//! Donations as a file that cannot be taken back may have them.

use itertools::Itertools;

use super::{Donation, Ledger};
use crate::model::atlas::Level;
use crate::model::calendar::Day;

/// A donation without its id or time, and placed no more finely than in a province. With either, the platform's own
/// pages would name its donor. Rows are ordered by their fields alone, so their order tells nothing more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct DonationRow<'a> {
    /// When it was made.
    pub day: Option<Day>,
    /// The id of its project, if that is published.
    pub project: Option<&'a str>,
    /// In the platform's currency.
    pub amount: i32,
    /// Whether it is money put into a wallet.
    pub is_top_up: bool,
    /// The name of its state.
    pub status: &'static str,
    /// The platform's name for how it was paid.
    pub method: &'a str,
    /// The name of whose money it is.
    pub source: &'static str,
    /// The id of the call that it came through, if that is public.
    pub call: Option<&'a str>,
    /// The id of the matcher that it came through, if that is active.
    pub matcher: Option<&'a str>,
    /// The ISO 3166 code of the country where it was made.
    pub country: Option<&'a str>,
    /// The id of that region.
    pub region: Option<&'a str>,
    /// The id of that province.
    pub province: Option<&'a str>,
    /// The name of how exact its place is in the API.
    pub precision: Option<&'static str>,
}

impl Ledger {
    /// Every valid donation, by day, project and amount.
    pub fn donation_rows(&self) -> impl Iterator<Item = DonationRow<'_>> + Send {
        let order = |donation: &&Donation| {
            (donation.day, donation.project.filter(|&project| self.projects[project].is_published()), donation.amount)
        };
        let mut donations = self.donations.iter().sorted_by_cached_key(order).peekable();
        let alike = std::iter::from_fn(move || {
            let key = order(donations.peek()?);
            Some(donations.peeking_take_while(|next| order(next) == key).map(|donation| self.row(donation)).sorted())
        });
        alike.flatten()
    }

    fn row(&self, donation: &Donation) -> DonationRow<'_> {
        let refs = self.refs(donation);
        let place = self.places.get(self.place_of(donation));
        let area = |level| Some(self.atlas[self.places.areas(place?).at(level)?].id.as_str());
        DonationRow {
            day: donation.day,
            project: donation
                .project
                .filter(|&project| self.projects[project].is_published())
                .map(|project| self.projects.id(project)),
            amount: donation.amount,
            is_top_up: donation.project.is_none(),
            status: donation.status.name(),
            method: &self.method_names[refs.method as usize],
            source: donation.source.name(),
            call: refs.call.filter(|&call| self.calls[call].is_public).map(|call| self.calls.id(call)),
            matcher: refs
                .matcher
                .filter(|&matcher| self.matchers[matcher].is_active)
                .map(|matcher| self.matchers.id(matcher)),
            country: place
                .map(|place| self.places.address(place).country_group.as_str())
                .filter(|code| !code.is_empty()),
            region: area(Level::REGION),
            province: area(Level::PROVINCE),
            precision: place.map(|place| place.precision.name()),
        }
    }
}
